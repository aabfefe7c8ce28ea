package contract

import (
	"errors"
	"math"
	"sort"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
)

// The bounds of what is possible and of what is plausible. The rules' messages quote them.
const (
	largestAmount    = 1e12
	plausibleBalance = 1e9
	plausiblePension = 5e6
	plausibleRate    = 0.2
	oldestAge        = 130
	plausibleAge     = 110
	adultAge         = 18
)

var (
	// Spreadsheets and databases put a day of 1900 or earlier in place of a missing date.
	lastPlaceholder = calendar.YearEnd(1900)
	firstFunds      = calendar.MustParse("1990-01-01")
)

// Checker holds the rules that a contract must meet to be valued. It is safe for concurrent use.
type Checker struct {
	basis    *basis.Basis
	timeline calendar.Timeline
	schemes  map[basis.SchemeName]*schemeRules
	// shortcuts spares most rows the look-up in schemes.
	shortcuts [256]*schemeRules
	// Ages are compared as birth dates, so that no row needs month arithmetic. All are zero without a valuation date.
	impossibleBirth, implausibleBirth, adultBirth calendar.Date
	horizon                                       calendar.Date
	regimeBreaches                                [category.RegimeReformed + 1]Breaches
}

// NewChecker returns the rules under a basis at a valuation date. The basis may be nil and the date zero:
// the rules that need what is absent are then not applied.
func NewChecker(b *basis.Basis, valuation calendar.Date) *Checker {
	k := &Checker{basis: b}
	if !valuation.IsZero() {
		k.timeline = calendar.NewTimeline(valuation)
		k.impossibleBirth, k.implausibleBirth = k.latestBirth(oldestAge+1), k.latestBirth(plausibleAge+1)
		k.adultBirth = k.latestBirth(adultAge)
		k.horizon = valuation.AddMonths(12 * oldestAge)
	}
	if b != nil {
		k.bindBasis()
	}
	return k
}

// latestBirth returns the last birth date of a person who has reached an age at the valuation date.
func (k *Checker) latestBirth(age int) calendar.Date {
	valuation := k.timeline.Date()
	return calendar.Date(sort.Search(int(valuation), func(day int) bool {
		return calendar.WholeMonths(calendar.Date(day+1), valuation) < 12*age
	}))
}

// Check returns the line of the contract's scheme, or zero if that is unknown, and the rules that the contract breaks.
// It does not allocate. A contract out of scope needs only what shows it to be so, and no money left.
func (k *Checker) Check(c *Contract) (category.Line, Breaches) {
	var b Breaches
	b.add(schemeMissing, c.Scheme == "")
	b.add(stageMissing, c.Stage == 0 || c.Stage > category.Payable)
	b.add(startMissing, c.StartDate <= 0)
	b.add(startImpossible, c.StartDate > 0 && c.StartDate <= lastPlaceholder)
	b.add(startImplausible, c.StartDate > lastPlaceholder && c.StartDate < firstFunds)
	b.add(endBeforeStart, !c.EndDate.IsZero() && c.EndDate < c.StartDate)
	b |= checkRanges(c)

	var line category.Line
	scheme := k.schemeOf(c.Scheme)
	if scheme != nil {
		line = scheme.Line
		_, exists := category.Of(line, c.Stage)
		b.add(categoryUnknown, !exists && b&(1<<stageMissing) == 0)
	} else {
		b.add(schemeUnknown, k.basis != nil && c.Scheme != "")
	}

	valuation := k.timeline.Date()
	if valuation.IsZero() {
		// Whether a contract with an end date is in scope is not known.
		if c.EndDate.IsZero() {
			b |= checkStage(c)
		}
		return line, b
	}
	if !c.InScope(valuation) {
		// 836-P 6.6
		ended := c.HasEnded(valuation) && c.Stage != category.Payable && c.Stage != 0
		b.add(endedWithBalance, ended && c.Balance.Value > 0)
		b.add(endedWithArrears, ended && c.Arrears > 0)
		b.add(bornAfterStart, hasMember(c) && c.StartDate > 0 && c.BirthDate > c.StartDate)
		return line, b
	}
	b |= checkStage(c) | k.checkDates(c)
	if scheme != nil && hasMember(c) {
		b |= k.checkAgainstScheme(c, scheme)
	}
	return line, b
}

// Err returns the contract's errors, joined, or nil if it can be valued. Warnings are left out.
func (k *Checker) Err(c *Contract) error {
	_, breaches := k.Check(c)
	if !breaches.HasError() {
		return nil
	}
	var faults []error
	for rule := range breaches.All() {
		if !rule.IsWarning() {
			faults = append(faults, k.Explain(c, rule))
		}
	}
	return errors.Join(faults...)
}

// Explain describes a rule that the contract breaks. The fault's place holds the column only.
func (k *Checker) Explain(c *Contract, rule Rule) *fault.Error {
	text := rules[rule]
	e := &fault.Error{
		Kind: fault.KindInvalid, Reason: text.reason, Place: fault.Place{Column: text.column}, Message: text.message, Remedy: text.remedy,
	}
	if scheme := k.schemes[c.Scheme]; scheme != nil {
		switch rule {
		case regimeMissing:
			e.Remedy = "add regimes." + c.Regime(scheme.Line).String() + " to the basis"
		case returnToDateMissing:
			e.Remedy = "add regimes." + c.Regime(scheme.Line).String() + ".ytd_return to the basis"
		}
	}
	return e
}

// hasMember reports whether the contract's flows depend on a person's life.
func hasMember(c *Contract) bool { return c.Stage >= category.Life && c.Stage <= category.Accumulation }

func isInPayment(c *Contract) bool { return c.Stage >= category.Life && c.Stage <= category.Exhaustion }

// isAmount is false for NaN too.
func isAmount(value float64) bool { return value >= 0 && value <= largestAmount }

// checkRanges applies the rules that hold at any stage and date.
func checkRanges(c *Contract) (b Breaches) {
	b.add(balanceImpossible, !isAmount(c.Balance.Value))
	b.add(accruedIncomeImpossible, !isAmount(math.Abs(c.AccruedIncome.Value)))
	b.add(pensionImpossible, !isAmount(c.Pension.Value))
	b.add(arrearsImpossible, !isAmount(c.Arrears))
	b.add(guaranteedAmountImpossible, !isAmount(c.GuaranteedAmount.Value))
	b.add(contributionsPaidImpossible, !isAmount(c.ContributionsPaid.Value))
	b.add(contributionImpossible, !isAmount(c.Contribution))
	b.add(reservedImpossible, !isAmount(c.Reserved))
	if rate := c.GuaranteedRate.Value; rate != 0 {
		possible := math.Abs(rate) < 1
		b.add(guaranteedRateImpossible, !possible)
		b.add(guaranteedRateImplausible, possible && (rate < 0 || rate > plausibleRate))
	}
	n := c.PaymentsPerYear
	b.add(frequencyUnknown, n > 2 && n != 4 && n != 12)
	b.add(payableKindUnknown, c.PayableKind != 0 && !c.PayableKind.IsPayable())
	return b
}

// checkStage looks for what the contract's stage needs, and for what it would silently pass over.
func checkStage(c *Contract) (b Breaches) {
	if hasMember(c) {
		b.add(sexMissing, c.Sex != mortality.Male && c.Sex != mortality.Female)
		b.add(birthMissing, c.BirthDate <= 0)
		b.add(bornAfterStart, c.StartDate > lastPlaceholder && c.BirthDate > c.StartDate)
		b.add(balanceImplausible, c.Balance.Value > plausibleBalance && c.Balance.Value <= largestAmount)
		b.add(certainEndUnused, c.Stage != category.Life && !c.CertainEndDate.IsZero())
		if c.Pension.Given {
			b.add(pensionZero, c.Pension.Value == 0)
			b.add(pensionImplausible, c.MonthlyPension() > plausiblePension && c.Pension.Value <= largestAmount)
		}
	}
	b.add(pensionMissing, isInPayment(c) && !c.Pension.Given)
	switch c.Stage {
	case category.Life:
		b.add(payoutEndUnused, !c.PayoutEndDate.IsZero())
	case category.Term:
		b.add(payoutEndMissing, c.PayoutEndDate <= 0)
	case category.Exhaustion, category.Accumulation:
		b.add(balanceMissing, !c.Balance.Given)
		b.add(lossExceedsBalance, c.AccruedIncome.Value < 0 && c.Balance.Value+c.AccruedIncome.Value < 0)
		if c.Stage == category.Accumulation {
			b.add(arrearsUnused, c.Arrears > 0)
			b.add(plannedBeforeStart, !c.PlannedPayoutDate.IsZero() && c.PlannedPayoutDate < c.StartDate)
		}
	case category.Solidary, category.Payable:
		b.add(balanceMissing, !c.Balance.Given)
		b.add(arrearsUnused, c.Arrears > 0)
		b.add(accruedIncomeUnused, c.AccruedIncome.Value != 0)
		b.add(reservedExceedsBalance, c.Stage == category.Solidary && c.Balance.Given && c.Reserved > c.Balance.Value)
	}
	return b
}

// checkDates compares the dates of a contract in scope with the valuation date.
func (k *Checker) checkDates(c *Contract) (b Breaches) {
	valuation := k.timeline.Date()
	if hasMember(c) && c.BirthDate > 0 {
		// With a sound start date, bornAfterStart says this already.
		b.add(bornAfterValuation, c.BirthDate > valuation && c.StartDate <= lastPlaceholder)
		b.add(ageImpossible, c.BirthDate <= k.impossibleBirth)
		b.add(ageImplausible, c.BirthDate > k.impossibleBirth && c.BirthDate <= k.implausibleBirth)
		b.add(youngPensioner, isInPayment(c) && c.BirthDate > k.adultBirth && c.BirthDate <= c.StartDate)
	}
	switch c.Stage {
	case category.Life:
		b.add(certainEndImpossible, c.CertainEndDate > k.horizon)
	case category.Term:
		b.add(payoutEndImpossible, c.PayoutEndDate > k.horizon)
		b.add(payoutEnded, c.PayoutEndDate > 0 && c.PayoutEndDate <= valuation)
	case category.Accumulation:
		b.add(guaranteeStartsLater, c.GuaranteeStartDate > valuation)
	case category.Payable:
		b.add(dueImpossible, c.DueDate > k.horizon)
	}
	return b
}
