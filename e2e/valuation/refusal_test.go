package valuation

import (
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
)

const header = "contract_id,scheme,stage,sex,birth_date,start_date,balance,pension,currency\n"

func TestBadInputIsRefusedWithItsPlaceAndCause(t *testing.T) {
	basis := string(read(t, harness.Root(t, "examples", "fund", "basis.yaml")))
	table := harness.Root(t, "examples", "fund", "life-table.csv")
	withBasis := func(text string) []string {
		return append(exampleInputs("--basis"), "--basis", write(t, "basis.yaml", strings.ReplaceAll(text, "life-table.csv", table)))
	}
	withRow := func(row string) []string {
		sound := "1,mandatory,life,male,1950-01-01,2010-01-01,,100,\n"
		return append(exampleInputs("--contracts"), "--contracts", write(t, "fund.csv", header+sound+row+"\n"))
	}
	bare := "return_from: spot\nmortality: {t: {file: life-table.csv}}\nschemes: {mandatory: {line: ops, mortality: t, retirement_age: 60}}\n"
	bareWithRow := func(text, row string) []string {
		return append(slices.Delete(withBasis(text), 2, 4), "--contracts", write(t, "fund.csv", header+row+"\n"))
	}
	for name, c := range map[string]struct {
		args []string
		want []string
	}{
		"unknown scheme":   {withRow("2,opz,life,male,1950-01-01,2010-01-01,,100,"), []string{"fund.csv, row 3", `scheme "opz"`}},
		"impossible date":  {withRow("2,mandatory,life,male,1950-02-30,2010-01-01,,100,"), []string{"fund.csv, row 3", `birth_date "1950-02-30"`}},
		"not a number":     {withRow("2,mandatory,accumulation,male,1980-01-01,2010-01-01,NaN,,"), []string{"fund.csv, row 3", `balance "NaN"`}},
		"negative pension": {withRow("2,mandatory,life,male,1950-01-01,2010-01-01,,-5,"), []string{"fund.csv, row 3", `pension "-5"`}},
		"no such category": {withRow("2,mandatory,solidary,,,2010-01-01,5,,"), []string{"fund.csv, row 3", "solidary"}},
		"missing curve":    {withRow("2,mandatory,life,male,1950-01-01,2010-01-01,,100,CNY"), []string{"fund.csv, row 3", "CNY"}},
		"no rouble curve":  {exampleInputs("--curve"), []string{"no RUB curve", "--curve RUB=FILE"}},
		"stale curve":      {append(exampleInputs("--date"), "--date", "2023-12-31"), []string{"2022-12-30"}},
		"unknown key":      {withBasis(basis + "\ninflaton: 0.04\n"), []string{"basis.yaml", "inflaton", "inflation"}},
		"missing regime":   {bareWithRow(bare, "1,mandatory,life,male,1950-01-01,2010-01-01,,100,"), []string{"fund.csv, row 2", "regime"}},
		"missing payouts":  {bareWithRow(bare+"regimes: {ops: {}}\n", "1,mandatory,accumulation,male,1980-01-01,2010-01-01,5,,"), []string{"fund.csv, row 2", "payouts"}},
		"missing file":     {append(exampleInputs("--contracts"), "--contracts", "nowhere.csv"), []string{"nowhere.csv", "cannot be read"}},
		"impossible day":   {append(exampleInputs("--date"), "--date", "2022-02-30"), []string{`--date "2022-02-30"`}},
		"unknown flag":     {append(exampleInputs(), "--sensitivity"), []string{"--sensitivity"}},
	} {
		t.Run(name, func(t *testing.T) {
			out := filepath.Join(t.TempDir(), "out")
			run := harness.Run(t, slices.Concat([]string{"value", "--format", "json", "--out", out}, c.args)...)
			if run.ExitCode != 2 || run.Stdout != "" {
				t.Errorf("exit status %d and output %.100q, want 2 and none", run.ExitCode, run.Stdout)
			}
			for _, want := range c.want {
				if !strings.Contains(run.Stderr, want) {
					t.Errorf("the message lacks %q: %s", want, run.Stderr)
				}
			}
			if _, err := os.Stat(out); err == nil {
				t.Error("a refused run left its folder behind")
			}
		})
	}
}

func TestOutDoesNotReplaceTheRegister(t *testing.T) {
	args, register := generate(t, 10)
	before := string(read(t, register))
	run := harness.Run(t, slices.Concat([]string{"value", "--contracts", register, "--out", filepath.Dir(register)}, args)...)
	if run.ExitCode != 2 || string(read(t, register)) != before {
		t.Errorf("exit status %d: %s", run.ExitCode, run.Stderr)
	}
}

func TestExcludedRowsAreStated(t *testing.T) {
	register := write(t, "fund.csv", header+"1,mandatory,life,male,1950-01-01,2010-01-01,,100,\n2,mandatory,accumulation,x,1980-01-01,2010-01-01,250.5,,\n")
	result := value(t, append(exampleInputs("--contracts"), "--contracts", register, "--exclude-invalid-rows")...)
	if c := result.GetCounts(); c.GetValued() != 1 || c.GetExcluded() != 1 || c.GetExcludedBalance() != "250.50" {
		t.Errorf("counts = %v", c)
	}
	if warnings := result.GetWarnings(); len(warnings) == 0 || warnings[0].GetReason() != "ROWS_EXCLUDED" {
		t.Errorf("warnings = %v", warnings)
	}
}

func TestMalformedStreamsAreBadRequests(t *testing.T) {
	server := harness.Serve(t)
	for body, want := range map[string]string{
		``:                                 "MISSING_SPEC",
		`{}`:                               "MISSING_SPEC",
		`{"spec": {"date": "2022-13-01"}}`: "INVALID_DATE",
		`{"spec": {"date": "2022-12-31", "shard_size": -1}}`: "INVALID_SHARD_SIZE",
		`{"spec": {"date": "2022-12-31"}}`:                   "MISSING_CURVE",
	} {
		for _, route := range []string{"/v1/fund:value", "/v1/fund:valueFlows"} {
			if reply := server.Post(route, body); reply.Status != http.StatusBadRequest || !strings.Contains(reply.Body, want) {
				t.Errorf("%s with %s: status %d, %s", route, body, reply.Status, reply.Body)
			}
		}
	}
}
