package run

import (
	"context"
	"errors"
	"slices"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/services/internal/flowfile"
	"github.com/npfval/npfval/services/internal/register"
	"github.com/npfval/npfval/services/internal/table"
	"github.com/npfval/npfval/services/internal/wire"
)

// ProblemSink receives the problems that the data checks find, by file and row. Calls never overlap.
type ProblemSink func([]*registerv1.RegisterProblem) error

// FlowSink receives an outside flow, which it must not keep, and the name of its file.
type FlowSink func(flow *liability.OutsideFlow, file string) error

// Cut reads and checks the files, and hands the registers' rows to emit in numbered shards, one at a time.
// The same plan and files always give the same shards. They count only if Cut returns no error.
func (p *Plan) Cut(ctx context.Context, files Files, emit func(*aggregationv1.Shard) error) (*aggregationv1.Intake, error) {
	shards := newCutter(p.pinned.GetShardSize(), emit)
	shards.watch, shards.segment = p.Watch, p.Segment
	outside := p.NewOutsideFold()
	r := reading{
		options: register.Options{
			Date: p.Date, Basis: p.Basis, Read: p.pinned.GetReadOptions(), Checks: p.pinned.GetCheckOptions(), Problems: p.Problems,
		},
		needsBasis: true, withPrevious: p.pinned.GetCompareWithPrevious(),
		batch: shards.take,
		flow: func(flow *liability.OutsideFlow, file string) error {
			if err := outside.Add(flow); err != nil || p.WatchFlow == nil {
				return err
			}
			return p.WatchFlow(flow, file)
		},
	}
	intake, err := r.read(ctx, files)
	if checks := intake.GetDataChecks(); checks != nil {
		err = errors.Join(register.Refusal(checks), err)
	}
	if err == nil {
		err = shards.flush()
	}
	if err != nil {
		return nil, err
	}
	intake.Shards = shards.shard.GetNumber()
	if slices.ContainsFunc(intake.GetFiles(), func(f *aggregationv1.InputFile) bool { return f.GetKind() == aggregationv1.InputFile_KIND_FLOWS }) {
		intake.Outside = outside.Totals()
	}
	return intake, nil
}

// Check runs the data checks alone. The spec's date and basis are optional: a check that lacks its input is not run.
// Errors in a register are findings, which register.Refusal turns into an error; those in outside flows are errors.
func Check(ctx context.Context, spec *aggregationv1.ValuationSpec, files Files, problems ProblemSink) (*aggregationv1.Intake, error) {
	return check(ctx, spec, files, problems, nil)
}

// CheckAndCut is Check that also cuts the registers, which needs a date and a basis but no market. Where the checks pass
// and there are no outside flows, the shards and the intake are those that Cut gives under the same spec.
func CheckAndCut(ctx context.Context, spec *aggregationv1.ValuationSpec, files Files, emit func(*aggregationv1.Shard) error) (*aggregationv1.Intake, error) {
	shards := newCutter(spec.GetShardSize(), emit)
	intake, err := check(ctx, spec, files, nil, shards.take)
	if err != nil {
		return nil, err
	}
	err = shards.flush()
	intake.Shards = shards.shard.GetNumber()
	return intake, err
}

func check(ctx context.Context, spec *aggregationv1.ValuationSpec, files Files, problems ProblemSink, batch register.Emit) (*aggregationv1.Intake, error) {
	date, dateErr := wire.OptionalDate("spec.date", spec.GetDate())
	assumptions, basisErr := readBasis(spec)
	if err := errors.Join(dateErr, basisErr); err != nil {
		return nil, err
	}
	r := reading{
		options:      register.Options{Date: date, Basis: assumptions, Read: spec.GetReadOptions(), Checks: spec.GetCheckOptions(), Problems: problems},
		withPrevious: spec.GetCompareWithPrevious(),
		batch:        batch,
		flow:         func(*liability.OutsideFlow, string) error { return nil },
	}
	return r.read(ctx, files)
}

// SearchFlows shows a finder the outside flows in files that hold nothing else.
func (p *Plan) SearchFlows(ctx context.Context, files Files, finder *Finder) error {
	queue := newFileQueue(files)
	defer queue.stop()
	_, err := readFlows(ctx, queue, p.pinned.GetReadOptions(), finder.SearchFlow)
	return err
}

// reading is one pass over the files of a run.
type reading struct {
	options                  register.Options
	needsBasis, withPrevious bool
	batch                    register.Emit
	flow                     FlowSink
}

// read returns the data checks even beside an error in the outside flows.
func (r reading) read(ctx context.Context, files Files) (*aggregationv1.Intake, error) {
	queue := newFileQueue(files)
	defer queue.stop()
	intake := &aggregationv1.Intake{}
	if queue.has(aggregationv1.FileRole_FILE_ROLE_CONTRACTS) {
		if r.needsBasis && r.options.Basis == nil {
			return nil, fault.Invalid("MISSING_BASIS", "a register needs a basis").Field("spec.basis_files", "").Fix("send the basis in the spec")
		}
		if r.withPrevious {
			r.options.Previous = queue.sources(aggregationv1.FileRole_FILE_ROLE_PREVIOUS_CONTRACTS)
		}
		var err error
		if intake.DataChecks, err = register.Read(ctx, queue.sources(aggregationv1.FileRole_FILE_ROLE_CONTRACTS), r.options, r.batch); err != nil {
			return nil, err
		}
	}
	warnings, err := readFlows(ctx, queue, r.options.Read, r.flow)
	if err == nil {
		err = queue.finish()
	}
	intake.Files, intake.Warnings = queue.fingerprints, wire.WarningsToProto(warnings)
	return intake, err
}

// readFlows reads the outside flows at the head of the queue, and reports the faults of all their files.
func readFlows(ctx context.Context, queue *fileQueue, read *registerv1.ReadOptions, sink FlowSink) ([]fault.Warning, error) {
	options, err := table.OptionsFromProto(read)
	if err != nil {
		return nil, err
	}
	var warnings []fault.Warning
	var faults []error
	for source, err := range queue.sources(aggregationv1.FileRole_FILE_ROLE_FLOWS) {
		if err != nil {
			return nil, err
		}
		found, err := flowfile.Read(ctx, source, options, func(flow *liability.OutsideFlow) error { return sink(flow, source.Name) })
		if err != nil && len(fault.All(err)) == 0 {
			return nil, err
		}
		warnings, faults = append(warnings, found...), append(faults, err)
	}
	return warnings, errors.Join(faults...)
}
