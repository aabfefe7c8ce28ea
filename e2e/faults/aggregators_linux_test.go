package faults

import (
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/e2e/internal/cluster"
	"github.com/npfval/npfval/e2e/internal/harness"
)

func TestTheAggregatorIsKilledAndRestarted(t *testing.T) {
	t.Parallel()
	r := newRig(t, 1)
	aggregator := r.addAggregator()
	name, before := r.startAndHold()

	// A client that was waiting all along gets the result too.
	var waiting sync.WaitGroup
	defer waiting.Wait()
	door := cluster.NewGate(t, aggregator.GRPCAddr)
	door.Open()
	attach := harness.Command{Args: []string{"value", "--attach", name, "--server", door.Addr, "--monthly", "--format", "json"}}
	waiting.Go(func() {
		if result := attach.Run(t); result.Stdout != undisturbed(t, "result.json") {
			t.Errorf("the attached client ended with status %d: %s", result.ExitCode, result.Stderr)
		}
	})
	harness.Eventually(t, "the client to attach", func() bool { return door.Returned() > int64(proto.Size(r.watch(aggregator, name)())) })

	aggregator.Restart()
	r.openGates()
	r.expectSuccess(name)
	if left := before.GetContracts() - before.GetContractsValued(); valued(aggregator) == 0 || valued(aggregator) > left {
		t.Errorf("%d contracts were left, and %d were valued after the restart", left, valued(aggregator))
	}
}

func TestTheAggregatorDrainsOnSIGTERM(t *testing.T) {
	t.Parallel()
	r := newRig(t, 1)
	// With one attempt and a long lease, the valuation goes on only if the jobs are handed back in good order.
	aggregator := r.addAggregator("--job-attempts", "1", "--job-lease", "1h")
	name, _ := r.startAndHold()
	if status := aggregator.Stop(); status != 0 {
		t.Errorf("exit status %d", status)
	}
	aggregator.Restart()
	r.openGates()
	r.expectSuccess(name)
}

func TestOneOfTwoAggregatorsIsKilled(t *testing.T) {
	t.Parallel()
	r := newRig(t, 2)
	r.share()
	first := r.addAggregator()
	name, _ := r.startAndHold()
	r.addAggregator()
	first.Kill()
	r.openGates()
	r.expectSuccess(name)
}

// A replica that was only frozen wakes to find that another has taken its shards, and both then go on with them.
func TestAFrozenAggregatorWakesAfterItsShardsWereTaken(t *testing.T) {
	t.Parallel()
	r := newRig(t, 1)
	r.share()
	first := r.addAggregator()
	name, _ := r.startAndHold()
	second := r.addAggregator()
	first.Signal(syscall.SIGSTOP)
	harness.Eventually(t, "the frozen replica's jobs to be handed back", func() bool { return strings.Contains(second.Log(), "handed back") })
	first.Signal(syscall.SIGCONT)
	r.openGates()
	r.expectSuccess(name)
}

func TestPostgreSQLIsRestarted(t *testing.T) {
	t.Parallel()
	r := newRig(t, 1)
	postgres, _ := r.share()
	aggregator := r.addAggregator()
	name, _ := r.startAndHold()
	postgres.Crash()
	r.openGates()
	harness.Eventually(t, "jobs to fail", func() bool { return strings.Contains(aggregator.Log(), "a job failed") })
	if result := harness.Run(t, "runs", "list", r.server()); result.ExitCode != 1 || !strings.Contains(result.Stderr, "Unavailable") {
		t.Errorf("listing without a database gave %+v", result)
	}
	postgres.Start()
	harness.Eventually(t, "the aggregator to reconnect", func() bool { return harness.Run(t, "runs", "list", r.server()).ExitCode == 0 })
	r.expectSuccess(name)
}

func TestTheCurveServiceIsDown(t *testing.T) {
	t.Parallel()
	r := newRig(t, 1)
	r.openGates()
	r.curve.Kill()
	aggregator := r.addAggregator("--job-attempts", "2")
	r.expectFailure(r.start(), "market snapshot")

	aggregator.Restart("--job-attempts", "10")
	failures := strings.Count(aggregator.Log(), "a job failed")
	name := r.start()
	harness.Eventually(t, "a failed attempt", func() bool { return strings.Count(aggregator.Log(), "a job failed") > failures })
	r.curve.Restart()
	r.expectSuccess(name)
}

func TestTheSameRequestTwiceAtOnce(t *testing.T) {
	t.Parallel()
	r := newRig(t, 1)
	r.openGates()
	postgres, _ := r.share()
	// The replicas also start together, on an empty database.
	var together sync.WaitGroup
	r.aggregators = make([]*harness.Server, 3)
	for i := range r.aggregators {
		together.Go(func() { r.aggregators[i] = r.aggregatorCommand().Start(t) })
	}
	if together.Wait(); t.Failed() {
		return
	}
	names := make([]string, 2*len(r.aggregators))
	for i := range names {
		args := r.fund.Value("--server", r.aggregators[i/2].GRPCAddr, "--detach", "--request-id", "quarter-4", "--shard-size", shardSize)
		together.Go(func() { names[i] = strings.TrimSpace(harness.MustRun(t, args...).Stdout) })
	}
	if together.Wait(); len(slices.Compact(slices.Clone(names))) != 1 {
		t.Fatalf("one request started %q", names)
	}
	r.expectSuccess(names[0])
	r.expectBlobs("portfolios/", 1)
	const count = "SELECT (SELECT count(*) FROM valuations), (SELECT count(*) FROM portfolios), (SELECT count(*) FROM bases)"
	if got := postgres.Run("psql", "-Atc", count); got != "1|1|1\n" {
		t.Errorf("valuations, portfolios and bases: %s", got)
	}

	postgres.Run("psql", "-c", "INSERT INTO aggregation_schema_version (version_id, is_applied) VALUES (9999, true)")
	if result := r.aggregatorCommand("--grpc-addr=127.0.0.1:0", "--http-addr=127.0.0.1:0").Run(t); result.ExitCode == 0 || !strings.Contains(result.Stderr, "version 9999") {
		t.Errorf("starting on a newer schema gave %+v", result)
	}
}

func TestACancelledValuationStopsAndLeavesNothing(t *testing.T) {
	t.Parallel()
	r := newRig(t, 1)
	r.addAggregator()
	name, _ := r.startAndHold()
	harness.MustRun(t, "runs", "cancel", name, r.server())
	r.openGates()
	r.expectFailure(name, "was cancelled")
	r.expectSuccess(r.start())
}
