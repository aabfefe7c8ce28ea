package contract

import (
	"math"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/mortality"
)

// schemeRules is a scheme with the ages that its life table covers, indexed by sex.
type schemeRules struct {
	*basis.Scheme
	name basis.SchemeName
	ages [mortality.Female + 1]tableAges
}

// tableAges says whom a life table covers: those born after tooOld and on or before youngest.
type tableAges struct {
	tooOld, youngest calendar.Date
	lastAge          int
}

func (k *Checker) bindBasis() {
	valuation := k.timeline.Date()
	for _, regime := range category.Regimes() {
		fees := k.basis.Regimes[regime]
		k.regimeBreaches[regime].add(regimeMissing, fees == nil)
		k.regimeBreaches[regime].add(returnToDateMissing,
			fees != nil && len(fees.YTDReturn) == 0 && !valuation.IsZero() && !valuation.IsYearEnd())
	}
	k.schemes = make(map[basis.SchemeName]*schemeRules, len(k.basis.Schemes))
	for name, scheme := range k.basis.Schemes {
		bound := &schemeRules{Scheme: scheme, name: name}
		k.schemes[name], k.shortcuts[shortcutOf(name)] = bound, bound
		assumption := k.basis.Mortality[scheme.Mortality]
		if assumption == nil {
			continue
		}
		for _, sex := range mortality.Sexes() {
			table := assumption.Tables.Of(sex)
			bound.ages[sex] = tableAges{k.latestBirth(table.LastAge() + 1), k.latestBirth(table.FirstAge), table.LastAge()}
		}
	}
}

func shortcutOf(name basis.SchemeName) uint8 {
	if name == "" {
		return 0
	}
	return uint8(len(name))*37 + name[len(name)-1]
}

// schemeOf returns nil for a scheme that is not in the basis.
func (k *Checker) schemeOf(name basis.SchemeName) *schemeRules {
	if s := k.shortcuts[shortcutOf(name)]; s != nil && s.name == name {
		return s
	}
	return k.schemes[name]
}

// checkAgainstScheme looks in the basis for what the projection of a member's contract will need.
func (k *Checker) checkAgainstScheme(c *Contract, scheme *schemeRules) Breaches {
	b := k.regimeBreaches[c.Regime(scheme.Line)]
	if c.Sex != mortality.Male && c.Sex != mortality.Female || c.BirthDate <= k.impossibleBirth || c.BirthDate > k.timeline.Date() {
		return b
	}
	ages := &scheme.ages[c.Sex]
	b.add(youngerThanTable, c.BirthDate > ages.youngest)
	b.add(olderThanTable, c.BirthDate <= ages.tooOld)
	if c.Stage != category.Accumulation {
		return b
	}
	// 836-P 5.3
	b.add(pensionBesideContribution, c.Pension.Given && c.Contribution > 0 && scheme.ContributionsAffectBenefit)
	if c.PlannedPayoutDate.IsZero() && !scheme.RetirementAge.Of(c.Sex).Given {
		b.add(retirementAgeMissing, true)
	} else if len(scheme.Payouts) == 0 {
		// Whether an account stays under lump_sum_below is known only to its projection.
		mayEndOtherwise := c.EndsAtPayout(scheme.Scheme) || !c.Pension.Given && scheme.LumpSumBelow > 0
		b.add(payoutsMissing, !mayEndOtherwise && k.reachesPayout(c, scheme))
	}
	return b
}

// reachesPayout reports whether accumulation ends before the life table does.
func (k *Checker) reachesPayout(c *Contract, scheme *schemeRules) bool {
	valuation, lastAge := k.timeline.Date(), scheme.ages[c.Sex].lastAge
	age := calendar.WholeMonths(c.BirthDate, valuation)
	horizon := 12*(lastAge+1) - age
	if horizon <= 0 {
		horizon = 12
	}
	if !c.PlannedPayoutDate.IsZero() {
		return k.timeline.Term(c.PlannedPayoutDate) < horizon
	}
	months := int(math.Round(12*scheme.RetirementAge.Of(c.Sex).Value)) - age
	if scheme.VestingYears > 0 {
		months = min(months, 12*scheme.VestingYears-calendar.WholeMonths(c.StartDate, valuation))
	}
	return months < horizon
}
