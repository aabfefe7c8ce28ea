package database_test

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/sync/errgroup"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/database"
	"github.com/npfval/npfval/services/internal/database/databasetest"
)

func migrations(steps ...string) fstest.MapFS {
	files := fstest.MapFS{}
	for i, step := range steps {
		for _, dialect := range []database.Dialect{database.SQLite, database.Postgres} {
			files[fmt.Sprintf("migrations/%s/%d_step.sql", dialect, i+1)] = &fstest.MapFile{Data: []byte("-- +goose Up\n" + step + ";\n")}
		}
	}
	return files
}

const createNotes, addNote = "CREATE TABLE notes (n INTEGER)", "INSERT INTO notes VALUES (1)"

func countNotes(t *testing.T, db *database.DB) (n int) {
	t.Helper()
	if err := db.Reader.QueryRowContext(t.Context(), "SELECT count(*) FROM notes WHERE n = $1", 1).Scan(&n); err != nil {
		t.Fatal(err)
	}
	return n
}

func TestReplicasThatStartTogetherMigrateOnce(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		var replicas errgroup.Group
		for range 6 {
			replicas.Go(func() error {
				db, err := database.Open(t.Context(), location)
				if err != nil {
					return err
				}
				return errors.Join(db.Migrate(t.Context(), "role", migrations(createNotes, addNote)), db.Close())
			})
		}
		if err := replicas.Wait(); err != nil {
			t.Fatal(err)
		}
		if n := countNotes(t, databasetest.Open(t, location)); n != 1 {
			t.Errorf("the second migration ran %d times", n)
		}
	})
}

func TestEachRoleHasItsOwnVersionAndANewerOneIsRefused(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		db := databasetest.Open(t, location)
		err := errors.Join(db.Migrate(t.Context(), "first", migrations(createNotes, addNote)), db.Migrate(t.Context(), "second", migrations(addNote)))
		if err != nil || countNotes(t, db) != 2 {
			t.Fatalf("got %v and %d notes, want both roles migrated", err, countNotes(t, db))
		}
		err = db.Migrate(t.Context(), "first", migrations(createNotes))
		if faults := fault.All(err); len(faults) != 1 || faults[0].Reason != "SCHEMA_TOO_NEW" {
			t.Errorf("an older release got %v", err)
		}
	})
}

func TestAFailedTransactionLeavesNothingAndBlocksNoReader(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		db := databasetest.Open(t, location)
		if err := db.Migrate(t.Context(), "role", migrations(createNotes)); err != nil {
			t.Fatal(err)
		}
		failure := errors.New("failure")
		err := db.Transact(t.Context(), func(tx *sql.Tx) error {
			if _, err := tx.ExecContext(t.Context(), addNote); err != nil || countNotes(t, db) != 0 {
				t.Errorf("inside the transaction: %v, and a reader sees %d notes", err, countNotes(t, db))
			}
			return failure
		})
		if !errors.Is(err, failure) || countNotes(t, db) != 0 {
			t.Errorf("got %v and %d notes", err, countNotes(t, db))
		}
	})
}

func TestAPathIsTakenLiterally(t *testing.T) {
	path := filepath.Join(t.TempDir(), "данные #1?a=%20", "role.db")
	if err := databasetest.Open(t, path).Migrate(t.Context(), "role", migrations(createNotes)); err != nil {
		t.Fatal(err)
	}
	if info, err := os.Stat(path); err != nil || info.Size() == 0 {
		t.Errorf("nothing was written at the path: %v", err)
	}
}

func TestABadAddressIsRefusedWithoutItsPassword(t *testing.T) {
	for _, location := range []string{"mysql://u:hunter2@db/x", "postgres://u:hunter2@db:port/x", "host=db password=hunter2"} {
		if _, err := database.Open(t.Context(), location); len(fault.All(err)) != 1 || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: got %v", location, err)
		}
	}
}
