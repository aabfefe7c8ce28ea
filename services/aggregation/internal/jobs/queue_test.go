package jobs

import (
	"context"
	"database/sql"
	"errors"
	"io"
	"sync/atomic"
	"testing"
	"time"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/database"
	"github.com/npfval/npfval/services/internal/database/databasetest"
)

// recorder is a handler that works as the test says, and reports how each task ended.
type recorder struct {
	work     func(ctx context.Context, attempt int64) error
	attempts atomic.Int64
	ended    chan error
}

func (r *recorder) Work(ctx context.Context, _ Task) error {
	err := r.work(ctx, r.attempts.Add(1))
	if err == nil {
		r.ended <- nil
	}
	return err
}

func (r *recorder) GiveUp(_ context.Context, _ Task, cause error) error {
	r.ended <- cause
	return nil
}

// runTask adds one task, lets prepare alter its row, and works it to its end.
func runTask(t *testing.T, location string, lease time.Duration, r *recorder, prepare string) (*database.DB, error) {
	t.Helper()
	db := databasetest.Open(t, location)
	r.ended = make(chan error, 10)
	queue, err := Open(t.Context(), db, Config{Shards: 4, Attempts: 2, Lease: lease}, r)
	if err != nil {
		t.Fatal(err)
	}
	if err := db.Transact(t.Context(), func(tx *sql.Tx) error {
		err := queue.Add(t.Context(), tx, Task{Step: Project, Owner: "valuations/1"})
		if err == nil && prepare != "" {
			_, err = tx.ExecContext(t.Context(), prepare)
		}
		return err
	}); err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	stopped := make(chan error)
	go func() { stopped <- queue.Run(ctx) }()
	outcome := <-r.ended
	stop()
	if err := <-stopped; err != nil {
		t.Fatal(err)
	}
	return db, outcome
}

func TestAFaultIsGivenUpAtOnceAndNeverStored(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		bad := fault.Invalid("BAD_DATE", "is wrong").Field("birth_date", "1960-13-01")
		r := &recorder{work: func(context.Context, int64) error { return bad }}
		db, err := runTask(t, location, time.Minute, r, "")
		if !errors.Is(err, bad) || r.attempts.Load() != 1 {
			t.Errorf("got %v after %d attempts", err, r.attempts.Load())
		}
		var clean int
		if err := db.SQL.QueryRow("SELECT count(*) FROM river_job WHERE errors IS NULL AND state = 'completed'").Scan(&clean); err != nil || clean != 1 {
			t.Errorf("%d jobs ended without a stored error: %v", clean, err)
		}
	})
}

func TestAnyOtherErrorIsTriedABoundedNumberOfTimes(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r := &recorder{work: func(context.Context, int64) error { return io.ErrClosedPipe }}
		if _, err := runTask(t, location, time.Minute, r, ""); !errors.Is(err, io.ErrClosedPipe) || r.attempts.Load() != 2 {
			t.Errorf("got %v after %d attempts", err, r.attempts.Load())
		}
	})
}

const abandoned = "UPDATE river_job SET state = 'running', attempted_at = '2020-01-01 00:00:00', attempt = "

func TestTheJobOfADeadReplicaIsTakenOver(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r := &recorder{work: func(context.Context, int64) error { return nil }}
		if _, err := runTask(t, location, time.Second, r, abandoned+"1"); err != nil {
			t.Error(err)
		}
	})
}

func TestAJobThatKillsEveryReplicaIsGivenUp(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r := &recorder{work: func(context.Context, int64) error { return nil }}
		if _, err := runTask(t, location, time.Second, r, abandoned+"2"); err == nil || r.attempts.Load() != 0 {
			t.Errorf("got %v after %d more attempts", err, r.attempts.Load())
		}
	})
}

func TestAJobMayRunForLongerThanItsLease(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		const lease = time.Second
		r := &recorder{work: func(context.Context, int64) error {
			time.Sleep(2 * lease)
			return nil
		}}
		if _, err := runTask(t, location, lease, r, ""); err != nil || r.attempts.Load() != 1 {
			t.Errorf("got %v after %d attempts", err, r.attempts.Load())
		}
	})
}

func TestNewerJobTablesAreRefused(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		db, config := databasetest.Open(t, location), Config{Shards: 1, Attempts: 1, Lease: time.Second}
		if _, err := Open(t.Context(), db, config, nil); err != nil {
			t.Fatal(err)
		}
		if _, err := db.SQL.Exec("INSERT INTO river_migration (line, version) VALUES ('main', 9999)"); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(t.Context(), db, config, nil); len(fault.All(err)) != 1 || fault.All(err)[0].Reason != "SCHEMA_TOO_NEW" {
			t.Errorf("got %v", err)
		}
	})
}
