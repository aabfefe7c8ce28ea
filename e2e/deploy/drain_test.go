package deploy

import (
	"net/http"
	"strings"
	"syscall"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// startValuing leaves a valuation open on a server that is known to be working on it.
func startValuing(t *testing.T, s *harness.Server) aggregationv1.AggregationService_ValueClient {
	t.Helper()
	s.ImportExampleCurve()
	stream, err := aggregationv1.NewAggregationServiceClient(s.Dial()).Value(t.Context())
	check(t, err)
	register := harness.Register("contracts.csv", harness.Read(t, harness.Root(t, harness.ExampleContracts)))
	check(t, stream.Send(&aggregationv1.ValueRequest{Spec: harness.ExampleSpec(t), Chunks: register}))
	harness.Eventually(t, "the valuation to start", func() bool { return s.Metric("npfval_rpc_duration_seconds_count", "/CreateSnapshot") > 0 })
	return stream
}

func lastOutcome(stream aggregationv1.AggregationService_ValueClient) (*aggregationv1.Outcome, error) {
	for {
		if response, err := stream.Recv(); err != nil || response.GetOutcome() != nil {
			return response.GetOutcome(), err
		}
	}
}

func TestSIGTERMLetsAValuationFinish(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, "--data-dir", t.TempDir(), "--drain-timeout", "1h")
	stream := startValuing(t, s)
	health, err := grpc_health_v1.NewHealthClient(s.Dial()).Watch(t.Context(), &grpc_health_v1.HealthCheckRequest{})
	check(t, err)
	_, err = health.Recv()
	check(t, err)

	s.Signal(syscall.SIGTERM)
	// The watch of health ends, and so does not hold the server up.
	for err == nil {
		_, err = health.Recv()
	}
	check(t, stream.CloseSend())
	outcome, err := lastOutcome(stream)
	if want := harness.ExampleTotal(t); outcome.GetResult().GetTotal() != want || s.Wait() != 0 {
		t.Errorf("got %v, %v and the exit status %d; want %s", outcome.GetResult().GetTotal(), err, s.Wait(), want)
	}
}

func TestTheDrainTimeoutCutsCallsOff(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, "--data-dir", t.TempDir(), "--drain-timeout", "50ms")
	stream := startValuing(t, s)
	if code := s.Stop(); code != 0 || !strings.Contains(s.Log(), "cut off") {
		t.Errorf("got the exit status %d", code)
	}
	if _, err := lastOutcome(stream); status.Code(err) != codes.Unavailable {
		t.Errorf("got %v", err)
	}
}

func TestAStoppingServerIsNotReadyButStillAnswers(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, "--data-dir", t.TempDir(), "--drain-delay", "1h")
	s.Signal(syscall.SIGTERM)
	harness.Eventually(t, "the server to be not ready", func() bool { return s.Get("/readyz").Status == http.StatusServiceUnavailable })
	for _, path := range []string{"/healthz", "/v1/valuations"} {
		if got := s.Get(path); got.Status != http.StatusOK {
			t.Errorf("%s: got %d %s", path, got.Status, got.Body)
		}
	}
}
