package valuation

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
)

// generate writes a made-up fund, and returns the flags that value it, less --contracts, and its register's path.
func generate(tb testing.TB, contracts int, options ...string) (args []string, register string) {
	tb.Helper()
	dir := tb.TempDir()
	harness.MustRun(tb, append([]string{"generate", "--contracts", strconv.Itoa(contracts), "--seed", "7", "--date", "2024-08-14", "--out", dir}, options...)...)
	return []string{"--date", "2024-08-14", "--basis", filepath.Join(dir, "basis.yaml"), "--curve", "RUB=" + filepath.Join(dir, "made-up-curve-rub.csv")},
		filepath.Join(dir, "contracts.csv")
}

func TestDigitsDoNotDependOnOrderShardsOrWorkers(t *testing.T) {
	args, register := generate(t, 3000)
	args = append([]string{"value", "--format", "json", "--sensitivities", "--monthly"}, args...)
	want := harness.MustRun(t, append(args, "--contracts", register)...).Stdout
	lines := strings.SplitAfter(string(read(t, register)), "\n")
	header, rows := lines[0], lines[1:]

	places := [][]string{nil, {"--server", separateServices(t, 1).GRPCAddr}, {"--server", separateServices(t, 3).GRPCAddr}}
	random := rand.New(rand.NewPCG(836, 1))
	for trial := range 6 {
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		cut, shardSize := 1+random.IntN(len(rows)-2), 40+random.IntN(1<<(6+trial))
		got := harness.MustRun(t, slices.Concat(args, places[trial%len(places)], []string{
			"--contracts", write(t, "first.csv", header+strings.Join(rows[:cut], "")),
			"--contracts", write(t, "second.csv", header+strings.Join(rows[cut:], "")),
			"--shard-size", strconv.Itoa(shardSize),
		})...).Stdout
		if got != want {
			t.Errorf("trial %d, with shards of %d, gives another result", trial, shardSize)
		}
	}
}

func TestContractValuesKeepTheOrderOfTheRows(t *testing.T) {
	var files [2]string
	for i, shardSize := range []string{"1", "1000"} {
		out := t.TempDir()
		value(t, append(exampleInputs(), "--shard-size", shardSize, "--out", out)...)
		files[i] = string(read(t, filepath.Join(out, "contracts.csv"))) + string(read(t, filepath.Join(out, "cashflows.csv")))
	}
	if files[0] != files[1] {
		t.Error("the files depend on the shard size")
	}
}
