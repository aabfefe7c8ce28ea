package solvency

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/scenario"
	"github.com/npfval/npfval/pkg/solvency"
	"github.com/npfval/npfval/services/internal/wire"
)

// tables lays out the books of the standard's scenarios.
type tables struct {
	books         []liability.Book
	sensitivities []scenario.Scenario
	census        *solvency.Census
}

// variants holds the flows of the same contracts under each of the plan's scenarios.
type variants map[int]solvency.Flows

// totalBy sums the books under a key of each group.
func totalBy[K comparable](books []liability.Book, key func(liability.Group) K) map[K]variants {
	totals := map[K]variants{}
	for i, book := range books {
		for _, ledger := range []liability.Ledger{book.Projected, book.Outside} {
			for group, sums := range ledger {
				k := key(group)
				if totals[k] == nil {
					totals[k] = variants{}
				}
				flows := totals[k][i]
				flows.Add(group, sums)
				totals[k][i] = flows
			}
		}
	}
	return totals
}

func (t tables) valuation(monthly []*aggregationv1.MonthlySeries) *solvencyv1.StandardValuation {
	byLine := totalBy(t.books, func(g liability.Group) category.Line { return g.Category.Line() })
	byCategory := totalBy(t.books, func(g liability.Group) category.Category { return g.Category })
	valuation := &solvencyv1.StandardValuation{
		Schemes: t.schemes(), Bands: t.bands(),
		OpsLifePensions: money.Text(byCategory[category.OPSLife][goingOn].Members),
		OpsTermPensions: money.Text(byCategory[category.OPSTerm][goingOn].Members),
	}
	payments := paymentsByTerm(monthly)
	for _, line := range category.Lines() {
		waiting, _ := category.Of(line, category.Accumulation)
		due, _ := category.Of(line, category.Payable)
		all, claims := byLine[line], t.census.Claims(line)
		values := func(variant int) *solvencyv1.StandardValues {
			v := solvency.Measure(all[variant], byCategory[waiting][variant], claims)
			return &solvencyv1.StandardValues{
				Value: money.Text(v.Value), NetValue: money.Text(v.Net), FlooredValue: money.Text(v.Floored),
				FlooredNetValue: money.Text(v.FlooredNet), ReportedValue: money.Text(v.Reported),
			}
		}
		// Differences of rounded figures, so that they add up as printed.
		less := func(other decimal.Decimal) string {
			return money.Text(money.Kopecks(all[goingOn].Value()).Sub(money.Kopecks(other)))
		}
		var sensitivities []*solvencyv1.StandardSensitivity
		for i, s := range t.sensitivities {
			sensitivities = append(sensitivities, &solvencyv1.StandardSensitivity{Name: string(s.Name), Values: values(len(standardScenarios) + i)})
		}
		valuation.Lines = append(valuation.Lines, &solvencyv1.StandardLine{
			Line: commonv1.Line(line), Contracts: all[goingOn].Contracts, Values: values(goingOn), ContributionsStopped: values(contributionsStopped),
			OwnFundsExpenses: less(all[goingOn].Net()), FundFee: money.Text(all[goingOn].FundFee), GuaranteedClaims: money.Text(claims),
			SolidaryValue: money.Text(all[goingOn].Solidary), DueValue: money.Text(byCategory[due][goingOn].Value()),
			NonGuaranteedBenefits: less(all[guaranteedOnly].Value()), Payments: termsOf(payments[line]), Sensitivities: sensitivities,
		})
	}
	return valuation
}

func paymentsByTerm(monthly []*aggregationv1.MonthlySeries) (payments [category.DS + 1]solvency.ByTerm) {
	for flow := range wire.MonthlyFlows(monthly) {
		if solvency.PaysMembers(cashflow.Kind(flow.GetKind())) {
			sum := &payments[category.Category(flow.GetCategory()).Line()][solvency.TermOf(flow.Period)]
			*sum = sum.Add(decimal.RequireFromString(flow.ExpectedRoubles))
		}
	}
	return payments
}

func (t tables) schemes() (schemes []*solvencyv1.StandardScheme) {
	type key struct {
		line      category.Line
		scheme    basis.SchemeName
		inPayment bool
	}
	whole := totalBy(t.books, func(g liability.Group) key { return key{line: g.Category.Line(), scheme: g.Scheme} })
	parts := totalBy(t.books, func(g liability.Group) key {
		return key{g.Category.Line(), g.Scheme, solvency.IsInPayment(g.Category.Stage())}
	})
	level := func(v variants) *float64 {
		return optional(solvency.Ratio(v[goingOn].Value(), v[contributionsStopped].Value()))
	}
	order := func(a, b key) int { return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(a.scheme, b.scheme)) }
	for _, k := range slices.SortedFunc(maps.Keys(whole), order) {
		all, paying := whole[k], parts[key{k.line, k.scheme, true}]
		schemes = append(schemes, &solvencyv1.StandardScheme{
			Scheme: wire.Text(string(k.scheme)), Line: commonv1.Line(k.line), Contracts: all[goingOn].Contracts,
			Value: money.Text(all[goingOn].Value()), ValueInPayment: money.Text(paying[goingOn].Value()),
			StoppedValue: money.Text(all[contributionsStopped].Value()), StoppedValueInPayment: money.Text(paying[contributionsStopped].Value()),
			OwnFundingLevel: level(all), OwnFundingLevelInPayment: level(paying),
		})
	}
	return schemes
}

func (t tables) bands() (bands []*solvencyv1.StandardBand) {
	type key struct {
		category category.Category
		segment  liability.Segment
	}
	totals := totalBy(t.books, func(g liability.Group) key { return key{g.Category, g.Segment} })
	order := func(a, b key) int {
		return cmp.Or(cmp.Compare(a.category, b.category), cmp.Compare(a.segment, b.segment))
	}
	for _, k := range slices.SortedFunc(maps.Keys(totals), order) {
		if k.segment == 0 {
			continue
		}
		v, ages := totals[k], solvency.BandOf(k.segment)
		band := &solvencyv1.StandardBand{
			Line: commonv1.Line(k.category.Line()), Stage: commonv1.Stage(k.category.Stage()), Sex: commonv1.Sex(ages.Sex),
			FirstAge: int32(ages.FirstAge), Contracts: v[goingOn].Contracts,
			NextYearContributions: money.Text(v[nextYear].Contributions.Neg()), NextYearPayments: money.Text(v[nextYear].Members),
			Value: money.Text(v[goingOn].Value()), StoppedValue: money.Text(v[contributionsStopped].Value()),
		}
		if ages.LastAge != 0 {
			band.LastAge = new(int32(ages.LastAge))
		}
		if solvency.IsInPayment(k.category.Stage()) {
			band.MeanRemainingYears = optional(solvency.Ratio(t.census.RemainingYears(k.category, k.segment), decimal.NewFromInt(band.GetContracts())))
		}
		bands = append(bands, band)
	}
	return bands
}
