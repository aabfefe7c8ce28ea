package table

import (
	"errors"
	"slices"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
)

const examplesPerCause = 5

// Problems gathers the faults of a table in bounded memory: for each reason and column, the first few and a count.
type Problems struct {
	causes []cause
}

type cause struct {
	examples []*fault.Error
	count    int64
}

// Add notes the faults in err. It returns false for an error that holds none, such as a failure to read.
func (p *Problems) Add(err error) bool {
	faults := fault.All(err)
	for _, e := range faults {
		c := p.causeOf(e)
		if c.count++; len(c.examples) < examplesPerCause {
			c.examples = append(c.examples, e)
		}
	}
	return err == nil || len(faults) > 0
}

func (p *Problems) causeOf(e *fault.Error) *cause {
	for i, c := range p.causes {
		if first := c.examples[0]; first.Reason == e.Reason && first.Place.Column == e.Place.Column {
			return &p.causes[i]
		}
	}
	p.causes = append(p.causes, cause{})
	return &p.causes[len(p.causes)-1]
}

// Err returns the faults cause by cause, or nil.
func (p *Problems) Err() error {
	var errs []error
	for _, c := range p.causes {
		for _, e := range c.examples {
			errs = append(errs, e)
		}
		if first, more := c.examples[0], c.count-int64(len(c.examples)); more > 0 {
			errs = append(errs, fault.New(first.Kind, first.Reason, "and %d more like this", more).
				At(fault.Place{File: first.Place.File, Column: first.Place.Column}))
		}
	}
	return errors.Join(errs...)
}

// Each gives every row to read, and returns the faults of all rows as [Problems] does. A fault from read is placed
// at the row, and at the cell if it names a declared column. Any other error ends the reading.
func (t *Table) Each(read func(*Row) error) error {
	var problems Problems
	for row, err := range t.Rows() {
		if err == nil {
			err = t.place(row, read(row))
		}
		if !problems.Add(err) {
			return err
		}
	}
	return problems.Err()
}

func (t *Table) place(row *Row, err error) error {
	var errs []error
	for _, e := range fault.All(err) {
		at := *e
		if i := slices.IndexFunc(t.columns, func(c Column) bool { return c.Name == e.Place.Column }); i >= 0 && t.Has(i) && e.Place.Row == 0 {
			at.Place = row.Place(i)
		}
		errs = append(errs, at.At(row.Place(-1)))
	}
	if len(errs) == 0 {
		return err
	}
	return errors.Join(errs...)
}

// Remarks returns a table's warnings, and one that lists the columns which were not read.
func Remarks(name string, t *Table) []fault.Warning {
	var warnings []fault.Warning
	for _, e := range t.Warnings() {
		warnings = append(warnings, fault.Warning{Reason: e.Reason, Message: e.Error()})
	}
	if unused := t.Unused(); len(unused) > 0 {
		warnings = append(warnings, fault.Warn("UNUSED_COLUMNS", "%s: these columns were not read: %.500s", name, strings.Join(unused, ", ")))
	}
	return warnings
}
