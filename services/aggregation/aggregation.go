// Package aggregation is the role that values a fund: it cuts a register into shards, has the projection workers value them,
// and sums the result. It also keeps stored valuations, and serves the solvency work that follows from one.
package aggregation

import (
	"context"
	"errors"
	"time"

	"google.golang.org/grpc"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/aggregation/internal/fees"
	"github.com/npfval/npfval/services/aggregation/internal/oneshot"
	"github.com/npfval/npfval/services/aggregation/internal/solvency"
	"github.com/npfval/npfval/services/aggregation/internal/studies"
	"github.com/npfval/npfval/services/aggregation/internal/workers"
	"github.com/npfval/npfval/services/internal/server"
)

// Config says where the other roles are and what is stored.
type Config struct {
	Curves curvev1.CurveServiceClient
	// Projection is the worker of this process. It is used when there are no ProjectionAddrs.
	Projection grpc.ClientConnInterface
	// ProjectionAddrs holds HOST:PORT addresses and dns:/// targets, which are dialled with DialOptions.
	ProjectionAddrs []string
	DialOptions     []grpc.DialOption
	// ShardTimeout is the deadline of one attempt at a shard; ten minutes if zero.
	ShardTimeout time.Duration
	Storage      StorageConfig
}

// Service is the aggregation role.
type Service struct {
	curves  curvev1.CurveServiceClient
	pool    *workers.Pool
	storage server.Role
}

// New returns the role. It does not wait for the other roles to answer.
func New(ctx context.Context, config Config) (*Service, error) {
	pool, err := workers.New(workers.Config{
		Local: config.Projection, Addrs: config.ProjectionAddrs, DialOptions: config.DialOptions, Timeout: config.ShardTimeout,
	})
	if err != nil {
		return nil, err
	}
	storage, err := openStorage(ctx, config.Storage, config.Curves, pool)
	if err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	return &Service{curves: config.Curves, pool: pool, storage: storage}, nil
}

// Register adds the role's gRPC services.
func (s *Service) Register(registrar grpc.ServiceRegistrar) {
	aggregationv1.RegisterAggregationServiceServer(registrar, oneshot.New(s.curves, s.pool))
	fees.Register(registrar)
	studies.Register(registrar)
	solvency.Register(registrar, s.curves, s.pool)
	s.storage.Register(registrar)
}

// Run works on stored valuations until ctx ends.
func (s *Service) Run(ctx context.Context) error { return s.storage.Run(ctx) }

// Ready returns why the role cannot serve just now, or nil.
func (s *Service) Ready(ctx context.Context) error { return s.storage.Ready(ctx) }

// Close releases the store and the connections to the workers.
func (s *Service) Close() error { return errors.Join(s.storage.Close(), s.pool.Close()) }
