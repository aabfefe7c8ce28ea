// Package workers spreads calls over the projection workers and repeats those that a worker drops.
package workers

import (
	"errors"
	"runtime"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	_ "google.golang.org/grpc/balancer/leastrequest" // The balancer that serviceConfig names.
	"google.golang.org/grpc/credentials/insecure"
	_ "google.golang.org/grpc/health" // A draining worker reports that it is not serving, and gets no more calls.
	"google.golang.org/grpc/keepalive"

	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
)

const (
	serviceConfig = `{
		"loadBalancingConfig": [{"least_request_experimental": {"choiceCount": 10}}],
		"healthCheckConfig": {"serviceName": ""}
	}`

	// A frozen worker is dropped after pingAfter plus pingTimeout. gRPC allows no shorter pingAfter.
	pingAfter   = 10 * time.Second
	pingTimeout = 5 * time.Second

	largestMessage = 64 << 20
	// callsPerWorker keeps a worker busy while its last answer is folded and its next shard is loaded.
	callsPerWorker = 4
	// mostCalls bounds Capacity, and so the memory that shards in flight take.
	mostCalls = 16

	defaultTimeout = 10 * time.Minute
)

// Config says where the workers are.
type Config struct {
	// Local is the worker of this process. It is used when there are no Addrs.
	Local grpc.ClientConnInterface
	// Addrs holds HOST:PORT addresses and dns:/// targets. Every address that a name resolves to is a worker.
	Addrs       []string
	DialOptions []grpc.DialOption
	// Timeout is the deadline of one attempt; ten minutes if zero.
	Timeout time.Duration
}

// Pool is a set of workers. It is safe for concurrent use.
type Pool struct {
	client  projectionv1.ProjectionServiceClient
	policy  policy
	members *members
	conn    *grpc.ClientConn
	counters
}

// New returns a pool. It does not wait for any worker to answer.
func New(config Config) (*Pool, error) {
	counters, err := newCounters()
	if err != nil {
		return nil, err
	}
	pool := &Pool{policy: defaultPolicy, counters: counters}
	if config.Timeout > 0 {
		pool.policy.timeout = config.Timeout
	}
	if len(config.Addrs) == 0 {
		if config.Local == nil {
			return nil, errors.New("no projection worker is configured: give --projection-addr")
		}
		pool.client = projectionv1.NewProjectionServiceClient(config.Local)
		return pool, nil
	}

	if pool.members, err = newMembers(config.Addrs); err != nil {
		return nil, err
	}
	options := append([]grpc.DialOption{
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(largestMessage)),
	}, config.DialOptions...)
	options = append(options,
		grpc.WithResolvers(pool.members),
		grpc.WithDefaultServiceConfig(serviceConfig),
		grpc.WithIdleTimeout(0),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: pingAfter, Timeout: pingTimeout}),
		// gRPC's default would leave a worker that has come back unused for up to two minutes.
		grpc.WithConnectParams(grpc.ConnectParams{
			Backoff:           backoff.Config{BaseDelay: 100 * time.Millisecond, Multiplier: 1.6, Jitter: 0.2, MaxDelay: time.Second},
			MinConnectTimeout: pingTimeout,
		}),
	)
	if pool.conn, err = grpc.NewClient(scheme+":///projection", options...); err != nil {
		return nil, err
	}
	pool.conn.Connect()
	pool.client = projectionv1.NewProjectionServiceClient(pool.conn)
	return pool, nil
}

// Capacity returns how many calls at once keep the workers busy. It follows the number of workers.
func (p *Pool) Capacity() int {
	if p.members == nil {
		return min(runtime.GOMAXPROCS(0), mostCalls)
	}
	return min(p.members.count()*callsPerWorker, mostCalls)
}

// Ceiling returns the most that Capacity can become.
func (p *Pool) Ceiling() int {
	if p.members == nil {
		return p.Capacity()
	}
	return mostCalls
}

// Close drops the connections to the workers.
func (p *Pool) Close() error {
	if p.conn == nil {
		return nil
	}
	return p.conn.Close()
}
