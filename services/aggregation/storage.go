package aggregation

import (
	"context"

	"google.golang.org/grpc"

	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/aggregation/internal/workers"
	"github.com/npfval/npfval/services/internal/server"
)

// StorageConfig says where stored valuations are kept.
type StorageConfig struct{ DataDir, DatabaseURL string }

type idle struct{}

func (idle) Register(grpc.ServiceRegistrar) {}
func (idle) Run(ctx context.Context) error  { <-ctx.Done(); return nil }
func (idle) Ready(context.Context) error    { return nil }
func (idle) Close() error                   { return nil }

func openStorage(context.Context, StorageConfig, curvev1.CurveServiceClient, *workers.Pool) (server.Role, error) {
	return idle{}, nil
}
