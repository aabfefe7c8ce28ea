package basis

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
)

const (
	// shareTolerance allows for the binary rounding of shares that add up to 1 as decimals.
	shareTolerance = 1e-9
	// mostChoices bounds a scheme's exits and payouts, each of which costs time for every contract.
	mostChoices = 100
)

type problems []error

func (p *problems) add(e *fault.Error, path, value string) { *p = append(*p, e.Field(path, value)) }

func (p *problems) require(given bool, path, choices string) {
	if !given {
		p.add(fault.Invalid("MISSING_KEY", "is required").Fix("write %s", choices), path, "")
	}
}

// Validate returns every fault of the basis, each placed at its key path. What a basis needs only for
// certain contracts or dates, such as a regime or a retirement age, is checked with those contracts.
func (b *Basis) Validate() error {
	var p problems
	p.require(b.ReturnFrom.String() != "", "return_from", "spot or forward")

	v := eachNumber(p.inSpan)
	values := v.yearly
	v.yearly = func(path string, series Yearly, s span) {
		p.years(path, series)
		values(path, series, s)
	}
	v.table = func(path string, t mortality.Table) {
		for _, e := range fault.All(t.Validate()) {
			p.add(e, path, "")
		}
	}
	v.basis(b)

	for regime := range b.Regimes {
		p.require(regime.String() != "", "regimes", "ops, legacy or reformed")
	}
	for _, name := range b.SchemeNames() {
		p.require(name != "", "schemes", "a name for every scheme")
		p.scheme(b, schemePath(name), b.Schemes[name])
	}
	return errors.Join(p...)
}

func (p *problems) inSpan(path string, value float64, s span) {
	if value >= s.least && value <= s.most {
		return
	}
	e := fault.Invalid("OUT_OF_RANGE", "must be from %s to %s", number(s.least), number(s.most))
	if s.fraction && value/100 >= s.least && value/100 <= s.most {
		e = e.Fix("write a fraction: %s for %s %%", strconv.FormatFloat(value/100, 'g', 12, 64), number(value))
	}
	p.add(e, path, number(value))
}

func (p *problems) years(path string, series Yearly) {
	for i, step := range series {
		switch year := float64(step.Year); {
		case len(series) == 1 && step.Year == 0:
		case year < calendarYear.least || year > calendarYear.most:
			p.add(fault.Invalid("OUT_OF_RANGE", "%d is not a calendar year", step.Year).Fix("write years in full, such as 2025"), path, "")
		case i > 0 && step.Year <= series[i-1].Year:
			p.add(fault.Invalid("YEARS_OUT_OF_ORDER", "%d follows %d", step.Year, series[i-1].Year).
				Fix("give each year once, in rising order"), path, "")
		}
	}
}

func (p *problems) scheme(b *Basis, path string, s *Scheme) {
	p.require(s.Line.String() != "", path+".line", "ops, npo or ds")
	p.require(s.Mortality != "", path+".mortality", "a name from the basis's mortality section")
	if s.Mortality != "" && b.Mortality[s.Mortality] == nil {
		p.add(fault.Invalid("UNKNOWN_MORTALITY", "the basis has no such mortality assumption").
			Fix("add it, or write one of %q", slices.Sorted(maps.Keys(b.Mortality))), path+".mortality", string(s.Mortality))
	}
	if s.FundMayReprice && s.Line == category.OPS {
		p.add(fault.Invalid("REPRICING_NOT_ALLOWED", "a fund cannot reprice mandatory insurance (836-P 3.5)").
			Fix("remove the key"), path+".fund_may_reprice", "true")
	}
	if len(s.Exits) > mostChoices || len(s.Payouts) > mostChoices {
		p.add(fault.New(fault.KindLimit, "TOO_MANY_ENTRIES", "has more than %d exits or payouts", mostChoices), path, "")
	}
	for i, e := range s.Exits {
		path := item(path+".exits", i)
		p.require(e.Flow == cashflow.Transfer || e.Flow == cashflow.Surrender || e.Flow == cashflow.Hardship,
			path+".flow", "transfer, surrender or hardship")
		p.require(e.Pays.String() != "", path+".pays", "balance, guaranteed or shares")
	}
	total := 0.0
	for i, payout := range s.Payouts {
		p.payout(item(path+".payouts", i), payout)
		total += payout.Share
	}
	if len(s.Payouts) > 0 && math.Abs(total-1) > shareTolerance {
		p.add(fault.Invalid("SHARES_DO_NOT_ADD_UP", "the shares add up to %.10g", total).
			Fix("make them add up to 1; a payout without a share has 1"), path+".payouts", "")
	}
}

func (p *problems) payout(path string, payout Payout) {
	p.require(payout.Form.String() != "", path+".form", "lump_sum, life, term or exhaustion")
	if payout.Form == FormTerm || payout.Form == FormExhaustion {
		p.require(payout.Months != 0, path+".months", "the payout's length in months, at least 1")
	}
	for _, sex := range mortality.Sexes() {
		if divisor := payout.DivisorMonths.Of(sex); divisor > 0 && divisor < 1 {
			p.add(fault.Invalid("OUT_OF_RANGE", "is less than one month").Fix("write the expected payout period, such as 270"),
				path+".divisor_months."+sex.String(), number(divisor))
		}
	}
}
