package wire

import (
	"maps"
	"slices"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/category"
	basisv1 "github.com/npfval/npfval/pkg/gen/npfval/basis/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/pkg/mortality"
)

// BasisToProto converts a basis. Equal bases give equal messages, and nil gives nil.
func BasisToProto(b *basis.Basis) *basisv1.Basis {
	if b == nil {
		return nil
	}
	message := &basisv1.Basis{Name: b.Name, ReturnFrom: basisv1.ReturnSource(b.ReturnFrom), Inflation: yearlyToProto(b.Inflation)}
	for _, name := range slices.Sorted(maps.Keys(b.Mortality)) {
		m := b.Mortality[name]
		message.Mortality = append(message.Mortality, &basisv1.MortalityAssumption{
			Name: string(name), Male: LifeTableToProto(m.Tables.Male), Female: LifeTableToProto(m.Tables.Female),
			Multiplier: bySexToProto(m.Multiplier), Improvement: bySexToProto(m.Improvement), BaseYear: int32(m.BaseYear),
		})
	}
	for _, regime := range slices.Sorted(maps.Keys(b.Regimes)) {
		message.Regimes = append(message.Regimes, regimeFeesToProto(regime, b.Regimes[regime]))
	}
	for _, name := range b.SchemeNames() {
		message.Schemes = append(message.Schemes, schemeTermsToProto(name, b.Schemes[name]))
	}
	return message
}

// LifeTableToProto converts a life table.
func LifeTableToProto(t mortality.Table) *basisv1.LifeTable {
	return &basisv1.LifeTable{FirstAge: int32(t.FirstAge), Q: t.Q}
}

// feeSeries pairs each series of a regime with its field in the message.
func feeSeries(f *basis.Fees, m *basisv1.RegimeFees) map[*basis.Yearly]*[]*basisv1.YearlyValue {
	return map[*basis.Yearly]*[]*basisv1.YearlyValue{
		&f.YTDReturn:                 &m.YtdReturn,
		&f.FixedFee:                  &m.FixedFee,
		&f.VariableFee:               &m.VariableFee,
		&f.VariableFeeAboveIndicator: &m.VariableFeeAboveIndicator,
		&f.Indicator:                 &m.Indicator,
		&f.OPSReserveRate:            &m.OpsReserveRate,
		&f.OwnFundsShare:             &m.OwnFundsShare,
		&f.InsuranceReserveShare:     &m.InsuranceReserveShare,
		&f.ManagerFeeOnAssets:        &m.ManagerFeeOnAssets,
		&f.ManagerFeeOnIncome:        &m.ManagerFeeOnIncome,
		&f.DepositaryFee:             &m.DepositaryFee,
		&f.NecessaryExpenses:         &m.NecessaryExpenses,
		&f.GuaranteeContribution:     &m.GuaranteeContribution,
	}
}

func regimeFeesToProto(regime category.Regime, fees *basis.Fees) *basisv1.RegimeFees {
	message := &basisv1.RegimeFees{Regime: commonv1.Regime(regime)}
	for series, field := range feeSeries(fees, message) {
		*field = yearlyToProto(*series)
	}
	return message
}

func schemeTermsToProto(name basis.SchemeName, s *basis.Scheme) *basisv1.SchemeTerms {
	message := &basisv1.SchemeTerms{
		Name:                       string(name),
		Line:                       commonv1.Line(s.Line),
		Mortality:                  string(s.Mortality),
		DirectExpense:              s.DirectExpense,
		IndirectExpense:            s.IndirectExpense,
		GuaranteedRate:             assumedToProto(s.GuaranteedRate),
		TechnicalRate:              s.TechnicalRate,
		GuaranteedIndexation:       s.GuaranteedIndexation,
		PendingIndexation:          s.PendingIndexation,
		ProfitShare:                new(s.ProfitShare),
		GuaranteeCost:              s.GuaranteeCost,
		GuaranteeYears:             int32(s.GuaranteeYears),
		ContributionStopRate:       s.ContributionStopRate,
		RetirementAge:              &basisv1.NumberBySex{Male: assumedToProto(s.RetirementAge.Male), Female: assumedToProto(s.RetirementAge.Female)},
		VestingYears:               int32(s.VestingYears),
		HeirsInAccumulation:        new(s.HeirsInAccumulation),
		HeirsInPayout:              new(s.HeirsInPayout),
		ContributionsAffectBenefit: new(s.ContributionsAffectBenefit),
		FundMayReprice:             s.FundMayReprice,
		LumpSumBelow:               s.LumpSumBelow,
		LumpSumGrowth:              yearlyToProto(s.LumpSumGrowth),
	}
	for _, e := range s.Exits {
		message.Exits = append(message.Exits, &basisv1.SchemeExit{
			Flow: commonv1.FlowKind(e.Flow), Rate: e.Rate, Pays: basisv1.ExitAmount(e.Pays),
			ContributionsShare: sharesToProto(e.ContributionsShare), IncomeShare: sharesToProto(e.IncomeShare),
		})
	}
	for _, p := range s.Payouts {
		message.Payouts = append(message.Payouts, &basisv1.SchemePayout{
			Form: basisv1.PayoutForm(p.Form), Share: new(p.Share), Months: int32(p.Months),
			DivisorMonths: bySexToProto(p.DivisorMonths), CertainMonths: int32(p.CertainMonths),
		})
	}
	return message
}

// sharesToProto spells out an empty list, which means 0 in the domain and the default of 1 in a message.
func sharesToProto(shares basis.ByContractYear) []float64 {
	if len(shares) == 0 {
		return []float64{0}
	}
	return shares
}

func yearlyToProto(series basis.Yearly) []*basisv1.YearlyValue {
	var steps []*basisv1.YearlyValue
	for _, step := range series {
		steps = append(steps, &basisv1.YearlyValue{Year: int32(step.Year), Value: step.Value})
	}
	return steps
}

func bySexToProto(b mortality.BySex[float64]) *basisv1.NumberBySex {
	return &basisv1.NumberBySex{Male: new(b.Male), Female: new(b.Female)}
}

func assumedToProto(o basis.Optional) *float64 {
	if !o.Given {
		return nil
	}
	return new(o.Value)
}
