// Package load holds the benchmarks of a whole server under load. It checks tokens and counts calls, as in production.
package load

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"

	"github.com/npfval/npfval/e2e/internal/harness"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
)

const rateClients = 200

// site is a server with the example's curve.
type site struct {
	*harness.Server
	token string
}

func start(b *testing.B) site {
	b.Helper()
	tokens := filepath.Join(b.TempDir(), "tokens.yaml")
	token := harness.Token(b, tokens, "load", harness.Roles...)
	s := site{harness.Serve(b, "--data-dir", b.TempDir(), "--tokens-file", tokens, "--rate-limit", "1e9"), token}
	s.ImportExampleCurve("--token", token)
	return s
}

// generate writes a made-up fund, and returns the arguments that value it on the site.
func (s site) generate(b *testing.B, contracts int) []string {
	b.Helper()
	dir := b.TempDir()
	harness.MustRun(b, "generate", "--contracts", strconv.Itoa(contracts), "--seed", "1", "--date", harness.ExampleDate, "--out", dir)
	return []string{
		"value", "--server", s.GRPCAddr, "--token", s.token, "--format", "json", "--date", harness.ExampleDate,
		"--basis", filepath.Join(dir, "basis.yaml"), "--contracts", filepath.Join(dir, "contracts.csv"),
	}
}

// size returns the number in a variable, or else the usual one.
func size(b *testing.B, variable string, usual int) int {
	b.Helper()
	text := os.Getenv(variable)
	if text == "" {
		return usual
	}
	n, err := strconv.Atoi(text)
	if err != nil {
		b.Fatalf("%s: %v", variable, err)
	}
	return n
}

type call func(context.Context, *grpc.ClientConn) error

func queryRates(ctx context.Context, conn *grpc.ClientConn) error {
	request := &curvev1.QueryRatesRequest{Currency: "RUB", Date: harness.ExampleDate, Months: []int32{12}}
	response, err := curvev1.NewCurveServiceClient(conn).QueryRates(ctx, request)
	if err == nil && (len(response.GetRates()) != 1 || response.GetRates()[0].GetRate() <= 0) {
		return fmt.Errorf("a wrong answer: %v", response)
	}
	return err
}

func checkHealth(ctx context.Context, conn *grpc.ClientConn) error {
	_, err := grpc_health_v1.NewHealthClient(conn).Check(ctx, &grpc_health_v1.HealthCheckRequest{})
	return err
}

// clients opens a connection for each client, and warms it.
func (s site) clients(b *testing.B, n int) []*grpc.ClientConn {
	b.Helper()
	conns := make([]*grpc.ClientConn, n)
	for i := range conns {
		conns[i] = s.Dial()
		if err := checkHealth(b.Context(), conns[i]); err != nil {
			b.Fatal(err)
		}
	}
	return conns
}

// drive has each client call, pause and call again for as long as meanwhile runs, and returns the sorted latencies.
// Any error fails the benchmark.
func (s site) drive(b *testing.B, conns []*grpc.ClientConn, c call, pause time.Duration, meanwhile func()) []time.Duration {
	b.Helper()
	ctx := metadata.AppendToOutgoingContext(b.Context(), "authorization", "Bearer "+s.token)
	running, stop := context.WithCancel(ctx)
	defer stop()
	latencies := make([][]time.Duration, len(conns))
	var clients sync.WaitGroup
	for i, conn := range conns {
		clients.Go(func() {
			time.Sleep(pause * time.Duration(i) / time.Duration(len(conns)))
			for ; running.Err() == nil; time.Sleep(pause) {
				start := time.Now()
				if err := c(ctx, conn); err != nil {
					b.Error(err)
					return
				}
				latencies[i] = append(latencies[i], time.Since(start))
			}
		})
	}
	meanwhile()
	stop()
	clients.Wait()
	return slices.Sorted(slices.Values(slices.Concat(latencies...)))
}

func milliseconds(sorted []time.Duration, quantile float64) float64 {
	return sorted[int(quantile*float64(len(sorted)-1))].Seconds() * 1000
}

// BenchmarkRatesDuringValuation has 200 clients ask for rates, on an idle server and then while it values a large fund:
// once with a pause of 100 ms between calls, and once flat out.
func BenchmarkRatesDuringValuation(b *testing.B) {
	s := start(b)
	contracts := size(b, "NPFVAL_BENCH_CONTRACTS", 2_000_000)
	value, conns := s.generate(b, contracts), s.clients(b, rateClients)
	for _, pause := range []time.Duration{100 * time.Millisecond, 0} {
		b.Run("pause="+pause.String(), func(b *testing.B) {
			for b.Loop() {
				idle := s.drive(b, conns, queryRates, pause, func() { time.Sleep(3 * time.Second) })
				began := time.Now()
				// A new shard size keeps the server from answering with an earlier valuation.
				busy := s.drive(b, conns, queryRates, pause, func() {
					harness.MustRun(b, append(value, "--shard-size", strconv.Itoa(65536-int(pause.Milliseconds())))...).Total(b)
				})
				seconds := time.Since(began).Seconds()
				b.ReportMetric(milliseconds(idle, 0.99), "idle-p99-ms")
				b.ReportMetric(milliseconds(busy, 0.5), "busy-p50-ms")
				b.ReportMetric(milliseconds(busy, 0.99), "busy-p99-ms")
				b.ReportMetric(float64(len(busy))/seconds, "busy-queries/s")
				b.ReportMetric(float64(contracts)/seconds, "contracts/s")
			}
		})
	}
}

// BenchmarkRatesAgainstHealth compares a rate query, which has its token checked and is limited, with the least that gRPC can do.
func BenchmarkRatesAgainstHealth(b *testing.B) {
	s := start(b)
	conns := slices.Repeat(s.clients(b, 4), 16)
	for b.Loop() {
		// Short turns share the machine's noise evenly.
		var rates, health int
		turn := func() { time.Sleep(250 * time.Millisecond) }
		for range 16 {
			health += len(s.drive(b, conns, checkHealth, 0, turn))
			rates += len(s.drive(b, conns, queryRates, 0, turn))
		}
		b.ReportMetric(float64(rates)/float64(health), "rates/health")
	}
}
