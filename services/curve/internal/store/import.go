package store

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/npfval/npfval/pkg/calendar"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/internal/database"
	"github.com/npfval/npfval/services/internal/wire"
)

// Import stores what the files add to the history or change in it, in one transaction, and returns a record for each file.
func (s *Store) Import(ctx context.Context, files []series.File, creator string) ([]*curvev1.MarketImport, error) {
	// Catching up first keeps the transaction short.
	if _, err := s.View(ctx); err != nil {
		return nil, err
	}
	var records []*curvev1.MarketImport
	err := s.db.Transact(ctx, func(tx *sql.Tx) error {
		if s.db.Dialect == database.Postgres {
			// Imports take turns, as they do on SQLite. Readers are not held up.
			if _, err := tx.ExecContext(ctx, "LOCK TABLE curve_imports IN EXCLUSIVE MODE"); err != nil {
				return err
			}
		}
		view, err := catchUp(ctx, tx, s.current.Load().View)
		if err != nil {
			return err
		}
		id, merged := view.Import, series.Merge(files)
		for _, file := range files {
			record, changes := compare(file, merged, view.Set)
			if records = append(records, record); len(changes) == 0 {
				continue
			}
			id++
			record.Id, record.CreateTime, record.Creator = id, now(), creator
			if err := s.insert(ctx, tx, record, file.Origin.Doubt, changes); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("store the import: %w", err)
	}
	time.Sleep(lease)
	return records, nil
}

// Preview returns what Import would do, and stores nothing.
func (s *Store) Preview(ctx context.Context, files []series.File) ([]*curvev1.MarketImport, error) {
	view, err := s.View(ctx)
	if err != nil {
		return nil, err
	}
	var records []*curvev1.MarketImport
	merged := series.Merge(files)
	for _, file := range files {
		record, _ := compare(file, merged, view.Set)
		records = append(records, record)
	}
	return records, nil
}

// compare returns the values of a file that are to be stored, with their revisions. Those that another file of
// the same import overrules are not, so that repeating an import changes nothing.
func compare(file series.File, merged, stored series.Set) (*curvev1.MarketImport, series.Set) {
	record, changes := &curvev1.MarketImport{Source: wire.MarketSourceToProto(file.Origin.Source)}, series.Set{}
	var dates []calendar.Date
	for key, values := range file.Set {
		if !key.IsExchange() {
			record.Currency = string(key.Currency)
		}
		dates = append(dates, values[0].Date, values.LastDate())
		for _, v := range values {
			winner, _ := merged[key].Find(v.Date, v.Years)
			old, exists := stored[key].Find(v.Date, v.Years)
			switch {
			case winner.Origin != v.Origin, exists && !v.Replaces(old):
				record.Unchanged++
				continue
			case exists:
				record.Revised++
			default:
				record.Added++
			}
			v.Revision = old.Revision + 1
			changes[key] = append(changes[key], v)
		}
	}
	if len(dates) > 0 {
		record.FirstDate, record.LastDate = slices.Min(dates).String(), slices.Max(dates).String()
	}
	return record, changes
}

func (s *Store) insert(ctx context.Context, tx *sql.Tx, r *curvev1.MarketImport, doubt string, changes series.Set) error {
	source := r.GetSource()
	_, err := tx.ExecContext(ctx, "INSERT INTO curve_imports ("+importColumns+", doubt) VALUES "+placeholders(1, 13),
		r.GetId(), r.GetCreateTime(), r.GetCreator(), source.GetFormat(), source.GetName(), source.GetSha256(),
		r.GetCurrency(), r.GetFirstDate(), r.GetLastDate(), r.GetAdded(), r.GetRevised(), r.GetUnchanged(), doubt)
	if err != nil {
		return err
	}
	// PostgreSQL's cost is the round trip, and SQLite's the number of placeholders.
	batch := 1
	if s.db.Dialect == database.Postgres {
		batch = 500
	}
	const columns = 9
	statements := map[int]*sql.Stmt{} // By number of rows. The transaction closes them.
	var args []any
	for _, key := range changes.Keys() {
		for values := range slices.Chunk(changes[key], batch) {
			if statements[len(values)] == nil {
				query := "INSERT INTO curve_values (" + valueColumns + ") VALUES " + placeholders(len(values), columns)
				if statements[len(values)], err = tx.PrepareContext(ctx, query); err != nil {
					return err
				}
			}
			args = args[:0]
			for _, v := range values {
				args = append(args, string(key.Currency), v.Date.String(), kindOf(key), v.Years, v.Revision, v.Rate, v.Provisional, v.Second, r.GetId())
			}
			if _, err := statements[len(values)].ExecContext(ctx, args...); err != nil {
				return err
			}
		}
	}
	return nil
}

// placeholders writes "($1, $2), ($3, $4)".
func placeholders(rows, columns int) string {
	tuples := make([]string, rows)
	for row := range tuples {
		cells := make([]string, columns)
		for column := range cells {
			cells[column] = fmt.Sprintf("$%d", row*columns+column+1)
		}
		tuples[row] = "(" + strings.Join(cells, ", ") + ")"
	}
	return strings.Join(tuples, ", ")
}
