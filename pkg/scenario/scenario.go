// Package scenario describes the variants under which one register is valued in a single pass.
package scenario

import "github.com/npfval/npfval/pkg/basis"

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
