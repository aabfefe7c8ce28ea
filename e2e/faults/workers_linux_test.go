package faults

import (
	"net"
	"sync/atomic"
	"syscall"
	"testing"

	"google.golang.org/grpc"

	"github.com/npfval/npfval/e2e/internal/harness"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
)

func TestAWorkerIsKilledInMidStream(t *testing.T) {
	t.Parallel()
	r := newRig(t, 2)
	aggregator := r.addAggregator()
	name, progress := r.startAndHold()
	if backlog := aggregator.Metric("npfval_shards_backlog"); backlog == 0 || int64(backlog) > progress.GetShards()-progress.GetShardsValued() {
		t.Errorf("a backlog of %v at %v", backlog, progress)
	}
	r.workers[0].Kill()
	r.openGates()
	r.expectSuccess(name)
	if retries(aggregator) == 0 {
		t.Error("no shard was sent again")
	}
}

func TestAWorkerFreezes(t *testing.T) {
	t.Parallel()
	r := newRig(t, 2)
	aggregator := r.addAggregator()
	name, _ := r.startAndHold()
	r.workers[0].Signal(syscall.SIGSTOP)
	r.openGates()
	r.expectSuccess(name)
	if retries(aggregator) == 0 {
		t.Error("no shard was sent again")
	}
}

func TestAllWorkersStopAndOneComesBack(t *testing.T) {
	t.Parallel()
	r := newRig(t, 2)
	aggregator := r.addAggregator()
	name, _ := r.startAndHold()
	for _, worker := range r.workers {
		worker.Kill()
	}
	r.openGates()
	harness.Eventually(t, "shards to find no worker", func() bool { return retries(aggregator) > 20 })
	r.workers[1].Restart()
	r.expectSuccess(name)
}

func TestAWorkerThatJoinsInMidRunGetsWork(t *testing.T) {
	t.Parallel()
	r := newRig(t, 2)
	r.workers[1].Kill()
	r.addAggregator()
	name := r.start()
	harness.Eventually(t, "the first worker to get work", r.gates[0].Holding)
	r.workers[1].Restart()
	harness.Eventually(t, "the second worker to get work", func() bool {
		r.gates[0].Allow(1)
		return r.gates[1].Holding()
	})
	r.openGates()
	r.expectSuccess(name)
}

func TestAWorkerDrainsOnSIGTERM(t *testing.T) {
	t.Parallel()
	r := newRig(t, 2)
	r.addAggregator()
	name, _ := r.startAndHold()
	r.workers[0].Signal(syscall.SIGTERM)
	r.openGates()
	if status := r.workers[0].Wait(); status != 0 {
		t.Errorf("exit status %d", status)
	}
	r.expectSuccess(name)
}

func TestRetriesAreBounded(t *testing.T) {
	t.Parallel()
	r := newRig(t, 1)
	r.workers[0].Kill()
	r.addAggregator("--job-attempts", "1")
	r.expectFailure(r.start(), "no projection worker finished a shard")
}

// otherModel is a worker of another release: it has the real worker judge a setup that names another model version.
type otherModel struct {
	projectionv1.UnimplementedProjectionServiceServer
	real  projectionv1.ProjectionServiceClient
	calls atomic.Int64
}

func (m *otherModel) Project(stream projectionv1.ProjectionService_ProjectServer) error {
	m.calls.Add(1)
	request, err := stream.Recv()
	if err != nil {
		return err
	}
	if request.GetSetup().GetModelVersion() != "" {
		request.GetSetup().ModelVersion += "-other"
	}
	onward, err := m.real.Project(stream.Context())
	if err != nil {
		return err
	}
	_, _ = onward.Send(request), onward.CloseSend() // Recv tells why either failed.
	_, err = onward.Recv()
	return err
}

func TestAWorkerWithAnotherModelVersionIsRefused(t *testing.T) {
	t.Parallel()
	r := newRig(t, 1)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	worker, server := &otherModel{real: projectionv1.NewProjectionServiceClient(r.workers[0].Dial())}, grpc.NewServer()
	projectionv1.RegisterProjectionServiceServer(server, worker)
	go server.Serve(listener) //nolint:errcheck // It ends with Stop.
	defer server.Stop()
	r.gates = nil
	r.addAggregator("--projection-addr", listener.Addr().String())

	r.expectFailure(r.start("--shard-size", "100000"), "run workers of the same release")
	if calls := worker.calls.Load(); calls != 1 {
		t.Errorf("the one shard was sent %d times", calls)
	}
}
