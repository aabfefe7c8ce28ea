// Package registerflags holds what the commands that read a register share: their flags, and the output of the data checks.
package registerflags

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/register"
	"github.com/npfval/npfval/services/internal/table"
	"github.com/npfval/npfval/services/internal/wire"
)

// TableFlags settle what a table's file leaves open.
type TableFlags struct {
	sheet, encoding, delimiter string
	dateOrder                  choice[registerv1.DateOrder]
	decimalMark                choice[registerv1.DecimalMark]
	birthYearsFrom             int32
}

// Add adds the flags to a command.
func (f *TableFlags) Add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.sheet, "sheet", "", "the `NAME` or position of a workbook's sheet, where several could be the table")
	flags.StringVar(&f.encoding, "encoding", "", "the `NAME` of a text encoding other than UTF-8, UTF-16 and windows-1251, such as cp866")
	flags.StringVar(&f.delimiter, "delimiter", "", "the `SIGN` between cells, if it is told wrongly: , ; | or tab")
	f.dateOrder.add(cmd, "date-order", "how to read 03/04/1960 where the file does not show it: dmy or mdy", map[string]registerv1.DateOrder{
		"dmy": registerv1.DateOrder_DATE_ORDER_DAY_FIRST, "mdy": registerv1.DateOrder_DATE_ORDER_MONTH_FIRST,
	})
	f.decimalMark.add(cmd, "decimal-mark", "how to read 1,234 where the file does not show it: comma or point", map[string]registerv1.DecimalMark{
		"comma": registerv1.DecimalMark_DECIMAL_MARK_COMMA, "point": registerv1.DecimalMark_DECIMAL_MARK_POINT,
	})
	flags.Int32Var(&f.birthYearsFrom, "birth-years-from", 0, "place two-digit years of birth in the hundred years from this `YEAR`, such as 1925")
}

// Options returns the flags as a request's options.
func (f *TableFlags) Options() *registerv1.ReadOptions {
	return &registerv1.ReadOptions{
		Sheet: wire.Text(f.sheet), Encoding: wire.Text(f.encoding), Delimiter: wire.Text(f.delimiter),
		DateOrder: f.dateOrder.value(), DecimalMark: f.decimalMark.value(), BirthYearsFrom: f.birthYearsFrom,
	}
}

// choice is a flag that takes one of a few words.
type choice[E ~int32] struct {
	word   string
	values map[string]E
}

func (c *choice[E]) add(cmd *cobra.Command, name, usage string, values map[string]E) {
	c.values = values
	cmd.Flags().Var(c, name, usage)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.words(), cobra.ShellCompDirectiveNoFileComp)))
}

func (c *choice[E]) words() []string { return slices.Sorted(maps.Keys(c.values)) }
func (c *choice[E]) value() E        { return c.values[c.word] }
func (c *choice[E]) String() string  { return c.word }
func (*choice[E]) Type() string      { return "WORD" }

func (c *choice[E]) Set(word string) error {
	if _, known := c.values[strings.ToLower(word)]; !known {
		return errors.New("write " + strings.Join(c.words(), " or "))
	}
	c.word = strings.ToLower(word)
	return nil
}

// Flags say how a register is read and checked.
type Flags struct {
	tables                 TableFlags
	mapping, controlTotals string
	tolerance              float64
	exclude                bool
}

// Add adds the flags to a command.
func (f *Flags) Add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.mapping, "mapping", "", "a YAML `FILE` that ties the export's own headings, codes and constants to the register's columns")
	f.tables.Add(cmd)
	flags.StringVar(&f.controlTotals, "control-totals", "", "a `FILE` of the ledger's figures, with the columns line, count, balance and currency")
	flags.Float64Var(&f.tolerance, "control-tolerance", register.DefaultTolerance, "the accepted difference from a control total, as a `FRACTION`")
	flags.BoolVar(&f.exclude, "exclude-invalid-rows", false, "leave out the rows that have errors, and state their count and balance")
}

// Options reads the files that the flags name, and returns a request's options.
func (f *Flags) Options() (*registerv1.ReadOptions, *registerv1.CheckOptions, error) {
	read, checks := f.tables.Options(), &registerv1.CheckOptions{ExcludeInvalidRows: f.exclude}
	if f.tolerance != register.DefaultTolerance {
		checks.ControlTolerance = &f.tolerance
	}
	var mappingErr, totalsErr error
	if f.mapping != "" {
		read.Mapping, mappingErr = readMapping(f.mapping)
	}
	if f.controlTotals != "" {
		checks.ControlTotals, totalsErr = readControlTotals(f.controlTotals, read.GetDecimalMark())
	}
	if err := errors.Join(mappingErr, totalsErr); err != nil {
		return nil, nil, err
	}
	return read, checks, register.Validate(read, checks)
}

func readMapping(path string) (*registerv1.ColumnMapping, error) {
	file, err := cli.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return register.ParseMapping(file.GetName(), file.GetContent())
}

func readControlTotals(path string, mark registerv1.DecimalMark) ([]*registerv1.ControlTotal, error) {
	file, err := cli.ReadFile(path)
	if err != nil {
		return nil, err
	}
	// The ledger's file has a sheet and an encoding of its own.
	options, err := table.OptionsFromProto(&registerv1.ReadOptions{DecimalMark: mark})
	if err != nil {
		return nil, err
	}
	return register.ParseControlTotals(table.FromBytes(file.GetName(), file.GetContent()), options)
}
