package projection

import (
	"math"
	"slices"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
)

// planSort says what a cohort's table is for.
type planSort uint8

const (
	accumulating planSort = iota
	// lifeInPayment is a life pension of 1 a month.
	lifeInPayment
	// fromAccount is the scheme's pensions bought with an account of 1, and definedBenefit the same pensions at 1 a month.
	fromAccount
	definedBenefit
)

// payoutSort returns the sort of the pensions that follow the member's accumulation.
func (m *member) payoutSort() planSort {
	if m.hasPension {
		return definedBenefit
	}
	return fromAccount
}

// pensionPlan describes a member's pensions but for their size.
type pensionPlan struct {
	sort planSort
	// months are the certain months of a pension in payment, or else the first period of the payouts.
	months int
}

// pensions holds the value of a plan per unit.
type pensions struct {
	costs                  costs
	life, term, exhaustion float64
	// The unit serves amounts above least and below most. An account outside that range would run out in another month.
	least, most float64
}

// payPensions adds a plan's pensions for an amount, which is the account or the monthly pension, as the plan has it.
func (v *valuer) payPensions(plan pensionPlan, staying, amount, account float64) {
	unit := v.pensions(plan)
	if !(amount > unit.least && amount < unit.most) {
		v.fillPensions(plan, staying, amount, account, residue, v.post)
		return
	}
	weight, benefits := staying*amount, &v.worth.benefits
	v.worth.add(&unit.costs, staying, weight)
	benefits[cashflow.LifePension] += float64(weight * unit.life)
	benefits[cashflow.TermPension] += float64(weight * unit.term)
	benefits[cashflow.ExhaustionPension] += float64(weight * unit.exhaustion)
	if v.timetable != nil {
		v.timetable.addPensions(v, plan, staying, weight)
	}
}

// noise bounds the rounding error in a unit account that is being paid out.
// unitResidue stands in for the residue there.
const noise, unitResidue = 1e-11, 2e-11

func (v *valuer) pensions(plan pensionPlan) *pensions {
	k := v.key(v.track.pensions, plan.sort, plan.months)
	if known := v.track.lastPensions.get(&v.cache.pensions, k); known != nil {
		return known
	}
	unit := &v.sparePensions
	*unit = pensions{least: -1, most: largestWeight}
	drawsDown := plan.sort != lifeInPayment &&
		slices.ContainsFunc(v.scheme.Payouts, func(p basis.Payout) bool { return p.Form == basis.FormExhaustion })
	if drawsDown && plan.sort == definedBenefit {
		// How long the account lasts depends on the member's own pension, so no unit serves.
		unit.most = -1
		return unit
	}
	var w worth
	leastKept, dropped := v.fillPensions(plan, 1, 1, 1, unitResidue, func() { w.addSheet(&v.sheet, v.class) })
	unit.costs, unit.life = w.costs, w.benefits[cashflow.LifePension]
	unit.term, unit.exhaustion = w.benefits[cashflow.TermPension], w.benefits[cashflow.ExhaustionPension]
	if drawsDown {
		unit.least = residue / (leastKept - noise)
		if dropped > -noise {
			unit.most = min(unit.most, residue/(dropped+noise))
		}
	}
	if v.cache.pensions.wants(k) {
		v.cache.pensions.put(k, unit, 0)
	}
	return unit
}

// fillPensions fills the sheet with each of a plan's pensions in turn, and calls use after each.
// It returns the extremes of what sheet.exhaustion returns.
func (v *valuer) fillPensions(plan pensionPlan, staying, amount, account, residue float64, use func()) (leastKept, dropped float64) {
	leastKept, dropped = math.Inf(1), math.Inf(-1)
	if plan.sort == lifeInPayment {
		v.sheet.life(&v.member, v.alive(), alreadyPaid, staying, amount, plan.months)
		use()
		return leastKept, dropped
	}
	first := plan.months
	for i := range v.scheme.Payouts {
		payout := &v.scheme.Payouts[i]
		share, pension := staying*payout.Share, amount
		if plan.sort == fromAccount {
			divisor := v.fixedDivisor(payout)
			if divisor == 0 {
				divisor = v.tariffAnnuity(first)
			}
			pension /= divisor
		}
		switch payout.Form {
		case basis.FormLumpSum:
			continue
		case basis.FormLife:
			v.sheet.life(&v.member, v.alive(), first, share, pension, payout.CertainMonths)
		case basis.FormTerm:
			v.sheet.term(&v.member, v.alive(), first, share, pension, payout.Months)
		case basis.FormExhaustion:
			kept, last := v.sheet.exhaustion(&v.member, v.alive(), first, share, pension, account, residue)
			leastKept, dropped = min(leastKept, kept), max(dropped, last)
		}
		use()
	}
	return leastKept, dropped
}
