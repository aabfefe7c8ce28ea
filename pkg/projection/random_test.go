package projection

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/pkg/scenario"
)

// dice draws made-up valuations that lean towards the model's edges. It uses no function of the math package
// that varies between processors, so that a seed gives the same bits everywhere.
type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 836))} }

func (d dice) chance(p float64) bool { return d.Float64() < p }

func (d dice) between(low, high float64) float64 { return low + float64(d.Float64()*(high-low)) }

// sometimes is zero half of the time.
func (d dice) sometimes(low, high float64) float64 {
	return onlyIf(d.chance(0.5)) * d.between(low, high)
}

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d dice) amount() float64 {
	return math.Round(d.Float64()*pick(d, 0, 1, 1e4, 1e6, 1e7, 1e7, 1e8, 1e8, 1e10)) / 100
}

func (d dice) optional(p, value float64) basis.Optional {
	if d.chance(p) {
		return basis.Given(value)
	}
	return basis.Optional{}
}

func (d dice) yearly(low, high float64) basis.Yearly {
	series := basis.Yearly{{Year: 2020, Value: d.sometimes(low, high)}}
	for year := 2023; d.chance(0.4); year += 1 + d.IntN(8) {
		series = append(series, basis.Step{Year: year, Value: d.between(low, high)})
	}
	return series
}

func (d dice) byContractYear(high float64) basis.ByContractYear {
	list := make(basis.ByContractYear, pick(d, 1, 1, 2, 3, 6, 11))
	for i := range list {
		list[i] = pick(d, 0, d.between(0, high), d.between(0, high))
	}
	return list
}

func (d dice) date() calendar.Date {
	day := calendar.MustParse("2023-01-01").AddDays(d.IntN(1200))
	return pick(d, day, day, calendar.YearEnd(day.Year()), calendar.YearEnd(day.Year()).AddDays(d.IntN(40)-20), calendar.YearEnd(2023).AddMonths(d.IntN(24)))
}

func (d dice) snapshot(date calendar.Date) *curve.Snapshot {
	s := curve.NewSnapshot(date)
	for _, code := range []currency.Code{currency.RUB, currency.USD, currency.CNY} {
		c, level := &curve.Curve{Currency: code, Date: date, AddOn: curve.AddOn(code)}, pick(d, -0.01, 0.005, 0.03, 0.08, 0.08, 0.18)
		for _, years := range []float64{0.25, 1, 3, 10, 30} {
			c.Tenors = append(c.Tenors, curve.Tenor{Years: years, Spot: level + d.between(-0.02, 0.02), Mean: level + d.between(-0.02, 0.02)})
		}
		s.Curves[code] = c
	}
	for _, code := range []currency.Code{currency.USD, currency.CNY, "EUR"} {
		s.ExchangeRates[code] = curve.ExchangeRate{Roubles: d.between(10, 110)}
	}
	return s
}

func (d dice) table() mortality.Table {
	t, q := mortality.Table{FirstAge: pick(d, 0, 0, 14)}, d.between(1e-5, 1e-3)
	for range 60 + d.IntN(60) {
		t.Q, q = append(t.Q, min(q, 0.7)), q*d.between(1.05, 1.12)
	}
	return t
}

func (d dice) scheme(line category.Line) *basis.Scheme {
	s := &basis.Scheme{
		Line: line, Mortality: pick[basis.MortalityName](d, "a", "b"), DirectExpense: d.between(0, 900), IndirectExpense: d.sometimes(0, 200),
		GuaranteedRate: d.optional(0.4, pick(d, 0, d.between(-0.02, 0.09))), TechnicalRate: d.sometimes(-0.01, 0.06),
		GuaranteedIndexation: d.sometimes(-0.01, 0.04), PendingIndexation: d.sometimes(0, 0.1), ProfitShare: pick(d, 0, 1, d.Float64()),
		GuaranteeCost: d.sometimes(0, 0.002), GuaranteeYears: pick(d, 0, 1, 2, 5, 5, 12), ContributionStopRate: pick(d, 0, 0.03, 0.3, 1),
		RetirementAge:       mortality.BySex[basis.Optional]{Male: basis.Given(pick(d, 60, 65, 62.5, 140)), Female: basis.Given(pick(d, 55, 57.3))},
		VestingYears:        pick(d, 0, 0, 15),
		HeirsInAccumulation: d.chance(0.7), HeirsInPayout: d.chance(0.7), ContributionsAffectBenefit: d.chance(0.5),
		FundMayReprice: line != category.OPS && d.chance(0.15), LumpSumBelow: d.sometimes(0, 4e5), LumpSumGrowth: d.yearly(0, 0.06),
	}
	for range d.IntN(5) {
		s.Exits = append(s.Exits, basis.Exit{
			Flow: pick(d, cashflow.Transfer, cashflow.Surrender, cashflow.Hardship), Rate: d.byContractYear(pick(d, 0.01, 0.1, 0.1, 1)),
			Pays: pick(d, basis.ExitAmounts()...), ContributionsShare: d.byContractYear(1.2), IncomeShare: d.byContractYear(1),
		})
	}
	forms := 1 + d.IntN(4)
	for range forms {
		p := basis.Payout{Form: pick(d, basis.Forms()...), Share: 1 / float64(forms)}
		switch p.Form {
		case basis.FormLife:
			p.DivisorMonths, p.CertainMonths = mortality.Both(d.sometimes(200, 330)), pick(d, 0, 0, 7, 120, 900)
		case basis.FormTerm, basis.FormExhaustion:
			p.Months = pick(d, 1, 5, 60, 84, 120, 700)
		}
		s.Payouts = append(s.Payouts, p)
	}
	return s
}

func (d dice) basis() *basis.Basis {
	b := &basis.Basis{
		ReturnFrom: pick(d, basis.ReturnSources()...), Inflation: d.yearly(-0.01, 0.08), Mortality: map[basis.MortalityName]*mortality.Assumption{},
		Regimes: map[category.Regime]*basis.Fees{}, Schemes: map[basis.SchemeName]*basis.Scheme{},
	}
	for _, name := range []basis.MortalityName{"a", "b"} {
		b.Mortality[name] = &mortality.Assumption{
			Tables:      mortality.BySex[mortality.Table]{Male: d.table(), Female: d.table()},
			Multiplier:  mortality.BySex[float64]{Male: pick(d, 1, 0.45, 1.1, 4, 0), Female: d.between(0.5, 2)},
			Improvement: mortality.Both(d.sometimes(-0.01, 0.03)), BaseYear: pick(d, 0, 2015),
		}
	}
	for _, regime := range category.Regimes() {
		fees, free := &basis.Fees{}, d.chance(0.1)
		for name, series := range fees.All() {
			switch name {
			case "ytd_return":
				*series = basis.Constant(d.between(-0.25, 0.2))
			case "variable_fee", "variable_fee_above_indicator", "own_funds_share", "indicator":
				*series = d.yearly(0, 0.25*onlyIf(!free))
			default:
				*series = d.yearly(0, 0.008*onlyIf(!free))
			}
		}
		b.Regimes[regime] = fees
	}
	for i, line := range []category.Line{category.OPS, category.NPO, category.NPO, category.DS} {
		b.Schemes[basis.SchemeName(fmt.Sprint("s", i))] = d.scheme(line)
	}
	return b
}

func (d dice) scenario() scenario.Scenario {
	s := scenario.Scenario{
		MortalityChange: pick(d, 0, 0, -0.1, 2), ExitChange: pick(d, 0, 0, 0.1, -1, 9), ExpenseChange: pick(d, 0, 0.1),
		NextYearOnly: d.chance(0.1), ContributionsStopped: d.chance(0.1), GuaranteedOnly: d.chance(0.15),
	}
	if d.chance(0.15) {
		s.Convention = scenario.MidYear
	}
	if d.chance(0.3) {
		s.RateShifts = []scenario.Shift{{Years: 1, Rate: d.between(-0.02, 0.02)}, {Years: 20, Rate: d.between(-0.02, 0.02)}}
	}
	return s
}

func (d dice) contract(b *basis.Basis, date calendar.Date) contract.Contract {
	maybe := func(p float64, day calendar.Date) calendar.Date { return day * calendar.Date(onlyIf(d.chance(p))) }
	c := contract.Contract{
		Scheme: pick(d, b.SchemeNames()...), Currency: pick(d, currency.RUB, currency.RUB, currency.RUB, currency.USD, currency.CNY, "EUR"),
		Stage: pick(d, category.Accumulation, pick(d, category.Stages()...)), Sex: pick(d, mortality.Sexes()...), Reformed: d.chance(0.2),
		// A few birth dates come often, so that contracts meet in cohorts.
		BirthDate: date.AddDays(-pick(d, 9000, 15000, 19900, 6000+d.IntN(20000), 6000+d.IntN(38000))),
		StartDate: date.AddDays(-d.IntN(pick(d, 400, 2500, 6000))),
		Balance:   basis.Given(d.amount()), PaymentsPerYear: pick[uint8](d, 0, 0, 1, 4, 12), GuaranteedRate: d.optional(0.15, d.sometimes(-0.02, 0.12)),
	}
	near := func() float64 { return float64(c.Balance.Value * d.between(0.3, 1.6)) }
	switch c.Stage {
	case category.Accumulation:
		c.AccruedIncome, c.Pension = d.optional(0.2, near()-c.Balance.Value), d.optional(0.2, d.amount()/100)
		c.GuaranteedAmount, c.ContributionsPaid = d.optional(0.5, pick(d, near(), near(), d.amount())), d.optional(0.5, near())
		c.GuaranteeStartDate, c.PlannedPayoutDate = maybe(0.4, date.AddDays(300-d.IntN(3000))), maybe(0.2, date.AddDays(d.IntN(pick(d, 60, 3000, 40000))))
		c.Contribution = d.sometimes(0, 9000)
	case category.Solidary:
		c.Reserved = near()
	case category.Payable:
		c.DueDate, c.PayableKind = maybe(0.7, date.AddDays(d.IntN(900)-100)), pick(d, 0, cashflow.Heirs, cashflow.Transfer)
	default:
		c.Pension, c.Arrears = basis.Given(pick(d, d.amount()/100, c.Balance.Value/40)), d.sometimes(0, 5e4)
		end := date.AddDays(1 + d.IntN(pick(d, 30, 4000, 40000)))
		c.CertainEndDate, c.PayoutEndDate = maybe(0.3*onlyIf(c.Stage == category.Life), end), maybe(onlyIf(c.Stage == category.Term), end)
	}
	return c
}

// world is a made-up valuation.
type world struct {
	engines   []*Engine
	contracts []contract.Contract
}

func newWorld(tb testing.TB, seed uint64, scenarios, contracts int) world {
	tb.Helper()
	d := newDice(seed)
	date := d.date()
	b, snapshot := d.basis(), d.snapshot(date)
	var w world
	for i := range scenarios {
		s := d.scenario()
		if i == 0 && d.chance(0.6) {
			s = scenario.Scenario{}
		}
		w.engines = append(w.engines, newEngine(tb, b, snapshot, s))
	}
	for len(w.contracts) < contracts {
		if c := d.contract(b, date); w.engines[0].check(&c) == nil {
			w.contracts = append(w.contracts, c)
		}
	}
	return w
}

func newEngine(tb testing.TB, b *basis.Basis, snapshot *curve.Snapshot, s scenario.Scenario) *Engine {
	tb.Helper()
	return must[*Engine](tb)(New(b, snapshot, s))
}

func must[T any](tb testing.TB) func(T, error) T {
	return func(value T, err error) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}
