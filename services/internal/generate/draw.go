package generate

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
)

type drawer struct {
	Options
	*rand.Rand
	schemes [len(products)][]basis.SchemeName
}

// firstSold holds the day from which each line's contracts could be made.
var firstSold = [...]calendar.Date{
	category.OPS: calendar.MustParse("2004-01-01"),
	category.NPO: calendar.MustParse("1995-01-01"),
	category.DS:  calendar.MustParse("2024-01-01"),
}

var payableKinds = [...][]cashflow.Kind{
	category.OPS: {cashflow.LumpSum, cashflow.Heirs, cashflow.Transfer},
	category.NPO: {cashflow.Surrender, cashflow.Heirs, cashflow.OtherPayable},
	category.DS:  {cashflow.Surrender, cashflow.Heirs, cashflow.Hardship, cashflow.Transfer},
}

const year = 365 // days

func (d *drawer) chance(p float64) bool { return d.Float64() < p }

func (d *drawer) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

func (d *drawer) day(first, last calendar.Date) calendar.Date {
	return first.AddDays(d.IntN(int(last-first) + 1))
}

// skewed draws a log-normal amount with the given mean, cut off far out in its tails.
func (d *drawer) skewed(mean, sigma float64) float64 {
	return kopecks(mean * math.Exp(sigma*max(-3.5, min(3.8, d.NormFloat64()))-sigma*sigma/2))
}

func kopecks(amount float64) float64 { return math.Round(100*amount) / 100 }

// cell draws a group and a band in proportion to their members.
func (d *drawer) cell(number int) (*group, int) {
	from, to := 0, runningTotals[len(runningTotals)-1]
	if number <= len(groups) {
		to = runningTotals[number*len(bands)-1]
		if number > 1 {
			from = runningTotals[(number-1)*len(bands)-1]
		}
	}
	i, _ := slices.BinarySearch(runningTotals, from+1+d.IntN(to-from))
	return &groups[i/len(bands)], i % len(bands)
}

func (d *drawer) row(r *Row) {
	g, i := d.cell(r.Number)
	line, mean := g.category.Line(), float64(g.mean[i])
	r.Stage, r.Currency, r.Sex = g.category.Stage(), currency.RUB, bands[i].sex
	r.BirthDate = d.day(d.Date.AddMonths(-12*(bands[i].oldest+1))+1, d.Date.AddMonths(-12*bands[i].youngest))
	r.StartDate = d.day(max(r.BirthDate.AddDays(19*year), min(firstSold[line], d.Date-year)), d.Date)

	product := d.product(line, r.Stage)
	r.Scheme = d.schemes[product][d.IntN(len(d.schemes[product]))]
	if line == category.NPO {
		r.Reformed = r.StartDate < firstSold[category.DS] && d.Date >= firstSold[category.DS] && d.chance(0.1)
		if d.ForeignCurrencies && d.chance(0.02) {
			foreign := exchangeRates[d.IntN(len(exchangeRates))]
			r.Currency, mean = foreign.currency, mean/foreign.roubles
		}
	}

	switch r.Stage {
	case category.Accumulation:
		d.account(r, product, mean)
	case category.Life, category.Term:
		d.pension(r, line, mean)
	case category.Exhaustion:
		r.Balance = basis.Given(d.skewed(mean, 0.9))
		r.Pension = basis.Given(kopecks(r.Balance.Value / d.between(12, 100)))
	case category.Solidary:
		r.Sex, r.BirthDate = 0, 0
		r.Balance = basis.Given(d.skewed(mean, 1.2))
		r.Reserved = kopecks(r.Balance.Value * d.between(0, 0.9))
		r.GuaranteedRate = basis.Given(float64(d.IntN(5)) / 100)
	case category.Payable:
		d.payable(r, line, mean)
	}
	if d.RowRates && g.category.SharesLineMargin() {
		r.GuaranteedRate = basis.Given(float64(d.IntN(601)) / 10000)
	}
}

func (d *drawer) product(line category.Line, stage category.Stage) product {
	switch {
	case line == category.OPS:
		return mandatory
	case line == category.DS:
		return longTermSavings
	case stage != category.Exhaustion && d.chance(0.02):
		return definedBenefit
	case d.chance(0.1):
		return repriced
	}
	return savings
}

func (d *drawer) account(r *Row, p product, mean float64) {
	if r.Number > len(groups) && d.chance(0.002) {
		r.Balance, r.EndDate = basis.Given(0), d.day(max(r.StartDate, d.Date-year), d.Date)
		if d.chance(0.5) {
			r.DeathDate = r.EndDate
		}
		return
	}
	balance := d.skewed(mean, 1.2)
	part := func(low, high float64) float64 { return kopecks(balance * d.between(low, high)) }
	r.Balance = basis.Given(balance)
	if p == mandatory || p == longTermSavings {
		r.GuaranteedAmount = basis.Given(part(0.7, 1.03))
		r.GuaranteeStartDate = d.day(max(r.StartDate, d.Date-5*year), d.Date)
	}
	if p == mandatory {
		return
	}
	r.ContributionsPaid = basis.Given(part(0.5, 1))
	if d.chance(0.3) {
		r.AccruedIncome = basis.Given(part(-0.005, 0.04))
	}
	switch {
	case p == definedBenefit:
		r.Pension, r.Contribution = basis.Given(part(0.01, 0.03)), part(0.002, 0.01)
		return
	case p == savings && d.chance(0.05):
		r.GuaranteedRate = basis.Given(float64(1+d.IntN(4)) / 100)
	}
	if d.chance(0.3) {
		r.Contribution = part(0.005, 0.05)
	}
	if p != longTermSavings && d.chance(0.05) {
		r.PlannedPayoutDate = max(d.Date, r.BirthDate.AddDays(55*year)).AddDays(1 + d.IntN(5*year))
	}
}

func (d *drawer) pension(r *Row, line category.Line, mean float64) {
	monthly := d.skewed(mean, 0.6)
	r.PaymentsPerYear = 12
	if line == category.NPO && d.chance(0.1) {
		r.PaymentsPerYear = [...]uint8{4, 4, 2, 1}[d.IntN(4)]
	}
	r.Pension = basis.Given(kopecks(monthly * 12 / float64(r.PaymentsPerYear)))
	if d.chance(0.02) {
		r.Arrears = kopecks(r.Pension.Value * float64(1+d.IntN(3)))
	}
	switch {
	case r.Stage == category.Term && line == category.NPO:
		r.PayoutEndDate = d.day(d.Date+31, d.Date+7*year)
	case r.Stage == category.Term:
		r.PayoutEndDate = d.day(d.Date+4*year, d.Date+10*year)
	case line != category.OPS && d.chance(0.2):
		r.CertainEndDate = d.day(d.Date+31, d.Date+10*year)
	}
}

func (d *drawer) payable(r *Row, line category.Line, mean float64) {
	r.Balance = basis.Given(d.skewed(mean, 1.1))
	r.PayableKind = payableKinds[line][d.IntN(len(payableKinds[line]))]
	r.EndDate = d.day(max(r.StartDate, d.Date-year/2), d.Date)
	r.DueDate = d.day(r.EndDate, d.Date+year/2)
	if r.PayableKind == cashflow.Heirs {
		r.DeathDate = r.EndDate
	}
}
