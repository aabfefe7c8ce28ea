package solvency

import (
	"math"
	"slices"
	"testing"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/mortality"
)

func TestWhoPaysAnExpenseDependsOnTheRegime(t *testing.T) {
	var values liability.Values
	for kind, amount := range map[cashflow.Kind]float64{
		cashflow.LifePension: 1e6, cashflow.Contribution: -2e5, cashflow.DirectExpense: 1e4, cashflow.InvestmentExpense: 1000,
		cashflow.GuaranteeContribution: 100, cashflow.GuaranteeCost: 10, cashflow.FundFee: 7, cashflow.CapAllowance: 3,
	} {
		values.PresentValue[kind] = amount
	}
	var sums liability.Sums
	if err := sums.Add(&values); err != nil {
		t.Fatal(err)
	}
	for regime, net := range map[category.Regime]string{category.RegimeOPS: "800010", category.RegimeReformed: "800110", category.RegimeLegacy: "801110"} {
		var flows Flows
		flows.Add(liability.Group{Regime: regime}, &sums)
		equal(t, regime.String()+" value", flows.Value(), "811110")
		equal(t, regime.String()+" net value", flows.Net(), net)
		equal(t, regime.String()+" fee", flows.FundFee, "7")
	}
}

func TestFloors(t *testing.T) {
	flows := func(members, expenses, fee string) Flows {
		return Flows{Members: d(members), OwnExpenses: d(expenses), FundFee: d(fee)}
	}
	for name, c := range map[string]struct {
		all, waiting Flows
		claims       string
		want         [5]string
	}{
		"neither binds":                       {flows("1000", "50", "40"), flows("600", "30", "25"), "500", [5]string{"1050", "1000", "1050", "1000", "1050"}},
		"the fee binds":                       {flows("1000", "50", "90"), flows("600", "30", "70"), "500", [5]string{"1050", "1000", "1050", "1000", "1090"}},
		"the claims bind":                     {flows("1000", "50", "40"), flows("600", "30", "25"), "700", [5]string{"1050", "1000", "1120", "1100", "1120"}},
		"the fee lifts them over the claims":  {flows("1000", "50", "190"), flows("600", "30", "170"), "700", [5]string{"1050", "1000", "1120", "1100", "1190"}},
		"the fee is compared for all at once": {flows("1000", "50", "49"), flows("600", "5", "45"), "0", [5]string{"1050", "1000", "1050", "1000", "1050"}},
		"contributions outweigh benefits":     {flows("100", "0", "0"), flows("-300", "0", "0"), "0", [5]string{"100", "100", "400", "400", "400"}},
	} {
		v := Measure(c.all, c.waiting, d(c.claims))
		if got := [5]string{v.Value.String(), v.Net.String(), v.Floored.String(), v.FlooredNet.String(), v.Reported.String()}; got != c.want {
			t.Errorf("%s: value, net, floored, floored net and reported = %v, want %v", name, got, c.want)
		}
	}
}

func TestTheCapKeepsOnePoolFromCoveringAnother(t *testing.T) {
	rich := Pool{Value: d("1050"), Net: d("1000"), Payables: d("10"), Assets: d("2000")}
	short := Pool{Value: d("520"), Net: d("500"), Payables: d("5"), Assets: d("400")}
	capped, uncapped := Balance(Pool{Payables: d("15"), Assets: d("30")}, rich, short)
	equal(t, "shortage", short.Shortage(), "105")
	equal(t, "shortage of the rich pool", rich.Shortage(), "0")
	equal(t, "capped assets", capped.Assets, "1440")
	equal(t, "deficit", capped.Deficit(), "160")
	equal(t, "deficit without the cap", uncapped.Deficit(), "0")
	if capped.DeficitShare() != 0.1 {
		t.Errorf("share = %g, want 0.1", capped.DeficitShare())
	}
}

func TestAReserveCountsOnlyAsFarAsAssetsStandBehindIt(t *testing.T) {
	reserve := Reserve{Book: d("60"), Norm: d("50"), Assets: d("1100"), Liabilities: d("1000"), OtherReserves: d("51")}
	equal(t, "actual", reserve.Actual(), "49")
	if reserve.Met() {
		t.Error("49 meets a norm of 50")
	}
	reserve.OtherReserves = d("0")
	equal(t, "actual", reserve.Actual(), "60")
}

func TestMaturity(t *testing.T) {
	for period, want := range map[int]int{1: 0, 12: 0, 13: 1, 36: 1, 37: 2, 60: 2, 61: 3, 1200: 3} {
		if got := TermOf(period); got != want {
			t.Errorf("period %d is in band %d, want %d", period, got, want)
		}
	}
	if (Maturity{Receipts: ByTerm{d("10"), d("100")}, Payments: ByTerm{d("9")}, Payables: d("2")}).Matched() {
		t.Error("a pool that runs out of cash in the first year is matched")
	}
}

var valuation = calendar.MustParse("2022-12-31")

func TestBands(t *testing.T) {
	for _, c := range []struct {
		birth string
		want  Band
	}{
		{"2022-12-31", Band{mortality.Male, 0, 44}}, {"1978-01-01", Band{mortality.Male, 0, 44}}, {"1977-12-31", Band{mortality.Male, 45, 49}},
		{"1942-12-31", Band{mortality.Male, 80, 0}}, {"1983-01-01", Band{mortality.Female, 0, 39}}, {"1958-01-01", Band{mortality.Female, 55, 64}},
		{"1910-01-01", Band{mortality.Female, 75, 0}},
	} {
		member := contract.Contract{Stage: category.Life, Sex: c.want.Sex, BirthDate: calendar.MustParse(c.birth)}
		if got := BandOf(SegmentOf(&member, valuation)); got != c.want {
			t.Errorf("born %s: band %v, want %v", c.birth, got, c.want)
		}
	}
}

// censusBasis has a table in which nobody dies before 90, and then half die in each year up to 92.
func censusBasis() *basis.Basis {
	b := basis.New()
	table := mortality.Table{Q: append(make([]float64, 90), 0.5, 0.5, 1)}
	b.Mortality["m"] = &mortality.Assumption{Tables: mortality.Both(table), Multiplier: mortality.Both(1.0)}
	shares := basis.Exit{Flow: cashflow.Surrender, Pays: basis.PaysShares, ContributionsShare: []float64{0.8, 1}, IncomeShare: []float64{0, 0.5}}
	b.Schemes["ops"] = &basis.Scheme{Line: category.OPS, Mortality: "m"}
	b.Schemes["npo"] = &basis.Scheme{Line: category.NPO, Mortality: "m", Exits: []basis.Exit{{Flow: cashflow.Hardship, Pays: basis.PaysBalance}, shares}}
	b.Schemes["locked"] = &basis.Scheme{Line: category.DS, Mortality: "m"}
	return b
}

func TestClaims(t *testing.T) {
	census := NewCensus(censusBasis(), valuation)
	add := func(scheme basis.SchemeName, start string, exchangeRate float64) {
		census.Add(&contract.Contract{
			Scheme: scheme, Stage: category.Accumulation, StartDate: calendar.MustParse(start),
			Balance: basis.Given(1000), GuaranteedAmount: basis.Given(900), ContributionsPaid: basis.Given(700),
		}, 1100, exchangeRate)
	}
	add("ops", "2010-01-01", 1)
	add("npo", "2022-01-01", 1)  // In its first year: 0.8 × 700.
	add("npo", "2021-12-31", 10) // In its second: (700 + 0.5 × 400) × 10.
	add("locked", "2010-01-01", 1)
	equal(t, "guaranteed amounts", census.Claims(category.OPS), "900")
	equal(t, "surrender values", census.Claims(category.NPO), "9560")
	equal(t, "claims without an exit", census.Claims(category.DS), "0")
	if got := census.SchemesWithoutSurrender(); !slices.Equal(got, []basis.SchemeName{"locked"}) {
		t.Errorf("schemes without surrender = %v", got)
	}
}

func TestRemainingYears(t *testing.T) {
	for _, c := range []struct {
		category category.Category
		birth    string
		want     float64
	}{
		{category.NPOLife, "1942-12-31", 10 + 0.75 + 0.375 + 0.125},
		{category.NPOLife, "1900-12-31", 0.5},
		{category.NPOTerm, "1942-12-31", 2.5},
		{category.NPOExhaustion, "1942-12-31", 4},
	} {
		census := NewCensus(censusBasis(), valuation)
		member := contract.Contract{
			Scheme: "npo", Stage: c.category.Stage(), Sex: mortality.Male, BirthDate: calendar.MustParse(c.birth),
			Pension: basis.Given(100), PayoutEndDate: calendar.MustParse("2025-06-30"),
		}
		census.Add(&member, 4800, 1)
		if got := census.RemainingYears(c.category, SegmentOf(&member, valuation)).InexactFloat64(); math.Abs(got-c.want) > 1e-6 {
			t.Errorf("%s, born %s: %g years, want %g", c.category, c.birth, got, c.want)
		}
	}
}
