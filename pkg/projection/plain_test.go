package projection

import (
	"math"
	"slices"
	"testing"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/pkg/scenario"
)

var yearEnd = calendar.MustParse("2024-12-31")

// textbook is a fund with one scheme, no charges, the Standard Ultimate Life Table and a flat curve of 5 %.
type textbook struct {
	*basis.Scheme
	fees     *basis.Fees
	basis    *basis.Basis
	snapshot *curve.Snapshot
	scenario scenario.Scenario
}

func newTextbook() *textbook {
	// μ(x) = A + B × c^x
	const a, b, c = 0.00022, 2.7e-6, 1.124
	var table mortality.Table
	for age := range 121 {
		table.Q = append(table.Q, 1-math.Exp(-a-b*math.Pow(c, float64(age))*(c-1)/math.Log(c)))
	}
	f := &textbook{fees: &basis.Fees{}, snapshot: curve.NewSnapshot(yearEnd, curve.Flat(currency.RUB, yearEnd, 0.05)), Scheme: &basis.Scheme{
		Line: category.DS, Mortality: "sult", RetirementAge: mortality.Both(basis.Given(65)),
		HeirsInAccumulation: true, HeirsInPayout: true, Payouts: []basis.Payout{{Form: basis.FormLumpSum, Share: 1}},
	}}
	f.basis = &basis.Basis{
		ReturnFrom: basis.ReturnFromForward, Regimes: map[category.Regime]*basis.Fees{category.RegimeReformed: f.fees},
		Mortality: map[basis.MortalityName]*mortality.Assumption{"sult": {Tables: mortality.Both(table), Multiplier: mortality.Both(1.0)}},
		Schemes:   map[basis.SchemeName]*basis.Scheme{"s": f.Scheme},
	}
	return f
}

func (f *textbook) engine(t *testing.T) *Engine { return newEngine(t, f.basis, f.snapshot, f.scenario) }

// value returns the plain path's present values, having checked that the fast path agrees.
func (f *textbook) value(t *testing.T, c contract.Contract) cashflow.ByKind[float64] {
	t.Helper()
	e := f.engine(t)
	plain := must[liability.Values](t)(e.Value(&c)).PresentValue
	fast := must[*Valued](t)(must[*Plan](t)(NewPlan(e)).NewTally(NewCache(1), TallyOptions{}).add(&c, 0)).Values.PresentValue
	for kind := range plain {
		near(t, "the fast path's "+cashflow.Kind(kind).String(), fast[kind], plain[kind], microRouble)
	}
	return plain
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9f, want %.9f", what, got, want)
	}
}

func liabilityOf(values cashflow.ByKind[float64]) (sum float64) {
	for _, kind := range cashflow.Kinds() {
		if !kind.IsMemo() {
			sum += values[kind]
		}
	}
	return sum
}

func aged(years int, stage category.Stage, balance float64) contract.Contract {
	c := contract.Contract{
		Scheme: "s", Currency: currency.RUB, Stage: stage, Sex: mortality.Male, BirthDate: yearEnd.AddMonths(-12 * years), StartDate: yearEnd.AddDays(-100),
	}
	if stage == category.Life {
		c.Pension = basis.Given(balance)
	} else {
		c.Balance = basis.Given(balance)
	}
	return c
}

// Dickson, Hardy and Waters, Actuarial Mathematics for Life Contingent Risks, define the table.
func TestLifeAnnuitiesOnTheStandardUltimateLifeTable(t *testing.T) {
	for age, want := range map[int]float64{40: 17.994885, 60: 14.440503, 65: 13.085951, 80: 8.083582} {
		near(t, "the annuity", liabilityOf(newTextbook().value(t, aged(age, category.Life, 1.0/12))), want, 5e-7)
	}
}

func TestAnAccountWithoutChargesIsWorthItsBalance(t *testing.T) {
	const balance = 250_000
	for _, payout := range []basis.Payout{{Form: basis.FormLumpSum, Share: 1}, {Form: basis.FormExhaustion, Share: 1, Months: 120}} {
		for _, exits := range []basis.ByContractYear{{0}, {0.3, 0.1, 0.04}, {0.1, 1}} {
			for _, age := range []int{20, 47, 64, 90} {
				f := newTextbook()
				f.Payouts, f.Exits = []basis.Payout{payout}, []basis.Exit{{Flow: cashflow.Surrender, Rate: exits, Pays: basis.PaysBalance}}
				near(t, "the value", liabilityOf(f.value(t, aged(age, category.Accumulation, balance))), balance, 1e-6)

				f.fees.FixedFee, f.fees.VariableFee, f.fees.Indicator = basis.Constant(0.006), basis.Constant(0.2), basis.Constant(0.09)
				charged := f.value(t, aged(age, category.Accumulation, balance))
				near(t, "benefits and fees", liabilityOf(charged)+charged[cashflow.FundFee], balance, 0.01*balance)
			}
		}
	}
}

func TestAnAccountAtTheThresholdIsNotPaidAtOnce(t *testing.T) {
	f := newTextbook()
	f.LumpSumBelow, f.Payouts = 90_000, []basis.Payout{{Form: basis.FormTerm, Share: 1, Months: 60}}
	f.GuaranteedRate, f.scenario.GuaranteedOnly = basis.Given(0), true
	f.Exits = []basis.Exit{{Flow: cashflow.Surrender, Rate: basis.ByContractYear{0.03, 0.01}, Pays: basis.PaysBalance}}
	at, under := f.value(t, aged(40, category.Accumulation, 90_000)), f.value(t, aged(40, category.Accumulation, 89_999.99))
	if at[cashflow.LumpSum] != 0 || at[cashflow.TermPension] == 0 || under[cashflow.LumpSum] == 0 || under[cashflow.TermPension] != 0 {
		t.Errorf("at the threshold %v, under it %v", at, under)
	}
}

func TestMidYearDiscountsEachYearFromItsMiddle(t *testing.T) {
	f := newTextbook()
	// The mean is lower, and must not count.
	f.snapshot.Curves[currency.RUB].Tenors = []curve.Tenor{{Years: 1, Spot: 0.0725}, {Years: 2, Spot: 0.08}, {Years: 40, Spot: 0.12}}
	f.scenario.Convention = scenario.MidYear
	e := f.engine(t)
	factor := func(months int) float64 {
		return must[Discount](t)(e.discounter.At(currency.RUB, yearEnd.AddMonths(months))).Factor
	}
	second := 1.08*1.08/1.0725 - 1
	near(t, "January's factor", factor(1), 1/math.Sqrt(1.0725), 1e-14)
	near(t, "December's factor", factor(12), 1/math.Sqrt(1.0725), 1e-14)
	near(t, "the second year's factor", factor(13), 1/1.0725/math.Sqrt(1+second), 1e-14)
	gross, _, err := e.Return(category.RegimeReformed, currency.RUB, 2026)
	near(t, "the second year's return", must[float64](t)(gross, err), second, 1e-14)
	near(t, "the forward of year 38", factor(12*37)/factor(12*38)-1, must[float64](t)(e.discounter.Forward(currency.RUB, 30)), 1e-13)

	// Twelve payments at the start of the second year's months, whoever dies.
	c := aged(60, category.Life, 100)
	c.CertainEndDate = yearEnd.AddMonths(24)
	f.basis.Mortality["sult"].Multiplier = mortality.Both(50.0)
	c.BirthDate = yearEnd.AddMonths(-12 * 119)
	near(t, "two certain years", liabilityOf(f.value(t, c)), 1200*(factor(1)+factor(13)), 1e-9)
}

func TestNextYearOnlyAddsUpTwelveMonthsUndiscounted(t *testing.T) {
	f := newTextbook()
	f.scenario.NextYearOnly = true
	c := aged(60, category.Life, 100)
	c.CertainEndDate = yearEnd.AddMonths(60)
	near(t, "a certain pension", liabilityOf(f.value(t, c)), 1200, 1e-9)
	due := aged(60, category.Payable, 700)
	for days, want := range map[int]float64{365: 700, 366: 0} {
		due.DueDate = yearEnd.AddDays(days)
		near(t, "a payable", liabilityOf(f.value(t, due)), want, 0)
	}
}

func TestContributionsCountOnlyTowardsAFixedBenefit(t *testing.T) {
	f, c := newTextbook(), aged(64, category.Accumulation, 1000)
	f.basis.Mortality["sult"].Multiplier = mortality.Both(0.0)
	c.Contribution = 100
	near(t, "without a pension", f.value(t, c)[cashflow.Contribution], 0, 0)
	c.Pension = basis.Given(50)
	monthly := math.Pow(1.05, 1.0/12) - 1
	near(t, "with one", f.value(t, c)[cashflow.Contribution], -100*(1-1/1.05)/monthly, 1e-9)
	flows := must[[]cashflow.Flow](t)(f.engine(t).Flows(nil, &c))
	want := cashflow.Flow{
		Kind: cashflow.Contribution, Direction: cashflow.In, Currency: currency.RUB, Amount: 100, Probability: 1,
		Date: yearEnd.AddDays(31), PeriodStart: yearEnd.AddDays(1), PeriodEnd: yearEnd.AddDays(31),
	}
	if flows[0] != want {
		t.Errorf("the first flow is %+v, want %+v", flows[0], want)
	}
	f.scenario.ContributionsStopped = true
	near(t, "once stopped", f.value(t, c)[cashflow.Contribution], 0, 0)
}

func TestGuaranteedOnlyCreditsNoMoreThanIsPromised(t *testing.T) {
	f := newTextbook()
	f.ProfitShare, f.scenario.GuaranteedOnly = 1, true
	near(t, "a pension with no rises", liabilityOf(f.value(t, aged(65, category.Life, 1.0/12))), 13.085951, 5e-7)
	f.basis.Mortality["sult"].Multiplier = mortality.Both(0.0)
	c := aged(55, category.Accumulation, 1000)
	near(t, "an account", liabilityOf(f.value(t, c)), 1000/math.Pow(1.05, 10), 1e-9)
	c.GuaranteedRate = basis.Given(0.02)
	near(t, "an account with a rate", liabilityOf(f.value(t, c)), 1000*math.Pow(1.02/1.05, 10), 1e-9)
}

func TestTheOpeningBalanceHoldsTheYearsIncome(t *testing.T) {
	f, june := newTextbook(), calendar.MustParse("2025-06-30")
	f.snapshot, f.fees.YTDReturn = curve.NewSnapshot(june, curve.Flat(currency.RUB, june, 0.05)), basis.Constant(0.04)
	c := aged(40, category.Accumulation, 1000)
	near(t, "the opening balance", must[float64](t)(f.engine(t).OpeningBalance(&c)), 1000*math.Sqrt(1.04*math.Sqrt(1.05)), 1e-9)
	c.AccruedIncome = basis.Given(-7)
	near(t, "that with a given income", must[float64](t)(f.engine(t).OpeningBalance(&c)), 993, 0)
}

func TestWhatCannotBeValuedIsRefusedOnBothPaths(t *testing.T) {
	for reason, spoil := range map[fault.Reason]func(*textbook, *contract.Contract){
		"OUT_OF_SCOPE":     func(_ *textbook, c *contract.Contract) { c.StartDate = yearEnd + 1 },
		"MISSING_CURVE":    func(_ *textbook, c *contract.Contract) { c.Currency = "EUR" },
		"INVALID_CURRENCY": func(_ *textbook, c *contract.Contract) { c.Currency = "roubles" },
		"MISSING_PAYOUTS":  func(f *textbook, _ *contract.Contract) { f.Payouts, f.LumpSumBelow = nil, 2000 },
		"RETURN_OUT_OF_RANGE": func(f *textbook, _ *contract.Contract) {
			f.fees.FixedFee, f.fees.NecessaryExpenses = basis.Constant(0.6), basis.Constant(0.6)
		},
		"MISSING_EXCHANGE_RATE": func(f *textbook, c *contract.Contract) {
			c.Currency, f.snapshot.Curves[currency.USD] = currency.USD, curve.Flat(currency.USD, yearEnd, 0.05)
		},
	} {
		f, c := newTextbook(), aged(30, category.Accumulation, 1000)
		spoil(f, &c)
		e := f.engine(t)
		_, flowsErr := e.Flows(nil, &c)
		_, valueErr := e.Value(&c)
		fastErr := must[*Plan](t)(NewPlan(e)).NewTally(NewCache(1), TallyOptions{}).Add(t.Context(), []contract.Contract{c}, nil, nil)
		for _, err := range []error{flowsErr, valueErr, fastErr} {
			if !slices.ContainsFunc(fault.All(err), func(f *fault.Error) bool { return f.Reason == reason }) {
				t.Errorf("got %v, want %s", err, reason)
			}
		}
	}
}

func TestATimetableTakesHugeAmountsOrRefusesThem(t *testing.T) {
	f, c := newTextbook(), aged(20, category.Accumulation, 1e11)
	f.fees.FixedFee = basis.Constant(0.001)
	for rate, fits := range map[float64]bool{0.05: true, 0.3: true, 0.5: false} {
		for _, c.Balance.Value = range []float64{1e11, 9e4} {
			f.snapshot = curve.NewSnapshot(yearEnd, curve.Flat(currency.RUB, yearEnd, rate))
			e := f.engine(t)
			got, err := totalsOf(must[*Plan](t)(NewPlan(e)), NewCache(1), withTimetable, []contract.Contract{c})
			if refused := !fits && c.Balance.Value > 1e6; refused != (err != nil) {
				t.Fatalf("%v at %v: %v", c.Balance.Value, rate, err)
			} else if refused {
				continue
			}
			var byKind cashflow.ByKind[float64]
			for series, months := range must[liability.Schedule](t)(e.Schedule(got.timetable)) {
				for _, month := range months {
					byKind[series.Kind] += inUnits(month.PresentValue)
				}
			}
			for kind, want := range must[liability.Values](t)(e.Value(&c)).PresentValue {
				near(t, cashflow.Kind(kind).String(), byKind[kind], want, 1e-4+1e-9*want)
			}
		}
	}
}

// 836-P 3.5
func TestAFixedPensionOutlastsRepricingOnlyInANonStateScheme(t *testing.T) {
	for line, ends := range map[category.Line]bool{category.NPO: false, category.DS: true} {
		f, c := newTextbook(), aged(65, category.Accumulation, 1000)
		f.Line, f.FundMayReprice, f.Payouts = line, true, []basis.Payout{{Form: basis.FormLife, Share: 1}}
		c.Pension = basis.Given(1.0 / 12)
		values := f.value(t, c)
		near(t, "the boundary value", values[cashflow.BoundaryValue], 1000*onlyIf(ends), 0)
		near(t, "the pension", values[cashflow.LifePension], 13.085951*onlyIf(!ends), 5e-7)
	}
}
