package run

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/services/aggregation/internal/workers"
	"github.com/npfval/npfval/services/internal/wire"
)

const explainedPlaces = 6

// Explain shows how the values of a finder's rows and flows came about. result is that of the whole valuation.
func (p *Plan) Explain(ctx context.Context, pool *workers.Pool, found *Finder, result *aggregationv1.Result) (*aggregationv1.Explanation, error) {
	e := explainer{plan: p, discounter: projection.NewDiscounter(p.Snapshot, p.Scenarios[0])}
	for _, c := range result.GetExpenseCaps() {
		e.caps = append(e.caps, liability.Cap{Regime: category.Regime(c.GetRegime()), Factor: decimal.NewFromFloat(c.GetFactor())})
	}
	for _, row := range found.rows {
		if err := e.addRow(ctx, pool, row); err != nil {
			return nil, err
		}
	}
	if err := e.addOutside(found.flows); err != nil {
		return nil, err
	}
	if len(e.obligations) == 0 {
		return nil, fault.NotFound("CONTRACT_NOT_FOUND", "no row or flow that was valued has this identifier").
			Field("contract_id", found.contractID).
			Fix("check it, leading zeros included; a contract that starts after %s or had ended by then is not valued", p.Date)
	}
	return &aggregationv1.Explanation{
		ContractId: found.contractID, Date: p.Date.String(), PresentValue: e.total.StringFixed(explainedPlaces), Obligations: e.obligations,
		Warnings: result.GetWarnings(),
	}, nil
}

type explainer struct {
	plan       *Plan
	discounter *projection.Discounter
	caps       liability.Caps

	obligations []*aggregationv1.Obligation
	total       decimal.Decimal
}

// addRow asks a worker for the row's flows, and for its values by the very path that the run took.
func (e *explainer) addRow(ctx context.Context, pool *workers.Pool, row foundRow) error {
	setup := e.plan.setup()
	setup.ReturnValues, setup.ReturnFlows = true, true
	responses, err := exchange(ctx, pool, setup, &aggregationv1.Shard{Parts: []*aggregationv1.ShardPart{{
		Contracts: wire.ContractsToProto([]contract.Contract{row.contract}, nil), File: row.place.File, RowSteps: []int64{row.place.Row},
	}}})
	if err != nil {
		return err
	}
	if len(responses) == 0 || len(responses[0].GetValues().GetCategories()) != 1 {
		return errIncompleteAnswer
	}
	var flows []cashflow.Flow
	for _, response := range responses {
		if batch := response.GetFlows(); batch != nil {
			byContract, err := wire.FlowsFromProto(batch)
			if err != nil {
				return err
			}
			flows = append(flows, slices.Concat(byContract...)...)
		}
	}
	values := responses[0].GetValues()
	var gross cashflow.ByKind[decimal.Decimal]
	for _, column := range values.GetKinds() {
		gross[column.GetKind()] = money.Micro(column.GetMicros()[0]).Decimal()
	}
	solidary := decimal.Zero
	for _, value := range values.GetSolidaryMicros() {
		solidary = money.Micro(value).Decimal()
	}
	return e.add(&aggregationv1.Obligation{
		File: row.place.File, Row: row.place.Row, PersonId: row.personID, Scheme: string(row.contract.Scheme),
		Category: values.GetCategories()[0], Regime: values.GetRegimes()[0],
	}, flows, &gross, solidary)
}

func (e *explainer) addOutside(found []foundFlow) error {
	var obligations []*aggregationv1.Obligation
	var flows [][]cashflow.Flow
	index := map[liability.Group]int{}
	for _, f := range found {
		date, timing := f.flow.PaymentDate(e.plan.Date)
		if timing == liability.Past {
			continue
		}
		group := f.flow.Group()
		group.Currency = ""
		if _, known := index[group]; !known {
			index[group], flows = len(flows), append(flows, nil)
			obligations = append(obligations, &aggregationv1.Obligation{
				File: f.file, Scheme: string(group.Scheme),
				Category: commonv1.Category(group.Category), Regime: commonv1.Regime(group.Regime),
			})
		}
		f.flow.Date = date
		flows[index[group]] = append(flows[index[group]], f.flow.Flow)
	}
	for i, obligation := range obligations {
		if err := e.add(obligation, flows[i], nil, decimal.Zero); err != nil {
			return err
		}
	}
	return nil
}

// add completes an obligation. gross is what the run used for each kind; if nil, the run added these very flows.
func (e *explainer) add(o *aggregationv1.Obligation, flows []cashflow.Flow, gross *cashflow.ByKind[decimal.Decimal], solidary decimal.Decimal) error {
	slices.SortStableFunc(flows, func(a, b cashflow.Flow) int { return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(a.Kind, b.Kind)) })
	var listed cashflow.ByKind[decimal.Decimal]
	for _, flow := range flows {
		discount, err := e.discounter.At(flow.Currency, flow.Date)
		if err != nil {
			return err
		}
		value := micro(presentValue(flow.Expected(), discount)).Decimal()
		listed[flow.Kind] = listed[flow.Kind].Add(value)
		o.Flows = append(o.Flows, &aggregationv1.ExplainedFlow{
			Date: flow.Date.String(), PeriodStart: flow.PeriodStart.String(), PeriodEnd: flow.PeriodEnd.String(),
			Kind: commonv1.FlowKind(flow.Kind), Direction: commonv1.Direction(flow.Direction), Currency: string(flow.Currency),
			Amount: strconv.FormatFloat(flow.Amount, 'f', explainedPlaces, 64), Probability: flow.Probability,
			ExpectedAmount: strconv.FormatFloat(flow.Expected(), 'f', explainedPlaces, 64),
			Months:         int32(discount.Months), Rate: discount.Rate, DiscountFactor: discount.Factor, ExchangeRate: discount.ExchangeRate,
			PresentValue: value.StringFixed(explainedPlaces),
		})
	}
	gross = cmp.Or(gross, &listed)
	total := solidary
	for _, kind := range cashflow.Kinds() {
		if gross[kind].IsZero() && listed[kind].IsZero() {
			continue
		}
		factor := e.caps.Factor(category.Regime(o.GetRegime()), kind)
		value := gross[kind].Mul(factor).Round(explainedPlaces)
		if !kind.IsMemo() {
			total = total.Add(value)
		}
		o.Kinds = append(o.Kinds, &aggregationv1.ExplainedKind{
			Kind: commonv1.FlowKind(kind), Memo: kind.IsMemo(), CapFactor: factor.InexactFloat64(),
			FlowsValue: listed[kind].StringFixed(explainedPlaces), Rounding: gross[kind].Sub(listed[kind]).StringFixed(explainedPlaces),
			GrossValue: gross[kind].StringFixed(explainedPlaces), PresentValue: value.StringFixed(explainedPlaces),
		})
	}
	o.PresentValue, o.SolidaryValue = total.StringFixed(explainedPlaces), solidary.StringFixed(explainedPlaces)
	e.obligations, e.total = append(e.obligations, o), e.total.Add(total)
	return nil
}
