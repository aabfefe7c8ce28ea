package client_test

import (
	"context"
	"net"
	"slices"
	"sync/atomic"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/client"
	"github.com/npfval/npfval/pkg/currency"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
)

// flaky is unavailable on its first call. Then it answers a token's holder with the terms that were asked for.
type flaky struct {
	curvev1.UnimplementedCurveServiceServer

	calls atomic.Int32
}

func (f *flaky) QueryRates(ctx context.Context, request *curvev1.QueryRatesRequest) (*curvev1.QueryRatesResponse, error) {
	if f.calls.Add(1) == 1 {
		return nil, status.Error(codes.Unavailable, "restarting")
	}
	if !slices.Equal(metadata.ValueFromIncomingContext(ctx, "authorization"), []string{"Bearer made-up"}) {
		return nil, status.Error(codes.Unauthenticated, "no token")
	}
	reply := &curvev1.QueryRatesResponse{}
	for _, months := range request.GetMonths() {
		reply.Rates = append(reply.Rates, &curvev1.DiscountRate{Months: months})
	}
	return reply, nil
}

func ask(t *testing.T, service *flaky, config client.Config) (*curvev1.QueryRatesResponse, error) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	server := grpc.NewServer()
	curvev1.RegisterCurveServiceServer(server, service)
	go server.Serve(listener) //nolint:errcheck // It fails only by being stopped.
	defer server.Stop()
	c, err := client.New(listener.Addr().String(), config)
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	return c.Rates(t.Context(), currency.RUB, calendar.MustParse("2024-12-31"), 12)
}

func TestACallCarriesTheTokenAndOutlastsARestart(t *testing.T) {
	reply, err := ask(t, &flaky{}, client.Config{Token: "made-up", Plaintext: true})
	if err != nil || reply.GetRates()[0].GetMonths() != 12 {
		t.Errorf("got %v, %v", reply, err)
	}
}

func TestATokenIsNotSentInTheClearUnasked(t *testing.T) {
	service := &flaky{}
	if _, err := ask(t, service, client.Config{Token: "made-up"}); status.Code(err) != codes.Unavailable || service.calls.Load() != 0 {
		t.Errorf("got %v after %d calls to a server without TLS", err, service.calls.Load())
	}
}
