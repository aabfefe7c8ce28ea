// Package scenario describes the variants under which one register is valued in a single pass.
package scenario

import (
	"math"
	"strconv"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/fault"
)

// Name identifies a scenario within a run.
type Name string

// Convention says how projected flows are discounted.
type Convention uint8

const (
	// Regulation discounts each month at the rate of 836-P 5.14.
	Regulation Convention = iota
	// MidYear is the federal standard's convention: every flow of projection year k is discounted from that year's middle
	// on the plain spot curve, returns are the one-year forwards, and there is no expense cap and no risk margin.
	MidYear
)

// Shift is an addition to the discount rate at one term.
type Shift struct {
	Years float64
	Rate  float64
}

// Scenario is a set of changes to a run. The zero Scenario changes nothing.
type Scenario struct {
	Name Name
	// Basis replaces the run's basis if it is set.
	Basis *basis.Basis
	// RateShifts are added to every discount rate: in rising order of term, linear between the points and flat beyond them.
	RateShifts []Shift
	// MortalityChange, ExitChange and ExpenseChange are relative: 0.1 multiplies by 1.1.
	MortalityChange, ExitChange, ExpenseChange float64

	Convention Convention
	// NextYearOnly measures the undiscounted flows of the first twelve periods in place of present values.
	NextYearOnly bool
	// ContributionsStopped leaves out all future contributions.
	ContributionsStopped bool
	// GuaranteedOnly credits accounts and indexes pensions by no more than is guaranteed.
	GuaranteedOnly bool
}

// Sensitivities returns the eight standard scenarios (836-P 9).
func Sensitivities() []Scenario {
	const rate, relative = 0.01, 0.1
	return []Scenario{
		{Name: "rate_down", RateShifts: []Shift{{Rate: -rate}}},
		{Name: "rate_up", RateShifts: []Shift{{Rate: rate}}},
		{Name: "mortality_down", MortalityChange: -relative},
		{Name: "mortality_up", MortalityChange: relative},
		{Name: "exits_down", ExitChange: -relative},
		{Name: "exits_up", ExitChange: relative},
		{Name: "expenses_down", ExpenseChange: -relative},
		{Name: "expenses_up", ExpenseChange: relative},
	}
}

// RateShift returns what the scenario adds to the discount rate for a term in months.
func (s *Scenario) RateShift(months int) float64 {
	years := float64(months) / 12
	for i, after := range s.RateShifts {
		if years > after.Years {
			continue
		}
		if i == 0 {
			return after.Rate
		}
		before := s.RateShifts[i-1]
		return before.Rate + float64((years-before.Years)/(after.Years-before.Years)*(after.Rate-before.Rate))
	}
	if n := len(s.RateShifts); n > 0 {
		return s.RateShifts[n-1].Rate
	}
	return 0
}

// Validate refuses changes that have no meaning.
func (s *Scenario) Validate() error {
	refuse := func(field string, value float64, message, remedy string) error {
		return fault.Invalid("INVALID_SCENARIO", "scenario %q: %s", s.Name, message).
			Field(field, strconv.FormatFloat(value, 'g', -1, 64)).Fix("%s", remedy)
	}
	for i, shift := range s.RateShifts {
		if !(shift.Years >= 0 && shift.Years <= longestTerm) || i > 0 && shift.Years <= s.RateShifts[i-1].Years {
			return refuse("rate_shifts", shift.Years, "the terms must rise", "list each term once, in years, shortest first")
		}
		if !(math.Abs(shift.Rate) <= largestShift) {
			return refuse("rate_shifts", shift.Rate, "the shift is out of range", "write a fraction: 0.01 for one percentage point")
		}
	}
	for _, change := range []struct {
		field string
		value float64
	}{{"mortality_change", s.MortalityChange}, {"exit_change", s.ExitChange}, {"expense_change", s.ExpenseChange}} {
		if !(change.value >= -1 && change.value <= largestChange) {
			return refuse(change.field, change.value, "the change is out of range", "write a fraction from -1 to 9: 0.1 for a tenth more")
		}
	}
	if s.Convention > MidYear {
		return refuse("convention", float64(s.Convention), "unknown convention", "set one of the values that the API lists")
	}
	return nil
}

const longestTerm, largestShift, largestChange = 200, 0.5, 9
