package studycmd

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/basisfile"
	"github.com/npfval/npfval/services/internal/testfiles"
)

func run(t *testing.T, line string, more ...string) (string, error) {
	t.Helper()
	var out bytes.Buffer
	cmd := Commands()[0]
	cmd.SetArgs(append(strings.Fields(line), more...))
	cmd.SetOut(&out)
	cmd.SetErr(new(bytes.Buffer))
	err := cmd.ExecuteContext(t.Context())
	return out.String(), err
}

// The histories were drawn from the rates that examples/studies/README.md gives.
func TestThePrintedFragmentsMakeABasisWithTheKnownRates(t *testing.T) {
	t.Chdir(testfiles.Root(t, "examples"))
	fragment := func(line string) string {
		out, err := run(t, line)
		if err != nil {
			t.Fatal(err)
		}
		return strings.ReplaceAll(out[strings.Index(out, "\n#"):], "\n", "\n    ")
	}
	files, err := basisfile.Collect("fund/basis.yaml", cli.ReadFile)
	if err != nil {
		t.Fatal(err)
	}
	files.Document.Content = []byte("return_from: spot\nmortality:\n  m:\n    file: life-table.csv" +
		fragment("mortality studies/deaths.csv --table fund/life-table.csv --minimum-exposure 27.4") +
		"\nschemes:\n  s:\n    line: ops\n    mortality: m" +
		fragment("exits studies/transfers.csv --flow transfer --last-year 15") +
		fragment("guarantee --date 2022-12-31 --curve RUB=fund/curve.csv --volatility 0.077 --fair-value-share 0.55") +
		fragment("lump-sum --subsistence-minimum 15250 --share 0.1 --months 270"))
	b, err := basisfile.Parse(files)
	if err != nil {
		t.Fatal(err)
	}
	s := b.Schemes["s"]
	for name, c := range map[string][3]float64{
		"men":       {b.Mortality["m"].Multiplier.Male, 0.9, 0.07},
		"women":     {b.Mortality["m"].Multiplier.Female, 1.1, 0.12},
		"year 1":    {s.Exits[0].Rate.At(1), 0.0029, 0.00015},
		"year 20":   {s.Exits[0].Rate.At(20), 0.0015, 0.00015},
		"guarantee": {s.GuaranteeCost, 0.000837, 0.000002},
		"threshold": {s.LumpSumBelow, 411750, 0},
	} {
		if math.Abs(c[0]-c[1]) > c[2] {
			t.Errorf("%s: got %v, want %v ± %v", name, c[0], c[1], c[2])
		}
	}
}

func saved(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "history.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Ten deaths among 1,000 lives are 995 person-years.
func TestTheThreeMeasuresOfExposureAgree(t *testing.T) {
	table := saved(t, "age,male,female\n60,0.02,0.02\n61,1,1\n")
	for _, content := range []string{"lives\nM,60,10,1000", "person_years\nM,60,10,995", "Человеко-дней\nМ,60,10,363423.75"} {
		out, err := run(t, "mortality --expectancy-ages 60 --table", table, saved(t, "sex,age,deaths,"+content+"\n"))
		if !strings.HasSuffix(out, "multiplier: {male: 0.5}\n") {
			t.Error(content, out, err)
		}
	}
}

func TestAFaultyRowIsPlaced(t *testing.T) {
	for line, content := range map[string]string{
		"exits --flow surrender":        "contract_year,contracts,exits\n1,10,1\n2,10,11\n",
		"guarantee --rate 0.07 --index": "date,close\n2024-01-31,100\n2024-02-29,-11\n",
	} {
		_, err := run(t, line, saved(t, content))
		if faults := fault.All(err); len(faults) != 1 || faults[0].Place.Row != 3 || !strings.HasSuffix(faults[0].Place.Value, "11") {
			t.Errorf("%s: got %v", line, err)
		}
	}
}
