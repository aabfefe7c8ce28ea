package catalog

import (
	"context"
	"database/sql"
	"errors"

	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// AddValuation stores a new valuation. If its request_id is taken by a request with the same fingerprint,
// it reads that valuation into v instead.
func (tx Tx) AddValuation(ctx context.Context, v *aggregationv1.Valuation, fingerprint string) (added bool, err error) {
	encoded, err := proto.Marshal(v)
	if err != nil {
		return false, err
	}
	added, err = tx.changed(ctx, `
		INSERT INTO valuations (name, request_id, fingerprint, portfolio, basis, date, state, backlog, message)
		VALUES ($1, NULLIF($2, ''), $3, $4, NULLIF($5, ''), $6, $7, 0, $8) ON CONFLICT DO NOTHING`,
		v.GetName(), v.GetRequestId(), fingerprint, v.GetPortfolio(), v.GetBasis(), v.GetDate(), int32(v.GetState()), encoded)
	if added || err != nil {
		return added, err
	}
	var first string
	if err := scan(tx.SQL.QueryRowContext(ctx, "SELECT message, fingerprint FROM valuations WHERE request_id = $1", v.GetRequestId()), v, &first); err != nil {
		return false, failed(err)
	}
	if first != fingerprint {
		return false, fault.New(fault.KindConflict, "REQUEST_ID_REUSED", "started %s, with another request", v.GetName()).
			Field("request_id", v.GetRequestId()).Fix("give each new request a new key")
	}
	return false, nil
}

// SaveValuation writes back a valuation that the transaction has locked.
func (tx Tx) SaveValuation(ctx context.Context, v *aggregationv1.Valuation) error {
	encoded, err := proto.Marshal(v)
	if err != nil {
		return err
	}
	_, err = tx.changed(ctx, "UPDATE valuations SET state = $1, backlog = $2, message = $3 WHERE name = $4",
		int32(v.GetState()), v.GetProgress().GetShards()-v.GetProgress().GetShardsValued(), encoded, v.GetName())
	return err
}

// User returns the newest valuation that rests on a portfolio or a basis, or nil. One that has succeeded comes first.
func (v View) User(ctx context.Context, name string) (*aggregationv1.Valuation, error) {
	user := &aggregationv1.Valuation{}
	err := scan(v.sql.QueryRowContext(ctx,
		"SELECT message FROM valuations WHERE portfolio = $1 OR basis = $1 ORDER BY state = $2 DESC, name DESC LIMIT 1",
		name, int32(aggregationv1.Valuation_STATE_SUCCEEDED)), user)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	return user, failed(err)
}

// Backlog returns the number of shards that running valuations still wait for.
func (v View) Backlog(ctx context.Context) (shards int64, err error) {
	err = v.sql.QueryRowContext(ctx, "SELECT CAST(COALESCE(SUM(backlog), 0) AS BIGINT) FROM valuations WHERE state = $1",
		int32(aggregationv1.Valuation_STATE_RUNNING)).Scan(&shards)
	return shards, failed(err)
}
