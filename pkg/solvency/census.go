package solvency

import (
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/mortality"
)

// Census totals what the standard needs from the contracts themselves, beside their flows.
// The totals are exact, so they do not depend on the order of the contracts. It is for one goroutine at a time.
type Census struct {
	basis    *basis.Basis
	timeline calendar.Timeline

	claims       [category.DS + 1]money.Sum
	years        map[cohort]*money.Sum
	noSurrender  map[basis.SchemeName]bool
	expectancies map[life]float64
}

type cohort struct {
	category category.Category
	segment  liability.Segment
}

type life struct {
	assumption *mortality.Assumption
	sex        mortality.Sex
	months     int
}

// NewCensus returns a census with no contracts yet.
func NewCensus(b *basis.Basis, valuation calendar.Date) *Census {
	return &Census{
		basis: b, timeline: calendar.NewTimeline(valuation),
		years: map[cohort]*money.Sum{}, noSurrender: map[basis.SchemeName]bool{}, expectancies: map[life]float64{},
	}
}

// Add counts a sound contract that is in scope. opening is its account with the income not yet credited,
// and exchangeRate the roubles for one unit of its currency.
func (s *Census) Add(c *contract.Contract, opening, exchangeRate float64) {
	scheme := s.basis.Schemes[c.Scheme]
	switch {
	case c.Stage == category.Accumulation:
		claim, _ := money.Round(s.claim(c, scheme, opening) * exchangeRate)
		s.claims[scheme.Line].Add(claim)
	case IsInPayment(c.Stage):
		kind, _ := category.Of(scheme.Line, c.Stage)
		key := cohort{kind, SegmentOf(c, s.timeline.Date())}
		if s.years[key] == nil {
			s.years[key] = new(money.Sum)
		}
		years, _ := money.Round(s.remainingYears(c, scheme, opening))
		s.years[key].Add(years)
	}
}

// claim returns what a member not yet in payment could take away tomorrow (standard 6.1.2, 6.1.4).
func (s *Census) claim(c *contract.Contract, scheme *basis.Scheme, opening float64) float64 {
	guaranteed, paid := c.GuaranteedAmount.Or(c.Balance.Value), c.ContributionsPaid.Or(c.Balance.Value)
	if scheme.Line == category.OPS {
		return guaranteed
	}
	year := calendar.WholeMonths(c.StartDate, s.timeline.Date())/12 + 1
	claim, offered := 0.0, false
	for _, exit := range scheme.Exits {
		if exit.Flow != cashflow.Surrender {
			continue
		}
		amount := opening
		switch exit.Pays {
		case basis.PaysGuaranteed:
			amount = guaranteed
		case basis.PaysShares:
			amount = float64(exit.ContributionsShare.At(year)*paid) + float64(exit.IncomeShare.At(year)*max(opening-paid, 0))
		}
		claim, offered = max(claim, amount), true
	}
	if !offered {
		s.noSurrender[c.Scheme] = true
	}
	return claim
}

func (s *Census) remainingYears(c *contract.Contract, scheme *basis.Scheme, opening float64) float64 {
	if c.Stage == category.Term {
		return float64(s.timeline.Term(c.PayoutEndDate)) / 12
	}
	key := life{s.basis.Mortality[scheme.Mortality], c.Sex, calendar.WholeMonths(c.BirthDate, s.timeline.Date())}
	expectancy, known := s.expectancies[key]
	if !known {
		expectancy = key.expectancy(s.timeline)
		s.expectancies[key] = expectancy
	}
	if yearly := 12 * c.MonthlyPension(); c.Stage == category.Exhaustion && yearly > 0 {
		return min(opening/yearly, expectancy)
	}
	return expectancy
}

// Claims returns what a line's members not yet in payment could claim tomorrow, in roubles.
func (s *Census) Claims(line category.Line) decimal.Decimal { return s.claims[line].Decimal() }

// RemainingYears returns the years of payments to come, summed over the pensions of a category and segment.
func (s *Census) RemainingYears(c category.Category, segment liability.Segment) decimal.Decimal {
	if sum := s.years[cohort{c, segment}]; sum != nil {
		return sum.Decimal()
	}
	return decimal.Zero
}

// SchemesWithoutSurrender lists the schemes whose accounts count as having no surrender value, for want of such an exit.
func (s *Census) SchemesWithoutSurrender() []basis.SchemeName {
	return slices.Sorted(maps.Keys(s.noSurrender))
}
