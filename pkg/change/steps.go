package change

import (
	"maps"
	"slices"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/mortality"
)

// Step is a basis on the way from one to another.
type Step struct {
	// Key is the assumption that this step changes, wherever it occurs: "inflation", "schemes.*.exits".
	Key   string
	Basis *basis.Basis
}

// Steps leads from the previous basis to the current one, one assumption at a time. It returns the previous basis
// made fit for the current register, and then a step for each assumption that differs.
//
// To fit, the previous basis takes over what is a fact and not an assumption: the schemes, regimes and life tables
// that are new, each scheme's line, the retirement ages and payouts that it had no need of, and, if the two are
// for different dates, the return so far this year and the indexation that is pending.
func Steps(previous, current *basis.Basis, sameDate bool) (start *basis.Basis, steps []Step) {
	start = fit(previous, current, sameDate)
	last := start
	for _, a := range assumptions() {
		next := last.Clone()
		a.take(next, current)
		if len(Settings(last, next)) > 0 {
			steps, last = append(steps, Step{a.key, next}), next
		}
	}
	return start, steps
}

func fit(previous, current *basis.Basis, sameDate bool) *basis.Basis {
	start, old := current.Clone(), previous.Clone()
	start.ReturnFrom, start.Inflation = old.ReturnFrom, old.Inflation
	maps.Copy(start.Mortality, old.Mortality)
	for regime, now := range current.Regimes {
		if fees := old.Regimes[regime]; fees != nil {
			if !sameDate || len(fees.YTDReturn) == 0 {
				fees.YTDReturn = now.YTDReturn
			}
			start.Regimes[regime] = fees
		}
	}
	for name, now := range current.Schemes {
		scheme := old.Schemes[name]
		if scheme == nil || scheme.Line != now.Line {
			continue
		}
		if !sameDate {
			scheme.PendingIndexation = now.PendingIndexation
		}
		if !scheme.RetirementAge.Male.Given {
			scheme.RetirementAge.Male = now.RetirementAge.Male
		}
		if !scheme.RetirementAge.Female.Given {
			scheme.RetirementAge.Female = now.RetirementAge.Female
		}
		if len(scheme.Payouts) == 0 {
			scheme.Payouts = now.Payouts
		}
		start.Schemes[name] = scheme
	}
	return start
}

// An assumption is one key of a basis, with the way to copy it from one basis to another.
type assumption struct {
	key  string
	take func(into, from *basis.Basis)
}

func assumptions() []assumption {
	type (
		table  = mortality.Assumption
		scheme = basis.Scheme
	)
	all := []assumption{
		{"return_from", func(into, from *basis.Basis) { into.ReturnFrom = from.ReturnFrom }},
		{"inflation", func(into, from *basis.Basis) { into.Inflation = from.Inflation }},
		// A table goes with the year that it describes.
		ofMortality("file", func(a, b *table) { a.Tables, a.BaseYear = b.Tables, b.BaseYear }),
		ofMortality("multiplier", func(a, b *table) { a.Multiplier = b.Multiplier }),
		ofMortality("improvement", func(a, b *table) { a.Improvement = b.Improvement }),
		ofSchemes("mortality", func(a, b *scheme) { a.Mortality = b.Mortality }),
	}
	for key := range new(basis.Fees).All() {
		all = append(all, ofRegimes(key))
	}
	return slices.Concat(all, []assumption{
		ofSchemes("direct_expense", func(a, b *scheme) { a.DirectExpense = b.DirectExpense }),
		ofSchemes("indirect_expense", func(a, b *scheme) { a.IndirectExpense = b.IndirectExpense }),
		ofSchemes("guaranteed_rate", func(a, b *scheme) { a.GuaranteedRate = b.GuaranteedRate }),
		ofSchemes("technical_rate", func(a, b *scheme) { a.TechnicalRate = b.TechnicalRate }),
		ofSchemes("guaranteed_indexation", func(a, b *scheme) { a.GuaranteedIndexation = b.GuaranteedIndexation }),
		ofSchemes("pending_indexation", func(a, b *scheme) { a.PendingIndexation = b.PendingIndexation }),
		ofSchemes("profit_share", func(a, b *scheme) { a.ProfitShare = b.ProfitShare }),
		ofSchemes("guarantee_cost", func(a, b *scheme) { a.GuaranteeCost = b.GuaranteeCost }),
		ofSchemes("guarantee_years", func(a, b *scheme) { a.GuaranteeYears = b.GuaranteeYears }),
		ofSchemes("contribution_stop_rate", func(a, b *scheme) { a.ContributionStopRate = b.ContributionStopRate }),
		ofSchemes("retirement_age", func(a, b *scheme) { a.RetirementAge = b.RetirementAge }),
		ofSchemes("vesting_years", func(a, b *scheme) { a.VestingYears = b.VestingYears }),
		ofSchemes("heirs_in_accumulation", func(a, b *scheme) { a.HeirsInAccumulation = b.HeirsInAccumulation }),
		ofSchemes("heirs_in_payout", func(a, b *scheme) { a.HeirsInPayout = b.HeirsInPayout }),
		ofSchemes("contributions_affect_benefit", func(a, b *scheme) { a.ContributionsAffectBenefit = b.ContributionsAffectBenefit }),
		ofSchemes("fund_may_reprice", func(a, b *scheme) { a.FundMayReprice = b.FundMayReprice }),
		ofSchemes("lump_sum_below", func(a, b *scheme) { a.LumpSumBelow = b.LumpSumBelow }),
		ofSchemes("lump_sum_growth", func(a, b *scheme) { a.LumpSumGrowth = b.LumpSumGrowth }),
		ofSchemes("exits", func(a, b *scheme) { a.Exits = b.Exits }),
		// Last, since a scheme may lack payouts only once fund_may_reprice and lump_sum_below have made them needless.
		ofSchemes("payouts", func(a, b *scheme) { a.Payouts = b.Payouts }),
	})
}

func ofMortality(key string, take func(into, from *mortality.Assumption)) assumption {
	return assumption{"mortality.*." + key, func(into, from *basis.Basis) { takeEach(into.Mortality, from.Mortality, take) }}
}

func ofSchemes(key string, take func(into, from *basis.Scheme)) assumption {
	return assumption{"schemes.*." + key, func(into, from *basis.Basis) { takeEach(into.Schemes, from.Schemes, take) }}
}

func ofRegimes(key string) assumption {
	take := func(into, from *basis.Fees) { *maps.Collect(into.All())[key] = *maps.Collect(from.All())[key] }
	return assumption{"regimes.*." + key, func(into, from *basis.Basis) { takeEach(into.Regimes, from.Regimes, take) }}
}

func takeEach[K comparable, V any](into, from map[K]*V, take func(into, from *V)) {
	for name, value := range from {
		take(into[name], value)
	}
}
