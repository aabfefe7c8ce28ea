package backend

import (
	"context"

	"google.golang.org/grpc"

	"github.com/npfval/npfval/pkg/fault"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/internal/server"
)

// OpenPinned starts the services in this process, with one market snapshot in place of the curve service.
func OpenPinned(ctx context.Context, snapshot *curvev1.Snapshot) (*Conn, error) {
	return startWith(ctx, pinnedMarket{snapshot: snapshot}, "")
}

// pinnedMarket is a curve role with only the one method that a valuation calls.
type pinnedMarket struct {
	server.Idle
	curvev1.UnimplementedCurveServiceServer
	snapshot *curvev1.Snapshot
}

func (m pinnedMarket) Register(registrar grpc.ServiceRegistrar) {
	curvev1.RegisterCurveServiceServer(registrar, m)
}

func (m pinnedMarket) CreateSnapshot(_ context.Context, request *curvev1.CreateSnapshotRequest) (*curvev1.Snapshot, error) {
	if request.GetDate() != m.snapshot.GetDate() {
		return nil, fault.Precondition("OTHER_DATE", "the market snapshot is that of %s", m.snapshot.GetDate()).Field("date", request.GetDate())
	}
	return m.snapshot, nil
}
