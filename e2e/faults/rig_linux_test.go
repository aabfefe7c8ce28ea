package faults

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"google.golang.org/grpc"

	"github.com/npfval/npfval/e2e/internal/cluster"
	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// There are more shards than two workers have in flight at once.
const contracts, shardSize = 4000, "200"

// shared is what the tests have in common: a fund, and the folder that its valuation within one process wrote.
var shared struct {
	once        sync.Once
	dir         string
	fund        cluster.Fund
	undisturbed string
}

func TestMain(m *testing.M) {
	var err error
	if shared.dir, err = os.MkdirTemp("", "npfval-faults-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(shared.dir)
	m.Run()
}

func undisturbed(t *testing.T, file string) string {
	t.Helper()
	return string(harness.Read(t, filepath.Join(shared.undisturbed, file)))
}

// rig is a curve service, workers behind gates, and aggregators, each in a process of its own.
type rig struct {
	t    *testing.T
	fund cluster.Fund

	curve       *harness.Server
	workers     []*harness.Server
	gates       []*cluster.Gate
	aggregators []*harness.Server

	storage []string
	dataDir string
	// blobs lists the keys in the blob store.
	blobs func() []string
}

// newRig starts all but the aggregators, which will use SQLite and a folder. The gates are shut.
func newRig(t *testing.T, workers int) *rig {
	t.Helper()
	shared.once.Do(func() {
		shared.fund, shared.undisturbed = cluster.GenerateInto(t, shared.dir, contracts), filepath.Join(shared.dir, "out")
		harness.MustRun(t, shared.fund.Value("--out", shared.undisturbed)...)
	})
	r := &rig{t: t, fund: shared.fund, dataDir: t.TempDir(), curve: harness.Serve(t, "curve")}
	for range workers {
		worker := harness.Serve(t, "projection")
		r.workers, r.gates = append(r.workers, worker), append(r.gates, cluster.NewGate(t, worker.GRPCAddr))
	}
	r.storage = []string{"--data-dir", r.dataDir}
	r.blobs = func() []string { return cluster.Files(filepath.Join(r.dataDir, "blobs")) }
	return r
}

// share has the aggregators use PostgreSQL and S3.
func (r *rig) share() (*cluster.Postgres, *cluster.Bucket) {
	r.t.Helper()
	postgres, bucket := cluster.StartPostgres(r.t), cluster.StartBucket(r.t)
	r.storage, r.blobs = []string{"--database-url", postgres.URL("postgres"), "--blob-url", bucket.URL}, bucket.Keys
	return postgres, bucket
}

func (r *rig) aggregatorCommand(flags ...string) harness.Command {
	args := slices.Concat([]string{"serve", "aggregation", "--curve-addr", r.curve.GRPCAddr, "--job-lease", "2s"}, r.storage, flags)
	for _, gate := range r.gates {
		args = append(args, "--projection-addr", gate.Addr)
	}
	return harness.Command{Args: args, Env: cluster.BucketKeys}
}

func (r *rig) addAggregator(flags ...string) *harness.Server {
	r.t.Helper()
	aggregator := r.aggregatorCommand(flags...).Start(r.t)
	r.aggregators = append(r.aggregators, aggregator)
	return aggregator
}

// server returns the flag that names an aggregator that is running.
func (r *rig) server() string {
	return "--server=" + r.aggregators[slices.IndexFunc(r.aggregators, (*harness.Server).Running)].GRPCAddr
}

// start uploads the fund and starts a valuation.
func (r *rig) start(flags ...string) string {
	r.t.Helper()
	return strings.TrimSpace(harness.MustRun(r.t, append(r.fund.Value(r.server(), "--detach", "--shard-size", shardSize), flags...)...).Stdout)
}

// watch returns a function that reads a valuation from an aggregator.
func (r *rig) watch(aggregator *harness.Server, name string) func() *aggregationv1.Valuation {
	client := aggregationv1.NewValuationServiceClient(aggregator.Dial())
	return func() *aggregationv1.Valuation {
		r.t.Helper()
		v, err := client.GetValuation(r.t.Context(), &aggregationv1.GetValuationRequest{Name: name}, grpc.WaitForReady(true))
		if err != nil {
			r.t.Fatal(err)
		}
		return v
	}
}

// startAndHold starts a valuation, and returns once some of its shards are done and every gate holds others in mid-stream.
func (r *rig) startAndHold() (string, *aggregationv1.ValuationProgress) {
	r.t.Helper()
	const someShards, step = 3, 32 << 10
	name := r.start()
	read := r.watch(r.aggregators[0], name)
	var v *aggregationv1.Valuation
	harness.Eventually(r.t, "the valuation to be held in mid-run", func() bool {
		if v = read(); v.GetEndTime() != nil {
			r.t.Fatalf("the valuation ended early: %v", v)
		}
		held := !slices.ContainsFunc(r.gates, func(gate *cluster.Gate) bool { return !gate.Holding() })
		enough := v.GetProgress().GetShardsValued() >= someShards
		for _, gate := range r.gates {
			if !enough && gate.Holding() {
				gate.Allow(step)
			}
		}
		return held && enough
	})
	return name, v.GetProgress()
}

func (r *rig) openGates() {
	for _, gate := range r.gates {
		gate.Open()
	}
}

// expectSuccess waits for a valuation, and compares it with the undisturbed one.
func (r *rig) expectSuccess(name string) {
	r.t.Helper()
	var v aggregationv1.Valuation
	harness.MustRun(r.t, "runs", "watch", name, r.server(), "--format", "json").Decode(r.t, &v)
	progress := v.GetProgress()
	if progress.GetShardsValued() != progress.GetShards() || progress.GetContractsValued() != progress.GetContracts() {
		r.t.Errorf("not every shard counted exactly once: %v", progress)
	}
	for _, file := range []string{"result.json", "contracts.csv", "cashflows.csv"} {
		got := harness.MustRun(r.t, "runs", "download", name, file, r.server(), "--output", "-").Stdout
		if got != undisturbed(r.t, file) {
			r.t.Errorf("%s differs from that of the undisturbed run", file)
		}
	}
	// Each shard has its contracts, values and totals; the valuation has a plan, an intake, an index and an outcome.
	r.expectBlobs(name, 3*int(progress.GetShards())+4)
}

// expectFailure waits for a valuation to fail for the given cause, and to leave nothing behind but its record.
func (r *rig) expectFailure(name, cause string) {
	r.t.Helper()
	if result := harness.Run(r.t, "runs", "watch", name, r.server()); result.ExitCode == 0 || !strings.Contains(result.Stderr, cause) {
		r.t.Fatalf("want a failure with %q, got %+v", cause, result)
	}
	if result := harness.Run(r.t, "runs", "download", name, "result.json", r.server(), "--output", "-"); !strings.Contains(result.Stderr, "has no result") {
		r.t.Errorf("downloading the result gave %+v", result)
	}
	r.expectBlobs(name, 0)
}

func (r *rig) expectBlobs(prefix string, count int) {
	r.t.Helper()
	harness.Eventually(r.t, fmt.Sprintf("%d blobs under %s", count, prefix), func() bool {
		return len(slices.DeleteFunc(r.blobs(), func(key string) bool { return !strings.HasPrefix(key, prefix) })) == count
	})
}

func (r *rig) expectNoPortfolio() {
	r.t.Helper()
	var list aggregationv1.ListPortfoliosResponse
	if harness.MustRun(r.t, "runs", "portfolios", "list", r.server(), "--format", "json").Decode(r.t, &list); len(list.GetPortfolios()) > 0 {
		r.t.Errorf("stored: %v", list.GetPortfolios())
	}
	r.expectBlobs("portfolios/", 0)
}

func retries(aggregator *harness.Server) float64 {
	return aggregator.Metric("npfval_shards_retries_total", `cause="failure"`)
}

func valued(aggregator *harness.Server) int64 {
	return int64(aggregator.Metric("npfval_contracts_valued_total"))
}
