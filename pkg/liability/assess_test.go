package liability

import (
	"math"
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/money"
)

// At this rate the margin of a line is 0.06 / 1.2 × 0.05 = 0.0025 of its time-weighted value.
const marginRate = 0.2

type flow struct {
	kind  cashflow.Kind
	value float64
	years int
}

func add(t *testing.T, ledger Ledger, c category.Category, regime category.Regime, flows ...flow) {
	t.Helper()
	var values Values
	for _, f := range flows {
		values.AddFlow(regime, f.kind, f.value, 365*f.years)
	}
	if err := ledger.At(Group{Scheme: "s", Category: c, Regime: regime, Currency: currency.USD}).Add(&values); err != nil {
		t.Fatal(err)
	}
}

func expect(t *testing.T, what string, got decimal.Decimal, want string) {
	t.Helper()
	if money.Text(got) != want {
		t.Errorf("%s = %s, want %s", what, got, want)
	}
}

func warned(a *Assessment, reason fault.Reason) bool {
	return slices.ContainsFunc(a.Warnings, func(w fault.Warning) bool { return w.Reason == reason })
}

func TestEachRegimeCapsItsOwnKinds(t *testing.T) {
	for regime, want := range map[category.Regime]struct {
		category category.Category
		value    string
	}{
		category.RegimeOPS:      {category.OPSLife, "1050.00"},
		category.RegimeReformed: {category.DSLife, "1150.00"},
		category.RegimeLegacy:   {category.NPOLife, "1250.00"},
	} {
		ledger := Ledger{}
		add(t, ledger, want.category, regime,
			flow{cashflow.LifePension, 1000, 2}, flow{cashflow.DirectExpense, 60, 2}, flow{cashflow.IndirectExpense, 40, 2},
			flow{cashflow.InvestmentExpense, 100, 2}, flow{cashflow.GuaranteeContribution, 100, 2},
			flow{cashflow.CapAllowance, 50, 2}, flow{cashflow.FundFee, 70, 2})
		a := Assess(Book{Projected: ledger}, marginRate)
		expect(t, regime.String(), a.BestEstimate, want.value)
		expect(t, "gross", a.Category(want.category).Gross, "1300.00")
		// The cap reaches the margin too.
		expect(t, "margin", a.RiskMargin, money.Text(decimal.RequireFromString(want.value).Mul(decimal.New(5, -3))))
		expect(t, "uncapped", AssessPlain(Book{Projected: ledger}).Liability(), "1300.00")
	}
}

func TestTheFloorIsForTheCategoryAndTheMarginKeepsItsFlows(t *testing.T) {
	ledger := Ledger{}
	add(t, ledger, category.NPOAccumulation, category.RegimeLegacy, flow{cashflow.Contribution, -500, 1})
	add(t, ledger, category.NPOAccumulation, category.RegimeLegacy, flow{cashflow.LumpSum, 100, 1})
	add(t, ledger, category.NPOLife, category.RegimeLegacy, flow{cashflow.LifePension, 3000, 10})
	add(t, ledger, category.NPOTerm, category.RegimeLegacy, flow{cashflow.TermPension, 1000, 2})
	add(t, ledger, category.NPOPayable, category.RegimeLegacy, flow{cashflow.OtherPayable, 70, 5})
	a := Assess(Book{Projected: ledger}, marginRate)
	expect(t, "floored", a.Category(category.NPOAccumulation).Liability(), "0.00")
	expect(t, "line margin", a.Line(category.NPO).Margin, "79.00")
	expect(t, "life margin", a.Category(category.NPOLife).RiskMargin, "59.25")
	expect(t, "term margin", a.Category(category.NPOTerm).RiskMargin, "19.75")
	expect(t, "payable", a.Category(category.NPOPayable).Liability(), "70.00")
	expect(t, "total", a.Liability(), "4149.00")
	if !warned(a, "CATEGORY_FLOORED") {
		t.Error("no warning of the floor")
	}
}

func TestANegativeMarginStandsWithAWarning(t *testing.T) {
	ledger := Ledger{}
	add(t, ledger, category.DSAccumulation, category.RegimeReformed, flow{cashflow.LumpSum, 1000, 1}, flow{cashflow.Contribution, -500, 10})
	a := Assess(Book{Projected: ledger}, marginRate)
	expect(t, "margin", a.RiskMargin, "-10.00")
	if !warned(a, "NEGATIVE_RISK_MARGIN") {
		t.Error("no warning")
	}
}

func TestSolidaryMargin(t *testing.T) {
	ledger := Ledger{}
	group := Group{Category: category.NPOSolidary, Regime: category.RegimeLegacy, Currency: currency.RUB}
	if err := ledger.At(group).Add(&Values{Solidary: 10000, SolidaryGuarantee: 300}); err != nil {
		t.Fatal(err)
	}
	a := Assess(Book{Projected: ledger}, marginRate)
	expect(t, "liability", a.Liability(), "10015.00")
	expect(t, "line margin", a.Line(category.NPO).Margin, "0.00")
}

func TestOutsideFlowsAreCappedOnlyIfTheyGiveAnAllowance(t *testing.T) {
	ledger := Ledger{}
	add(t, ledger, category.OPSLife, category.RegimeOPS, flow{cashflow.DirectExpense, 100, 0})
	a := Assess(Book{Outside: ledger}, marginRate)
	expect(t, "without an allowance", a.BestEstimate, "100.00")
	if a.Caps[0].Applied || !warned(a, "EXPENSES_NOT_CAPPED") {
		t.Error("the result does not say that there is no cap")
	}
	a = Assess(Book{Outside: ledger, OutsideAllowances: []category.Regime{category.RegimeOPS}}, marginRate)
	expect(t, "with an allowance of zero", a.BestEstimate, "0.00")
	if !warned(a, "EXPENSES_CAPPED_TO_ZERO") {
		t.Error("no warning")
	}
}

func TestBreakdownsAddUpToTheBestEstimate(t *testing.T) {
	projected, outside := Ledger{}, Ledger{}
	add(t, projected, category.NPOLife, category.RegimeLegacy,
		flow{cashflow.LifePension, 1000, 1}, flow{cashflow.DirectExpense, 60, 1}, flow{cashflow.CapAllowance, 40, 1})
	add(t, outside, category.NPOLife, category.RegimeLegacy, flow{cashflow.DirectExpense, 20, 1})
	a := Assess(Book{Projected: projected, Outside: outside}, marginRate)
	expect(t, "scheme", a.ByScheme()[0].Capped, "1040.00")
	expect(t, "projected expenses, in roubles", a.ByCurrency()[currency.RUB], "30.00")
	expect(t, "dollars", a.ByCurrency()[currency.USD], "1010.00")
	expect(t, "expenses", a.ByKind()[1].Capped, "40.00")

	schedule := Schedule{}
	for _, regime := range []category.Regime{category.RegimeLegacy, category.RegimeReformed} {
		schedule.At(Series{category.NPOLife, regime, cashflow.DirectExpense, currency.RUB}, 3).Expected.Add(80e6)
	}
	months := a.ByMonth(schedule)
	if len(months) != 1 || months[0].Period != 3 {
		t.Fatalf("months = %v", months)
	}
	expect(t, "one regime capped and one not", months[0].Expected, "120.00")
}

func TestAValueThatIsNoNumberIsRefused(t *testing.T) {
	if err := new(Sums).Add(&Values{UncappedYears: math.NaN()}); err == nil {
		t.Error("NaN was added")
	}
}
