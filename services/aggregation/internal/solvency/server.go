// Package solvency serves SolvencyService.
package solvency

import (
	"context"

	"google.golang.org/grpc"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/services/aggregation/internal/run"
	"github.com/npfval/npfval/services/aggregation/internal/workers"
)

type server struct {
	solvencyv1.UnimplementedSolvencyServiceServer
	curves curvev1.CurveServiceClient
	pool   *workers.Pool
}

// Register adds SolvencyService to a server.
func Register(registrar grpc.ServiceRegistrar, curves curvev1.CurveServiceClient, pool *workers.Pool) {
	solvencyv1.RegisterSolvencyServiceServer(registrar, &server{curves: curves, pool: pool})
}

// pin is run.Pin for the methods that choose their own scenarios.
func (s *server) pin(ctx context.Context, spec *aggregationv1.ValuationSpec) (*aggregationv1.Plan, error) {
	if len(spec.GetScenarios()) > 0 || spec.GetScenarioFiles() != nil {
		return nil, errNotTaken.Field("spec.scenarios", "")
	}
	return run.Pin(ctx, s.curves, spec)
}

var errNotTaken = fault.Invalid("SCENARIOS_NOT_SUPPORTED", "this method takes none").Fix("leave them out, or call AggregationService.Value")
