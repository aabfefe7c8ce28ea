package gateway

import (
	"context"
	"errors"

	"github.com/grpc-ecosystem/grpc-gateway/v2/runtime"
	"google.golang.org/grpc"

	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
)

// addServiceRoutes adds the routes of proto/http.
func addServiceRoutes(ctx context.Context, mux *runtime.ServeMux, conn grpc.ClientConnInterface) error {
	return errors.Join(
		curvev1.RegisterCurveServiceHandlerClient(ctx, mux, curvev1.NewCurveServiceClient(conn)),
	)
}
