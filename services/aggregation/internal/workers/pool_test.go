package workers

import (
	"context"
	"errors"
	"net"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/net/dns/dnsmessage"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/pkg/fault"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/services/internal/rpcerror"
)

// scripted is a worker that answers its nth call as the test says.
type scripted struct {
	projectionv1.UnimplementedProjectionServiceServer
	address string
	health  *health.Server
	calls   atomic.Int64
	answer  func(ctx context.Context, call int64) error
}

func (s *scripted) Project(stream projectionv1.ProjectionService_ProjectServer) error {
	if err := s.answer(stream.Context(), s.calls.Add(1)); err != nil {
		return rpcerror.ToStatus(err)
	}
	return stream.Send(&projectionv1.ProjectResponse{})
}

func succeed(context.Context, int64) error { return nil }

func startWorker(t *testing.T, address string, answer func(context.Context, int64) error) *scripted {
	t.Helper()
	listener, err := net.Listen("tcp", address)
	if err != nil {
		t.Skipf("cannot listen on %s: %v", address, err)
	}
	worker := &scripted{address: listener.Addr().String(), health: health.NewServer(), answer: answer}
	server := grpc.NewServer()
	projectionv1.RegisterProjectionServiceServer(server, worker)
	grpc_health_v1.RegisterHealthServer(server, worker.health)
	go server.Serve(listener) //nolint:errcheck // It ends with Stop.
	t.Cleanup(server.Stop)
	return worker
}

func openPool(t *testing.T, addrs ...string) *Pool {
	t.Helper()
	pool, err := New(Config{Addrs: addrs})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { pool.Close() })
	return pool
}

func project(ctx context.Context, client projectionv1.ProjectionServiceClient) error {
	stream, err := client.Project(ctx)
	if err == nil {
		_, err = stream.Recv()
	}
	return err
}

// callUntil makes calls, each of which must succeed, until done holds.
func callUntil(t *testing.T, pool *Pool, done func() bool) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for !done() {
		if err := pool.Do(ctx, project); err != nil {
			t.Fatal(err)
		}
		time.Sleep(5 * time.Millisecond)
	}
}

func TestWhatIsRetried(t *testing.T) {
	const attempts = 3
	for name, test := range map[string]struct {
		err       error
		times     int64
		wantCalls int64
		want      codes.Code
	}{
		"a failure, until it passes":      {status.Error(codes.Unavailable, "gone"), attempts - 1, attempts, codes.OK},
		"a failure, a bounded number":     {status.Error(codes.Internal, "broken"), 100, attempts, codes.Unavailable},
		"a push-back, beyond that number": {fault.New(fault.KindLimit, "OVERLOADED", "busy"), 3 * attempts, 3*attempts + 1, codes.OK},
		"not a bad input":                 {fault.Invalid("NEGATIVE_PENSION", "no"), 1, 1, codes.InvalidArgument},
		"not another model version":       {fault.Precondition("MODEL_VERSION_MISMATCH", "no"), 1, 1, codes.FailedPrecondition},
		"not an input past a limit":       {fault.New(fault.KindLimit, "TOO_MANY_SCENARIOS", "no"), 1, 1, codes.ResourceExhausted},
		"not a refused token":             {status.Error(codes.PermissionDenied, "no"), 1, 1, codes.PermissionDenied},
	} {
		t.Run(name, func(t *testing.T) {
			worker := startWorker(t, "127.0.0.1:0", func(_ context.Context, call int64) error {
				if call <= test.times {
					return test.err
				}
				return nil
			})
			pool := openPool(t, worker.address)
			pool.policy.attempts, pool.policy.firstPause, pool.policy.longestYield = attempts, time.Millisecond, time.Millisecond
			err := pool.Do(t.Context(), project)
			if got := status.Code(rpcerror.ToStatus(err)); got != test.want || worker.calls.Load() != test.wantCalls {
				t.Errorf("got %v after %d calls, want %v after %d", err, worker.calls.Load(), test.want, test.wantCalls)
			}
		})
	}
}

func TestAWorkerThatNeverAnswersMeetsTheDeadline(t *testing.T) {
	worker := startWorker(t, "127.0.0.1:0", func(ctx context.Context, call int64) error {
		if call == 1 {
			<-ctx.Done()
		}
		return ctx.Err()
	})
	pool := openPool(t, worker.address)
	pool.policy.timeout = 500 * time.Millisecond
	if err := pool.Do(t.Context(), project); err != nil || worker.calls.Load() < 2 {
		t.Errorf("got %v after %d calls", err, worker.calls.Load())
	}
}

func TestCallsSpreadOverAddressesAndAvoidADrainingWorker(t *testing.T) {
	first, second := startWorker(t, "127.0.0.1:0", succeed), startWorker(t, "127.0.0.1:0", succeed)
	draining := startWorker(t, "127.0.0.1:0", succeed)
	draining.health.Shutdown()
	pool := openPool(t, first.address, draining.address, second.address)
	callUntil(t, pool, func() bool { return first.calls.Load() > 10 && second.calls.Load() > 10 })
	if calls := draining.calls.Load(); calls > 0 {
		t.Errorf("the draining worker got %d calls", calls)
	}
}

func TestAWorkerThatJoinsANameGetsWork(t *testing.T) {
	first := startWorker(t, "127.0.0.1:0", succeed)
	_, port, _ := net.SplitHostPort(first.address)
	second := startWorker(t, "127.0.0.2:"+port, succeed)
	var listed atomic.Int32
	listed.Store(1)
	pool := openPool(t, "dns://"+startNameServer(t, &listed)+"/workers.test.:"+port)
	callUntil(t, pool, func() bool { return first.calls.Load() > 0 })
	alone := pool.Capacity()

	listed.Store(2)
	callUntil(t, pool, func() bool { return second.calls.Load() > 0 })
	if pool.Capacity() != 2*alone {
		t.Errorf("the capacity went from %d to %d", alone, pool.Capacity())
	}
}

// startNameServer answers every name with the first few addresses of 127.0.0.0/8.
func startNameServer(t *testing.T, listed *atomic.Int32) string {
	t.Helper()
	conn, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	go func() {
		for buffer := make([]byte, 1500); ; {
			n, from, err := conn.ReadFrom(buffer)
			var message dnsmessage.Message
			if err != nil || message.Unpack(buffer[:n]) != nil {
				return
			}
			message.Response, message.Authoritative, message.Additionals = true, true, nil
			for i := range listed.Load() {
				if question := message.Questions[0]; question.Type == dnsmessage.TypeA {
					message.Answers = append(message.Answers, dnsmessage.Resource{
						Header: dnsmessage.ResourceHeader{Name: question.Name, Class: question.Class},
						Body:   &dnsmessage.AResource{A: [4]byte{127, 0, 0, byte(i + 1)}},
					})
				}
			}
			if answer, err := message.Pack(); err == nil {
				_, _ = conn.WriteTo(answer, from)
			}
		}
	}()
	return conn.LocalAddr().String()
}

func TestAddressesAreChecked(t *testing.T) {
	for _, address := range []string{"worker", "http://worker:9090", "dns:///worker", "worker:"} {
		_, err := New(Config{Addrs: []string{address}})
		if _, ok := errors.AsType[*fault.Error](err); !ok || !strings.Contains(err.Error(), address) {
			t.Errorf("%s: got %v", address, err)
		}
	}
}
