package wire

import (
	"errors"
	"math"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	basisv1 "github.com/npfval/npfval/pkg/gen/npfval/basis/v1"
	"github.com/npfval/npfval/pkg/mortality"
)

// BasisFromProto is the inverse of BasisToProto. It fills in defaults and validates.
func BasisFromProto(message *basisv1.Basis) (*basis.Basis, error) {
	if message == nil {
		return nil, fault.Invalid("MISSING_BASIS", "is required").Field("basis", "")
	}
	b := basis.New()
	b.Name, b.ReturnFrom = message.GetName(), narrow[basis.ReturnSource](message.GetReturnFrom())
	b.Inflation = yearlyFromProto(message.GetInflation())
	var repeats []error
	once := func(seen bool, field, name string) {
		if seen {
			repeats = append(repeats, fault.Invalid("REPEATED_KEY", "is given twice").Field(field, name).Fix("keep one"))
		}
	}
	for _, m := range message.GetMortality() {
		name := basis.MortalityName(m.GetName())
		once(b.Mortality[name] != nil, "mortality", m.GetName())
		b.Mortality[name] = &mortality.Assumption{
			Tables:     mortality.BySex[mortality.Table]{Male: LifeTableFromProto(m.GetMale()), Female: LifeTableFromProto(m.GetFemale())},
			Multiplier: BySexFromProto(m.GetMultiplier(), 1), Improvement: BySexFromProto(m.GetImprovement(), 0), BaseYear: int(m.GetBaseYear()),
		}
	}
	for _, m := range message.GetRegimes() {
		regime, fees := narrow[category.Regime](m.GetRegime()), &basis.Fees{}
		once(b.Regimes[regime] != nil, "regimes", regime.String())
		b.Regimes[regime] = fees
		if m != nil {
			for series, field := range feeSeries(fees, m) {
				*series = yearlyFromProto(*field)
			}
		}
	}
	for _, m := range message.GetSchemes() {
		name := basis.SchemeName(m.GetName())
		once(b.Schemes[name] != nil, "schemes", m.GetName())
		b.Schemes[name] = schemeTermsFromProto(m)
	}
	if err := errors.Join(append(repeats, b.Validate())...); err != nil {
		return nil, err
	}
	return b, nil
}

// LifeTableFromProto is the inverse of LifeTableToProto. It does not validate.
func LifeTableFromProto(m *basisv1.LifeTable) mortality.Table {
	return mortality.Table{FirstAge: int(m.GetFirstAge()), Q: m.GetQ()}
}

func schemeTermsFromProto(m *basisv1.SchemeTerms) *basis.Scheme {
	s := basis.NewScheme()
	if m == nil {
		return s
	}
	s.Line, s.Mortality = narrow[category.Line](m.GetLine()), basis.MortalityName(m.GetMortality())
	s.DirectExpense, s.IndirectExpense = m.GetDirectExpense(), m.GetIndirectExpense()
	s.GuaranteedRate, s.TechnicalRate = assumedFromProto(m.GuaranteedRate), m.GetTechnicalRate()
	s.GuaranteedIndexation, s.PendingIndexation = m.GetGuaranteedIndexation(), m.GetPendingIndexation()
	s.GuaranteeCost, s.GuaranteeYears = m.GetGuaranteeCost(), int(m.GetGuaranteeYears())
	s.ContributionStopRate, s.VestingYears = m.GetContributionStopRate(), int(m.GetVestingYears())
	s.FundMayReprice = m.GetFundMayReprice()
	s.LumpSumBelow, s.LumpSumGrowth = m.GetLumpSumBelow(), yearlyFromProto(m.GetLumpSumGrowth())
	override(&s.ProfitShare, m.ProfitShare)
	override(&s.HeirsInAccumulation, m.HeirsInAccumulation)
	override(&s.HeirsInPayout, m.HeirsInPayout)
	override(&s.ContributionsAffectBenefit, m.ContributionsAffectBenefit)
	if ages := m.GetRetirementAge(); ages != nil {
		s.RetirementAge.Male, s.RetirementAge.Female = assumedFromProto(ages.Male), assumedFromProto(ages.Female)
	}
	for _, e := range m.GetExits() {
		s.Exits = append(s.Exits, schemeExitFromProto(e))
	}
	for _, p := range m.GetPayouts() {
		payout := basis.Payout{
			Form: narrow[basis.Form](p.GetForm()), Share: 1, Months: int(p.GetMonths()),
			DivisorMonths: BySexFromProto(p.GetDivisorMonths(), 0), CertainMonths: int(p.GetCertainMonths()),
		}
		if p != nil {
			override(&payout.Share, p.Share)
		}
		s.Payouts = append(s.Payouts, payout)
	}
	return s
}

func schemeExitFromProto(m *basisv1.SchemeExit) basis.Exit {
	exit := basis.NewExit()
	exit.Flow, exit.Rate = narrow[cashflow.Kind](m.GetFlow()), m.GetRate()
	if m.GetPays() != basisv1.ExitAmount_EXIT_AMOUNT_UNSPECIFIED {
		exit.Pays = narrow[basis.ExitAmount](m.GetPays())
	}
	if len(m.GetContributionsShare()) > 0 {
		exit.ContributionsShare = m.GetContributionsShare()
	}
	if len(m.GetIncomeShare()) > 0 {
		exit.IncomeShare = m.GetIncomeShare()
	}
	return exit
}

func yearlyFromProto(steps []*basisv1.YearlyValue) basis.Yearly {
	var series basis.Yearly
	for _, step := range steps {
		series = append(series, basis.Step{Year: int(step.GetYear()), Value: step.GetValue()})
	}
	return series
}

// BySexFromProto converts a number by sex. One that is unset becomes the fallback.
func BySexFromProto(m *basisv1.NumberBySex, fallback float64) mortality.BySex[float64] {
	b := mortality.Both(fallback)
	if m != nil {
		override(&b.Male, m.Male)
		override(&b.Female, m.Female)
	}
	return b
}

func assumedFromProto(value *float64) basis.Optional {
	if value == nil {
		return basis.Optional{}
	}
	return basis.Given(*value)
}

func override[T any](field, given *T) {
	if given != nil {
		*field = *given
	}
}

// narrow converts an enumeration so that an unknown number stays unknown, for Validate to refuse.
func narrow[E ~uint8, P ~int32](value P) E { return E(min(uint32(value), math.MaxUint8)) }
