package curve

import (
	"context"
	"strings"

	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/curve/internal/store"
	"github.com/npfval/npfval/services/internal/wire"
)

func (h *handler) CreateSnapshot(ctx context.Context, request *curvev1.CreateSnapshotRequest) (*curvev1.Snapshot, error) {
	m, err := h.market(ctx, request.GetDate(), request.GetMarket())
	if err != nil {
		return nil, err
	}
	if m.snapshot != nil {
		return wire.SnapshotToProto(m.snapshot), nil
	}
	var stored series.Set
	if h.store != nil {
		view, err := h.view(ctx)
		if err != nil {
			return nil, err
		}
		stored = view.Set
	}
	snapshot, err := series.Snapshot(m.given, stored, m.date, m.options)
	if err != nil {
		return nil, err
	}
	message := wire.SnapshotToProto(snapshot)
	if h.store != nil {
		if err := h.store.SaveSnapshot(ctx, message); err != nil {
			return nil, storeError(ctx, err)
		}
	}
	return message, nil
}

func (h *handler) GetSnapshot(ctx context.Context, request *curvev1.GetSnapshotRequest) (*curvev1.Snapshot, error) {
	snapshot, err := h.storedSnapshot(ctx, "name", request.GetName())
	if err != nil {
		return nil, err
	}
	return wire.SnapshotToProto(snapshot), nil
}

func (h *handler) ListSnapshots(ctx context.Context, request *curvev1.ListSnapshotsRequest) (*curvev1.ListSnapshotsResponse, error) {
	summaries, token, err := page(ctx, h, request,
		func(after store.SnapshotPosition, limit int) ([]*curvev1.SnapshotSummary, error) {
			return h.store.Snapshots(ctx, after, limit)
		},
		func(last *curvev1.SnapshotSummary) store.SnapshotPosition {
			return store.SnapshotPosition{Date: last.GetDate(), Hash: strings.TrimPrefix(last.GetName(), wire.SnapshotPrefix)}
		})
	if err != nil {
		return nil, err
	}
	return &curvev1.ListSnapshotsResponse{Snapshots: summaries, NextPageToken: token}, nil
}
