package stored

import (
	"context"
	"slices"

	"google.golang.org/grpc"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/internal/server"
)

// addServices adds the three services, with around wrapped about the handler of every method.
func addServices(registrar grpc.ServiceRegistrar, s *Service, around func(handle func() error) error) {
	for _, service := range []grpc.ServiceDesc{
		aggregationv1.PortfolioService_ServiceDesc, aggregationv1.BasisService_ServiceDesc, aggregationv1.ValuationService_ServiceDesc,
	} {
		service.Methods, service.Streams = slices.Clone(service.Methods), slices.Clone(service.Streams)
		for i, method := range service.Methods {
			service.Methods[i].Handler = func(target any, ctx context.Context, decode func(any) error, outer grpc.UnaryServerInterceptor) (any, error) { //nolint:revive // gRPC sets the order.
				return method.Handler(target, ctx, decode, inside(outer, around))
			}
		}
		for i, stream := range service.Streams {
			service.Streams[i].Handler = func(target any, call grpc.ServerStream) error {
				return around(func() error { return stream.Handler(target, call) })
			}
		}
		registrar.RegisterService(&service, s)
	}
}

// inside puts around between the server's interceptor and the handler.
func inside(outer grpc.UnaryServerInterceptor, around func(func() error) error) grpc.UnaryServerInterceptor {
	return func(ctx context.Context, request any, info *grpc.UnaryServerInfo, handler grpc.UnaryHandler) (any, error) {
		return outer(ctx, request, info, func(ctx context.Context, request any) (response any, err error) {
			err = around(func() (err error) {
				response, err = handler(ctx, request)
				return err
			})
			return response, err
		})
	}
}

// Off is the role of a process that stores nothing. Every call is told how to change that.
type Off struct{ server.Idle }

// Register implements server.Role.
func (Off) Register(registrar grpc.ServiceRegistrar) {
	addServices(registrar, &Service{}, func(func() error) error {
		return fault.Precondition("NO_STORAGE", "nothing is stored here").
			Fix("give --data-dir, or --database-url and --blob-url, to the process that runs the aggregation service")
	})
}
