package gateway

import (
	"context"
	"errors"

	"github.com/grpc-ecosystem/grpc-gateway/v2/runtime"
	"google.golang.org/grpc"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	feev1 "github.com/npfval/npfval/pkg/gen/npfval/fee/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	studyv1 "github.com/npfval/npfval/pkg/gen/npfval/study/v1"
)

// addServiceRoutes adds the routes of proto/http.yaml.
func addServiceRoutes(ctx context.Context, mux *runtime.ServeMux, conn grpc.ClientConnInterface) error {
	return errors.Join(
		aggregationv1.RegisterAggregationServiceHandlerClient(ctx, mux, aggregationv1.NewAggregationServiceClient(conn)),
		aggregationv1.RegisterBasisServiceHandlerClient(ctx, mux, aggregationv1.NewBasisServiceClient(conn)),
		aggregationv1.RegisterPortfolioServiceHandlerClient(ctx, mux, aggregationv1.NewPortfolioServiceClient(conn)),
		aggregationv1.RegisterValuationServiceHandlerClient(ctx, mux, aggregationv1.NewValuationServiceClient(conn)),
		curvev1.RegisterCurveServiceHandlerClient(ctx, mux, curvev1.NewCurveServiceClient(conn)),
		feev1.RegisterFeeServiceHandlerClient(ctx, mux, feev1.NewFeeServiceClient(conn)),
		projectionv1.RegisterProjectionServiceHandlerClient(ctx, mux, projectionv1.NewProjectionServiceClient(conn)),
		solvencyv1.RegisterSolvencyServiceHandlerClient(ctx, mux, solvencyv1.NewSolvencyServiceClient(conn)),
		studyv1.RegisterStudyServiceHandlerClient(ctx, mux, studyv1.NewStudyServiceClient(conn)),
	)
}
