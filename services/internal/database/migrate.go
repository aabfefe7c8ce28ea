package database

import (
	"context"
	"fmt"
	"io/fs"

	"github.com/pressly/goose/v3"

	"github.com/npfval/npfval/pkg/fault"
)

// Migrate brings a role's tables up to date. migrations holds goose's numbered SQL files in the folders
// migrations/sqlite and migrations/postgres. Each role records its version in a table of its own, ROLE_schema_version.
//
// Replicas may call Migrate at the same moment. A schema newer than the last migration is refused.
func (db *DB) Migrate(ctx context.Context, role string, migrations fs.FS) error {
	files, err := fs.Sub(migrations, "migrations/"+string(db.Dialect))
	if err != nil {
		return err
	}
	dialect := goose.DialectSQLite3
	if db.Dialect == Postgres {
		dialect = goose.DialectPostgres
	}
	provider, err := goose.NewProvider(dialect, db.SQL, files,
		goose.WithTableName(role+"_schema_version"), goose.WithDisableGlobalRegistry(true))
	if err != nil {
		return fmt.Errorf("read the %s migrations: %w", role, err)
	}
	return db.Exclusively(ctx, func() error {
		stored, known, err := provider.GetVersions(ctx)
		if err != nil {
			return fmt.Errorf("read the %s schema's version: %w", role, err)
		}
		if stored > known {
			return fault.Precondition("SCHEMA_TOO_NEW", "the %s tables are at version %d, and this release knows only version %d", role, stored, known).
				Fix("run the release that last used this database, or a later one")
		}
		if _, err := provider.Up(ctx); err != nil {
			return fmt.Errorf("migrate the %s tables: %w", role, err)
		}
		return nil
	})
}

// schemaLock is the key of the PostgreSQL advisory lock: "npfval" in ASCII.
const schemaLock = 0x6e706676616c

// Exclusively runs work while no other process or goroutine does so on this database. It is for changes of schema,
// such as a library's own migrations. Calls must not nest, and Migrate is such a call.
func (db *DB) Exclusively(ctx context.Context, work func() error) error {
	holder, statement := db.SQL, fmt.Sprintf("SELECT pg_advisory_xact_lock(%d)", schemaLock)
	if db.Dialect == SQLite {
		// A write transaction on a second, empty database is a lock that the system releases when its holder dies.
		lock, err := openFile(db.path+"-lock", "_pragma=busy_timeout(600000)&_txlock=immediate", 1)
		if err != nil {
			return err
		}
		defer lock.Close()
		holder, statement = lock, "SELECT 1"
	}
	tx, err := holder.BeginTx(ctx, nil)
	if err != nil {
		return fmt.Errorf("lock the database: %w", err)
	}
	defer tx.Rollback() //nolint:errcheck // The lock also ends with its connection.
	if _, err := tx.ExecContext(ctx, statement); err != nil {
		return fmt.Errorf("lock the database: %w", err)
	}
	return work()
}
