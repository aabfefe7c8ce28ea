package stored

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/aggregation/internal/jobs"
	"github.com/npfval/npfval/services/aggregation/internal/workers"
)

// handler does the service's jobs.
type handler struct{ *Service }

// Work implements jobs.Handler.
func (h handler) Work(ctx context.Context, task jobs.Task) error {
	if task.Step == jobs.Tidy {
		return h.tidy(ctx, task.Owner)
	}
	v, err := h.valuation(ctx, task.Owner)
	if err != nil || ended(v) {
		return err
	}
	work, stop := context.WithCancel(ctx)
	defer stop()
	go h.stopAtEnd(work, task.Owner, stop)
	switch task.Step {
	case jobs.Prepare:
		err = h.prepare(work, v)
	case jobs.Project:
		err = h.project(work, v, task.Shard)
	case jobs.Conclude:
		err = h.conclude(work, v)
	}
	if err != nil && h.isOver(ctx, task.Owner) {
		return nil // The valuation has ended meanwhile, which is the likely cause of the error and makes it moot.
	}
	return err
}

// stopAtEnd interrupts a job whose valuation has been cancelled, or has failed in another job.
func (h handler) stopAtEnd(ctx context.Context, name string, stop context.CancelFunc) {
	ticker := time.NewTicker(2 * pollEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			if h.isOver(ctx, name) {
				stop()
			}
		}
	}
}

func (h handler) isOver(ctx context.Context, name string) bool {
	v, err := h.valuation(ctx, name)
	return err == nil && ended(v) || isGone(err)
}

func isGone(err error) bool {
	cause, ok := errors.AsType[*fault.Error](err)
	return ok && cause.Kind == fault.KindNotFound
}

// GiveUp implements jobs.Handler.
func (h handler) GiveUp(ctx context.Context, task jobs.Task, cause error) error {
	if task.Step == jobs.Tidy {
		slog.ErrorContext(ctx, "unused blobs could not be deleted, and are left", "prefix", task.Owner+"/")
		return nil
	}
	if err := h.fail(ctx, task.Owner, cause); !isGone(err) {
		return err
	}
	return nil
}

// seats holds the shards in memory to the number that the workers can use, which changes as workers come and go.
type seats struct {
	pool *workers.Pool
	room *semaphore.Weighted
}

const wholeRoom = 1 << 20

func newSeats(pool *workers.Pool) *seats { return &seats{pool, semaphore.NewWeighted(wholeRoom)} }

func (s *seats) take(ctx context.Context) (leave func(), err error) {
	// One more than the workers take, for the shard whose results are being written.
	share := wholeRoom / int64(s.pool.Capacity()+1)
	return func() { s.room.Release(share) }, s.room.Acquire(ctx, share)
}
