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
	runs := m.GetRunLengths()
	if len(m.GetTypeIndexes()) != len(flows) || len(m.GetTimingIndexes()) != len(runs) || len(m.GetProbabilities()) != len(runs) {
		return nil, errMalformedFlows
	}
	i := 0
	for run, length := range runs {
		for end := i + int(length); i < end; i++ {
			if i == len(flows) || int(m.TypeIndexes[i]) >= len(types) || uint(m.TimingIndexes[run]) >= uint(len(timings)) {
				return nil, errMalformedFlows
			}
			f, t := &flows[i], &types[m.TypeIndexes[i]]
			*f = timings[m.TimingIndexes[run]]
			f.Kind, f.Direction, f.Currency, f.Amount, f.Probability = t.Kind, t.Direction, t.Currency, m.Amounts[i], m.Probabilities[run]
		}
	}
	if i != len(flows) {
		return nil, errMalformedFlows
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
