// Package stored serves portfolios, bases and valuations that outlive the process.
//
// A valuation goes through the steps of package run, each as a job. A step first writes its blobs, under keys that no
// other attempt uses, and then records them in one transaction together with the jobs that follow. So a step
// either has happened, once, or has left only blobs that nothing names, which a later job deletes.
package stored

import (
	"context"
	"errors"
	"sync"

	"google.golang.org/grpc"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/aggregation/internal/blobs"
	"github.com/npfval/npfval/services/aggregation/internal/catalog"
	"github.com/npfval/npfval/services/aggregation/internal/jobs"
	"github.com/npfval/npfval/services/aggregation/internal/workers"
	"github.com/npfval/npfval/services/internal/database"
)

// Config says where and how things are kept.
type Config struct {
	DB    *database.DB
	Blobs *blobs.Store
	// Jobs.Shards is set by Open.
	Jobs jobs.Config
	// RetentionYears is how long a valuation that has succeeded is safe from deletion.
	RetentionYears int
	// OnDemand works no jobs until a valuation is watched.
	OnDemand bool

	Curves curvev1.CurveServiceClient
	Pool   *workers.Pool
}

// Service implements the services of the stored resources, and does their jobs.
type Service struct {
	aggregationv1.UnimplementedPortfolioServiceServer
	aggregationv1.UnimplementedBasisServiceServer
	aggregationv1.UnimplementedValuationServiceServer

	config  Config
	catalog *catalog.Catalog
	queue   *jobs.Queue
	seats   *seats
	changes signal
	metrics *metrics
	// watched is closed by the first watch.
	watched   chan struct{}
	noteWatch func()
	// draining ends when the process has been told to stop.
	draining context.Context
	drain    context.CancelFunc
}

// Open brings the tables up to date. Once it has succeeded, the service owns the database and the blob store.
func Open(ctx context.Context, config Config) (*Service, error) {
	s := &Service{config: config, seats: newSeats(config.Pool), watched: make(chan struct{})}
	s.noteWatch = sync.OnceFunc(func() { close(s.watched) })
	s.draining, s.drain = context.WithCancel(context.Background())
	config.Jobs.Shards = config.Pool.Ceiling() + 1
	var err error
	if s.catalog, err = catalog.Open(ctx, config.DB); err != nil {
		return nil, err
	}
	if s.queue, err = jobs.Open(ctx, config.DB, config.Jobs, handler{s}); err != nil {
		return nil, err
	}
	if s.metrics, err = newMetrics(s.catalog); err != nil {
		return nil, err
	}
	return s, nil
}

// Register implements server.Role.
func (s *Service) Register(registrar grpc.ServiceRegistrar) {
	for _, service := range services {
		registrar.RegisterService(service, s)
	}
}

// Run implements server.Role.
func (s *Service) Run(ctx context.Context) error {
	defer context.AfterFunc(ctx, s.drain)()
	if s.config.OnDemand {
		select {
		case <-s.watched:
		case <-ctx.Done():
			return nil
		}
	}
	return s.queue.Run(ctx)
}

// Ready implements server.Role.
func (s *Service) Ready(ctx context.Context) error {
	return errors.Join(s.config.DB.Ping(ctx), s.config.Blobs.Ping(ctx))
}

// Close implements server.Role.
func (s *Service) Close() error {
	s.drain()
	return errors.Join(s.metrics.backlog.Unregister(), s.config.Blobs.Close(), s.config.DB.Close())
}
