package calendar

// Timeline measures time from a valuation date, in the monthly periods k = 1, 2, … of a projection.
// Outflows of a period are dated at its start and inflows at its end (836-P 5.14).
type Timeline struct {
	date        Date
	year        int
	yearEndTerm int
}

// NewTimeline starts a timeline at the end of the valuation date.
func NewTimeline(valuation Date) Timeline {
	t := Timeline{date: valuation, year: valuation.Year()}
	t.yearEndTerm = t.Term(YearEnd(t.year))
	return t
}

// Date returns the valuation date.
func (t Timeline) Date() Date { return t.date }

// ValuationYear returns the calendar year of the valuation date.
func (t Timeline) ValuationYear() int { return t.year }

// YearEndTerm returns the term of 31 December of the valuation year.
func (t Timeline) YearEndTerm() int { return t.yearEndTerm }

// Term returns the months from the valuation date to a payment, rounded half up by days,
// and 0 for a date that is not after it (836-P 5.14).
func (t Timeline) Term(payment Date) int {
	if payment <= t.date {
		return 0
	}
	n := WholeMonths(t.date, payment)
	before, after := t.date.AddMonths(n), t.date.AddMonths(n+1)
	if 2*(payment-before) >= after-before {
		n++
	}
	return n
}

// PeriodStart returns the first day of period k.
func (t Timeline) PeriodStart(k int) Date { return t.date.AddMonths(k-1) + 1 }

// PeriodEnd returns the last day of period k.
func (t Timeline) PeriodEnd(k int) Date { return t.date.AddMonths(k) }

// Period returns the period that holds a date after the valuation date.
func (t Timeline) Period(date Date) int { return WholeMonths(t.date, date-1) + 1 }

// Year returns the calendar year to which period k ≥ 0 belongs.
func (t Timeline) Year(k int) int { return t.year - 1 + (k-t.yearEndTerm+23)/12 }
