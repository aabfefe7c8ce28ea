package jobs

import (
	"context"
	"fmt"
	"log/slog"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/npfval/npfval/services/internal/database"
)

// leases hands the jobs of a dead replica back to River within seconds.
//
// River takes a job for lost only when it has run for longer than any job may, which for a large register is many
// minutes. So each replica keeps moving attempted_at on for the jobs that it is working, and makes available those
// that nobody has touched for a term. A mistake costs only time, since a task may run twice.
type leases struct {
	db   *database.DB
	term time.Duration

	mutex sync.Mutex
	// held counts this replica's attempts in progress, by job.
	held map[int64]int
}

func (l *leases) hold(job int64) (release func()) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.held[job]++
	return func() {
		l.mutex.Lock()
		defer l.mutex.Unlock()
		if l.held[job]--; l.held[job] == 0 {
			delete(l.held, job)
		}
	}
}

// keep renews and reclaims leases until stop is closed.
func (l *leases) keep(ctx context.Context, stop <-chan struct{}) {
	const renewalsPerTerm = 4
	ticker := time.NewTicker(l.term / renewalsPerTerm)
	defer ticker.Stop()
	for {
		select {
		case <-stop:
			return
		case <-ticker.C:
		}
		if err := l.tend(ctx); err != nil {
			slog.WarnContext(ctx, "the leases of jobs could not be renewed", "error", err)
		}
	}
}

func (l *leases) tend(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, max(l.term, drainTime))
	defer cancel()
	// Only the database's clock is used, so the replicas' clocks need not agree.
	now, expiry := "now()", fmt.Sprintf("now() - interval '%f seconds'", l.term.Seconds())
	if l.db.Dialect == database.SQLite {
		now, expiry = "datetime('now', 'subsec')", fmt.Sprintf("datetime('now', '-%f seconds', 'subsec')", l.term.Seconds())
	}
	if held := l.list(); held != "" {
		if _, err := l.db.SQL.ExecContext(ctx, "UPDATE river_job SET attempted_at = "+now+" WHERE state = 'running' AND id IN ("+held+")"); err != nil {
			return err
		}
	}
	result, err := l.db.SQL.ExecContext(ctx, "UPDATE river_job SET state = 'available' WHERE state = 'running' AND attempted_at < "+expiry)
	if err != nil {
		return err
	}
	reclaimed, err := result.RowsAffected()
	if reclaimed > 0 {
		slog.InfoContext(ctx, "jobs of a replica that has stopped were handed back", "jobs", reclaimed)
	}
	return err
}

func (l *leases) list() string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	var ids []string
	for id := range l.held {
		ids = append(ids, strconv.FormatInt(id, 10))
	}
	return strings.Join(ids, ", ")
}
