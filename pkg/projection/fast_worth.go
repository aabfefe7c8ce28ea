package projection

import (
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/liability"
)

// costs are the present values that every stretch of a contract has, whatever its benefits.
// All but servicing are in the contract's currency.
type costs struct {
	// servicing is in roubles, for each rouble a year that the scheme spends on a contract.
	servicing            timed
	charges              charges
	guaranteeCost, heirs float64
	// cappedYears and uncappedYears are those of liability.Values, without the direct and indirect expenses.
	cappedYears, uncappedYears float64
}

// add adds the costs of a unit, for a number of heads who hold an amount between them.
func (c *costs) add(unit *costs, heads, amount float64) {
	c.servicing = c.servicing.plus(heads, unit.servicing)
	c.charges = c.charges.plus(amount, unit.charges)
	c.guaranteeCost += float64(amount * unit.guaranteeCost)
	c.heirs += float64(amount * unit.heirs)
	c.cappedYears += float64(amount * unit.cappedYears)
	c.uncappedYears += float64(amount * unit.uncappedYears)
}

func (c charges) plus(weight float64, other charges) charges {
	return charges{
		c.guaranteeContribution + float64(weight*other.guaranteeContribution), c.investment + float64(weight*other.investment),
		c.fee + float64(weight*other.fee), c.allowance + float64(weight*other.allowance),
	}
}

// worth is the present value of a contract or a part of one, before the exchange rate and the scheme's expenses are applied.
type worth struct {
	costs
	// benefits is indexed by kind.
	benefits [cashflow.Contribution + 1]float64
}

func (w *worth) addBenefit(kind cashflow.Kind, value timed) {
	w.benefits[kind] += value.value
	w.uncappedYears += value.years
}

// addSheet discounts a sheet and adds it.
func (w *worth) addSheet(s *sheet, k *class) {
	first := w.costs.addSheet(s, k)
	for i, kind := range s.benefits {
		if i == 0 {
			w.addBenefit(kind, first)
		} else {
			w.addBenefit(kind, s.discount(firstBenefit+i, k.economy.own.start))
		}
	}
	if s.contributions {
		w.addBenefit(cashflow.Contribution, s.discount(contributionColumn, k.economy.own.end))
	}
}

// addSheet discounts a sheet and adds its costs. It returns the value of the first benefit, which the same pass gives for little more.
func (c *costs) addSheet(s *sheet, k *class) (benefit timed) {
	var sums yearSums
	for from := s.from; from < s.to; {
		period := &k.engine.periods[from]
		to := min(int(period.nextYear), s.to)
		year := discountYear(s.rows[from:to], k.economy.own.start[from:to], k.economy.roubles.start[from:to])
		sums.add(&k.economy.years[period.year].charges, year.servicing, year.assets, year.heirs)
		benefit, from = benefit.plus(1, year.benefit), to
	}
	c.addSums(&sums, k.regime, s.guaranteeCost)
	return benefit
}

// yearSums gathers costs a calendar year at a time, since the rates of the charges change no oftener.
type yearSums struct {
	servicing, assets, heirs        timed
	charges                         charges
	guaranteeYears, investmentYears float64
}

func (s *yearSums) add(rates *charges, servicing, assets, heirs timed) {
	s.servicing, s.assets, s.heirs = s.servicing.plus(1, servicing), s.assets.plus(1, assets), s.heirs.plus(1, heirs)
	s.charges = s.charges.plus(assets.value, *rates)
	s.guaranteeYears += float64(assets.years * rates.guaranteeContribution)
	s.investmentYears += float64(assets.years * rates.investment)
}

// addSums adds sums whose assets bear a monthly rate for the guarantee.
func (c *costs) addSums(s *yearSums, regime category.Regime, guaranteeCost float64) {
	c.servicing, c.charges = c.servicing.plus(1, s.servicing), c.charges.plus(1, s.charges)
	c.heirs += s.heirs.value
	c.guaranteeCost += float64(s.assets.value * guaranteeCost)
	c.uncappedYears += s.heirs.years + float64(s.assets.years*guaranteeCost)
	c.addYears(cashflow.GuaranteeContribution.IsCapped(regime), s.guaranteeYears)
	c.addYears(cashflow.InvestmentExpense.IsCapped(regime), s.investmentYears)
}

func (c *costs) addYears(capped bool, years float64) {
	if capped {
		c.cappedYears += years
	} else {
		c.uncappedYears += years
	}
}

type discountedYear struct{ servicing, assets, heirs, benefit timed }

func discountYear(rows []row, own, roubles []timed) discountedYear {
	var servicing, assets, heirs, benefit timed
	own, roubles = own[:len(rows)], roubles[:len(rows)]
	for i := range rows {
		r, unit := &rows[i], own[i]
		servicing = servicing.plus(r[servicingColumn], roubles[i])
		assets = assets.plus(r[assetsColumn], unit)
		heirs = heirs.plus(r[heirsColumn], unit)
		benefit = benefit.plus(r[firstBenefit], unit)
	}
	return discountedYear{servicing, assets, heirs, benefit}
}

// discount returns the present value of one column.
func (s *sheet) discount(column int, units []timed) (sum timed) {
	for k := s.from; k < s.to; k++ {
		sum = sum.plus(s.rows[k][column], units[k])
	}
	return sum
}

// values converts to roubles, with the expenses of a class.
func (w *worth) values(k *class, v *liability.Values) {
	rate, present := k.exchangeRate, &v.PresentValue
	for kind, value := range &w.benefits {
		present[kind] = value * rate
	}
	present[cashflow.Heirs] = (w.benefits[cashflow.Heirs] + w.heirs) * rate
	present[cashflow.GuaranteeContribution], present[cashflow.InvestmentExpense] = w.charges.guaranteeContribution*rate, w.charges.investment*rate
	present[cashflow.FundFee], present[cashflow.CapAllowance] = w.charges.fee*rate, w.charges.allowance*rate
	present[cashflow.GuaranteeCost] = w.guaranteeCost * rate

	direct, indirect := k.scheme.DirectExpense, k.scheme.IndirectExpense
	present[cashflow.DirectExpense], present[cashflow.IndirectExpense] = direct*w.servicing.value, indirect*w.servicing.value
	v.CappedYears = float64(w.cappedYears*rate) + float64((direct+indirect)*w.servicing.years)
	v.UncappedYears, v.Solidary, v.SolidaryGuarantee = w.uncappedYears*rate, 0, 0
}
