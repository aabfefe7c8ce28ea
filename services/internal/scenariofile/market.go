package scenariofile

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/internal/rpcerror"
	"github.com/npfval/npfval/services/internal/wire"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

// market returns the run's snapshot with a scenario's curves and exchange rates in it, or nil if it has none.
func (r *reader) market(ctx context.Context, curves, exchangeRates yamldoc.Node) (*curvev1.Snapshot, error) {
	changed := *r.snapshot
	changed.Curves, changed.Unusable, changed.ExchangeRates = maps.Clone(changed.Curves), maps.Clone(changed.Unusable), maps.Clone(changed.ExchangeRates)
	seen := map[string]bool{}
	once := func(kind string, code currency.Code, node yamldoc.Node) {
		if seen[kind+string(code)] {
			node.Fail(fault.Invalid("REPEATED_KEY", "the currency was already given").Fix("keep one"))
		}
		seen[kind+string(code)] = true
	}
	for name, node := range curves.Entries() {
		code := currency.Code(strings.ToUpper(name))
		if code.Curve() != code {
			node.Fail(fault.Invalid("UNKNOWN_CURVE", "there is no such curve").Fix("write RUB, CNY or USD; every other currency uses the USD curve"))
			continue
		}
		once("curve", code, node)
		replacement, err := r.curve(ctx, code, node)
		if err != nil {
			return nil, err
		}
		if replacement != nil {
			changed.Curves[code] = replacement
			delete(changed.Unusable, code)
		}
	}
	for name, node := range exchangeRates.Entries() {
		code, _ := currency.Parse(name)
		if _, known := changed.ExchangeRates[code]; !known {
			node.Fail(fault.Invalid("UNKNOWN_CURRENCY", "the run has no exchange rate for this currency").
				Fix("write one of %q", slices.Sorted(maps.Keys(changed.ExchangeRates))))
			continue
		}
		once("rate", code, node)
		if node.Float() <= 0 {
			node.Fail(fault.Invalid("OUT_OF_RANGE", "must be above zero").Fix("write the roubles for one unit of the currency"))
		}
		changed.ExchangeRates[code] = curve.ExchangeRate{Date: changed.Date, Roubles: node.Float()}
	}
	if len(seen) == 0 {
		return nil, nil
	}
	return wire.SnapshotToProto(&changed), nil
}

// curve reads a government's rates, given in place or as a file of their history.
func (r *reader) curve(ctx context.Context, code currency.Code, node yamldoc.Node) (*curve.Curve, error) {
	date := r.snapshot.Date
	if !child(node, "file").Given() {
		c := &curve.Curve{Currency: code, Date: date, Yield: curve.YieldSpot, AddOn: curve.AddOn(code)}
		for _, point := range shifts(node) {
			const lowest, highest = -0.5, 0.99
			if point.Rate < lowest || point.Rate > highest {
				node.Fail(fault.Invalid("OUT_OF_RANGE", "holds a rate outside %g to %g", lowest, highest).Fix("write fractions: 0.01 for 1 %%"))
			}
			c.Tenors = append(c.Tenors, curve.Tenor{Years: point.Years, Spot: point.Rate, SpotDate: date, Mean: point.Rate})
		}
		return c, nil
	}

	name := node.Map().Get("file")
	file := attached(r.attachments, name)
	if file == nil {
		return nil, nil
	}
	message, err := r.curves.CreateSnapshot(ctx, &curvev1.CreateSnapshotRequest{Date: date.String(), Market: &curvev1.MarketInputs{
		CurveFiles: []*curvev1.CurveFile{{Currency: string(code), File: file}}, Options: wire.SnapshotToProto(r.snapshot).GetOptions(),
	}})
	if err = rpcerror.FromStatus(err); len(fault.All(err)) > 0 {
		name.Report(err)
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("reading a scenario's curve: %w", err)
	}
	snapshot, err := wire.SnapshotFromProto(message)
	if err != nil {
		return nil, err
	}
	c, unusable := snapshot.Curve(code)
	name.Report(unusable)
	return c, nil
}
