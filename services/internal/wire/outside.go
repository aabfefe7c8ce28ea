package wire

import (
	"cmp"
	"errors"
	"slices"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
)

// OutsideFlowFromProto converts and checks a flow.
func OutsideFlowFromProto(m *aggregationv1.OutsideFlow) (*liability.OutsideFlow, error) {
	f := &liability.OutsideFlow{ContractID: m.GetContractId(), Scheme: basis.SchemeName(m.GetScheme()), Payer: m.GetPayer()}
	var errs [10]error
	f.Category, errs[0] = Enum[category.Category]("category", m.GetCategory())
	f.Kind, errs[1] = Enum[cashflow.Kind]("kind", m.GetKind())
	f.Direction, errs[2] = Enum[cashflow.Direction]("direction", m.GetDirection())
	f.Currency, errs[3] = currency.Parse(m.GetCurrency())
	f.Date, errs[4] = OptionalDate("date", m.GetDate())
	f.PeriodStart, errs[5] = OptionalDate("period_start", m.GetPeriodStart())
	f.PeriodEnd, errs[6] = OptionalDate("period_end", m.GetPeriodEnd())
	if m.GetRegime() != commonv1.Regime_REGIME_UNSPECIFIED {
		f.Regime, errs[7] = Enum[category.Regime]("regime", m.GetRegime())
	}
	amount, err := Decimal("amount", m.GetAmount())
	f.Amount, f.Probability, errs[8] = amount.InexactFloat64(), m.GetProbability(), err
	if m.Probability == nil {
		errs[9] = fault.Invalid("MISSING_VALUE", "every flow needs this").Field("probability", "").Fix("write 1 for a flow that is certain")
	}
	if err := errors.Join(errs[:]...); err != nil {
		return nil, err
	}
	var faults []error
	for _, problem := range f.Check() {
		faults = append(faults, problem)
	}
	return f, errors.Join(faults...)
}

// ScheduleToProto converts monthly totals, with their series in a fixed order.
func ScheduleToProto(schedule liability.Schedule) []*aggregationv1.OutsideSeries {
	var messages []*aggregationv1.OutsideSeries
	for series, months := range schedule {
		expected, values := make([]money.Sum, len(months)), make([]money.Sum, len(months))
		for i, month := range months {
			expected[i], values[i] = month.Expected, month.PresentValue
		}
		messages = append(messages, &aggregationv1.OutsideSeries{
			Category: commonv1.Category(series.Category), Regime: commonv1.Regime(series.Regime), Kind: commonv1.FlowKind(series.Kind),
			Currency: string(series.Currency), ExpectedAmounts: wideToProto(expected), PresentValues: wideToProto(values),
		})
	}
	slices.SortFunc(messages, func(a, b *aggregationv1.OutsideSeries) int {
		return cmp.Or(cmp.Compare(a.GetCategory(), b.GetCategory()), cmp.Compare(a.GetRegime(), b.GetRegime()),
			cmp.Compare(a.GetKind(), b.GetKind()), cmp.Compare(a.GetCurrency(), b.GetCurrency()))
	})
	return messages
}

// ScheduleFromProto is the inverse of ScheduleToProto.
func ScheduleFromProto(messages []*aggregationv1.OutsideSeries) (liability.Schedule, error) {
	schedule := liability.Schedule{}
	for _, m := range messages {
		series, err := seriesFromProto(m)
		if err == nil {
			series.Kind, err = Enum[cashflow.Kind]("kind", m.GetKind())
		}
		if err != nil {
			return nil, err
		}
		n := len(m.GetExpectedAmounts().GetLow())
		expected, values := make([]money.Sum, n), make([]money.Sum, n)
		if !readWide(expected, m.GetExpectedAmounts()) || !readWide(values, m.GetPresentValues()) {
			return nil, errMalformedTotals
		}
		for i := range n {
			*schedule.At(series, i+1) = liability.Month{Expected: expected[i], PresentValue: values[i]}
		}
	}
	return schedule, nil
}
