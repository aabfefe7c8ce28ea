// Package databasetest runs a test on each kind of database.
package databasetest

import (
	"context"
	"crypto/rand"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/npfval/npfval/services/internal/database"
)

// Each runs a test on a new, empty SQLite file, and on a new, empty PostgreSQL database if NPFVAL_TEST_POSTGRES holds
// the URL of a server on which it may create one. location is what database.Open takes.
func Each(t *testing.T, test func(t *testing.T, location string)) {
	t.Helper()
	t.Run(string(database.SQLite), func(t *testing.T) { test(t, filepath.Join(t.TempDir(), "test.db")) })
	t.Run(string(database.Postgres), func(t *testing.T) { test(t, Postgres(t)) })
}

// Postgres returns the URL of a new, empty database, or skips the test if NPFVAL_TEST_POSTGRES is not set.
func Postgres(tb testing.TB) string {
	tb.Helper()
	server := os.Getenv("NPFVAL_TEST_POSTGRES")
	if server == "" {
		tb.Skip("NPFVAL_TEST_POSTGRES is not set")
	}
	address, err := url.Parse(server)
	if err != nil {
		tb.Fatal("NPFVAL_TEST_POSTGRES is not a URL")
	}
	name := "npfval_test_" + strings.ToLower(rand.Text())
	execute(tb, server, "CREATE DATABASE "+name)
	tb.Cleanup(func() { execute(tb, server, "DROP DATABASE "+name+" WITH (FORCE)") })
	address.Path = "/" + name
	return address.String()
}

func execute(tb testing.TB, server, statement string) {
	tb.Helper()
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, server)
	if err != nil {
		tb.Fatal(err)
	}
	defer conn.Close(ctx)
	if _, err := conn.Exec(ctx, statement); err != nil {
		tb.Fatal(err)
	}
}

// Open opens a location, and closes it when the test ends.
func Open(tb testing.TB, location string) *database.DB {
	tb.Helper()
	db, err := database.Open(tb.Context(), location)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		if err := db.Close(); err != nil {
			tb.Error(err)
		}
	})
	return db
}
