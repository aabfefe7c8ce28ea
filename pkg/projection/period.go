package projection

import (
	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
)

const daysInYear = 365

// period is one month of the projection.
type period struct {
	start, end calendar.Date
	// year counts calendar years from that of the valuation date. nextYear is the first period of the following one.
	year, nextYear int32
	// expenses is the part of a yearly expense that the period bears: a twelfth, with inflation.
	expenses float64
}

// longestTerm is the furthest that contract.Checker lets a pension in payment run, in months.
const longestTerm = 12 * 130

// newPeriods lays out enough periods for the longest life and the longest guaranteed pension after it.
func newPeriods(timeline calendar.Timeline, b *basis.Basis) []period {
	life, certain := 0, 0
	for _, assumption := range b.Mortality {
		life = max(life, 12*len(assumption.Tables.Male.Q), 12*len(assumption.Tables.Female.Q))
	}
	for _, s := range b.Schemes {
		for _, payout := range s.Payouts {
			certain = max(certain, payout.CertainMonths)
		}
	}
	periods := make([]period, max(life+certain, longestTerm)+2)
	inflation := index(b.Inflation, timeline, len(periods))
	for k := range periods {
		year := timeline.Year(k) - timeline.ValuationYear()
		periods[k] = period{
			start: timeline.PeriodStart(k), end: timeline.PeriodEnd(k),
			year: int32(year), nextYear: int32(timeline.YearEndTerm() + 12*year + 1), expenses: inflation[max(year, 0)] / 12,
		}
	}
	return periods
}

// yearsIn returns how many calendar years, from that of the valuation date on, some number of periods can touch.
func yearsIn(periods int) int { return periods/12 + 2 }

// index compounds a growth rate for each year from that of the valuation date.
// It is 1 in the first projected year, whose money the basis is written in.
func index(growth basis.Yearly, timeline calendar.Timeline, periods int) []float64 {
	levels, level := make([]float64, yearsIn(periods)), 1.0
	for i := range levels {
		if year := timeline.ValuationYear() + i; year > timeline.Year(1) {
			level *= 1 + growth.At(year)
		}
		levels[i] = level
	}
	return levels
}

// timed is a present value, and the same weighted by the years to each of its flows (836-P 5.5).
type timed struct{ value, years float64 }

func (t timed) plus(weight float64, other timed) timed {
	return timed{t.value + float64(weight*other.value), t.years + float64(weight*other.years)}
}

// discounts holds, by period, what 1 is worth when paid at the period's start and at its end.
type discounts struct{ start, end []timed }

// bindDiscounts tabulates one government's curve.
func (e *Engine) bindDiscounts(government currency.Code, m market) *discounts {
	d := e.discounts[government]
	if d != nil {
		return d
	}
	at := func(k, term int, date calendar.Date) timed {
		factor := m.discount(k, term).Factor
		return timed{factor, factor * float64(date-e.timeline.Date()) / daysInYear}
	}
	d = &discounts{start: make([]timed, len(e.periods)), end: make([]timed, len(e.periods))}
	for k := 1; k < len(e.periods); k++ {
		d.start[k], d.end[k] = at(k, k-1, e.periods[k].start), at(k, k, e.periods[k].end) // 836-P 5.14
	}
	e.discounts[government] = d
	return d
}
