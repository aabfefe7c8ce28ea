package server

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/telemetry"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// portfolios acts on the name that it is asked for.
type portfolios struct {
	aggregationv1.UnimplementedPortfolioServiceServer
}

func (p portfolios) register(r grpc.ServiceRegistrar) {
	aggregationv1.RegisterPortfolioServiceServer(r, p)
}

func (portfolios) GetPortfolio(ctx context.Context, request *aggregationv1.GetPortfolioRequest) (*aggregationv1.Portfolio, error) {
	switch request.GetName() {
	case "panic":
		panic("contract C-42")
	case "portfolios/C-42":
		return nil, fault.NotFound("NO_PORTFOLIO", "there is no %s", request.GetName())
	}
	return &aggregationv1.Portfolio{Creator: auth.Subject(ctx)}, nil
}

func (portfolios) CreatePortfolio(stream aggregationv1.PortfolioService_CreatePortfolioServer) error {
	for {
		if _, err := stream.Recv(); err == io.EOF { //nolint:errorlint // gRPC returns it bare.
			return stream.SendAndClose(&aggregationv1.Portfolio{Name: "portfolios/new"})
		} else if err != nil {
			return fault.Invalid("UNREADABLE_FILE", "%v", err)
		}
	}
}

func serve(t *testing.T, interceptors ...interceptor) aggregationv1.PortfolioServiceClient {
	conn, stop := inMemory(portfolios{}.register, interceptors)
	t.Cleanup(stop)
	return aggregationv1.NewPortfolioServiceClient(conn)
}

func get(ctx context.Context, client aggregationv1.PortfolioServiceClient, name string) error {
	_, err := client.GetPortfolio(ctx, &aggregationv1.GetPortfolioRequest{Name: name})
	return err
}

func upload(ctx context.Context, client aggregationv1.PortfolioServiceClient, sizes ...int) error {
	stream, err := client.CreatePortfolio(ctx)
	if err != nil {
		return err
	}
	for _, size := range sizes {
		if stream.Send(&aggregationv1.CreatePortfolioRequest{Chunks: []*aggregationv1.FileChunk{{Content: make([]byte, size)}}}) != nil {
			break
		}
	}
	_, err = stream.CloseAndRecv()
	return err
}

func expect(t *testing.T, what string, err error, want codes.Code) {
	t.Helper()
	if status.Code(err) != want {
		t.Errorf("%s: got %v, want %v", what, err, want)
	}
}

func TestFaultsAndPanicsBecomeStatuses(t *testing.T) {
	var log bytes.Buffer
	defer slog.SetDefault(slog.Default())
	slog.SetDefault(telemetry.NewLogger(&log, slog.LevelInfo))
	client := serve(t, trust)

	expect(t, "fault", get(t.Context(), client, "portfolios/C-42"), codes.NotFound)
	expect(t, "panic", get(t.Context(), client, "panic"), codes.Internal)
	expect(t, "after the panic", get(t.Context(), client, "portfolios/a"), codes.OK)
	if !strings.Contains(log.String(), "GetPortfolio") || strings.Contains(log.String(), "C-42") {
		t.Errorf("the log must have the stack and not the value: %s", &log)
	}
}

func TestMessageSize(t *testing.T) {
	client := serve(t, trust)
	expect(t, "just under", upload(t.Context(), client, LargestMessage-16), codes.OK)
	expect(t, "over", upload(t.Context(), client, LargestMessage), codes.ResourceExhausted)
}

func limited(t *testing.T, limits Limits) aggregationv1.PortfolioServiceClient {
	l, err := newLimiter(limits)
	if err != nil {
		t.Fatal(err)
	}
	named := func(ctx context.Context, call *callInfo, next func(context.Context) error) error {
		call.subject = incoming{ctx}.Get("subject")
		return next(ctx)
	}
	return serve(t, named, l.intercept)
}

func TestConcurrencyLimits(t *testing.T) {
	for _, c := range []struct {
		limits Limits
		read   codes.Code
	}{{Limits{Calls: 1}, codes.ResourceExhausted}, {Limits{Uploads: 1}, codes.OK}} {
		synctest.Test(t, func(t *testing.T) {
			client := limited(t, c.limits)
			held, err := client.CreatePortfolio(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			synctest.Wait()
			expect(t, "a second upload", upload(t.Context(), client), codes.ResourceExhausted)
			expect(t, "a read", get(t.Context(), client, ""), c.read)
			_, err = held.CloseAndRecv()
			expect(t, "the first upload", err, codes.OK)
			expect(t, "an upload after it", upload(t.Context(), client), codes.OK)
		})
	}
}

func TestUploadSizeLimit(t *testing.T) {
	client := limited(t, Limits{UploadBytes: 1000})
	expect(t, "under", upload(t.Context(), client, 400, 400), codes.OK)
	expect(t, "over", upload(t.Context(), client, 400, 400, 400), codes.ResourceExhausted)
}

func TestRateLimitIsPerSubject(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client := limited(t, Limits{Rate: 2})
		call := func(subject string) error {
			return get(metadata.AppendToOutgoingContext(t.Context(), "subject", subject), client, "")
		}
		expect(t, "first", call("a"), codes.OK)
		expect(t, "second", call("a"), codes.OK)
		expect(t, "third", call("a"), codes.ResourceExhausted)
		expect(t, "another subject", call("b"), codes.OK)
		time.Sleep(time.Second / 2)
		expect(t, "later", call("a"), codes.OK)
	})
}

func TestAuditNamesOnlyStoredThings(t *testing.T) {
	var log bytes.Buffer
	client := serve(t, audit(telemetry.NewLogger(&log, slog.LevelInfo)), authorize(nil))
	for want, call := range map[string]func() error{
		`"code":"OK","peer":"","resources":["portfolios/a"]}`:   func() error { return get(t.Context(), client, "portfolios/a/contracts/C-42") },
		`"code":"NotFound","peer":"","reason":"NO_PORTFOLIO"}`:  func() error { return get(t.Context(), client, "portfolios/C-42") },
		`"code":"OK","peer":"","resources":["portfolios/new"]}`: func() error { return upload(t.Context(), client, 1) },
	} {
		log.Reset()
		err := call()
		if !strings.Contains(log.String(), want) || !strings.Contains(log.String(), `"subject":"anonymous"`) {
			t.Errorf("got %s after %v, want %s", &log, err, want)
		}
	}
}

func TestAServiceWithoutTokensRefusesAGatewayWithThem(t *testing.T) {
	client := serve(t, authorize(nil))
	expect(t, "anonymous", get(OnBehalf(auth.With(t.Context(), auth.Anonymous)), client, ""), codes.OK)
	expect(t, "checked", get(OnBehalf(auth.With(t.Context(), &auth.Identity{Subject: "a"})), client, ""), codes.FailedPrecondition)
}

func TestAMethodWithoutARoleIsRefused(t *testing.T) {
	err := authorize(nil)(t.Context(), &callInfo{method: describe("npfval.v1.Unknown", "Method")}, func(context.Context) error { return nil })
	expect(t, "no role", err, codes.PermissionDenied)
}

func TestIsLoopback(t *testing.T) {
	for address, want := range map[string]bool{
		"127.0.0.1:80": true, "127.8.0.1:0": true, "[::1]:80": true, "localhost:80": true, "dns:///localhost:80": true, "unix:/run/a": true,
		":80": false, "0.0.0.0:80": false, "[::]:80": false, "192.0.2.1:80": false, "localhost.example:80": false,
		"127.0.0.1.example:80": false, "dns://127.0.0.1:53/curve:80": false, "localhost": false, "": false,
	} {
		if got := IsLoopback(address); got != want {
			t.Errorf("%q: got %v", address, got)
		}
	}
}
