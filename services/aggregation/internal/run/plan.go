// Package run is the one valuation path: pin the market, read and check, cut into shards, project, fold, conclude.
// Every step takes and returns messages that can be stored, so a run may happen in one call or across many jobs.
package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/scenario"
	"github.com/npfval/npfval/services/internal/basisfile"
	"github.com/npfval/npfval/services/internal/register"
	"github.com/npfval/npfval/services/internal/rpcerror"
	"github.com/npfval/npfval/services/internal/scenariofile"
	"github.com/npfval/npfval/services/internal/wire"
)

const (
	defaultShardSize = 1 << 17
	largestShardSize = 1 << 20
	mostOwnScenarios = 64
)

// Plan is what to value a register on. It is safe for concurrent use once its hooks are set.
type Plan struct {
	Date calendar.Date
	// Basis is nil where there are only outside flows.
	Basis    *basis.Basis
	Snapshot *curve.Snapshot
	// Scenarios holds the valuation itself, then the sensitivities if they were asked for, then the caller's own.
	Scenarios []scenario.Scenario

	// Segment, if set, labels each contract in the ledgers. It is called concurrently.
	Segment func(*contract.Contract) liability.Segment
	// Watch, if set, sees every contract that is valued. It is called concurrently, and must not keep the slice.
	Watch func([]contract.Contract)
	// WatchFlow, if set, sees every outside flow that is read from a file.
	WatchFlow FlowSink
	// Problems, if set, receives every problem that the data checks find.
	Problems ProblemSink

	pinned *aggregationv1.Plan
	// messages and snapshots run parallel to Scenarios.
	messages  []*projectionv1.Scenario
	snapshots []*curve.Snapshot
}

// Validate refuses a spec that is wrong whatever the market and the registers hold.
func Validate(spec *aggregationv1.ValuationSpec) error {
	_, _, err := readSpec(spec)
	return err
}

func readSpec(spec *aggregationv1.ValuationSpec) (calendar.Date, *basis.Basis, error) {
	if spec == nil {
		return 0, nil, fault.Invalid("MISSING_SPEC", "the first message has no spec").Field("spec", "").Fix("send the spec first")
	}
	date, dateErr := wire.Date("spec.date", spec.GetDate())
	assumptions, basisErr := readBasis(spec)
	var sizeErr error
	if size := spec.GetShardSize(); size < 0 || size > largestShardSize {
		sizeErr = fault.Invalid("INVALID_SHARD_SIZE", "out of range").Field("shard_size", strconv.Itoa(int(size))).
			Fix("give 1 to %d contracts", largestShardSize)
	}
	return date, assumptions, errors.Join(dateErr, basisErr, sizeErr, register.Validate(spec.GetReadOptions(), spec.GetCheckOptions()))
}

func readBasis(spec *aggregationv1.ValuationSpec) (*basis.Basis, error) {
	switch {
	case spec.GetBasisFiles() != nil:
		return basisfile.Parse(spec.GetBasisFiles())
	case spec.GetBasis() != nil:
		return wire.BasisFromProto(spec.GetBasis())
	}
	return nil, nil
}

// ReadBasis returns a spec's basis, or nil if it has none, and the fingerprints of the files that it came in.
func ReadBasis(spec *aggregationv1.ValuationSpec) (*basis.Basis, []*aggregationv1.InputFile, error) {
	assumptions, err := readBasis(spec)
	return assumptions, basisFingerprints(spec), err
}

func basisFingerprints(spec *aggregationv1.ValuationSpec) []*aggregationv1.InputFile {
	return slices.Concat(
		fingerprints(aggregationv1.InputFile_KIND_BASIS, spec.GetBasisFiles().GetDocument()),
		fingerprints(aggregationv1.InputFile_KIND_LIFE_TABLE, spec.GetBasisFiles().GetTables()...),
	)
}

// Pin reads a spec's files and takes its market snapshot, so that nothing is left to look up.
func Pin(ctx context.Context, curves curvev1.CurveServiceClient, spec *aggregationv1.ValuationSpec) (*aggregationv1.Plan, error) {
	date, assumptions, err := readSpec(spec)
	if err != nil {
		return nil, err
	}
	snapshot, err := curves.CreateSnapshot(ctx, &curvev1.CreateSnapshotRequest{Date: date.String(), Market: spec.GetMarket()})
	if err != nil {
		return nil, fmt.Errorf("taking the market snapshot: %w", rpcerror.FromStatus(err))
	}
	own, err := scenariofile.Parse(ctx, curves, spec.GetScenarioFiles(), assumptions, snapshot)
	if err != nil {
		return nil, err
	}
	return &aggregationv1.Plan{
		Snapshot: snapshot, Basis: wire.BasisToProto(assumptions),
		Sensitivities: spec.GetSensitivities(), Scenarios: slices.Concat(spec.GetScenarios(), own),
		ReadOptions: spec.GetReadOptions(), CheckOptions: spec.GetCheckOptions(), CompareWithPrevious: spec.GetCompareWithPrevious(),
		Monthly: spec.GetMonthly(), ShardSize: cmp.Or(spec.GetShardSize(), defaultShardSize),
		Files: slices.Concat(
			basisFingerprints(spec),
			fingerprints(aggregationv1.InputFile_KIND_SCENARIOS, spec.GetScenarioFiles().GetDocument()),
			fingerprints(aggregationv1.InputFile_KIND_SCENARIOS, spec.GetScenarioFiles().GetAttachments()...),
		),
	}, nil
}

// Prepare is Pin followed by New.
func Prepare(ctx context.Context, curves curvev1.CurveServiceClient, spec *aggregationv1.ValuationSpec) (*Plan, error) {
	pinned, err := Pin(ctx, curves, spec)
	if err != nil {
		return nil, err
	}
	return New(pinned)
}

// New returns the plan that Pin made.
func New(pinned *aggregationv1.Plan) (*Plan, error) {
	snapshot, err := wire.SnapshotFromProto(pinned.GetSnapshot())
	if err != nil {
		return nil, err
	}
	p := &Plan{Date: snapshot.Date, Snapshot: snapshot, pinned: pinned, messages: []*projectionv1.Scenario{{}}}
	if pinned.GetBasis() != nil {
		if p.Basis, err = wire.BasisFromProto(pinned.GetBasis()); err != nil {
			return nil, err
		}
	}
	if pinned.GetSensitivities() {
		for _, s := range scenario.Sensitivities() {
			p.messages = append(p.messages, wire.ScenarioToProto(s))
		}
	}
	if len(pinned.GetScenarios()) > mostOwnScenarios {
		return nil, fault.New(fault.KindLimit, "TOO_MANY_SCENARIOS", "a run takes at most %d scenarios of its own", mostOwnScenarios).
			Field("scenarios", "").Fix("split them over several runs")
	}
	p.messages = append(p.messages, pinned.GetScenarios()...)
	for _, message := range p.messages {
		if err := p.addScenario(message); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *Plan) addScenario(message *projectionv1.Scenario) error {
	s, err := wire.ScenarioFromProto(message)
	if err != nil {
		return err
	}
	// The valuation itself has the empty name.
	if slices.ContainsFunc(p.Scenarios, func(other scenario.Scenario) bool { return other.Name == s.Name }) {
		return fault.Invalid("INVALID_SCENARIO", "a scenario needs a name that no other scenario or sensitivity has").
			Field("scenarios.name", string(s.Name)).Fix("rename it")
	}
	snapshot := p.Snapshot
	if message.GetSnapshot() != nil {
		if snapshot, err = wire.SnapshotFromProto(message.GetSnapshot()); err != nil {
			return err
		}
		if snapshot.Date != p.Date {
			return fault.Invalid("INVALID_SCENARIO", "the snapshot of the scenario %q is not that of the valuation date", s.Name).
				Field("scenarios.snapshot.date", snapshot.Date.String()).Fix("give a snapshot of %s", p.Date)
		}
	}
	// Every run needs the rouble curve, for the risk margin.
	if _, err := snapshot.Curve(currency.RUB); err != nil {
		return err
	}
	p.Scenarios, p.snapshots = append(p.Scenarios, s), append(p.snapshots, snapshot)
	return nil
}
