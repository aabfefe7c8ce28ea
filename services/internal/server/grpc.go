package server

import (
	"context"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"
)

// LargestMessage is the size in bytes of the largest gRPC message that a server or a client accepts.
const LargestMessage = 64 << 20

const (
	// Fixed windows spare the bandwidth probes of dynamic ones, and bound what a stream buffers ahead of its reader.
	streamWindow     = 4 << 20
	connectionWindow = 64 << 20

	// A peer that has gone silent is noticed within pingAfter + pingTimeout.
	pingAfter   = 10 * time.Second
	pingTimeout = 20 * time.Second
)

// interceptor runs around a call, whether unary or streaming. It calls next at most once.
type interceptor func(ctx context.Context, call *callInfo, next func(context.Context) error) error

// newGRPC is the one builder of gRPC servers. The interceptors run in order, and see the status that the caller gets.
func newGRPC(interceptors []interceptor, options ...grpc.ServerOption) intercepted {
	return intercepted{grpc.NewServer(append([]grpc.ServerOption{
		grpc.MaxRecvMsgSize(LargestMessage),
		grpc.StaticStreamWindowSize(streamWindow),
		grpc.StaticConnWindowSize(connectionWindow),
		grpc.WaitForHandlers(true),
	}, options...)...), interceptors}
}

// DialOptions returns the options of a connection over the network. With nil credentials it is not encrypted.
func DialOptions(transport credentials.TransportCredentials) []grpc.DialOption {
	if transport == nil {
		transport = insecure.NewCredentials()
	}
	// gRPC's own delay grows to two minutes, which would keep a restarted peer unused for that long.
	reconnect := backoff.Config{BaseDelay: 100 * time.Millisecond, Multiplier: 1.6, Jitter: 0.2, MaxDelay: 3 * time.Second}
	return append(dialOptions(transport),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: pingAfter, Timeout: pingTimeout}),
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: reconnect, MinConnectTimeout: 10 * time.Second}),
	)
}

func dialOptions(transport credentials.TransportCredentials) []grpc.DialOption {
	return []grpc.DialOption{
		grpc.WithTransportCredentials(transport),
		grpc.WithStaticStreamWindowSize(streamWindow),
		grpc.WithStaticConnWindowSize(connectionWindow),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(LargestMessage)),
		grpc.WithPerRPCCredentials(tracePropagation{}),
		// The policy is this program's, so DNS is not asked for TXT records.
		grpc.WithDisableServiceConfig(),
	}
}
