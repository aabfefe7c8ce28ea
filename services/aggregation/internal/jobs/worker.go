package jobs

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"

	"github.com/npfval/npfval/pkg/fault"
)

const firstPause, longestPause = 500 * time.Millisecond, time.Minute

// worker hands River's jobs to the handler, and decides what becomes of those that fail.
type worker struct {
	river.WorkerDefaults[Task]
	handler  Handler
	attempts int
	leases   *leases
}

// Work implements river.Worker. River stores and logs the error, so it is never a fault, which may hold personal data.
func (w *worker) Work(ctx context.Context, job *river.Job[Task]) error {
	defer w.leases.hold(job.ID)()
	task := job.Args
	ctx, span := otel.Tracer("npfval/aggregation").Start(propagation.TraceContext{}.Extract(ctx, task.Trace), "job "+string(task.Step),
		trace.WithSpanKind(trace.SpanKindConsumer),
		trace.WithAttributes(attribute.String("npfval.resource", task.Owner), attribute.Int("npfval.shard", task.Shard), attribute.Int("npfval.attempt", job.Attempt)))
	defer span.End()

	// An attempt past the last one follows a replica that died, or that could not record the failure.
	err := errors.New("the aggregator stopped or lost its database while it worked on it")
	if job.Attempt <= w.attempts {
		err = w.handler.Work(ctx, task)
	}
	if err == nil {
		return nil
	}
	if ctx.Err() != nil || errors.Is(err, ErrNotNow) {
		return river.JobSnooze(0) // The replica is stopping, which costs the job no attempt.
	}
	span.SetStatus(codes.Error, "")
	if len(fault.All(err)) == 0 {
		slog.WarnContext(ctx, "a job failed", "step", task.Step, "resource", task.Owner, "shard", task.Shard, "attempt", job.Attempt, "error", err)
		if job.Attempt < w.attempts {
			return err
		}
		err = fmt.Errorf("the %s step failed %d times; the last: %w", task.Step, w.attempts, err)
	}
	return w.handler.GiveUp(ctx, task, err)
}

// NextRetry implements river.Worker.
func (*worker) NextRetry(job *river.Job[Task]) time.Time {
	const mostDoublings = 16
	return time.Now().Add(min(firstPause<<min(job.Attempt-1, mostDoublings), longestPause))
}
