// Package fees serves FeeService.
package fees

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"
	"google.golang.org/grpc"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/fee"
	feev1 "github.com/npfval/npfval/pkg/gen/npfval/fee/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/services/internal/wire"
)

// Register adds the service to a server.
func Register(server grpc.ServiceRegistrar) { feev1.RegisterFeeServiceServer(server, service{}) }

type service struct {
	feev1.UnimplementedFeeServiceServer
}

func (service) CalculateFee(_ context.Context, request *feev1.CalculateFeeRequest) (*feev1.FeeCalculation, error) {
	var d decoder
	in, month := d.inputs(request)
	if err := errors.Join(d.errs...); err != nil {
		return nil, err
	}
	r, err := fee.Calculate(in)
	if err != nil {
		return nil, err
	}
	answer := &feev1.FeeCalculation{
		Income: money.Text(r.Income), BenchmarkIncome: money.Text(r.BenchmarkIncome),
		PeriodStart: in.Period.Start.String(), PeriodEnd: in.Period.End.String(), Days: int32(in.Period.Days()),
		NetAssetsStart: money.Text(r.OpeningNet), NetAssetsEnd: money.Text(r.ClosingNet),
		NetFlow: money.Text(r.NetFlow), WeightedFlow: money.Text(r.WeightedFlow), Indicator: in.Indicator.String(),
	}
	if r.VariableFee.Valid {
		answer.VariableFee = new(money.Text(r.VariableFee.Decimal))
	}
	if month != (fee.Month{}) {
		answer.IndicatorMonth = month.String()
		if due := (fee.Month{Year: in.Period.Start.Year() - 1, Month: time.December}); month != due {
			r.Warnings = append(r.Warnings, fault.Warn("EARLIER_DEPOSIT_RATE",
				"the indicator is the deposit rate of %s, which is right only if none was published for a later month up to %s", month, due))
		}
	}
	for _, flow := range r.Excluded {
		answer.ExcludedFlows = append(answer.ExcludedFlows,
			&feev1.ReserveFlow{Date: flow.Date.String(), Amount: money.Text(flow.Amount), Kind: feev1.ReserveFlowKind(flow.Kind)})
	}
	answer.Warnings = wire.WarningsToProto(r.Warnings)
	return answer, nil
}

// A decoder converts fields and keeps their faults.
type decoder struct{ errs []error }

const mostFaults = 200

func (d *decoder) note(err error) {
	if err != nil && len(d.errs) < mostFaults {
		d.errs = append(d.errs, err)
	}
}

func (d *decoder) date(field, text string) calendar.Date {
	date, err := wire.Date(field, text)
	d.note(err)
	return date
}

func (d *decoder) decimal(field, text string) decimal.Decimal {
	value, err := wire.Decimal(field, text)
	d.note(err)
	return value
}

func (d *decoder) inputs(m *feev1.CalculateFeeRequest) (in fee.Inputs, indicatorMonth fee.Month) {
	in.Period = fee.Period{Start: d.date("period_start", m.GetPeriodStart()), End: d.date("period_end", m.GetPeriodEnd())}
	opening := func(field, text string) decimal.Decimal {
		if text == "" && (in.Period.Start.IsZero() || in.Period.StartsLate()) {
			return decimal.Zero
		}
		return d.decimal(field, text)
	}
	in.Opening = fee.Reserves{Assets: opening("assets_start", m.GetAssetsStart()), Unpaid: opening("unpaid_start", m.GetUnpaidStart())}
	in.Closing = fee.Reserves{Assets: d.decimal("assets_end", m.GetAssetsEnd()), Unpaid: d.decimal("unpaid_end", m.GetUnpaidEnd())}
	if m.GetRate() != "" || m.GetRateAbove() != "" {
		in.Rates = &fee.Rates{UpToBenchmark: d.decimal("rate", m.GetRate()), AboveBenchmark: d.decimal("rate_above", m.GetRateAbove())}
	}
	for i, f := range m.GetFlows() {
		field := fmt.Sprintf("flows[%d].", i)
		flow := fee.Flow{Date: d.date(field+"date", f.GetDate()), Amount: d.decimal(field+"amount", f.GetAmount())}
		if f.GetKind() != feev1.ReserveFlowKind_RESERVE_FLOW_KIND_UNSPECIFIED {
			var err error
			flow.Kind, err = wire.Enum[fee.Kind](field+"kind", f.GetKind())
			d.note(err)
		}
		in.Flows = append(in.Flows, flow)
	}
	switch {
	case len(m.GetDepositRates()) == 0:
		in.Indicator = d.decimal("indicator", m.GetIndicator())
	case m.GetIndicator() != "":
		d.note(fault.Invalid("CONFLICTING_KEYS", "cannot be given with indicator").Field("deposit_rates", "").Fix("keep one"))
	case !in.Period.Start.IsZero():
		var err error
		in.Indicator, indicatorMonth, err = fee.Indicator(in.Period.Start.Year(), d.depositRates(m.GetDepositRates()))
		d.note(err)
	}
	return in, indicatorMonth
}

func (d *decoder) depositRates(texts map[string]string) map[fee.Month]decimal.Decimal {
	rates := map[fee.Month]decimal.Decimal{}
	for _, key := range slices.Sorted(maps.Keys(texts)) {
		month, err := fee.ParseMonth(key)
		for _, e := range fault.All(err) {
			d.note(e.Field("deposit_rates", key))
		}
		if err == nil {
			rates[month] = d.decimal("deposit_rates."+key, texts[key])
		}
	}
	return rates
}
