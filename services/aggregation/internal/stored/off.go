package stored

import (
	"context"
	"slices"

	"google.golang.org/grpc"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/internal/server"
)

var services = []*grpc.ServiceDesc{
	&aggregationv1.PortfolioService_ServiceDesc, &aggregationv1.BasisService_ServiceDesc, &aggregationv1.ValuationService_ServiceDesc,
}

var errNoStorage = fault.Precondition("NO_STORAGE", "nothing is stored here").
	Fix("give --data-dir, or --database-url and --blob-url, to the process that runs the aggregation service")

// Off is the role of a process that stores nothing. Every call is told how to change that.
type Off struct{ server.Idle }

// Register implements server.Role.
func (Off) Register(registrar grpc.ServiceRegistrar) {
	for _, service := range services {
		refusing := *service
		refusing.Methods, refusing.Streams = slices.Clone(service.Methods), slices.Clone(service.Streams)
		for i := range refusing.Methods {
			refusing.Methods[i].Handler = func(any, context.Context, func(any) error, grpc.UnaryServerInterceptor) (any, error) {
				return nil, errNoStorage
			}
		}
		for i := range refusing.Streams {
			refusing.Streams[i].Handler = func(any, grpc.ServerStream) error { return errNoStorage }
		}
		registrar.RegisterService(&refusing, nil)
	}
}
