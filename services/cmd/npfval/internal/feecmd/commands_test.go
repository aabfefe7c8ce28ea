package feecmd

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/encoding/protojson"

	"github.com/npfval/npfval/pkg/fault"
	feev1 "github.com/npfval/npfval/pkg/gen/npfval/fee/v1"
	"github.com/npfval/npfval/services/internal/testfiles"
)

func run(t *testing.T, args ...string) (string, error) {
	t.Helper()
	var out bytes.Buffer
	cmd := Commands()[0]
	cmd.SetArgs(args)
	cmd.SetOut(&out)
	cmd.SetErr(new(bytes.Buffer))
	err := cmd.ExecuteContext(t.Context())
	return out.String(), err
}

func calculate(t *testing.T, path string) *feev1.FeeCalculation {
	t.Helper()
	out, err := run(t, path, "--format", "json")
	var c feev1.FeeCalculation
	if err != nil || protojson.Unmarshal([]byte(out), &c) != nil {
		t.Fatal(out, err)
	}
	return &c
}

func feeFile(t *testing.T, document, flows string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range map[string]string{"fee.yaml": document, "flows.csv": flows} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "fee.yaml")
}

const figures = "period_start: 2025-01-01\nperiod_end: 2025-12-31\nassets_start: 1000000\nunpaid_start: 500\nassets_end: 1300000\nunpaid_end: 700\n"

func TestTheExample(t *testing.T) {
	out, err := run(t, testfiles.Root(t, "examples", "fee", "year.yaml"))
	for _, want := range []string{"169,800.00", "100,683.49", "37,415.83", "2025-04-15  fixed_fee"} {
		if !strings.Contains(out, want) {
			t.Errorf("no %q in\n%s%v", want, out, err)
		}
	}
}

func TestFlowsFromARussianTableAndTheIndicatorFromDepositRates(t *testing.T) {
	c := calculate(t, feeFile(t, figures+"deposit_rates: {2024-11: 9%, 2025-01: 0.2}\nflows_file: flows.csv\n",
		"Дата;Сумма;Вид операции\n01.03.2025;100 000,00;взнос\n01.03.2025;50 000,00;\n02.03.2025;-9,99;Сделка\n10.09.2025;-20 000,00;пенсия\n"))
	if c.GetIncome() != "169800.00" || c.GetBenchmarkIncome() != "100683.49" || c.VariableFee != nil ||
		len(c.GetExcludedFlows()) != 1 || c.GetIndicatorMonth() != "2024-11" || c.GetWarnings()[0].GetReason() != "EARLIER_DEPOSIT_RATE" {
		t.Error(c)
	}
}

func TestEveryFaultHasItsPlace(t *testing.T) {
	for document, want := range map[string][]string{
		figures + "indicator: 9\nrate: 0.2\nflows:\n- {date: 2026-01-01, amount: 1, kind: trades}\n- {date: 2025-01-01}\n": {
			"fee.yaml:1 rate_above", "fee.yaml:7 indicator", "fee.yaml:10 flows[0].kind", "fee.yaml:10 flows[0].date", "fee.yaml:11 flows[1].amount"},
		figures + "indicator: 0.09\ndeposit_rates: {2024-12: 0.1}\nflows: []\nflows_file: flows.csv\n": {
			"fee.yaml:8 deposit_rates", "fee.yaml:10 flows_file", "flows.csv:2 date", "flows.csv:3 kind"},
		strings.Replace(figures, "01-01", "02-01", 1): {"fee.yaml:1 indicator", "fee.yaml:3 assets_start", "fee.yaml:4 unpaid_start"},
	} {
		_, err := run(t, feeFile(t, document, "date,amount,kind\n2024-12-31,1,\n2025-01-01,1,gift\n"))
		var got []string
		for _, e := range fault.All(err) {
			got = append(got, fmt.Sprintf("%s:%d %s", filepath.Base(e.Place.File), e.Place.Row, e.Place.Column))
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff, err)
		}
	}
}
