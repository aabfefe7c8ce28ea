package register

import (
	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/services/internal/table"
)

// sums adds up a run of rows as a totals row would: every row, whatever its scope and currency.
type sums struct {
	rows    int64
	amounts [columnCount - balance]money.Sum
	// unreadable has a bit for each column in which a cell is left out.
	unreadable uint64
}

func (s *sums) add(column int, amount float64) {
	if micro, ok := money.Round(amount); ok {
		s.amounts[column-balance].Add(micro)
	} else {
		s.unreadable |= 1 << column
	}
}

func (s sums) plus(other *sums) sums {
	s.rows += other.rows
	s.unreadable |= other.unreadable
	for i := range s.amounts {
		s.amounts[i].Merge(other.amounts[i])
	}
	return s
}

// mark is a totals row, or a line that states the number of rows.
type mark struct {
	// above sums the rows above it in its block.
	above      sums
	place      fault.Place
	amounts    []statedAmount
	rows       int64
	statesRows bool
}

type statedAmount struct {
	column int
	value  decimal.Decimal
	place  fault.Place
}

func (w *worker) markTotals(record *table.Record) {
	m := mark{above: w.sums, place: record.Place(-1)}
	for column := balance; column < columnCount; column++ {
		if w.file.own>>column&1 == 0 || record.Empty(column) {
			continue
		}
		if value, err := record.Decimal(column); err == nil {
			m.amounts = append(m.amounts, statedAmount{column, value, record.Place(column)})
		} else if problem := table.FileFault(err); problem.Reason != "INVALID_NUMBER" {
			w.findings = append(w.findings, fatal(problem))
		}
	}
	w.marks = append(w.marks, m)
}

// reconciler holds a file to the totals that it states.
type reconciler struct {
	// all sums the blocks so far, and last the rows above the last totals row.
	all, last sums
	// heading is a totals row above all rows, where 1C can put it.
	heading *mark
	met     bool
}

func (r *reconciler) take(marks []mark, block *sums) (findings []finding) {
	for _, m := range marks {
		above := r.all.plus(&m.above)
		if r.met = true; above.rows == 0 && r.heading == nil {
			r.heading = &m
		} else {
			findings = append(findings, m.reconcile(&above, &r.last)...)
		}
		r.last = above
	}
	r.all = r.all.plus(block)
	return findings
}

func (r *reconciler) finish() []finding {
	if r.heading == nil {
		return nil
	}
	return r.heading.reconcile(&r.all, &sums{})
}

func (m *mark) reconcile(all, last *sums) (findings []finding) {
	if m.statesRows && m.rows != all.rows && m.rows != all.rows-last.rows {
		findings = append(findings, fatal(table.WrongCount(m.rows, all.rows).At(m.place)))
	}
	if !m.statesRows && len(m.amounts) == 0 {
		findings = append(findings, warningOf(fault.Invalid("TOTAL_NOT_RECONCILED", "is a totals row with no figure under a column of money, and is passed over").
			At(m.place).Fix("put each total under its column")))
	}
	for _, stated := range m.amounts {
		sum := all.amounts[stated.column-balance].Decimal()
		problem := table.Reconcile(stated.value, sum, sum.Sub(last.amounts[stated.column-balance].Decimal()))
		if problem == nil {
			continue
		}
		found := fatal(problem.At(stated.place))
		if all.unreadable>>stated.column&1 != 0 {
			found = warningOf(fault.Invalid("TOTAL_NOT_RECONCILED", "is a total that cannot be verified, because cells of its column could not be read").
				At(stated.place).Fix("correct those cells"))
		}
		found.column = columns[stated.column].Name
		findings = append(findings, found)
	}
	return findings
}
