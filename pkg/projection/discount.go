package projection

import (
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/internal/portable"
	"github.com/npfval/npfval/pkg/scenario"
)

// Discount turns an expected amount into a present value in roubles: amount × Factor × ExchangeRate.
type Discount struct {
	// Months is the term from which the amount is discounted, at the yearly Rate.
	Months       int
	Rate, Factor float64
	ExchangeRate float64
}

// Discounter discounts payments on a snapshot, under a scenario's shifts and convention (836-P 5.14, 5.16).
// It is safe for concurrent use.
type Discounter struct {
	snapshot *curve.Snapshot
	scenario scenario.Scenario
	timeline calendar.Timeline
}

// NewDiscounter returns the discounter of a scenario.
func NewDiscounter(snapshot *curve.Snapshot, s scenario.Scenario) *Discounter {
	return &Discounter{snapshot: snapshot, scenario: s, timeline: calendar.NewTimeline(snapshot.Date)}
}

// At returns the discount of a payment on a date after the valuation date.
// It fails if the snapshot lacks the currency's curve or exchange rate.
func (d *Discounter) At(code currency.Code, date calendar.Date) (Discount, error) {
	m, err := d.market(code)
	if err != nil {
		return Discount{}, err
	}
	return m.discount(max(d.timeline.Period(date), 1), d.timeline.Term(date)), nil
}

// market is one currency's curve and exchange rate under a scenario.
type market struct {
	curve        *curve.Curve
	exchangeRate float64
	scenario     *scenario.Scenario
}

func (d *Discounter) market(code currency.Code) (market, error) {
	government, err := d.snapshot.Curve(code)
	if err != nil {
		return market{}, err
	}
	lowestShift := 0.0
	for _, shift := range d.scenario.RateShifts {
		lowestShift = min(lowestShift, shift.Rate)
	}
	for _, tenor := range government.Tenors {
		if !(min(tenor.Spot, tenor.Mean)+lowestShift > -1) {
			return market{}, fault.Invalid("RATE_OUT_OF_RANGE", "scenario %q takes a %s discount rate to -100 %% or below", d.scenario.Name, code).
				Fix("check the curve and the scenario's shifts")
		}
	}
	exchangeRate, err := d.snapshot.ExchangeRate(code)
	return market{curve: government, exchangeRate: exchangeRate, scenario: &d.scenario}, err
}

// rate returns the discount rate for a term.
func (m market) rate(months int) float64 {
	if m.scenario.Convention == scenario.MidYear {
		return m.curve.Spot(months) + m.scenario.RateShift(months)
	}
	return m.curve.Rate(months) + m.scenario.RateShift(months)
}

// factor returns v(months) = (1 + rate)^(−months/12).
func (m market) factor(months int) float64 {
	return portable.Pow(1+m.rate(months), -float64(months)/12)
}

// lastForwardYear is the projection year after which the mid-year convention holds the forward rate flat.
const lastForwardYear = 30

// forward returns the rate for the twelve months that end at a term.
func (m market) forward(months int) float64 {
	if m.scenario.Convention == scenario.MidYear {
		months = min(months, 12*lastForwardYear)
	}
	return m.factor(months-12)/m.factor(months) - 1
}

// discount returns the discount of a payment that falls in a period and has a term.
func (m market) discount(period, term int) Discount {
	d := Discount{Months: term, ExchangeRate: m.exchangeRate}
	switch {
	case m.scenario.NextYearOnly:
		if period <= 12 {
			d.Factor = 1
		}
	case m.scenario.Convention == scenario.MidYear:
		year := (period + 11) / 12
		chained := min(year, lastForwardYear) - 1
		d.Months = 12*year - 6
		d.Factor = m.factor(12*chained) * portable.Pow(1+m.forward(12*year), float64(chained-year)+0.5)
		d.Rate = portable.Pow(d.Factor, -12/float64(d.Months)) - 1
	default:
		d.Rate, d.Factor = m.rate(term), m.factor(term)
	}
	return d
}
