// Package catalog keeps the records of portfolios, bases and valuations, and of the parts that they consist of.
package catalog

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"strings"

	"github.com/google/uuid"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/database"
	"github.com/npfval/npfval/services/internal/rpcerror"
)

//go:embed migrations
var migrations embed.FS

// Collection is a kind of resource. It is the first part of a resource's name, and the name of its table.
type Collection string

// The collections.
const (
	Portfolios Collection = "portfolios"
	Bases      Collection = "bases"
	Valuations Collection = "valuations"
)

// NewName returns a name that sorts after those made before.
func (c Collection) NewName() string { return string(c) + "/" + uuid.Must(uuid.NewV7()).String() }

// Holds tells whether a name has the form of one in this collection.
func (c Collection) Holds(name string) bool {
	id, ok := strings.CutPrefix(name, string(c)+"/")
	return ok && uuid.Validate(id) == nil
}

func (c Collection) missing(name string) error {
	return fault.NotFound("NOT_FOUND", "is not among the stored %s", c).Field("name", name).
		Fix("give a name as the list of %s shows it, %s/ID", c, c)
}

// Error is a failure of the database. Trying again later may cure it.
type Error struct{ cause error }

func (e *Error) Error() string { return "the database failed: " + e.cause.Error() }
func (e *Error) Unwrap() error { return e.cause }

// GRPCStatus gives the error the code that tells a caller to try again.
func (e *Error) GRPCStatus() *status.Status { return rpcerror.Outage(e) }

func failed(err error) error {
	if _, already := errors.AsType[*Error](err); already || err == nil || len(fault.All(err)) > 0 {
		return err
	}
	return &Error{err}
}

// Catalog reads the records, and changes them in transactions.
type Catalog struct {
	View
	db *database.DB
}

// View reads the records.
type View struct {
	sql interface {
		QueryContext(context.Context, string, ...any) (*sql.Rows, error)
		QueryRowContext(context.Context, string, ...any) *sql.Row
	}
}

// Tx changes the records.
type Tx struct {
	View
	// SQL lets jobs be added in the same transaction.
	SQL *sql.Tx
}

// Open brings the tables up to date.
func Open(ctx context.Context, db *database.DB) (*Catalog, error) {
	if err := db.Migrate(ctx, "aggregation", migrations); err != nil {
		return nil, err
	}
	return &Catalog{View{db.Reader}, db}, nil
}

// Change runs work in a transaction. After an Error it is unknown whether the change was made.
func (c *Catalog) Change(ctx context.Context, work func(Tx) error) error {
	return failed(c.db.Transact(ctx, func(tx *sql.Tx) error {
		// A replica that freezes or is cut off in mid-transaction must not keep its locks from the others.
		if c.db.Dialect == database.Postgres {
			if _, err := tx.ExecContext(ctx, "SET LOCAL idle_in_transaction_session_timeout = '15s'"); err != nil {
				return err
			}
		}
		return work(Tx{View{tx}, tx})
	}))
}

// changed runs a statement and tells whether it touched a row.
func (tx Tx) changed(ctx context.Context, statement string, args ...any) (bool, error) {
	result, err := tx.SQL.ExecContext(ctx, statement, args...)
	if err != nil {
		return false, failed(err)
	}
	rows, err := result.RowsAffected()
	return rows > 0, failed(err)
}

// Get reads a resource into message.
func (v View) Get(ctx context.Context, c Collection, name string, message proto.Message) error {
	return v.read(ctx, c, name, message, "SELECT message FROM "+string(c)+" WHERE name = $1")
}

// Lock is Get that also keeps other transactions from changing or deleting the resource.
func (tx Tx) Lock(ctx context.Context, c Collection, name string, message proto.Message) error {
	return tx.read(ctx, c, name, message, "UPDATE "+string(c)+" SET message = message WHERE name = $1 RETURNING message")
}

func (v View) read(ctx context.Context, c Collection, name string, message proto.Message, query string) error {
	if !c.Holds(name) {
		return c.missing(name)
	}
	err := scan(v.sql.QueryRowContext(ctx, query, name), message)
	if errors.Is(err, sql.ErrNoRows) {
		return c.missing(name)
	}
	return failed(err)
}

// scan decodes the first column into message, and puts any further ones into rest.
func scan(row interface{ Scan(...any) error }, message proto.Message, rest ...any) error {
	var encoded []byte
	if err := row.Scan(append([]any{&encoded}, rest...)...); err != nil {
		return err
	}
	if err := proto.Unmarshal(encoded, message); err != nil {
		return fault.New(fault.KindDamaged, "DAMAGED_RECORD", "a record in the database cannot be read").Fix("restore the database from a backup")
	}
	return nil
}

// Resource is a stored message.
type Resource interface {
	proto.Message
	GetName() string
}

// AddOnce stores a portfolio or a basis. If one has the same fingerprint, it reads that one into resource instead.
func (tx Tx) AddOnce(ctx context.Context, c Collection, fingerprint string, resource Resource) (added bool, err error) {
	encoded, err := proto.Marshal(resource)
	if err != nil {
		return false, err
	}
	added, err = tx.changed(ctx, "INSERT INTO "+string(c)+" (name, fingerprint, message) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
		resource.GetName(), fingerprint, encoded)
	if added || err != nil {
		return added, err
	}
	return false, failed(scan(tx.SQL.QueryRowContext(ctx, "SELECT message FROM "+string(c)+" WHERE fingerprint = $1", fingerprint), resource))
}

// Delete removes the records of a resource and its parts. Its blobs stay until they are pruned.
func (tx Tx) Delete(ctx context.Context, c Collection, name string) error {
	if _, err := tx.changed(ctx, fmt.Sprintf("DELETE FROM %s WHERE name = $1", c), name); err != nil {
		return err
	}
	return tx.DeleteParts(ctx, name)
}
