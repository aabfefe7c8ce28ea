package wire

import (
	"errors"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
)

var errMalformedFlows = fault.Invalid("MALFORMED_FLOWS", "the lists of a batch of flows do not fit one another")

// FlowsFromProto returns the flows of each contract of a batch, in the order of the contracts.
func FlowsFromProto(m *projectionv1.FlowBatch) ([][]cashflow.Flow, error) {
	types := make([]cashflow.Flow, len(m.GetTypes()))
	for i, t := range m.GetTypes() {
		var errs [3]error
		types[i].Kind, errs[0] = Enum[cashflow.Kind]("kind", t.GetKind())
		types[i].Direction, errs[1] = Enum[cashflow.Direction]("direction", t.GetDirection())
		types[i].Currency, errs[2] = currency.Parse(t.GetCurrency())
		if err := errors.Join(errs[:]...); err != nil {
			return nil, err
		}
	}
	timings := make([]cashflow.Flow, len(m.GetTimings()))
	for i, t := range m.GetTimings() {
		var errs [3]error
		timings[i].Date, errs[0] = Date("date", t.GetDate())
		timings[i].PeriodStart, errs[1] = OptionalDate("period_start", t.GetPeriodStart())
		timings[i].PeriodEnd, errs[2] = OptionalDate("period_end", t.GetPeriodEnd())
		if err := errors.Join(errs[:]...); err != nil {
			return nil, err
		}
	}

	flows := make([]cashflow.Flow, len(m.GetAmounts()))
	if len(m.GetTypeIndexes()) != len(flows) || len(m.GetTimingIndexes()) != len(flows) || len(m.GetProbabilities()) != len(flows) {
		return nil, errMalformedFlows
	}
	for i := range flows {
		if uint(m.TypeIndexes[i]) >= uint(len(types)) || uint(m.TimingIndexes[i]) >= uint(len(timings)) {
			return nil, errMalformedFlows
		}
		f, t := &flows[i], &types[m.TypeIndexes[i]]
		*f = timings[m.TimingIndexes[i]]
		f.Kind, f.Direction, f.Currency, f.Amount, f.Probability = t.Kind, t.Direction, t.Currency, m.Amounts[i], m.Probabilities[i]
	}
	byContract := make([][]cashflow.Flow, len(m.GetFlowCounts()))
	for i, count := range m.GetFlowCounts() {
		if uint(count) > uint(len(flows)) {
			return nil, errMalformedFlows
		}
		byContract[i], flows = flows[:count:count], flows[count:]
	}
	if len(flows) > 0 {
		return nil, errMalformedFlows
	}
	return byContract, nil
}
