package projection

import (
	"math"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/internal/portable"
	"github.com/npfval/npfval/pkg/scenario"
)

// economy holds the returns and charges of one regime on one government's curve (836-P 5.15).
type economy struct {
	// number tells an engine's economies apart, and is the same in every engine.
	number uint8
	// years is indexed by the calendar years from that of the valuation date.
	years []economicYear
	// lowestReturn is the least net return of the years that have not ended.
	lowestReturn float64
	// accrual[m] is what the valuation year's net return makes of 1 in m months.
	accrual [13]float64
	// Direct and indirect expenses are discounted on the rouble curve, whatever the contract's own.
	own, roubles *discounts
}

type economyKey struct {
	regime     category.Regime
	government currency.Code
}

type economicYear struct {
	// net is the return after charges, and growth the monthly factor that it gives.
	net, growth float64
	charges     charges
	// nextLoss is the first period, in this year or later, of a year with a negative net return.
	nextLoss int
}

// charges are the amounts that are proportional to assets, or their monthly rates.
type charges struct{ guaranteeContribution, investment, fee, allowance float64 }

func (e *Engine) bindEconomy(regime category.Regime, code currency.Code, m market) (*economy, error) {
	key := economyKey{regime, code.Curve()}
	if known := e.economies[key]; known != nil {
		return known, nil
	}
	roubles, err := e.discounter.market(currency.RUB)
	if err != nil {
		return nil, err
	}
	fees := e.basis.Regimes[regime]
	if fees == nil {
		return nil, errNoRegime(regime)
	}
	y := &economy{
		number: (key.government[0]-'A')*4 + uint8(regime), years: make([]economicYear, yearsIn(len(e.periods))), lowestReturn: math.Inf(1),
		own: e.bindDiscounts(key.government, m), roubles: e.bindDiscounts(currency.RUB, roubles),
	}
	nextLoss := math.MaxInt
	for i := len(y.years) - 1; i >= 0 && e.isOpen(i); i-- {
		year := e.timeline.ValuationYear() + i
		net, monthly := afterCharges(regime, fees, year, e.grossReturn(m, fees, i))
		if !(net > -1 && net < math.Inf(1)) {
			return nil, fault.Invalid("RETURN_OUT_OF_RANGE", "the net %s return for %d is %.4g, which leaves no assets", code, year, net).
				Field("regimes."+regime.String(), "").Fix("check the charges, which are fractions, and the curve")
		}
		if e.scenario.GuaranteedOnly {
			net = min(net, 0)
		}
		if net < 0 {
			nextLoss = e.timeline.YearEndTerm() + 12*i - 11
		}
		y.years[i] = economicYear{net: net, growth: monthlyGrowth(net), charges: monthly, nextLoss: nextLoss}
		y.lowestReturn = min(y.lowestReturn, net)
	}
	for months := range y.accrual {
		y.accrual[months] = compound(y.years[0].net, months)
	}
	e.economies[key] = y
	return y, nil
}

// isOpen reports whether a year, counted from that of the valuation date, has not ended by that date.
func (e *Engine) isOpen(year int) bool { return year > 0 || year == 0 && !e.yearEnd }

// compound returns what a yearly rate makes of 1 in a number of months.
func compound(rate float64, months int) float64 { return portable.Pow(1+rate, float64(months)/12) }

func monthlyGrowth(rate float64) float64 { return compound(rate, 1) }

// grossReturn returns the return of a year, counted from that of the valuation date (836-P 5.15).
func (e *Engine) grossReturn(m market, fees *basis.Fees, year int) float64 {
	term := e.timeline.YearEndTerm() + 12*year
	switch {
	case year == 0:
		return (1+fees.YTDReturn.At(e.timeline.ValuationYear()))/m.factor(term) - 1
	case e.basis.ReturnFrom == basis.ReturnFromForward || e.scenario.Convention == scenario.MidYear: // 836-P 7.6
		return m.forward(term)
	}
	return m.rate(term)
}

// afterCharges returns the net return of a calendar year, and its charges as monthly rates on assets (836-P 5.13, 5.15).
func afterCharges(regime category.Regime, fees *basis.Fees, year int, gross float64) (net float64, monthly charges) {
	// part is a rate of the basis applied to an income, if that is positive.
	part := func(rate basis.Yearly, income float64) float64 { return float64(rate.At(year) * max(income, 0)) }
	necessary, guarantee := fees.NecessaryExpenses.At(year), fees.GuaranteeContribution.At(year)
	investment := fees.ManagerFeeOnAssets.At(year) + part(fees.ManagerFeeOnIncome, gross) + fees.DepositaryFee.At(year) + necessary

	var fee, allowance float64
	switch regime {
	case category.RegimeOPS:
		fee = fees.FixedFee.At(year) + part(fees.VariableFee, gross)
		net = gross - fee - necessary
		allowance = max(fee-fees.OPSReserveRate.At(year), 0) + necessary
	case category.RegimeLegacy:
		income := gross - investment - guarantee
		fee = part(fees.OwnFundsShare, income)
		net = income - fee - part(fees.InsuranceReserveShare, income)
		allowance = fee
	case category.RegimeReformed:
		fixed, indicator := fees.FixedFee.At(year), fees.Indicator.At(year)
		income := max(gross-fixed-necessary, 0)
		fee = fixed + float64(fees.VariableFee.At(year)*min(income, indicator)) + part(fees.VariableFeeAboveIndicator, income-indicator)
		net = gross - fee - necessary - guarantee
		allowance = fee + necessary
	}
	// Charges come off the return at the year's end but are paid monthly, hence the division by 1 + gross.
	months := 12 * (1 + gross)
	return net, charges{guarantee / months, investment / months, fee / months, allowance / months}
}
