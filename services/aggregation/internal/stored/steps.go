package stored

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/services/aggregation/internal/catalog"
	"github.com/npfval/npfval/services/aggregation/internal/jobs"
	"github.com/npfval/npfval/services/aggregation/internal/run"
	"github.com/npfval/npfval/services/internal/version"
)

const curveTimeout = 2 * time.Minute

// prepare pins the market, checks the register and cuts it into shards, and adds a job for each.
func (s *Service) prepare(ctx context.Context, v *aggregationv1.Valuation) error {
	if v.GetState() != preparing {
		return nil
	}
	spec := &aggregationv1.ValuationSpec{}
	if err := s.load(ctx, v.GetName(), specPart, spec); err != nil {
		return err
	}
	pinned, plan, err := s.pin(ctx, spec)
	if err != nil {
		return err
	}
	draft := s.newDraft(v.GetName(), "shards")
	defer draft.discard(ctx)
	intake, err := s.borrowShards(ctx, v.GetPortfolio(), spec, draft)
	if intake == nil && err == nil {
		intake, err = s.cut(ctx, v.GetPortfolio(), plan, draft)
	}
	if err != nil {
		return err
	}
	if err := draft.put(ctx, planPart, pinned); err != nil {
		return err
	}
	_, err = s.advance(ctx, v.GetName(), func(tx catalog.Tx, v *aggregationv1.Valuation) error {
		if v.GetState() != preparing {
			return nil
		}
		v.State = running
		v.Progress = &aggregationv1.ValuationProgress{Shards: int64(intake.GetShards()), Contracts: intake.GetDataChecks().GetRowsValued()}
		v.Pins = &aggregationv1.ValuationPins{
			EngineVersion: version.Engine(), ModelVersion: projection.ModelVersion,
			Files: slices.Concat(intake.GetFiles(), pinned.GetFiles()), SnapshotSha256: pinned.GetSnapshot().GetHash(),
		}
		tasks := make([]jobs.Task, intake.GetShards())
		for i := range tasks {
			tasks[i] = jobs.Task{Step: jobs.Project, Owner: v.GetName(), Shard: i}
		}
		if err := draft.record(ctx, tx, v.GetName()); err != nil {
			return err
		}
		return s.queue.Add(ctx, tx.SQL, append(tasks, conclusion(v)...)...)
	})
	return err
}

func (s *Service) pin(ctx context.Context, spec *aggregationv1.ValuationSpec) (*aggregationv1.Plan, *run.Plan, error) {
	ctx, cancel := context.WithTimeout(ctx, curveTimeout)
	defer cancel()
	pinned, err := run.Pin(ctx, s.config.Curves, spec)
	if err != nil {
		return nil, nil, err
	}
	plan, err := run.New(pinned)
	return pinned, plan, err
}

// conclusion returns the last job of a valuation if its time has come.
func conclusion(v *aggregationv1.Valuation) []jobs.Task {
	if v.GetProgress().GetShardsValued() < v.GetProgress().GetShards() {
		return nil
	}
	return []jobs.Task{{Step: jobs.Conclude, Owner: v.GetName()}}
}

// project values one shard.
func (s *Service) project(ctx context.Context, v *aggregationv1.Valuation, number int) error {
	if number == 0 {
		if err := s.checkLender(ctx, v); err != nil {
			return err
		}
	}
	leave, err := s.seats.take(ctx)
	if err != nil {
		return err
	}
	defer leave()
	if s.draining.Err() != nil {
		return jobs.ErrNotNow
	}
	if done, err := s.catalog.Has(ctx, v.GetName(), totalsPart(number)); done || err != nil {
		return err
	}
	plan, err := s.plan(ctx, v)
	if err != nil {
		return err
	}
	shard := &aggregationv1.Shard{}
	if err := s.load(ctx, v.GetName(), shardPart(number), shard); err != nil {
		return err
	}
	projected, err := plan.Project(ctx, s.config.Pool, shard, true)
	if err != nil {
		return err
	}
	return s.keepResults(ctx, v.GetName(), number, projected)
}

// keepResults stores a shard's results, unless another attempt has been quicker.
func (s *Service) keepResults(ctx context.Context, name string, number int, projected *run.Projected) error {
	draft := s.newDraft(name, "results-"+strconv.Itoa(number))
	defer draft.discard(ctx)
	if err := errors.Join(
		draft.put(ctx, valuesPart(number), valuesToKeep(projected.Values)),
		draft.put(ctx, totalsPart(number), projected.Totals),
	); err != nil {
		return err
	}
	_, err := s.advance(ctx, name, func(tx catalog.Tx, v *aggregationv1.Valuation) error {
		if done, err := tx.Has(ctx, v.GetName(), totalsPart(number)); done || err != nil {
			return err
		}
		v.Progress.ShardsValued++
		v.Progress.ContractsValued += projected.Totals.GetContracts()
		if err := draft.record(ctx, tx, v.GetName()); err != nil {
			return err
		}
		return s.queue.Add(ctx, tx.SQL, conclusion(v)...)
	})
	return err
}

// conclude adds up the shards' totals and stores the outcome.
func (s *Service) conclude(ctx context.Context, v *aggregationv1.Valuation) error {
	plan, err := s.plan(ctx, v)
	if err != nil {
		return err
	}
	intake, totals := &aggregationv1.Intake{}, &run.Totals{}
	if err := s.load(ctx, v.GetName(), intakePart, intake); err != nil {
		return err
	}
	for number := range int(intake.GetShards()) {
		shard := &projectionv1.ProjectionTotals{}
		if err := s.load(ctx, v.GetName(), totalsPart(number), shard); err != nil {
			return err
		}
		if err := totals.Add(shard); err != nil {
			return err
		}
	}
	outcome, err := plan.Conclude(intake, totals)
	if err != nil {
		return err
	}
	draft := s.newDraft(v.GetName(), "outcome")
	defer draft.discard(ctx)
	if err := draft.put(ctx, outcomePart, outcome); err != nil {
		return err
	}
	_, err = s.advance(ctx, v.GetName(), func(tx catalog.Tx, v *aggregationv1.Valuation) error {
		v.State, v.Total = succeeded, outcome.GetResult().GetTotal()
		return draft.record(ctx, tx, v.GetName())
	})
	return err
}

// plan returns what a valuation was prepared with. It refuses to mix the digits of two models.
func (s *Service) plan(ctx context.Context, v *aggregationv1.Valuation) (*run.Plan, error) {
	if pins := v.GetPins(); pins.GetModelVersion() != projection.ModelVersion {
		return nil, fault.Precondition("MODEL_VERSION_MISMATCH", "%s was started under model version %s, and this aggregator has %s",
			v.GetName(), pins.GetModelVersion(), projection.ModelVersion).Fix("use npfval %s, or start a new valuation", pins.GetEngineVersion())
	}
	pinned := &aggregationv1.Plan{}
	if err := s.load(ctx, v.GetName(), planPart, pinned); err != nil {
		return nil, err
	}
	return run.New(pinned)
}
