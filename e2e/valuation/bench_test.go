//go:build linux

package valuation

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/npfval/npfval/e2e/internal/harness"
)

// The size and the number of repeats can be set by NPFVAL_BENCH_CONTRACTS and NPFVAL_BENCH_REPEATS.
func setting(b *testing.B, variable string, fallback int) int {
	if text := os.Getenv(variable); text != "" {
		return int(number(b, text))
	}
	return fallback
}

// cost is what one run took.
type cost struct{ wall, cpu, peakMiB float64 }

func measure(b *testing.B, program string, args ...string) cost {
	b.Helper()
	harness.Warm(b, args[slices.Index(args, "--contracts")+1])
	command := exec.CommandContext(b.Context(), program, args...)
	command.Env = harness.Environment()
	var stderr bytes.Buffer
	command.Stderr = &stderr
	start := time.Now()
	if err := command.Run(); err != nil {
		b.Fatalf("%v: %s", err, &stderr)
	}
	usage := command.ProcessState.SysUsage().(*syscall.Rusage)
	return cost{time.Since(start).Seconds(), (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds(), float64(usage.Maxrss) / 1024}
}

// barePass is the yardstick: one goroutine that reads every record with encoding/csv and does nothing with it.
func barePass(b *testing.B, path string) cost {
	harness.Warm(b, path)
	file, err := os.Open(path)
	must(b, err)
	defer file.Close()
	start, cpu := time.Now(), processorTime(b)
	reader := csv.NewReader(bufio.NewReaderSize(file, 1<<20))
	reader.ReuseRecord = true
	for err == nil {
		_, err = reader.Read()
	}
	if !errors.Is(err, io.EOF) {
		b.Fatal(err)
	}
	return cost{wall: time.Since(start).Seconds(), cpu: (processorTime(b) - cpu).Seconds()}
}

func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkValue times `npfval value` as a user runs it. The runs take turns, and each figure is the median of its repeats.
func BenchmarkValue(b *testing.B) {
	contracts, binary := setting(b, "NPFVAL_BENCH_CONTRACTS", 10_000_000), harness.Binary(b)
	fund := func(contracts int, options ...string) (args []string, register string) {
		args, register = generate(b, contracts, options...)
		return slices.Clip(append([]string{"value", "--contracts", register}, args...)), register
	}
	large, register := fund(contracts)
	tenth, _ := fund(contracts / 10)
	varied, _ := fund(contracts/10, "--schemes", "300")
	syscall.Sync()
	runs := []struct {
		name string
		run  func() cost
	}{
		{"bare CSV pass", func() cost { return barePass(b, register) }},
		{"value", func() cost { return measure(b, binary, large...) }},
		{"--sensitivities", func() cost { return measure(b, binary, append(large, "--sensitivities")...) }},
		{"one core", func() cost { return measure(b, "taskset", append([]string{"--cpu-list", "0", binary}, large...)...) }},
		{"a tenth", func() cost { return measure(b, binary, tenth...) }},
		{"300 schemes", func() cost { return measure(b, binary, varied...) }},
		{"--out", func() cost {
			out := b.TempDir()
			defer os.RemoveAll(out)
			return measure(b, binary, append(large, "--out", out)...)
		}},
	}
	costs := map[string][]cost{}
	for range setting(b, "NPFVAL_BENCH_REPEATS", 3) {
		for _, r := range runs {
			costs[r.name] = append(costs[r.name], r.run())
		}
	}

	wall, peak := map[string]float64{}, 0.0
	for _, r := range runs {
		repeats := costs[r.name]
		slices.SortFunc(repeats, func(a, b cost) int { return cmp.Compare(a.wall, b.wall) })
		median, most := repeats[len(repeats)/2], slices.MaxFunc(repeats, func(a, b cost) int { return cmp.Compare(a.peakMiB, b.peakMiB) })
		wall[r.name], peak = median.wall, max(peak, most.peakMiB)
		b.Logf("%-16s %6.2f s (%.2f to %.2f), %6.2f s of CPU, %4.0f MiB", r.name, median.wall, repeats[0].wall, repeats[len(repeats)-1].wall, median.cpu, most.peakMiB)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(wall["value"]/wall["bare CSV pass"], "value/csv")
	b.ReportMetric(wall["--sensitivities"]/wall["value"], "sensitivities/value")
	b.ReportMetric(wall["--out"]/wall["value"], "out/value")
	b.ReportMetric(wall["value"]/wall["a tenth"], "tenfold-growth")
	b.ReportMetric(wall["one core"]/wall["value"], "two-core-speed-up")
	b.ReportMetric(wall["300 schemes"]/wall["a tenth"], "300-schemes/value")
	b.ReportMetric(peak, "peak-MiB")
}
