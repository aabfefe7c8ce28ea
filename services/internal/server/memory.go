package server

import (
	"context"
	"net"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/test/bufconn"

	"github.com/npfval/npfval/services/internal/auth"
)

// memoryBuffer is small enough to stay in a processor's cache, and large enough for many frames in one hand-over.
const memoryBuffer = 512 << 10

// InProcess serves what register adds behind an in-memory gRPC connection, to a caller who has every role.
// stop ends the calls in progress, waits for their handlers and closes the connection.
func InProcess(register func(grpc.ServiceRegistrar)) (conn *grpc.ClientConn, stop func()) {
	return inMemory(register, []interceptor{trust})
}

func trust(ctx context.Context, _ *callInfo, next func(context.Context) error) error {
	return next(auth.With(ctx, auth.Anonymous))
}

func inMemory(register func(grpc.ServiceRegistrar), interceptors []interceptor, options ...grpc.DialOption) (*grpc.ClientConn, func()) {
	listener := bufconn.Listen(memoryBuffer)
	// The pipe is itself a buffer, so reads go straight from it into the frames.
	server := newGRPC(interceptors, grpc.ReadBufferSize(0), grpc.WriteBufferSize(memoryBuffer/2))
	register(server)
	go server.Serve(listener) //nolint:errcheck // An in-memory listener fails only by being stopped.

	options = append(options,
		grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) }),
		grpc.WithReadBufferSize(0), grpc.WithWriteBufferSize(memoryBuffer/2), grpc.WithIdleTimeout(0), grpc.WithDisableRetry(),
	)
	conn, err := grpc.NewClient("passthrough:///memory", append(dialOptions(insecure.NewCredentials()), options...)...)
	if err != nil {
		panic(err) // The target and the options are constants.
	}
	return conn, func() {
		conn.Close()
		server.Stop()
	}
}
