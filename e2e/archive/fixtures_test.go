package archive

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// The data of the first stored format: a part of the made-up example fund, valued twice. Every later release must open it.
const (
	fixtureFolder   = "e2e/archive/testdata/v1"
	fixtureData     = fixtureFolder + "/data"
	fixtureBundle   = fixtureFolder + "/bundle.zip"
	fixtureResult   = fixtureFolder + "/result.json"
	fixtureContract = "NPO-006"
)

var writeFixtures = flag.String("write-fixtures", "", "write the fixtures of a new format into this `folder`, from the project's root")

func TestWriteFixtures(t *testing.T) {
	if *writeFixtures == "" {
		t.Skip("it runs only with -write-fixtures")
	}
	folder := harness.Root(t, *writeFixtures)
	if err := os.Mkdir(folder, 0o750); err != nil {
		t.Fatalf("fixtures are never written over: %v", err)
	}
	place := "--data-dir=" + filepath.Join(folder, "data")
	harness.MustRun(t, "curve", "import", place, "--currency", "RUB", harness.ExampleCurve)
	// The files are named from a scratch folder, so that the fixtures hold no path of the machine.
	scratch := copyFolder(t, harness.Root(t, "examples", "fund"))
	rows := slices.DeleteFunc(strings.SplitAfter(example(t, "contracts.csv"), "\n"), func(row string) bool {
		return !regexp.MustCompile(`^contract_id,|^` + fixtureContract + `,|,(term|solidary|payable),`).MatchString(row)
	})
	harness.Write(t, filepath.Join(scratch, "contracts.csv"), []byte(strings.Join(rows, "")))
	harness.Write(t, filepath.Join(scratch, "flows.csv"), fmt.Appendf(nil, flows, fixtureContract))
	// The first valuation uses the shards that were cut on arrival, and the second has its own.
	harness.Command{Dir: scratch, Args: []string{
		"value", place, "--date", harness.ExampleDate, "--basis", "basis.yaml", "--contracts", "contracts.csv",
	}}.MustRun(t)
	result := harness.Command{Dir: scratch, Args: []string{
		"value", place, "--date", harness.ExampleDate, "--basis", "basis.yaml", "--contracts", "contracts.csv", "--flows", "flows.csv",
		"--sensitivities", "--shard-size", "8", "--format", "json",
	}}.MustRun(t)
	harness.Write(t, filepath.Join(folder, "result.json"), []byte(result.Stdout))
	harness.MustRun(t, "runs", "export", newest(t, place).GetName(), place, "--output", filepath.Join(folder, "bundle.zip"))
	locks, _ := filepath.Glob(filepath.Join(folder, "data", "*-lock"))
	for _, lock := range locks {
		os.Remove(lock)
	}
}

func fixtureTotal(t *testing.T) string {
	t.Helper()
	return harness.Result{Stdout: string(harness.Read(t, harness.Root(t, fixtureResult)))}.Total(t)
}

func copyFolder(t *testing.T, from string) string {
	t.Helper()
	to := t.TempDir()
	if err := os.CopyFS(to, os.DirFS(from)); err != nil {
		t.Fatal(err)
	}
	return to
}

func TestTheFirstBundleStillRepeats(t *testing.T) {
	t.Parallel()
	expectVerified(t, fixtureBundle, fixtureTotal(t))
}

func TestTheFirstDataFolderStillOpens(t *testing.T) {
	t.Parallel()
	place := "--server=" + harness.Serve(t, "--data-dir", copyFolder(t, harness.Root(t, fixtureData))).GRPCAddr
	stored := valuations(t, place)
	if len(stored) != 2 {
		t.Fatalf("%d valuations are listed", len(stored))
	}
	for _, v := range stored {
		harness.MustRun(t, "runs", "explain", v.GetName(), fixtureContract, place)
		expectVerified(t, export(t, v.GetName(), place), v.GetTotal())
	}
	v := stored[0]
	var want, got aggregationv1.Result
	harness.Result{Stdout: string(harness.Read(t, harness.Root(t, fixtureResult)))}.Decode(t, &want)
	if harness.MustRun(t, "value", "--attach", v.GetName(), place, "--format", "json").Decode(t, &got); !proto.Equal(&got, &want) {
		t.Errorf("the result reads %v", &got)
	}
	if v.GetTotal() != want.GetTotal() {
		t.Errorf("the record's total is %s", v.GetTotal())
	}

	// The stored portfolio, basis and curve serve a new valuation.
	again := harness.MustRun(t, "value", place, "--date", v.GetDate(), "--portfolio", v.GetPortfolio(), "--stored-basis", v.GetBasis(), "--format", "json")
	if again.Total(t) != want.GetTotal() {
		t.Errorf("a new valuation gives %s", again.Total(t))
	}
}
