package jobs

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	"github.com/riverqueue/river/rivermigrate"
	"go.opentelemetry.io/otel/propagation"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/database"
)

// drainTime is how long a stopping replica lets its jobs run on. Those still running are then handed back.
const drainTime = 5 * time.Second

// Config sets a queue's limits.
type Config struct {
	// Shards is how many Project jobs this replica takes at once.
	Shards int
	// Attempts bounds the attempts at one task.
	Attempts int
	// Lease is how long after its replica's last sign of life a running job is handed to another.
	Lease time.Duration
}

// Queue adds jobs and works them.
type Queue struct {
	client *river.Client[*sql.Tx]
	leases *leases
}

// Open brings River's tables up to date, and returns a queue that works no job until it is run.
func Open(ctx context.Context, db *database.DB, config Config, handler Handler) (*Queue, error) {
	var driver riverdriver.Driver[*sql.Tx] = riversqlite.New(db.SQL)
	if db.Dialect == database.Postgres {
		driver = riverdatabasesql.NewWithPgxListener(db.SQL, db.Pool)
	}
	logger := slog.New(warningsOnly{slog.Default().Handler()})
	if err := db.Exclusively(ctx, func() error { return migrate(ctx, driver, logger) }); err != nil {
		return nil, err
	}

	queue := &Queue{leases: &leases{db: db, term: config.Lease, held: map[int64]int{}}}
	workers := river.NewWorkers()
	river.AddWorker(workers, &worker{handler: handler, attempts: config.Attempts, leases: queue.leases})
	var err error
	queue.client, err = river.NewClient(driver, &river.Config{
		Workers: workers,
		Queues: map[string]river.QueueConfig{
			// Reading a register uses every core, and the most memory.
			string(Prepare):  {MaxWorkers: 1},
			string(Project):  {MaxWorkers: config.Shards},
			string(Conclude): {MaxWorkers: 1},
			string(Tidy):     {MaxWorkers: 1},
		},
		FetchCooldown:     2 * time.Millisecond,
		FetchPollInterval: 500 * time.Millisecond,
		// A register takes as long as it is large; calls to other services have deadlines of their own.
		JobTimeout: -1,
		// The worker counts the attempts. River's own limit is out of the way, so that a job goes on until its failure is on record.
		MaxAttempts:     10_000,
		SoftStopTimeout: drainTime,
		Logger:          logger,
	})
	return queue, err
}

func migrate(ctx context.Context, driver riverdriver.Driver[*sql.Tx], logger *slog.Logger) error {
	migrator, err := rivermigrate.New(driver, &rivermigrate.Config{Logger: logger})
	if err != nil {
		return err
	}
	if _, err := migrator.Migrate(ctx, rivermigrate.DirectionUp, nil); err != nil {
		return fmt.Errorf("migrate the job tables: %w", err)
	}
	applied, err := driver.GetExecutor().MigrationGetByLine(ctx, &riverdriver.MigrationGetByLineParams{Line: riverdriver.MigrationLineMain})
	if err != nil {
		return fmt.Errorf("read the job tables' version: %w", err)
	}
	if known := len(migrator.AllVersions()); len(applied) > known {
		return fault.Precondition("SCHEMA_TOO_NEW", "the job tables are at version %d, and this release knows only version %d", len(applied), known).
			Fix("run the release that last used this database, or a later one")
	}
	return nil
}

// Run works jobs until ctx ends, and then drains them.
func (q *Queue) Run(ctx context.Context) error {
	if err := q.client.Start(ctx); err != nil && ctx.Err() == nil {
		return fmt.Errorf("start the job queue: %w", err)
	}
	q.leases.keep(context.WithoutCancel(ctx), q.client.Stopped())
	return nil
}

// Add adds jobs, which exist only if the transaction commits.
func (q *Queue) Add(ctx context.Context, tx *sql.Tx, tasks ...Task) error {
	const batchSize = 500
	var batch []river.InsertManyParams
	for i, task := range tasks {
		batch = append(batch, river.InsertManyParams{Args: traced(ctx, task), InsertOpts: &river.InsertOpts{Queue: string(task.Step)}})
		if len(batch) == batchSize || i == len(tasks)-1 {
			if _, err := q.client.InsertManyTx(ctx, tx, batch); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	return nil
}

// AddLater adds a job that waits for the given time first. It begins a trace of its own.
func (q *Queue) AddLater(ctx context.Context, tx *sql.Tx, task Task, wait time.Duration) error {
	_, err := q.client.InsertTx(ctx, tx, task, &river.InsertOpts{Queue: string(task.Step), ScheduledAt: time.Now().Add(wait)})
	return err
}

func traced(ctx context.Context, task Task) Task {
	task.Trace = propagation.MapCarrier{}
	propagation.TraceContext{}.Inject(ctx, task.Trace)
	return task
}

// warningsOnly keeps River's accounts of its routine out of the log.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
