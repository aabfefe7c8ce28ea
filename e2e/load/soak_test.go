package load

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/metadata"

	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// What a server may gain over a soak without having a leak: buffers and pools settle at different sizes.
const (
	goroutineSlack = 5
	heapSlack      = 1.25
)

// BenchmarkSoak repeats a round of every kind of call, the failing and the abandoned included, and fails if the server's
// goroutines or live heap grow. It compares the least of each in the second quarter of the rounds with that in the last.
func BenchmarkSoak(b *testing.B) {
	s := start(b)
	value, conns := s.generate(b, 20_000), s.clients(b, 20)
	register := string(harness.Read(b, harness.Root(b, harness.ExampleContracts)))
	bearer := harness.Bearer(s.token)
	round := func(n int) {
		harness.MustRun(b, value...)
		name := s.ValueStored([]byte(strings.Replace(register, "OPS-001", fmt.Sprint("OPS-001-", n), 1)), bearer).GetName()
		for range 5 {
			for want, got := range map[int]harness.Response{
				http.StatusOK:           s.Get("/v1/"+name+"/contracts.csv", bearer),
				http.StatusNotFound:     s.Get(fmt.Sprint("/v1/valuations/", n), bearer),
				http.StatusBadRequest:   s.Post("/v1/fund:value", `{"spec": {}} {"unknown": 1}`, bearer),
				http.StatusUnauthorized: s.Get("/v1/valuations", harness.Bearer(fmt.Sprint("wrong", n))),
			} {
				if got.Status != want {
					b.Fatalf("got %d %s, want %d", got.Status, got.Body, want)
				}
			}
			s.abandon(b, register)
		}
	}

	for b.Loop() {
		var goroutines, heap []float64
		end := time.Now().Add(time.Duration(size(b, "NPFVAL_BENCH_SOAK_SECONDS", 120)) * time.Second)
		for n := 0; n < 8 || time.Now().Before(end); n++ {
			s.drive(b, conns, queryRates, 5*time.Millisecond, func() { round(n) })
			goroutines, heap = append(goroutines, s.Metric("go_goroutines")), append(heap, s.Metric("go_gc_heap_live_bytes"))
		}
		quarter := len(heap) / 4
		early := func(samples []float64) float64 { return slices.Min(samples[quarter : 2*quarter]) }
		late := func(samples []float64) float64 { return slices.Min(samples[3*quarter:]) }
		b.ReportMetric(float64(len(heap)), "rounds")
		b.ReportMetric(late(goroutines)-early(goroutines), "goroutines-gained")
		b.ReportMetric(late(heap)/early(heap), "late-heap/early-heap")
		b.ReportMetric(late(heap)/(1<<20), "late-heap-MiB")
		if late(goroutines) > early(goroutines)+goroutineSlack || !(late(heap) <= early(heap)*heapSlack) {
			b.Errorf("the server grows:\ngoroutines %v\nlive heap %v", goroutines, heap)
		}
	}
}

// abandon starts a valuation on a connection of its own, and hangs up half way.
func (s site) abandon(b *testing.B, register string) {
	b.Helper()
	conn := s.Dial()
	defer conn.Close()
	ctx, cancel := context.WithCancel(metadata.AppendToOutgoingContext(b.Context(), "authorization", "Bearer "+s.token))
	defer cancel()
	stream, err := aggregationv1.NewAggregationServiceClient(conn).Value(ctx)
	if err == nil {
		err = stream.Send(&aggregationv1.ValueRequest{Spec: harness.ExampleSpec(b), Chunks: harness.Register("contracts.csv", []byte(register))})
	}
	if err == nil {
		// An answer on the same connection shows that the message has arrived.
		err = checkHealth(ctx, conn)
	}
	if err != nil {
		b.Fatal(err)
	}
}
