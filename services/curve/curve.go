// Package curve is the curve service: discount rates, exchange rates, their history and snapshots of it.
package curve

import (
	"context"
	"errors"
	"log/slog"

	"go.opentelemetry.io/otel/metric"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/pkg/fault"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/curve/internal/feed"
	"github.com/npfval/npfval/services/curve/internal/store"
)

// Config sets the service up. With the zero Config it has no history, and works only from the files that a call brings.
type Config struct {
	// Database is a postgres:// URL or the path of an SQLite file.
	Database string
	// Sync fetches from the publishers if it is set. It needs a Database.
	Sync *SyncConfig
}

// SyncConfig says which publishers to fetch from, and how.
type SyncConfig = feed.Config

// Service is the curve role.
type Service struct {
	handler *handler
	gauges  metric.Registration
}

// handler answers the calls. Without a database, store is nil; without sync, feed is.
type handler struct {
	curvev1.UnimplementedCurveServiceServer

	store *store.Store
	feed  *feed.Feed
	cache cache
}

// New opens and migrates the database, if there is one.
func New(ctx context.Context, config Config) (*Service, error) {
	s := &Service{handler: &handler{}}
	if config.Database == "" {
		if config.Sync != nil {
			return nil, noHistory()
		}
		return s, nil
	}
	var err error
	if s.handler.store, err = store.Open(ctx, config.Database); err != nil {
		return nil, err
	}
	if s.gauges, err = observeAges(s.handler.store); err == nil && config.Sync != nil {
		s.handler.feed, err = feed.New(*config.Sync, s.handler.store)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Register adds CurveService.
func (s *Service) Register(registrar grpc.ServiceRegistrar) {
	curvev1.RegisterCurveServiceServer(registrar, s.handler)
}

// Run keeps the history in step with the publishers, if sync is on, until ctx ends.
func (s *Service) Run(ctx context.Context) error {
	if s.handler.feed != nil {
		s.handler.feed.Run(ctx)
	}
	<-ctx.Done()
	return nil
}

// Ready returns why the history cannot be read just now, or nil.
func (s *Service) Ready(ctx context.Context) error {
	if s.handler.store == nil {
		return nil
	}
	_, err := s.handler.store.View(ctx)
	return err
}

// Close closes the database.
func (s *Service) Close() error {
	var errs []error
	if s.gauges != nil {
		errs = append(errs, s.gauges.Unregister())
	}
	if s.handler.feed != nil {
		s.handler.feed.Close()
	}
	if s.handler.store != nil {
		errs = append(errs, s.handler.store.Close())
	}
	return errors.Join(errs...)
}

func noHistory() error {
	return fault.Precondition("NO_HISTORY", "this curve service has no database, so it keeps no history and no snapshots").
		Fix("use a server with --server or a folder with --data-dir; a server itself needs --data-dir or --database-url")
}

// view returns the stored history.
func (h *handler) view(ctx context.Context) (*store.View, error) {
	if h.store == nil {
		return nil, noHistory()
	}
	view, err := h.store.View(ctx)
	return view, storeError(ctx, err)
}

// storeError tells the caller to try again after a failure of the database, whose details belong in the log.
func storeError(ctx context.Context, err error) error {
	if err == nil || len(fault.All(err)) > 0 {
		return err
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	slog.ErrorContext(ctx, "the curve database failed", "error", err)
	return status.Error(codes.Unavailable, "the curve service cannot use its database just now")
}
