// Package store keeps the curve service's history and snapshots in a database, and a current copy of the history in memory.
package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/internal/database"
)

//go:embed migrations
var migrations embed.FS

// lease is how long a replica trusts its copy before it asks the database for news. An import waits as long
// before it returns, so a query that follows it sees it on every replica, and yet few queries touch the database.
const lease = 50 * time.Millisecond

// View is the history in force after one import. It never changes.
type View struct {
	// Import is the id of the last import in the view.
	Import int64
	Set    series.Set
}

type checkedView struct {
	*View
	// at is a moment at which the database held nothing newer.
	at time.Time
}

// longestRefresh bounds the reading of news, which for a whole history takes seconds.
const longestRefresh = 2 * time.Minute

// Store is one replica's access to the history.
type Store struct {
	db      *database.DB
	current atomic.Pointer[checkedView]
	// refreshing admits one refresh at a time. Unlike a mutex, it lets a caller give up waiting.
	refreshing chan struct{}
	// open ends when the store is closed.
	open  context.Context
	close context.CancelFunc
}

// Open opens and migrates the database. The history is read when it is first asked for.
func Open(ctx context.Context, location string) (*Store, error) {
	db, err := database.Open(ctx, location)
	if err != nil {
		return nil, err
	}
	if err := db.Migrate(ctx, "curve", migrations); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	s := &Store{db: db, refreshing: make(chan struct{}, 1)}
	s.open, s.close = context.WithCancel(context.WithoutCancel(ctx))
	s.current.Store(&checkedView{View: &View{Set: series.Set{}}})
	return s, nil
}

// Close stops any refresh and closes the database.
func (s *Store) Close() error {
	s.close()
	s.refreshing <- struct{}{}
	defer func() { <-s.refreshing }()
	return s.db.Close()
}

// View returns a history that holds every import that has returned, on this replica or another.
func (s *Store) View(ctx context.Context) (*View, error) {
	oldest := time.Now().Add(-lease)
	if known := s.current.Load(); known.at.After(oldest) {
		return known.View, nil
	}
	select {
	case s.refreshing <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if known := s.current.Load(); known.at.After(oldest) {
		<-s.refreshing
		return known.View, nil
	}
	// The refresh outlives a caller who gives up. Otherwise callers with short deadlines could never get past a large import.
	done := make(chan error, 1)
	go func() {
		defer func() { <-s.refreshing }()
		done <- s.refresh()
	}()
	select {
	case err := <-done:
		if err != nil {
			return nil, fmt.Errorf("read the history: %w", err)
		}
		return s.current.Load().View, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (s *Store) refresh() error {
	ctx, cancel := context.WithTimeout(s.open, longestRefresh)
	defer cancel()
	at := time.Now()
	view, err := catchUp(ctx, s.db.Reader, s.current.Load().View)
	if err == nil {
		s.current.Store(&checkedView{View: view, at: at})
	}
	return err
}

// querier is a database or a transaction.
type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// each calls scan for every row of a query.
func each(ctx context.Context, db querier, scan func(*sql.Rows) error, query string, args ...any) error {
	rows, err := db.QueryContext(ctx, query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := scan(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// catchUp returns a view with the imports that came after the given one.
func catchUp(ctx context.Context, db querier, view *View) (*View, error) {
	var last int64
	if err := db.QueryRowContext(ctx, "SELECT coalesce(max(id), 0) FROM curve_imports").Scan(&last); err != nil {
		return nil, err
	}
	if last == view.Import {
		return view, nil
	}
	if last < view.Import { // The database has been restored from a backup.
		view = &View{Set: series.Set{}}
	}
	news, err := load(ctx, db, view.Import, last)
	if err != nil {
		return nil, err
	}
	next := &View{Import: last, Set: maps.Clone(view.Set)}
	for key, values := range news {
		slices.SortFunc(values, func(a, b series.Value) int {
			if order := series.Compare(a, b); order != 0 {
				return order
			}
			return int(b.Revision - a.Revision)
		})
		values = slices.CompactFunc(values, func(a, b series.Value) bool { return series.Compare(a, b) == 0 })
		next.Set[key] = series.Join(view.Set[key], values, func(_, later series.Value) series.Value { return later })
	}
	return next, nil
}

// load returns every revision that the imports after one id and up to another have added, in no order.
func load(ctx context.Context, db querier, after, last int64) (series.Set, error) {
	origins := map[int64]*series.Origin{}
	err := each(ctx, db, func(rows *sql.Rows) error {
		var id int64
		origin := &series.Origin{}
		err := rows.Scan(&id, &origin.Format, &origin.Name, &origin.SHA256, &origin.Doubt)
		origins[id] = origin
		return err
	}, "SELECT id, format, file_name, sha256, doubt FROM curve_imports WHERE id > $1 AND id <= $2", after, last)
	if err != nil {
		return nil, err
	}
	news := series.Set{}
	err = each(ctx, db, func(rows *sql.Rows) error {
		var code, date, kind string
		var id int64
		var v series.Value
		if err := rows.Scan(&code, &date, &kind, &v.Years, &v.Revision, &v.Rate, &v.Provisional, &v.Second, &id); err != nil {
			return err
		}
		key, err := keyOf(currency.Code(code), kind)
		if err != nil {
			return err
		}
		if v.Origin = origins[id]; v.Origin == nil {
			return fmt.Errorf("a value belongs to import %d, which is missing", id)
		}
		v.Date, err = calendar.Parse(date)
		news[key] = append(news[key], v)
		return err
	}, "SELECT "+valueColumns+" FROM curve_values WHERE import_id > $1 AND import_id <= $2", after, last)
	return news, err
}

const (
	valueColumns = "currency, date, kind, years, revision, rate, provisional, taken_at, import_id"
	exchangeKind = "exchange_rate"
)

func kindOf(key series.Key) string {
	if key.IsExchange() {
		return exchangeKind
	}
	return key.Yield.String()
}

func keyOf(code currency.Code, kind string) (series.Key, error) {
	for _, yield := range []curve.Yield{0, curve.YieldSpot, curve.YieldPar, curve.YieldToMaturity} {
		if key := (series.Key{Currency: code, Yield: yield}); kindOf(key) == kind {
			return key, nil
		}
	}
	return series.Key{}, fmt.Errorf("a value is of the unknown kind %q", kind)
}

func now() string { return time.Now().UTC().Format(time.RFC3339) }
