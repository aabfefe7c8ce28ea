package run

import (
	"context"
	"sync"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/aggregation/internal/workers"
)

// Observer follows a run that happens in one call. Its functions may be nil, and are called one at a time.
type Observer struct {
	// Shard sees each shard before it is projected.
	Shard func(*aggregationv1.Shard) error
	// Values receives each contract's values, in the order of the rows.
	Values func(*aggregationv1.ContractValues) error
	// Progress is told how many contracts have been valued so far.
	Progress func(contracts int64) error
}

// Execute reads the files and projects their shards while it reads. It returns what Conclude needs.
func (p *Plan) Execute(ctx context.Context, pool *workers.Pool, files Files, observer Observer) (*aggregationv1.Intake, *Totals, error) {
	e := &execution{plan: p, pool: pool, observer: observer}
	defer e.running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	intake, err := p.Cut(ctx, files, func(shard *aggregationv1.Shard) error { return e.start(ctx, shard) })
	if err == nil {
		err = e.settle(0)
	}
	if err == nil {
		err = e.refused
	}
	return intake, &e.totals, err
}

// Value is Execute followed by Conclude.
func (p *Plan) Value(ctx context.Context, pool *workers.Pool, files Files, observer Observer) (*aggregationv1.Outcome, error) {
	intake, totals, err := p.Execute(ctx, pool, files, observer)
	if err != nil {
		return nil, err
	}
	return p.Conclude(intake, totals)
}

type execution struct {
	plan     *Plan
	pool     *workers.Pool
	observer Observer

	running sync.WaitGroup
	// pending holds the answers that are awaited, oldest first.
	pending []chan answer
	totals  Totals
	// refused is the first fault that a worker found. Reading goes on after it, so that the data checks report all that they find.
	refused error
}

type answer struct {
	shard     *aggregationv1.Shard
	projected *Projected
	err       error
}

func (e *execution) start(ctx context.Context, shard *aggregationv1.Shard) error {
	if e.observer.Shard != nil {
		if err := e.observer.Shard(shard); err != nil {
			return err
		}
	}
	if err := e.settle(e.pool.Capacity() - 1); err != nil || e.refused != nil {
		return err
	}
	done := make(chan answer, 1)
	e.pending = append(e.pending, done)
	e.running.Go(func() {
		projected, err := e.plan.Project(ctx, e.pool, shard, e.observer.Values != nil)
		done <- answer{shard, projected, err}
	})
	return nil
}

// settle folds the oldest answers until at most keep are pending.
func (e *execution) settle(keep int) error {
	for len(e.pending) > max(keep, 0) {
		oldest := <-e.pending[0]
		e.pending = e.pending[1:]
		switch {
		case e.refused != nil:
		case len(fault.All(oldest.err)) > 0:
			e.refused = oldest.err
		case oldest.err != nil:
			return oldest.err
		default:
			if err := e.fold(oldest.shard, oldest.projected); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *execution) fold(shard *aggregationv1.Shard, projected *Projected) error {
	if err := e.totals.Add(projected.Totals); err != nil {
		return err
	}
	if e.observer.Values != nil {
		if err := Identify(shard, projected.Values, e.observer.Values); err != nil {
			return err
		}
	}
	if e.observer.Progress == nil {
		return nil
	}
	return e.observer.Progress(e.totals.Contracts)
}
