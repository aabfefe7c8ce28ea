package faults

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/npfval/npfval/e2e/internal/cluster"
	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

var benchContracts = flag.Int("contracts", 1_000_000, "the size of the register in the benchmarks")

// BenchmarkStoredRun compares `npfval value --server`, upload included, with the same command on its own.
func BenchmarkStoredRun(b *testing.B) {
	fund := cluster.Generate(b, *benchContracts)
	var oneShot, stored time.Duration
	var serverPeak, clientPeak int64
	for b.Loop() {
		want, wall, _ := timeValue(b, fund, "--format", "json")
		oneShot += wall
		dir := b.TempDir()
		server := harness.Serve(b, "--data-dir", dir)
		got, wall, peak := timeValue(b, fund, "--format", "json", "--server", server.GRPCAddr)
		if got != want {
			b.Fatal("the stored result differs")
		}
		stored, clientPeak, serverPeak = stored+wall, max(clientPeak, peak), max(serverPeak, peakMemory(b, server))
		server.Kill()
		os.RemoveAll(dir)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(oneShot.Seconds()/float64(b.N), "one-shot-s")
	b.ReportMetric(stored.Seconds()/oneShot.Seconds(), "stored/one-shot")
	b.ReportMetric(float64(serverPeak)/1024, "server-MiB")
	b.ReportMetric(float64(clientPeak)/1024, "client-MiB")
}

// BenchmarkWorkers makes a stored valuation on one worker of one core, and on two. The projection phase runs from
// the moment that the shards are ready; the whole run includes the upload and its checks, which the aggregator does alone.
func BenchmarkWorkers(b *testing.B) {
	fund := cluster.Generate(b, *benchContracts)
	for name, flags := range map[string][]string{"plain": nil, "sensitivities": {"--sensitivities"}} {
		b.Run(name, func(b *testing.B) {
			var one, two spread
			for b.Loop() {
				one.add(b, fund, 1, flags)
				two.add(b, fund, 2, flags)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(one.whole.Seconds()/two.whole.Seconds(), "speed-up")
			b.ReportMetric(one.projecting.Seconds()/two.projecting.Seconds(), "projection-speed-up")
			b.ReportMetric(100*two.aggregatorCPU/(two.aggregatorCPU+two.workerCPU), "aggregator-CPU-%")
			b.ReportMetric(float64(two.peak)/1024, "largest-process-MiB")
		})
	}
}

// spread sums what runs over separate workers took.
type spread struct {
	whole, projecting        time.Duration
	aggregatorCPU, workerCPU float64
	peak                     int64
}

func (s *spread) add(b *testing.B, fund cluster.Fund, count int, flags []string) {
	dir, curve := b.TempDir(), harness.Serve(b, "curve")
	defer os.RemoveAll(dir)
	args := []string{"aggregation", "--data-dir", dir, "--curve-addr", curve.GRPCAddr}
	var workers []*harness.Server
	for range count {
		worker := harness.Command{Args: []string{"serve", "projection"}, Env: []string{"GOMAXPROCS=1"}}.Start(b)
		workers, args = append(workers, worker), append(args, "--projection-addr", worker.GRPCAddr)
	}
	aggregator := harness.Serve(b, args...)
	syscall.Sync()
	harness.Warm(b, fund.Register())
	start := time.Now()
	name := strings.TrimSpace(harness.MustRun(b, append(fund.Value("--server", aggregator.GRPCAddr, "--detach"), flags...)...).Stdout)
	watch, err := aggregationv1.NewValuationServiceClient(aggregator.Dial()).WatchValuation(b.Context(), &aggregationv1.WatchValuationRequest{Name: name})
	var ready time.Time
	for v := (&aggregationv1.Valuation{}); v.GetState() != aggregationv1.Valuation_STATE_SUCCEEDED; {
		if err == nil {
			v, err = watch.Recv()
		}
		if err != nil {
			b.Fatal(err)
		}
		if ready.IsZero() && v.GetPins() != nil {
			ready = time.Now()
		}
	}
	s.whole, s.projecting = s.whole+time.Since(start), s.projecting+time.Since(ready)
	s.aggregatorCPU += cpuTime(b, aggregator)
	for _, worker := range workers {
		s.workerCPU += cpuTime(b, worker)
	}
	for _, server := range append(workers, aggregator, curve) {
		s.peak = max(s.peak, peakMemory(b, server))
		server.Kill()
	}
}

// timeValue returns the output of `npfval value`, its wall time and its peak memory in KiB.
func timeValue(b *testing.B, fund cluster.Fund, args ...string) (string, time.Duration, int64) {
	cmd := exec.Command(harness.Binary(b), fund.Value(args...)...)
	cmd.Env = harness.Environment()
	syscall.Sync() // What an earlier step left to be written is not this one's cost.
	harness.Warm(b, fund.Register())
	start := time.Now()
	output, err := cmd.Output()
	if err != nil {
		b.Fatalf("%v: %v", args, err)
	}
	return string(output), time.Since(start), cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
}

// peakMemory returns the most that a server has had resident, in KiB.
func peakMemory(b *testing.B, server *harness.Server) (peak int64) {
	_, rest, _ := strings.Cut(string(harness.Read(b, fmt.Sprintf("/proc/%d/status", server.PID()))), "VmHWM:")
	if _, err := fmt.Sscan(rest, &peak); err != nil {
		b.Fatal(err)
	}
	return peak
}

// cpuTime returns a server's user and system time, in clock ticks.
func cpuTime(b *testing.B, server *harness.Server) float64 {
	const userField = 13
	fields := strings.Fields(string(harness.Read(b, fmt.Sprintf("/proc/%d/stat", server.PID()))))
	var user, system float64
	if _, err := fmt.Sscan(strings.Join(fields[userField:], " "), &user, &system); err != nil {
		b.Fatal(err)
	}
	return user + system
}
