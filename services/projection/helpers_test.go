package projection_test

import (
	"context"
	"errors"
	"io"
	"slices"
	"testing"

	"go.uber.org/goleak"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/services/curve" //nolint:depguard // The tests start the curve role, and reach it through its API.
	"github.com/npfval/npfval/services/internal/generate"
	"github.com/npfval/npfval/services/internal/rpcerror"
	"github.com/npfval/npfval/services/internal/server"
	"github.com/npfval/npfval/services/internal/wire"
	"github.com/npfval/npfval/services/projection"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m, goleak.IgnoreCurrent()) }

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func startWorker(tb testing.TB, config projection.Config) projectionv1.ProjectionServiceClient {
	tb.Helper()
	worker, err := projection.New(tb.Context(), config)
	check(tb, err)
	conn, stop := server.InProcess(worker.Register)
	tb.Cleanup(stop)
	return projectionv1.NewProjectionServiceClient(conn)
}

func snapshotOf(tb testing.TB, date string, market *curvev1.MarketInputs) *curvev1.Snapshot {
	tb.Helper()
	curves, err := curve.New(tb.Context(), curve.Config{})
	check(tb, err)
	defer curves.Close()
	conn, stop := server.InProcess(curves.Register)
	defer stop()
	snapshot, err := curvev1.NewCurveServiceClient(conn).CreateSnapshot(tb.Context(), &curvev1.CreateSnapshotRequest{Date: date, Market: market})
	check(tb, err)
	return snapshot
}

var yearEnd = calendar.MustParse("2024-12-31")

// madeUpFund returns a generated fund's setup, which asks for nothing yet, and its contracts.
func madeUpFund(tb testing.TB, o generate.Options) (*projectionv1.ProjectionSetup, []contract.Contract) {
	tb.Helper()
	o.Date, o.Seed = yearEnd, 1
	market := &curvev1.MarketInputs{ExchangeRateFiles: []*commonv1.File{generate.ExchangeRates(o)}}
	for _, code := range []currency.Code{currency.RUB, currency.USD, currency.CNY} {
		market.CurveFiles = append(market.CurveFiles, &curvev1.CurveFile{Currency: string(code), File: generate.Curve(o, code)})
	}
	b, err := generate.Basis(o)
	check(tb, err)
	return &projectionv1.ProjectionSetup{Snapshot: snapshotOf(tb, o.Date.String(), market), Basis: wire.BasisToProto(b)}, generate.Contracts(o)
}

func setupRequest(setup *projectionv1.ProjectionSetup) *projectionv1.ProjectRequest {
	return &projectionv1.ProjectRequest{Part: &projectionv1.ProjectRequest_Setup{Setup: setup}}
}

// requests returns a whole stream: the setup, and the contracts in batches.
func requests(setup *projectionv1.ProjectionSetup, contracts []contract.Contract, batchSize int) []*projectionv1.ProjectRequest {
	all := []*projectionv1.ProjectRequest{setupRequest(setup)}
	for batch := range slices.Chunk(contracts, batchSize) {
		all = append(all, &projectionv1.ProjectRequest{Part: &projectionv1.ProjectRequest_Batch{Batch: wire.ContractsToProto(batch, nil)}})
	}
	return all
}

// exchange sends the requests while it passes the responses to receive.
func exchange(
	ctx context.Context, client projectionv1.ProjectionServiceClient, all []*projectionv1.ProjectRequest, receive func(*projectionv1.ProjectResponse),
) error {
	stream, err := client.Project(ctx)
	if err != nil {
		return err
	}
	sent := make(chan struct{})
	go func() {
		defer close(sent)
		for _, request := range all {
			if stream.Send(request) != nil {
				return // Recv gives the cause.
			}
		}
		_ = stream.CloseSend()
	}()
	defer func() { <-sent }()
	for {
		response, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return rpcerror.FromStatus(err)
		}
		receive(response)
	}
}

type answers struct {
	values []*projectionv1.ValueBatch
	flows  []*projectionv1.FlowBatch
	totals *projectionv1.ProjectionTotals
}

func project(tb testing.TB, client projectionv1.ProjectionServiceClient, all []*projectionv1.ProjectRequest) (a answers, err error) {
	err = exchange(tb.Context(), client, all, func(response *projectionv1.ProjectResponse) {
		if a.totals != nil {
			tb.Error("a response came after the totals")
		}
		switch part := response.GetPart().(type) {
		case *projectionv1.ProjectResponse_Values:
			a.values = append(a.values, part.Values)
		case *projectionv1.ProjectResponse_Flows:
			a.flows = append(a.flows, part.Flows)
		case *projectionv1.ProjectResponse_Totals:
			a.totals = part.Totals
		}
	})
	return a, err
}
