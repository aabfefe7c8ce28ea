// Package registers_test gives the binary registers as funds export them, sound and faulty.
package registers_test

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
)

const faulty = "examples/export/faulty.csv"

func run(t *testing.T, command, register string, more ...string) harness.Result {
	t.Helper()
	return harness.Run(t, slices.Concat([]string{
		command, "--date", harness.ExampleDate, "--basis", harness.ExampleBasis, "--curve", "RUB=" + harness.ExampleCurve, "--contracts", register,
	}, more)...)
}

func written(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "register.csv")
	harness.Write(t, path, []byte(text))
	return path
}

func expect(t *testing.T, result harness.Result, status int, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if output := result.Stdout + result.Stderr; result.ExitCode != status || !strings.Contains(output, part) {
			t.Errorf("want status %d and %q, got %d and:\n%s", status, part, result.ExitCode, output)
		}
	}
}

func TestARussianExportGivesTheCleanFilesTotal(t *testing.T) {
	text := string(harness.Read(t, harness.Root(t, harness.ExampleContracts)))
	text = strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n", "female", "Ж", "male", "М", "birth_date", "Дата рождения").Replace(text)
	text = regexp.MustCompile(`(\d{4})-(\d\d)-(\d\d)`).ReplaceAllString(text, "$3.$2.$1 0:00:00")
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write([]byte("\uFEFFРеестр\r\n\r\n" + text)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	if got, want := run(t, "value", written(t, packed.String()), "--format", "json").Total(t), harness.ExampleTotal(t); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestErrorsStopCheckAndValue(t *testing.T) {
	for _, command := range []string{"check", "value"} {
		expect(t, run(t, command, faulty), 2, `row 3, birth_date "1971-02-30"`, `row 4, scheme "mandatroy"`, "did you mean mandatory?")
	}
	result, checks := run(t, "check", faulty, "--format", "json"), &registerv1.DataChecks{}
	if result.Decode(t, checks); result.ExitCode != 2 || checks.GetPassed() || checks.GetErrors() != 2 || checks.GetWarnings() != 1 {
		t.Errorf("got status %d and %v", result.ExitCode, checks)
	}
}

func TestExclusionValuesTheRestAndSaysSo(t *testing.T) {
	lines := strings.SplitAfter(string(harness.Read(t, harness.Root(t, faulty))), "\n")
	want := run(t, "value", written(t, lines[0]+lines[1]+lines[4]), "--format", "json").Total(t)
	out := t.TempDir()
	if got := run(t, "value", faulty, "--exclude-invalid-rows", "--format", "json", "--out", out).Total(t); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for _, name := range []string{"result.json", "report.html"} {
		if text := harness.Read(t, filepath.Join(out, name)); !regexp.MustCompile(`612\D{0,6}480[.,]15`).Match(text) {
			t.Errorf("%s does not state the excluded balance", name)
		}
	}
}

func TestAnAmbiguousDateNamesItsOption(t *testing.T) {
	register := written(t, "contract_id,scheme,stage,sex,birth_date,start_date,pension\n1,mandatory,life,m,03/04/60,01/02/2020,100\n")
	expect(t, run(t, "check", register), 2, "--date-order")
	expect(t, run(t, "check", register, "--date-order", "dmy"), 2, "--birth-years-from")
	expect(t, run(t, "check", register, "--date-order", "dmy", "--birth-years-from", "1925"), 0, "can be valued")
}

func TestMappingControlTotalsAndPreviousRegister(t *testing.T) {
	const export, mapping = "examples/export/register.csv", "examples/export/mapping.yaml"
	expect(t, run(t, "check", export, "--mapping", mapping, "--control-totals", "examples/export/ledger.csv", "--previous-contracts", export),
		0, "4 members continuing", "0 errors, 0 warnings")
	expect(t, run(t, "value", export, "--mapping", mapping, "--control-totals", written(t, "line,count\nops,5\n")), 2, "-20.00 %")
}

func TestTheFullListOfProblems(t *testing.T) {
	const rows = 2500
	register := written(t, "contract_id,scheme,stage,start_date,balance\n"+strings.Repeat("a,mandatory,=1+1,2020-01-01,5\n", rows))
	for _, command := range []string{"check", "value"} {
		list := filepath.Join(t.TempDir(), "problems.csv")
		expect(t, run(t, command, register, "--problems", list), 2, "row 2")
		records, err := csv.NewReader(bytes.NewReader(harness.Read(t, list))).ReadAll()
		if want := []string{"error", "UNKNOWN_CODE", register, "2501", "a", "stage", "'=1+1"}; err != nil || len(records) != 1+rows || !slices.Equal(records[rows][:7], want) {
			t.Errorf("%s: %d records, %v", command, len(records), err)
		}
	}
	expect(t, run(t, "check", register, "--problems", register), 2, "would replace")
	if info, err := os.Stat(register); err != nil || info.Size() < rows {
		t.Error("the register was replaced")
	}
}
