package feecmd

import (
	"path/filepath"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/fee"
	feev1 "github.com/npfval/npfval/pkg/gen/npfval/fee/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/table"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

// readRequest reads a fee file. It applies the service's checks too, because only here can a fault be given its line.
func readRequest(path string, options table.Options) (*feev1.CalculateFeeRequest, []fault.Warning, error) {
	file, err := cli.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	doc, err := yamldoc.Parse(file.GetName(), file.GetContent())
	if err != nil {
		return nil, nil, err
	}
	keys := doc.Root().Map()
	in := readFigures(keys)
	request := &feev1.CalculateFeeRequest{
		PeriodStart: in.Period.Start.String(), PeriodEnd: in.Period.End.String(),
		AssetsStart: in.Opening.Assets.String(), UnpaidStart: in.Opening.Unpaid.String(),
		AssetsEnd: in.Closing.Assets.String(), UnpaidEnd: in.Closing.Unpaid.String(),
	}
	if in.Rates != nil {
		request.Rate, request.RateAbove = in.Rates.UpToBenchmark.String(), in.Rates.AboveBenchmark.String()
	}
	if rates := instead(keys, "deposit_rates", "indicator"); rates.Given() {
		request.DepositRates = readDepositRates(rates)
	} else {
		in.Indicator = keys.Require("indicator").DecimalFraction()
		request.Indicator = in.Indicator.String()
	}

	for _, item := range keys.Get("flows").Items() {
		flow := item.Map()
		in.Flows = append(in.Flows, fee.Flow{
			Date: flow.Require("date").Date(), Amount: flow.Require("amount").Decimal(), Kind: yamldoc.Choice(flow.Get("kind"), fee.Kinds()),
		})
	}
	doc.Root().Report(in.Validate())

	var warnings []fault.Warning
	if name := instead(keys, "flows_file", "flows"); name.Text() != "" {
		flowsPath := filepath.FromSlash(strings.ReplaceAll(name.Text(), `\`, "/"))
		if !filepath.IsAbs(flowsPath) {
			flowsPath = filepath.Join(filepath.Dir(path), flowsPath)
		}
		in.Flows, warnings, err = readFlows(flowsPath, options, in.Period)
		name.Report(err)
	}
	for _, flow := range in.Flows {
		request.Flows = append(request.Flows, &feev1.ReserveFlow{Date: flow.Date.String(), Amount: flow.Amount.String(), Kind: feev1.ReserveFlowKind(flow.Kind)})
	}
	return request, warnings, doc.Err()
}

func readFigures(keys *yamldoc.Map) fee.Inputs {
	in := fee.Inputs{Period: fee.Period{Start: keys.Require("period_start").Date(), End: keys.Require("period_end").Date()}}
	opening := keys.Require
	if !in.Period.Start.IsZero() && in.Period.StartsLate() {
		opening = keys.Get
	}
	in.Opening = fee.Reserves{Assets: opening("assets_start").Decimal(), Unpaid: opening("unpaid_start").Decimal()}
	in.Closing = fee.Reserves{Assets: keys.Require("assets_end").Decimal(), Unpaid: keys.Require("unpaid_end").Decimal()}
	if keys.Get("rate").Given() || keys.Get("rate_above").Given() {
		in.Rates = &fee.Rates{UpToBenchmark: keys.Require("rate").DecimalFraction(), AboveBenchmark: keys.Require("rate_above").DecimalFraction()}
	}
	return in
}

// instead returns a key that takes the place of another.
func instead(keys *yamldoc.Map, key, other string) yamldoc.Node {
	n := keys.Get(key)
	if keys.Get(other).Given() && n.Given() {
		n.Fail(fault.Invalid("CONFLICTING_KEYS", "cannot be given with %s", other).Fix("keep one"))
	}
	return n
}

func readDepositRates(n yamldoc.Node) map[string]string {
	rates := map[string]string{}
	for key, value := range n.Entries() {
		_, err := fee.ParseMonth(key)
		value.Report(err)
		rates[key] = value.DecimalFraction().String()
	}
	if len(rates) == 0 {
		n.Fail(fault.Invalid("MISSING_VALUE", "holds no rate").Fix("write, for example, {2024-12: 0.09}"))
	}
	return rates
}
