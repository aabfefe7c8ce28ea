package curves_test

import (
	"slices"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/health/grpc_health_v1"

	"github.com/npfval/npfval/e2e/internal/harness"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
)

// BenchmarkRates loads a server in a process of its own, on SQLite, with one caller and with sixteen. Each iteration times
// a burst of health checks, of queries for one term and of queries for 1,200, one after another so that all three meet
// the same noise. The figures are medians over the iterations.
//
// The targets are rate/health of at least 0.7, and 1200-terms/1-term of under 20.
func BenchmarkRates(b *testing.B) {
	server := harness.Serve(b, "--data-dir", b.TempDir())
	server.ImportExampleCurve()
	conn := server.Dial()
	health, curves := grpc_health_v1.NewHealthClient(conn), curvev1.NewCurveServiceClient(conn)
	check := func() error {
		_, err := health.Check(b.Context(), &grpc_health_v1.HealthCheckRequest{})
		return err
	}
	query := func(terms int32) func() error {
		request := &curvev1.QueryRatesRequest{Currency: "RUB", Date: harness.ExampleDate}
		for term := range terms {
			request.Months = append(request.Months, term+1)
		}
		return func() error {
			_, err := curves.QueryRates(b.Context(), request)
			return err
		}
	}
	for _, load := range []struct {
		name    string
		callers int
	}{{"one caller", 1}, {"sixteen callers", 16}} {
		b.Run(load.name, func(b *testing.B) {
			var perSecond, againstHealth, manyAgainstOne []float64
			for b.Loop() {
				ofHealth, ofOne := throughput(b, load.callers, 1600, check), throughput(b, load.callers, 1600, query(1))
				ofMany := throughput(b, load.callers, 160, query(1200))
				perSecond, againstHealth, manyAgainstOne = append(perSecond, ofOne), append(againstHealth, ofOne/ofHealth), append(manyAgainstOne, ofOne/ofMany)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(perSecond), "queries/s")
			b.ReportMetric(median(againstHealth), "rate/health")
			b.ReportMetric(median(manyAgainstOne), "1200-terms/1-term")
		})
	}
}

// throughput returns the calls a second that some callers achieve between them.
func throughput(b *testing.B, callers, calls int, call func() error) float64 {
	b.Helper()
	var group errgroup.Group
	start := time.Now()
	for range callers {
		group.Go(func() (err error) {
			for i := 0; i < calls/callers && err == nil; i++ {
				err = call()
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		b.Fatal(err)
	}
	return float64(calls) / time.Since(start).Seconds()
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
