package archive

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/e2e/internal/cluster"
	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

const exampleCurve = "RUB=" + harness.ExampleCurve

// flows are made up. They belong to the example's first contract, so that its explanation has both kinds of obligation.
const flows = "contract_id,category,kind,amount,direction,currency,probability,date\n%s,ops_life,lump_sum,1000,out,RUB,0.5,2024-03-01\n"

// firstContract returns the first contract_id of the example's register.
func firstContract(t *testing.T) string {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(harness.Read(t, harness.Root(t, harness.ExampleContracts)))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1][slices.Index(rows[0], "contract_id")]
}

// everyInput returns flags that add every other kind of input to the example's, written into dir.
func everyInput(t *testing.T, dir string) []string {
	t.Helper()
	path := filepath.Join(dir, "flows.csv")
	harness.Write(t, path, fmt.Appendf(nil, flows, firstContract(t)))
	return []string{"--flows", path, "--previous-contracts", harness.ExampleContracts, "--shard-size", "16"}
}

// newest returns the newest valuation in a place, which is given as flags.
func newest(t *testing.T, place ...string) *aggregationv1.Valuation {
	t.Helper()
	var list aggregationv1.ListValuationsResponse
	harness.MustRun(t, append([]string{"runs", "list", "--format", "json"}, place...)...).Decode(t, &list)
	if len(list.GetValuations()) == 0 {
		t.Fatal("no valuation is stored")
	}
	return list.GetValuations()[0]
}

func expectRefusal(t *testing.T, status int, cause string, args ...string) {
	t.Helper()
	if result := harness.Run(t, args...); result.ExitCode != status || !strings.Contains(result.Stderr, cause) {
		t.Errorf("%v: want status %d and %q, got %+v", args, status, cause, result)
	}
}

func TestAStoredValuationGivesAllThatOneWithinACallDoes(t *testing.T) {
	t.Parallel()
	server := "--server=" + harness.Serve(t, "--data-dir", t.TempDir()).GRPCAddr
	inputs := append(everyInput(t, t.TempDir()), "--curve", exampleCurve)
	value := harness.ValueExample(append(inputs, "--sensitivities")...)
	want := harness.MustRun(t, value...).Stdout
	if got := harness.MustRun(t, append(value, server)...).Stdout; got != want {
		t.Errorf("the stored result differs:\n%s", got)
	}
	v := newest(t, server)
	if got := harness.MustRun(t, "value", "--attach", path.Base(v.GetName()), server, "--format", "json").Stdout; got != want {
		t.Errorf("the result differs on attaching:\n%s", got)
	}
	again := []string{"value", server, "--date", harness.ExampleDate, "--curve", exampleCurve, "--sensitivities", "--format", "json"}
	if got := harness.MustRun(t, append(again, "--portfolio", v.GetPortfolio(), "--stored-basis", v.GetBasis())...).Stdout; got != want {
		t.Errorf("the result differs on the stored inputs:\n%s", got)
	}

	once, kept := t.TempDir(), t.TempDir()
	harness.MustRun(t, append(value, "--out", once)...)
	harness.MustRun(t, "value", "--attach", v.GetName(), server, "--out", kept)
	files := cluster.Files(once)
	if len(files) < 5 || !slices.Equal(files, cluster.Files(kept)) {
		t.Fatalf("--out wrote %q and %q", files, cluster.Files(kept))
	}
	for _, file := range files {
		if path.Ext(file) != ".xlsx" && !bytes.Equal(harness.Read(t, filepath.Join(once, file)), harness.Read(t, filepath.Join(kept, file))) {
			t.Errorf("%s differs", file)
		}
	}

	explain := append([]string{"explain", firstContract(t)}, harness.ValueExample(inputs...)[1:]...)
	var direct, stored aggregationv1.Explanation
	harness.MustRun(t, explain...).Decode(t, &direct)
	harness.MustRun(t, "runs", "explain", v.GetName(), firstContract(t), server, "--format", "json").Decode(t, &stored)
	// The warnings are those of the whole valuation, and only the stored one has sensitivities.
	if direct.Warnings = stored.GetWarnings(); !proto.Equal(&stored, &direct) || len(stored.GetObligations()) != 2 {
		t.Errorf("the explanation differs: %.2000s", stored.String())
	}
	expectRefusal(t, 2, "no row or flow", "runs", "explain", v.GetName(), "nobody", server)
}

func TestABadInputFailsAsItDoesWithinACall(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	bad := filepath.Join(t.TempDir(), "bad.csv")
	harness.Write(t, bad, []byte("contract_id,scheme,stage,start_date,balance\nA1,nowhere,payable,2020-02-30,-1\n"))
	for _, flags := range [][]string{{"--curve", exampleCurve, "--contracts", bad}, {"--curve", "USD=" + harness.ExampleCurve}} {
		want := harness.Run(t, harness.ValueExample(flags...)...)
		got := harness.Run(t, harness.ValueExample(append(flags, "--data-dir", dir)...)...)
		if want.ExitCode != 2 || got.ExitCode != 2 || !strings.HasSuffix(got.Stderr, want.Stderr) {
			t.Errorf("want %+v\ngot %+v", want, got)
		}
	}
	if files := cluster.Files(filepath.Join(dir, "blobs")); len(files) != 1 {
		t.Errorf("only the sound register should be kept, not %q", files)
	}
}

func TestAServerWithoutStorageStillValues(t *testing.T) {
	t.Parallel()
	server := "--server=" + harness.Serve(t).GRPCAddr
	if result := harness.MustRun(t, harness.ValueExample("--curve", exampleCurve, server)...); result.Total(t) != harness.ExampleTotal(t) || !strings.Contains(result.Stderr, "not kept") {
		t.Errorf("got %+v", result)
	}
	expectRefusal(t, 2, "give --data-dir", "runs", "list", server)
	expectRefusal(t, 2, "give --data-dir", harness.ValueExample("--curve", exampleCurve, server, "--detach")...)
}

func TestRetention(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	server := harness.Serve(t, "--data-dir", dir)
	place := "--server=" + server.GRPCAddr
	harness.MustRun(t, harness.ValueExample("--curve", exampleCurve, place)...)
	kept := newest(t, place)
	until := kept.GetEndTime().AsTime().AddDate(5, 0, 0).Format(time.DateOnly)
	blobs := cluster.Files(filepath.Join(dir, "blobs"))

	// A shorter period applies only to what is valued under it.
	server.Restart("--retention-years", "0")
	expectRefusal(t, 2, "must be kept until "+until, "runs", "delete", kept.GetName(), place)
	expectRefusal(t, 2, "must be kept until "+until, "runs", "portfolios", "delete", kept.GetPortfolio(), place)
	expectRefusal(t, 2, "must be kept until "+until, "runs", "bases", "delete", kept.GetBasis(), place)

	harness.MustRun(t, cluster.Generate(t, 50).Value(place)...)
	free := newest(t, place)
	expectRefusal(t, 2, "delete that valuation first", "runs", "portfolios", "delete", free.GetPortfolio(), place)
	harness.MustRun(t, "runs", "delete", free.GetName(), place)
	harness.MustRun(t, "runs", "portfolios", "delete", free.GetPortfolio(), place)
	harness.MustRun(t, "runs", "bases", "delete", free.GetBasis(), place)
	expectRefusal(t, 2, "is not among the stored valuations", "runs", "get", free.GetName(), place)
	harness.Eventually(t, "the deleted blobs to go", func() bool { return slices.Equal(cluster.Files(filepath.Join(dir, "blobs")), blobs) })
}
