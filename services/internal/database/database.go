// Package database opens the SQL database of a role, SQLite or PostgreSQL, and migrates it.
//
// Both take $1, $2, … as placeholders, so most statements are written once.
package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	_ "modernc.org/sqlite" // Registers the driver.

	"github.com/npfval/npfval/pkg/fault"
)

// Dialect names a kind of database, and the folder that holds its migrations.
type Dialect string

// The dialects.
const (
	SQLite   Dialect = "sqlite"
	Postgres Dialect = "postgres"
)

// DB is an open database.
type DB struct {
	Dialect Dialect
	// SQL reads and writes. On SQLite it has one connection: inside a transaction, use only the transaction.
	SQL *sql.DB
	// Reader only reads, and does not wait for a write in progress. It sees all that has been committed.
	Reader *sql.DB
	// Pool is the PostgreSQL pool beneath SQL, and nil on SQLite.
	Pool *pgxpool.Pool

	path string
}

// Location returns where a role keeps its tables: at the URL if there is one, else in a file of its own in the
// data folder, else nowhere.
func Location(databaseURL, dataDir, role string) string {
	if databaseURL != "" || dataDir == "" {
		return databaseURL
	}
	return filepath.Join(dataDir, role+".db")
}

// Open opens a postgres:// URL, or the SQLite file at a path, which it creates if need be.
func Open(ctx context.Context, location string) (*DB, error) {
	scheme, _, isURL := strings.Cut(location, "://")
	switch {
	case isURL && (scheme == "postgres" || scheme == "postgresql"):
		return openPostgres(ctx, location)
	case isURL || location == "" || strings.Contains(location, "host=") || strings.Contains(location, "dbname="):
		return nil, badLocation()
	}
	return openSQLite(ctx, location)
}

// badLocation does not quote the location, which may hold a password.
func badLocation() error {
	return fault.Invalid("INVALID_DATABASE_URL", "the database's address is not a PostgreSQL URL or a file's path").
		Fix("write it as postgres://USER@HOST:PORT/DATABASE")
}

// A migration holds one connection for its lock while it works on another, and a job queue keeps one to listen on.
const fewestPostgresConnections = 4

func openPostgres(ctx context.Context, address string) (*DB, error) {
	config, err := pgxpool.ParseConfig(address)
	if err != nil {
		return nil, badLocation()
	}
	config.MaxConns = max(config.MaxConns, fewestPostgresConnections)
	pool, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), config)
	if err != nil {
		return nil, fmt.Errorf("open PostgreSQL: %w", err)
	}
	if err := pool.Ping(ctx); err != nil {
		pool.Close()
		return nil, fmt.Errorf("connect to PostgreSQL: %w", err)
	}
	handle := stdlib.OpenDBFromPool(pool)
	return &DB{Dialect: Postgres, SQL: handle, Reader: handle, Pool: pool}, nil
}

const sqliteReaders = 4

func openSQLite(ctx context.Context, path string) (*DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := createPrivate(path); err != nil {
		return nil, fmt.Errorf("create the database: %w", err)
	}
	db := &DB{Dialect: SQLite, path: path}
	const patient = "_pragma=busy_timeout(60000)"
	db.SQL, err = openFile(path, patient+"&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=foreign_keys(1)&_txlock=immediate", 1)
	if err != nil {
		return nil, err
	}
	if db.Reader, err = openFile(path, patient+"&_pragma=query_only(1)", sqliteReaders); err != nil {
		return nil, errors.Join(err, db.SQL.Close())
	}
	// The first connection switches the file to its write-ahead log, which fails at once if another process is doing the same.
	if err := db.Exclusively(ctx, func() error { return db.SQL.PingContext(ctx) }); err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", path, err), db.Close())
	}
	return db, nil
}

// createPrivate makes a missing file readable by its owner alone. It must not open one that exists:
// closing any descriptor of a file drops every lock that the process holds on it.
func createPrivate(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if errors.Is(err, os.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return file.Close()
}

func openFile(path, options string, connections int) (*sql.DB, error) {
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: options}
	handle, err := sql.Open("sqlite", address.String())
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	handle.SetMaxOpenConns(connections)
	handle.SetMaxIdleConns(connections)
	return handle, nil
}

// Transact runs work in a transaction, and commits it if work returns nil.
func (db *DB) Transact(ctx context.Context, work func(*sql.Tx) error) error {
	tx, err := db.SQL.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // After a commit there is nothing to undo, and otherwise work's error is the cause.
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// Ping returns why the database cannot be reached, or nil.
func (db *DB) Ping(ctx context.Context) error { return db.Reader.PingContext(ctx) }

// Close closes every connection.
func (db *DB) Close() error {
	err := errors.Join(db.Reader.Close(), db.SQL.Close())
	if db.Pool != nil {
		db.Pool.Close()
	}
	return err
}
