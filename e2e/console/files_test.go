package console

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

func TestTheFilesOfOut(t *testing.T) {
	out := t.TempDir()
	value := harness.ValueExample("--curve", "RUB="+harness.ExampleCurve, "--out", out)
	slip := scratch(t, "notes.yaml", "fund: {tax_number: 123}")
	if run := harness.Run(t, append(value, "--report-notes", slip)...); run.ExitCode != 2 || !strings.Contains(run.Stderr, "fund.tax_number") {
		t.Errorf("bad notes: status %d, %s", run.ExitCode, run.Stderr)
	}
	if left, _ := os.ReadDir(out); len(left) > 0 {
		t.Errorf("a refused run left %v", left)
	}

	run := harness.MustRun(t, append(value, "--csv-style", "excel-ru")...)
	if !strings.Contains(run.Stderr, "not ready to sign") {
		t.Errorf("nothing says that the report is incomplete: %s", run.Stderr)
	}
	var result aggregationv1.Result
	run.Decode(t, &result)
	read := func(dir, name string) string { return string(harness.Read(t, filepath.Join(dir, name))) }
	table := csv.NewReader(strings.NewReader(strings.TrimPrefix(read(out, "contracts.csv"), "\ufeff")))
	table.Comma = ';'
	rows, err := table.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	sums := map[string]decimal.Decimal{}
	for _, row := range rows[1:] {
		name := "CATEGORY_" + strings.ToUpper(row[3])
		sums[name] = sums[name].Add(decimal.RequireFromString(strings.Replace(row[5], ",", ".", 1)))
	}
	for _, c := range result.GetCategories() {
		if got := sums[c.GetCategory().String()].StringFixed(2); got != c.GetGrossValue() {
			t.Errorf("%s: the contracts add up to %s, and the result has %s", c.GetCategory(), got, c.GetGrossValue())
		}
	}

	again := filepath.Join(t.TempDir(), "again")
	harness.MustRun(t, "report", out, "--csv-style", "excel-ru", "--out", again)
	harness.MustRun(t, "report", out)
	for _, name := range []string{"report.html", "cashflows.csv"} {
		if read(out, name) != read(again, name) {
			t.Errorf("%s differs when it is written again", name)
		}
	}
}
