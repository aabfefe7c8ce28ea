package study

import (
	"errors"
	"fmt"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/internal/enum"
)

const longestContract = 100 // years

// Cohort is the contracts in force at the start of an observed year, and how many of them left during it.
// Cohorts of the same contract year add up.
type Cohort struct {
	// ContractYear counts from 1.
	ContractYear     int
	Contracts, Exits float64
}

// Validate returns the cohort's faults, placed at its fields.
func (c Cohort) Validate() error {
	return errors.Join(
		within("contract_year", float64(c.ContractYear), 1, longestContract),
		within("contracts", c.Contracts, 0, largestCount),
		within("exits", c.Exits, 0, max(c.Contracts, 0)),
	)
}

// Fit says how observed rates become assumed ones.
type Fit uint8

// The values of Fit.
const (
	FitLine     Fit = iota + 1 // the unweighted least-squares line through the yearly rates
	FitLevel                   // one rate: all exits over all contracts
	FitObserved                // each year's own rate
)

var fitNames = []string{"", "line", "level", "observed"}

// String returns the name used in flags.
func (f Fit) String() string { return enum.Name(fitNames, f) }

// ParseFit is the inverse of String.
func ParseFit(name string) (Fit, bool) { return enum.Parse[Fit](fitNames, name) }

// Exits estimates the yearly rate of one way of leaving.
type Exits struct {
	// Flow is Transfer, Surrender or Hardship.
	Flow    cashflow.Kind
	Cohorts []Cohort
	// LastYear pools all later contract years with this one. Zero pools none.
	LastYear int
	Fit      Fit
}

// ExitYear is one contract year. Observed means nothing where there were no contracts.
type ExitYear struct {
	Cohort
	Observed, Assumed float64
}

// ExitsResult holds every contract year from the first to the last one observed.
type ExitsResult struct {
	Flow  cashflow.Kind
	Years []ExitYear
	// Level is all exits over all contracts.
	Level float64
	// The least-squares line is Slope × contract year + Intercept. It is flat if only one year was observed.
	Slope, Intercept float64
}

// Estimate finds the rates.
func (e Exits) Estimate() (ExitsResult, error) {
	if err := e.validate(); err != nil {
		return ExitsResult{}, err
	}
	r := ExitsResult{Flow: e.Flow}
	var contracts, exits float64
	for _, c := range e.Cohorts {
		if c.Contracts == 0 {
			continue
		}
		if e.LastYear > 0 {
			c.ContractYear = min(c.ContractYear, e.LastYear)
		}
		for len(r.Years) < c.ContractYear {
			r.Years = append(r.Years, ExitYear{Cohort: Cohort{ContractYear: len(r.Years) + 1}})
		}
		y := &r.Years[c.ContractYear-1]
		y.Contracts, y.Exits = y.Contracts+c.Contracts, y.Exits+c.Exits
		y.Observed = y.Exits / y.Contracts
		contracts, exits = contracts+c.Contracts, exits+c.Exits
	}
	if contracts == 0 {
		return ExitsResult{}, fault.Invalid("TOO_LITTLE_EXPERIENCE", "no cohort has any contracts")
	}
	r.Level = exits / contracts
	r.Slope, r.Intercept = leastSquares(r.Years)
	for i := range r.Years {
		switch y := &r.Years[i]; {
		case e.Fit == FitLine:
			y.Assumed = max(0, min(1, r.Slope*float64(y.ContractYear)+r.Intercept))
		case e.Fit == FitLevel:
			y.Assumed = r.Level
		case y.Contracts == 0:
			return ExitsResult{}, fault.Invalid("TOO_LITTLE_EXPERIENCE", "contract year %d has no contracts", y.ContractYear).
				Fix("fit a line or a level rate, or add that year")
		default:
			y.Assumed = y.Observed
		}
	}
	return r, nil
}

func (e Exits) validate() error {
	errs := []error{validateAll("cohorts", e.Cohorts), within("last_year", float64(e.LastYear), 0, longestContract)}
	if e.Flow != cashflow.Transfer && e.Flow != cashflow.Surrender && e.Flow != cashflow.Hardship {
		errs = append(errs, fault.Invalid("UNKNOWN_VALUE", "must be transfer, surrender or hardship").Field("flow", e.Flow.String()))
	}
	if e.Fit.String() == "" {
		errs = append(errs, fault.Invalid("UNKNOWN_VALUE", "must be line, level or observed").Field("fit", ""))
	}
	return errors.Join(errs...)
}

func leastSquares(years []ExitYear) (slope, intercept float64) {
	var n, x, y, xx, xy float64
	for _, year := range years {
		if at := float64(year.ContractYear); year.Contracts > 0 {
			n, x, y, xx, xy = n+1, x+at, y+year.Observed, xx+at*at, xy+at*year.Observed
		}
	}
	if n > 1 {
		slope = (n*xy - x*y) / (n*xx - x*x)
	}
	return slope, (y - slope*x) / n
}

// Fragment returns the entry for a scheme's exits.
func (r ExitsResult) Fragment() string {
	var rates basis.ByContractYear
	for _, y := range r.Years {
		rates = append(rates, rounded(y.Assumed, 6))
	}
	// A list's last entry holds on.
	for len(rates) > 1 && rates[len(rates)-1] == rates[len(rates)-2] {
		rates = rates[:len(rates)-1]
	}
	return fmt.Sprintf("exits:\n  - flow: %s\n    rate: %s\n", r.Flow, rates)
}
