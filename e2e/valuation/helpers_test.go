package valuation

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

func read(tb testing.TB, path string) []byte {
	tb.Helper()
	content, err := os.ReadFile(path)
	must(tb, err)
	return content
}

func readCSV(tb testing.TB, path string) [][]string {
	tb.Helper()
	rows, err := csv.NewReader(bytes.NewReader(read(tb, path))).ReadAll()
	must(tb, err)
	return rows
}

// write puts text into a new file, and returns its path.
func write(tb testing.TB, name, text string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	must(tb, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func number(tb testing.TB, text string) float64 {
	tb.Helper()
	value, err := strconv.ParseFloat(text, 64)
	must(tb, err)
	return value
}

func near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		tb.Errorf("%s = %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}

// short turns an enumeration's name into the one that files use.
func short(value fmt.Stringer, prefix string) string {
	return strings.ToLower(strings.TrimPrefix(value.String(), prefix))
}

// exampleInputs returns the flags that value the example fund, less those named in without.
func exampleInputs(without ...string) []string {
	var args []string
	for _, flag := range [][]string{
		{"--date", "2022-12-31"}, {"--basis", "examples/fund/basis.yaml"},
		{"--contracts", "examples/fund/contracts.csv"}, {"--curve", "RUB=examples/fund/curve.csv"},
	} {
		if !slices.Contains(without, flag[0]) {
			args = append(args, flag...)
		}
	}
	return args
}

func value(tb testing.TB, args ...string) *aggregationv1.Result {
	tb.Helper()
	var result aggregationv1.Result
	harness.MustRun(tb, slices.Concat([]string{"value", "--format", "json"}, args)...).Decode(tb, &result)
	return &result
}

// separateServices starts each role in a process of its own, and returns the gateway.
func separateServices(tb testing.TB, workers int) *harness.Server {
	tb.Helper()
	curves := harness.Serve(tb, "curve", "--data-dir", tb.TempDir())
	args := []string{"aggregation", "--data-dir", tb.TempDir(), "--curve-addr", curves.GRPCAddr}
	var worker *harness.Server
	for range workers {
		worker = harness.Serve(tb, "projection")
		args = append(args, "--projection-addr", worker.GRPCAddr)
	}
	aggregator := harness.Serve(tb, args...)
	return harness.Serve(tb, "gateway",
		"--curve-addr", curves.GRPCAddr, "--aggregation-addr", aggregator.GRPCAddr, "--projection-addr", worker.GRPCAddr)
}
