package archive

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"net/http"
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
	return valuations(t, place...)[0]
}

// valuations returns those of a place, newest first. There must be one.
func valuations(t *testing.T, place ...string) []*aggregationv1.Valuation {
	t.Helper()
	var list aggregationv1.ListValuationsResponse
	harness.MustRun(t, append([]string{"runs", "list", "--format", "json"}, place...)...).Decode(t, &list)
	if len(list.GetValuations()) == 0 {
		t.Fatal("no valuation is stored")
	}
	return list.GetValuations()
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
	changes := []string{"--sensitivities", "--scenarios", "examples/solvency/scenarios.yaml"}
	value := harness.ValueExample(slices.Concat(inputs, changes)...)
	want := harness.MustRun(t, value...).Stdout
	if got := harness.MustRun(t, append(value, server)...).Stdout; got != want {
		t.Errorf("the stored result differs:\n%s", got)
	}
	v := newest(t, server)
	if got := harness.MustRun(t, "value", "--attach", path.Base(v.GetName()), server, "--format", "json").Stdout; got != want {
		t.Errorf("the result differs on attaching:\n%s", got)
	}
	expectVerified(t, export(t, v.GetName(), server), v.GetTotal())
	again := append([]string{"value", server, "--date", harness.ExampleDate, "--curve", exampleCurve, "--format", "json"}, changes...)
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
	if files := cluster.Files(filepath.Join(dir, "blobs")); len(files) != 4 {
		t.Errorf("only the sound register should be kept, with its shard, index and intake, not %q", files)
	}

	once, kept := filepath.Join(t.TempDir(), "problems.csv"), filepath.Join(t.TempDir(), "problems.csv")
	value := harness.ValueExample("--curve", exampleCurve, "--contracts", bad)
	expectRefusal(t, 2, "2020-02-30", slices.Concat(value, []string{"--problems", once})...)
	expectRefusal(t, 2, "2020-02-30", slices.Concat(value, []string{"--problems", kept, "--data-dir", dir})...)
	if got := harness.Read(t, kept); !bytes.Equal(got, harness.Read(t, once)) || !bytes.Contains(got, []byte("2020-02-30")) {
		t.Errorf("the list of problems is %s", got)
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

func TestAFolderNeedsNoServer(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	place := "--data-dir=" + dir
	var portfolio aggregationv1.Portfolio
	harness.MustRun(t, "runs", "portfolios", "upload", harness.ExampleContracts, place, "--format", "json").Decode(t, &portfolio)
	if files := cluster.Files(filepath.Join(dir, "blobs")); len(files) != 1 {
		t.Errorf("the upload wrote %q", files)
	}
	harness.MustRun(t, "runs", "portfolios", "delete", portfolio.GetName(), place)
	if files := cluster.Files(filepath.Join(dir, "blobs")); len(files) > 0 {
		t.Errorf("deleting it left %q", files)
	}
	for range 2 {
		if total := harness.MustRun(t, harness.ValueExample("--curve", exampleCurve, place, "--request-id", "q4")...).Total(t); total != harness.ExampleTotal(t) {
			t.Errorf("got %s", total)
		}
	}
	if listed := strings.Count(harness.MustRun(t, "runs", "list", place).Stdout, "valuations/"); listed != 1 {
		t.Errorf("one key started %d valuations", listed)
	}
	expectRefusal(t, 2, "there is no such folder", "runs", "list", place+"-mistyped")
}

func TestShardsCutOnArrivalServeOnlyTheValuationTheyWereCutFor(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	place := "--data-dir=" + dir
	shards := func() int {
		return len(slices.DeleteFunc(cluster.Files(dir), func(file string) bool { return path.Base(file) != "shard-0" }))
	}
	for _, run := range []struct {
		flags  []string
		shards int
	}{{nil, 1}, {[]string{"--sensitivities"}, 1}, {[]string{"--date", "2023-12-31"}, 2}} {
		value := harness.ValueExample(append(run.flags, "--curve", exampleCurve, "--allow-stale-curve")...)
		want := harness.MustRun(t, value...).Stdout
		if got := harness.MustRun(t, append(value, place)...).Stdout; got != want || shards() != run.shards {
			t.Errorf("%v: %d sets of shards, and the result\n%.500s", run.flags, shards(), got)
		}
	}
}

func TestARegisterOfManyPartsGoesIntoABucketUnderItsPrefix(t *testing.T) {
	t.Parallel()
	bucket := cluster.StartBucket(t)
	server := harness.Command{
		Args: []string{"serve", "--data-dir", t.TempDir(), "--blob-url", strings.Replace(bucket.URL, "?", "/fund/a?", 1)}, Env: cluster.BucketKeys,
	}.Start(t)
	register := harness.Read(t, cluster.Generate(t, 160_000).Register())
	var portfolio aggregationv1.Portfolio
	server.Post("/v1/portfolios:upload", string(register)).Decode(t, &portfolio)
	// Checking it again reads it back against its hash.
	expectStatus(t, server.Post("/v1/"+portfolio.GetName()+":check", "{}"), http.StatusOK, `"rows_read":"160000"`)
	if keys := bucket.Keys(); len(keys) != 1 || !strings.HasPrefix(keys[0], "fund/a/"+portfolio.GetName()) {
		t.Errorf("the bucket holds %q", keys)
	}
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
