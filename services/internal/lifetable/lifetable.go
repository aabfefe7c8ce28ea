// Package lifetable reads life tables as people hold them: survivors or probabilities of death, for one sex
// or both, in any form of table that package table reads or in the Society of Actuaries' XTbML.
package lifetable

import (
	"bytes"
	"errors"
	"slices"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/services/internal/table"
)

// unstated stands for the sex of a table that names none.
const unstated mortality.Sex = 0

// File holds the tables of one file.
type File struct {
	tables map[mortality.Sex]mortality.Table
}

// Read parses a file. The sheet chooses among a workbook's, and may be empty.
func Read(name string, content []byte, sheet string) (*File, error) {
	text, err := table.ReadText(table.FromBytes(name, content), table.Options{})
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("<")) {
		return readXTbML(name, text)
	}
	file, err := readGrids(name, content, table.Options{Sheet: sheet})
	// In a column of survivors such as 99,764 the comma may be taken either way: the ratios are the same,
	// and where they are not, the wrong reading makes survivors rise and is refused.
	if slices.ContainsFunc(fault.All(err), func(e *fault.Error) bool { return e.Reason == "AMBIGUOUS_NUMBER" }) {
		for _, mark := range []byte{'.', ','} {
			if file, err := readGrids(name, content, table.Options{Sheet: sheet, DecimalMark: mark}); err == nil {
				return file, nil
			}
		}
	}
	return file, err
}

func readGrids(name string, content []byte, options table.Options) (*File, error) {
	grids, err := table.ReadGrids(table.FromBytes(name, content), options)
	if err != nil {
		return nil, err
	}
	var found []*collector
	var sheets []string
	for _, grid := range grids {
		if c := collect(grid); c != nil {
			found, sheets = append(found, c), append(sheets, grid.Sheet)
		}
	}
	switch len(found) {
	case 0:
		return nil, fault.Invalid("INVALID_LIFE_TABLE", "has no heading for the age with numbers below it").At(fault.Place{File: name}).
			Fix("give the columns age, male and female")
	case 1:
		return found[0].file(name)
	}
	return nil, fault.Invalid("SEVERAL_SHEETS", "the sheets %q each hold a life table", sheets).At(fault.Place{File: name}).
		Fix("choose one: with the key sheet in a basis, or with --table-sheet in a study")
}

// Table returns one sex's table. With alone, the file was named for that sex only, and so need not state it.
func (f *File) Table(sex mortality.Sex, alone bool) (mortality.Table, *fault.Error) {
	if t, stated := f.tables[sex]; stated {
		return t, nil
	}
	t, unisex := f.tables[unstated]
	switch {
	case unisex && alone:
		return t, nil
	case unisex:
		return t, fault.Invalid("INVALID_LIFE_TABLE", "the life table does not say which sex it is for").
			Fix("head its columns male and female, or name a file for each sex; it may be the same file")
	}
	return t, fault.Invalid("INVALID_LIFE_TABLE", "the life table has no %s column", sex).Fix("add one, or name the right file for each sex")
}

const mostFaults = 20

// A collector gathers a file's values, and the faults met on the way.
type collector struct {
	series [mortality.Female + 1][]point
	errs   []error
}

func (c *collector) fail(err error) {
	if len(c.errs) < mostFaults {
		c.errs = append(c.errs, err)
	}
}

func (c *collector) file(name string) (*File, error) {
	if len(c.errs) > 0 {
		return nil, errors.Join(c.errs...)
	}
	f := &File{tables: map[mortality.Sex]mortality.Table{}}
	for sex, points := range c.series {
		if len(points) > 0 {
			f.tables[mortality.Sex(sex)] = c.table(points)
		}
	}
	if len(f.tables) == 0 {
		c.fail(fault.Invalid("EMPTY_LIFE_TABLE", "has ages but no values").At(fault.Place{File: name}).Fix("give the columns age, male and female"))
	}
	if len(c.errs) > 0 {
		return nil, errors.Join(c.errs...)
	}
	return f, nil
}
