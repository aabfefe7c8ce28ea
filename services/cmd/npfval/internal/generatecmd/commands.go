// Package generatecmd holds the command that makes up a fund.
package generatecmd

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/generate"
	"github.com/npfval/npfval/services/internal/wire"
)

const registerName = "contracts.csv"

// Commands returns the package's commands.
func Commands() []*cobra.Command {
	var (
		options      generate.Options
		date, folder string
		force        bool
	)
	cmd := &cobra.Command{
		Use:   "generate --contracts N --date D --out DIR",
		Short: "Make up a fund of any size, for trials and benchmarks",
		Long: "Writes a made-up register with its basis, life table, curves and exchange rates, and prints the command\n" +
			"that values it. The same flags give the same files.",
		Example: "  npfval generate --contracts 100000 --seed 1 --date 2024-12-31 --out /tmp/fund",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if options.Date, err = wire.Date("--date", date); err != nil {
				return err
			}
			if err := options.Validate(); err != nil {
				return err
			}
			if err := write(cmd, folder, options, force); err != nil {
				return err
			}
			fmt.Fprintf(cmd.ErrOrStderr(), "Wrote %s made-up contracts. Value them with:\n", cli.Count(int64(options.Contracts)))
			_, err = fmt.Fprintln(cmd.OutOrStdout(), valueCommand(folder, options))
			return err
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&options.Contracts, "contracts", 0, "number of rows")
	flags.Uint64Var(&options.Seed, "seed", 1, "seed of the random draws")
	flags.StringVar(&date, "date", "", "valuation date, YYYY-MM-DD")
	flags.StringVar(&folder, "out", "", "folder to write to")
	flags.IntVar(&options.Schemes, "schemes", 5, "number of schemes, each with terms of its own")
	flags.BoolVar(&options.RowRates, "row-rates", false, "give every account and pension its own guaranteed rate")
	flags.BoolVar(&options.ForeignCurrencies, "foreign-currencies", false, "put a few rows in dollars, euros and yuan")
	flags.BoolVar(&force, "force", false, "replace files that an earlier generate did not write")
	for _, name := range []string{"contracts", "date", "out"} {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
	return []*cobra.Command{cmd}
}

func write(cmd *cobra.Command, folder string, o generate.Options, force bool) error {
	basis := generate.BasisFiles(o)
	files := append([]*commonv1.File{
		basis.GetDocument(), generate.ExchangeRates(o),
		generate.Curve(o, currency.RUB), generate.Curve(o, currency.USD), generate.Curve(o, currency.CNY),
	}, basis.GetTables()...)

	// A fund's real register and basis have the same names as the made-up ones.
	if old, _ := os.ReadFile(filepath.Join(folder, basis.GetDocument().GetName())); !force && !generate.IsMadeUp(old) {
		for _, file := range append(files, &commonv1.File{Name: registerName}) {
			path := filepath.Join(folder, file.GetName())
			if _, err := os.Lstat(path); err == nil {
				return fault.New(fault.KindConflict, "FILE_EXISTS", "exists and was not written by this command").
					At(fault.Place{File: path}).Fix("choose another folder, or add --force")
			}
		}
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		if pathError, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathError.Err
		}
		return cli.Usage("cannot be made a folder: %v", err).Field("--out", folder)
	}
	for _, file := range files {
		if err := os.WriteFile(filepath.Join(folder, file.GetName()), file.GetContent(), 0o666); err != nil {
			return err
		}
	}

	// The register gets its name only when it is whole.
	path := filepath.Join(folder, registerName)
	partial, err := os.Create(path + ".partial")
	if err != nil {
		return err
	}
	defer os.Remove(partial.Name())
	if err := errors.Join(generate.WriteCSV(interruptible{partial, cmd.Context().Err}, o), partial.Close()); err != nil {
		return err
	}
	return os.Rename(partial.Name(), path)
}

type interruptible struct {
	io.Writer
	interrupted func() error
}

func (w interruptible) Write(p []byte) (int, error) {
	if err := w.interrupted(); err != nil {
		return 0, err
	}
	return w.Writer.Write(p)
}

var shellSafe = regexp.MustCompile(`^[\pL\pN_./:=@%+-]+$`)

func valueCommand(folder string, o generate.Options) string {
	words := []string{"npfval", "value", "--date", o.Date.String()}
	add := func(flag, prefix, name string) {
		word := prefix + filepath.Join(folder, name)
		if !shellSafe.MatchString(filepath.ToSlash(word)) {
			word = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
		words = append(words, flag, word)
	}
	add("--basis", "", generate.BasisFiles(o).GetDocument().GetName())
	add("--contracts", "", registerName)
	add("--curve", "RUB=", generate.Curve(o, currency.RUB).GetName())
	if o.ForeignCurrencies {
		add("--curve", "USD=", generate.Curve(o, currency.USD).GetName())
		add("--curve", "CNY=", generate.Curve(o, currency.CNY).GetName())
		add("--fx", "", generate.ExchangeRates(o).GetName())
	}
	return strings.Join(words, " ")
}
