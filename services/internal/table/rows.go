package table

import (
	"iter"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/fault"
)

// mostWarnings bounds what a file of remarks can pile up.
const mostWarnings = 20

// Rows yields each row of data in order, or the fault of a row that cannot be read; it goes on after such a fault,
// and ends after a fault of the whole file. Totals rows are reconciled with the Summed columns and not yielded.
// The Row and its Bytes hold only until the next one.
func (t *Table) Rows() iter.Seq2[*Row, error] {
	return func(yield func(*Row, error) bool) {
		var block Block
		totals := runningTotals{columns: t.columns, all: make([]decimal.Decimal, len(t.columns)), above: make([]decimal.Decimal, len(t.columns))}
		for {
			if err := t.Next(&block); err != nil {
				if !isEnd(err) {
					yield(nil, err)
				}
				return
			}
			for record := range block.Records() {
				problem := totals.take(record)
				if record.Fault != nil && (record.Kind == Data || record.Kind == Remark) && len(t.warnings) < mostWarnings {
					t.warnings = append(t.warnings, record.Fault)
				}
				if problem != nil && !yield(nil, problem) || record.Kind == Data && !yield(&record.Row, nil) {
					return
				}
			}
		}
	}
}

// runningTotals sums the Summed columns over all rows, and over those above the last totals row.
type runningTotals struct {
	columns    []Column
	rows       int64
	all, above []decimal.Decimal
}

func (s *runningTotals) take(record *Record) error {
	switch record.Kind {
	case Data:
		s.rows++
		for i, column := range s.columns {
			if column.Summed && !record.Empty(i) {
				// The caller reports a cell that is no number.
				value, _ := record.Decimal(i)
				s.all[i] = s.all[i].Add(value)
			}
		}
	case Totals:
		defer copy(s.above, s.all)
		for i, column := range s.columns {
			if column.Summed && !record.Empty(i) {
				stated, err := record.Decimal(i)
				if err != nil {
					return err
				}
				if problem := Reconcile(stated, s.all[i], s.all[i].Sub(s.above[i])); problem != nil {
					return problem.At(record.Place(i))
				}
			}
		}
	case Count:
		if record.Rows != s.rows {
			return WrongCount(record.Rows, s.rows).At(record.Fault.Place)
		}
	case Misshapen, Broken:
		s.rows++
		return record.Fault
	}
	return nil
}

// Reconcile returns a fault unless a stated total is the sum of all rows above it, or of those since the last totals row.
// It may be off by a kopeck, by the rounding of its last written digit up to a rouble, or by what a spreadsheet's binary sum loses.
func Reconcile(stated, all, sinceLast decimal.Decimal) *fault.Error {
	tolerance := decimal.Max(decimal.New(1, -2), decimal.New(5, min(stated.Exponent(), 0)-1)).Add(stated.Abs().Shift(-12))
	if stated.Sub(all).Abs().LessThanOrEqual(tolerance) || stated.Sub(sinceLast).Abs().LessThanOrEqual(tolerance) {
		return nil
	}
	sums := all.StringFixed(2)
	if !all.Equal(sinceLast) {
		sums += ", and those since the last total to " + sinceLast.StringFixed(2)
	}
	return fault.Invalid("TOTAL_MISMATCH", "is a total, but the rows add up to %s", sums).
		Fix("check that no row is lost or added; if the total is out of date, correct or delete it")
}

// WrongCount returns the fault of a file that states another number of rows than it holds.
func WrongCount(stated, held int64) *fault.Error {
	return fault.Invalid("ROW_COUNT_MISMATCH", "the file states %d rows, and holds %d", stated, held).Fix("export it again")
}
