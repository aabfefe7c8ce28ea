// Package jobs runs the steps of stored valuations as River jobs: at least once, on any replica.
package jobs

import (
	"context"
	"errors"

	"go.opentelemetry.io/otel/propagation"
)

// Step is a kind of task. Each has a River queue of the same name.
type Step string

// The steps of a valuation, in order.
const (
	Prepare  Step = "prepare"
	Project  Step = "project"
	Conclude Step = "conclude"
	// Tidy deletes the blobs of a resource that its records do not name.
	Tidy Step = "tidy"
)

// Task is the arguments of a job. It holds names and numbers only, never a contract's data.
type Task struct {
	Step Step `json:"step"`
	// Owner is the name of the valuation or, for Tidy, of any resource.
	Owner string `json:"owner"`
	Shard int    `json:"shard,omitempty"`
	// Trace makes the job part of the trace of whatever added it.
	Trace propagation.MapCarrier `json:"trace,omitempty"`
}

// Kind implements river.JobArgs.
func (Task) Kind() string { return "npfval_step" }

// ErrNotNow hands a task back untried, at the cost of no attempt.
var ErrNotNow = errors.New("the task is left to another replica")

// Handler does the tasks.
type Handler interface {
	// Work does a task. It may be called for the same task again, even at the same time.
	// After a fault the task is given up at once; after any other error it is tried again.
	Work(context.Context, Task) error
	// GiveUp records that a task will not be done.
	GiveUp(ctx context.Context, task Task, cause error) error
}
