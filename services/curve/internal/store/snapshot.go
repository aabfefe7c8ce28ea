package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/internal/wire"
)

// SaveSnapshot keeps a snapshot, unless it is already kept.
func (s *Store) SaveSnapshot(ctx context.Context, snapshot *curvev1.Snapshot) error {
	content, err := proto.Marshal(snapshot)
	if err != nil {
		return err
	}
	_, err = s.db.SQL.ExecContext(ctx,
		"INSERT INTO curve_snapshots (hash, date, create_time, content) VALUES ($1, $2, $3, $4) ON CONFLICT (hash) DO NOTHING",
		snapshot.GetHash(), snapshot.GetDate(), now(), content)
	if err != nil {
		return fmt.Errorf("store the snapshot: %w", err)
	}
	return nil
}

// Snapshot returns the snapshot with a hash, having checked that its content still has that hash.
func (s *Store) Snapshot(ctx context.Context, hash string) (*curve.Snapshot, error) {
	var content []byte
	err := s.db.Reader.QueryRowContext(ctx, "SELECT content FROM curve_snapshots WHERE hash = $1", hash).Scan(&content)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, fault.NotFound("SNAPSHOT_NOT_FOUND", "there is no snapshot %s", hash).Fix("check the hash, and that this is the server that made it")
	}
	if err != nil {
		return nil, fmt.Errorf("read the snapshot: %w", err)
	}
	message := &curvev1.Snapshot{}
	if proto.Unmarshal(content, message) == nil {
		if snapshot, err := wire.SnapshotFromProto(message); err == nil && snapshot.Hash() == hash {
			return snapshot, nil
		}
	}
	return nil, fault.New(fault.KindDamaged, "SNAPSHOT_DAMAGED", "the stored snapshot %s no longer matches its hash", hash).
		Fix("restore the database from a backup")
}

// SnapshotPosition is a snapshot's place in the order of a listing. The zero value comes before every snapshot.
type SnapshotPosition struct{ Date, Hash string }

// Snapshots returns up to limit snapshots after a position, newest valuation date first.
func (s *Store) Snapshots(ctx context.Context, after SnapshotPosition, limit int) ([]*curvev1.SnapshotSummary, error) {
	var summaries []*curvev1.SnapshotSummary
	err := each(ctx, s.db.Reader, func(rows *sql.Rows) error {
		var hash string
		summary := &curvev1.SnapshotSummary{}
		err := rows.Scan(&hash, &summary.Date, &summary.CreateTime)
		summary.Name, summaries = wire.SnapshotPrefix+hash, append(summaries, summary)
		return err
	}, `SELECT hash, date, create_time FROM curve_snapshots WHERE (date, hash) < ($1, $2) OR $1 = ''
		ORDER BY date DESC, hash DESC LIMIT $3`, after.Date, after.Hash, limit)
	return summaries, err
}
