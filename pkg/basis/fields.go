package basis

import (
	"iter"
	"maps"
	"slices"
	"strconv"

	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/mortality"
)

// A span is the values that a number may take, and those of them that raise no eyebrow.
type span struct {
	least, most        float64
	usualLow, usualTop float64
	// fraction marks a number that people also write in percent.
	fraction bool
}

var (
	growth       = span{-0.99, 0.99, -0.25, 0.35, true}
	improvement  = span{-0.99, 0.99, -0.1, 0.1, true}
	ofAssets     = span{0, 0.99, 0, 0.05, true}
	share        = span{0, 1, 0, 1, true}
	refund       = span{0, 2, 0, 1, true}
	multiplier   = span{0, 50, 0.1, 5, true}
	expense      = span{0, 1e9, 0, 1e5, false}
	threshold    = span{0, 1e12, 0, 1e12, false}
	age          = span{0, mortality.OldestAge, 30, 80, false}
	wholeYears   = span{0, mortality.OldestAge, 0, 50, false}
	months       = span{0, 12 * mortality.OldestAge, 0, 12 * mortality.OldestAge, false}
	calendarYear = span{1900, 2300, 1900, 2300, false}
)

type feeField struct {
	key    string
	series *Yearly
	span   span
	// regimes are those whose formulas use the field; none means all.
	regimes []category.Regime
}

func (f *Fees) fields() []feeField {
	type regimes = []category.Regime
	const ops, legacy, reformed = category.RegimeOPS, category.RegimeLegacy, category.RegimeReformed
	return []feeField{
		{"ytd_return", &f.YTDReturn, growth, nil},
		{"fixed_fee", &f.FixedFee, ofAssets, regimes{ops, reformed}},
		{"variable_fee", &f.VariableFee, share, regimes{ops, reformed}},
		{"variable_fee_above_indicator", &f.VariableFeeAboveIndicator, share, regimes{reformed}},
		{"indicator", &f.Indicator, growth, regimes{reformed}},
		{"ops_reserve_rate", &f.OPSReserveRate, ofAssets, regimes{ops}},
		{"own_funds_share", &f.OwnFundsShare, share, regimes{legacy}},
		{"insurance_reserve_share", &f.InsuranceReserveShare, share, regimes{legacy}},
		{"manager_fee_on_assets", &f.ManagerFeeOnAssets, ofAssets, nil},
		{"manager_fee_on_income", &f.ManagerFeeOnIncome, share, nil},
		{"depositary_fee", &f.DepositaryFee, ofAssets, nil},
		{"necessary_expenses", &f.NecessaryExpenses, ofAssets, nil},
		{"guarantee_contribution", &f.GuaranteeContribution, ofAssets, nil},
	}
}

func (f feeField) appliesTo(regime category.Regime) bool {
	return f.regimes == nil || slices.Contains(f.regimes, regime)
}

// All yields every series with its key in a basis file.
func (f *Fees) All() iter.Seq2[string, *Yearly] {
	return func(yield func(string, *Yearly) bool) {
		for _, field := range f.fields() {
			if !yield(field.key, field.series) {
				return
			}
		}
	}
}

// A visitor is shown every assumption of a basis, in a fixed order and under its key path.
// Checking, warning and listing all go through it, so that none of them can miss a field.
type visitor struct {
	text    func(path, value string)
	numbers func(path string, values []float64, s span)
	yearly  func(path string, series Yearly, s span)
	table   func(path string, t mortality.Table)
}

func (v visitor) number(path string, value float64, s span) { v.numbers(path, []float64{value}, s) }

func (v visitor) optional(path string, o Optional, s span) {
	if o.Given {
		v.number(path, o.Value, s)
	}
}

func (v visitor) bySex(path string, b mortality.BySex[float64], s span) {
	v.number(path+".male", b.Male, s)
	v.number(path+".female", b.Female, s)
}

func (v visitor) flag(path string, value bool) { v.text(path, strconv.FormatBool(value)) }

func (v visitor) basis(b *Basis) {
	v.text("name", b.Name)
	v.text("return_from", b.ReturnFrom.String())
	v.yearly("inflation", b.Inflation, growth)
	for _, name := range slices.Sorted(maps.Keys(b.Mortality)) {
		m, path := b.Mortality[name], "mortality."+string(name)
		v.table(path+".file.male", m.Tables.Male)
		v.table(path+".file.female", m.Tables.Female)
		v.bySex(path+".multiplier", m.Multiplier, multiplier)
		v.bySex(path+".improvement", m.Improvement, improvement)
		v.optional(path+".base_year", Optional{float64(m.BaseYear), m.BaseYear != 0}, calendarYear)
	}
	for _, regime := range slices.Sorted(maps.Keys(b.Regimes)) {
		for _, f := range b.Regimes[regime].fields() {
			if len(*f.series) > 0 || f.appliesTo(regime) && f.key != "ytd_return" {
				v.yearly("regimes."+regime.String()+"."+f.key, *f.series, f.span)
			}
		}
	}
	for _, name := range b.SchemeNames() {
		v.scheme(schemePath(name), b.Schemes[name])
	}
}

func (v visitor) scheme(path string, s *Scheme) {
	v.text(path+".line", s.Line.String())
	v.text(path+".mortality", string(s.Mortality))
	v.number(path+".direct_expense", s.DirectExpense, expense)
	v.number(path+".indirect_expense", s.IndirectExpense, expense)
	v.optional(path+".guaranteed_rate", s.GuaranteedRate, growth)
	v.number(path+".technical_rate", s.TechnicalRate, growth)
	v.number(path+".guaranteed_indexation", s.GuaranteedIndexation, growth)
	v.number(path+".pending_indexation", s.PendingIndexation, growth)
	v.number(path+".profit_share", s.ProfitShare, share)
	v.number(path+".guarantee_cost", s.GuaranteeCost, ofAssets)
	v.number(path+".guarantee_years", float64(s.GuaranteeYears), wholeYears)
	v.number(path+".contribution_stop_rate", s.ContributionStopRate, share)
	v.optional(path+".retirement_age.male", s.RetirementAge.Male, age)
	v.optional(path+".retirement_age.female", s.RetirementAge.Female, age)
	v.number(path+".vesting_years", float64(s.VestingYears), wholeYears)
	v.flag(path+".heirs_in_accumulation", s.HeirsInAccumulation)
	v.flag(path+".heirs_in_payout", s.HeirsInPayout)
	v.flag(path+".contributions_affect_benefit", s.ContributionsAffectBenefit)
	v.flag(path+".fund_may_reprice", s.FundMayReprice)
	v.number(path+".lump_sum_below", s.LumpSumBelow, threshold)
	v.yearly(path+".lump_sum_growth", s.LumpSumGrowth, growth)
	for i, e := range s.Exits {
		path := item(path+".exits", i)
		v.text(path+".flow", e.Flow.String())
		v.numbers(path+".rate", e.Rate, share)
		v.text(path+".pays", e.Pays.String())
		if e.Pays == PaysShares {
			v.numbers(path+".contributions_share", e.ContributionsShare, refund)
			v.numbers(path+".income_share", e.IncomeShare, refund)
		}
	}
	for i, p := range s.Payouts {
		path := item(path+".payouts", i)
		v.text(path+".form", p.Form.String())
		v.number(path+".share", p.Share, share)
		switch p.Form {
		case FormTerm, FormExhaustion:
			v.number(path+".months", float64(p.Months), months)
		case FormLife:
			v.optional(path+".divisor_months.male", Optional{p.DivisorMonths.Male, p.DivisorMonths.Male != 0}, months)
			v.optional(path+".divisor_months.female", Optional{p.DivisorMonths.Female, p.DivisorMonths.Female != 0}, months)
			v.number(path+".certain_months", float64(p.CertainMonths), months)
		}
	}
}

func schemePath(name SchemeName) string { return "schemes." + string(name) }

func item(path string, index int) string { return path + "[" + strconv.Itoa(index) + "]" }

// eachNumber returns a visitor that shows every single number to f.
func eachNumber(f func(path string, value float64, s span)) visitor {
	return visitor{
		text:  func(string, string) {},
		table: func(string, mortality.Table) {},
		numbers: func(path string, values []float64, s span) {
			if len(values) == 1 {
				f(path, values[0], s)
				return
			}
			for i, value := range values {
				f(item(path, i), value, s)
			}
		},
		yearly: func(path string, series Yearly, s span) {
			for _, step := range series {
				if step.Year == 0 {
					f(path, step.Value, s)
				} else {
					f(path+"."+strconv.Itoa(step.Year), step.Value, s)
				}
			}
		},
	}
}
