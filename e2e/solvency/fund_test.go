// Package solvency tests the commands that go from a liability to the fund's verdict.
package solvency

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/e2e/internal/harness"
)

var d = decimal.RequireFromString

// fund names the inputs of a valuation.
type fund struct {
	date, basis, contracts, curve string
}

var example = fund{harness.ExampleDate, harness.ExampleBasis, harness.ExampleContracts, harness.ExampleCurve}

func (f fund) args(command ...string) []string {
	return append(command, "--date", f.date, "--basis", f.basis, "--contracts", f.contracts, "--curve", "RUB="+f.curve, "--format", "json")
}

// run decodes what a command prints for the fund, and returns it as it was printed.
func (f fund) run(t *testing.T, into proto.Message, command ...string) string {
	t.Helper()
	result := harness.MustRun(t, f.args(command...)...)
	result.Decode(t, into)
	return result.Stdout
}

func (f fund) total(t *testing.T) string {
	t.Helper()
	return harness.MustRun(t, f.args("value")...).Total(t)
}

// edited returns the fund with a copy of the example's basis in which each old text is replaced by the new one.
func (f fund) edited(t *testing.T, oldNew ...string) fund {
	t.Helper()
	text := string(harness.Read(t, harness.Root(t, harness.ExampleBasis)))
	for i := 0; i < len(oldNew); i += 2 {
		if !strings.Contains(text, oldNew[i]) {
			t.Fatalf("the example's basis has no %q", oldNew[i])
		}
	}
	text = strings.NewReplacer(oldNew...).Replace(text)
	f.basis = file(t, "basis.yaml", strings.Replace(text, "life-table.csv", harness.Root(t, "examples/fund/life-table.csv"), 1))
	return f
}

func file(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	harness.Write(t, path, []byte(content))
	return path
}

// within fails unless two amounts differ by at most a tolerance.
func within(t *testing.T, what string, got, want decimal.Decimal, tolerance string) {
	t.Helper()
	if got.Sub(want).Abs().GreaterThan(d(tolerance)) {
		t.Errorf("%s = %s, want %s", what, got, want)
	}
}
