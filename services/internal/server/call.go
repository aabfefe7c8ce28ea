package server

import (
	"context"
	"fmt"
	"log/slog"
	"runtime"
	"runtime/debug"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/services/internal/rpcerror"
)

// callInfo is what the interceptors know of one call.
type callInfo struct {
	method *method
	// subject is the caller, once known.
	subject string
	// received and sent are shown each message of the call.
	received []func(proto.Message) error
	sent     func(proto.Message)
}

func (c *callInfo) receive(message any) error {
	for _, see := range c.received {
		if err := see(message.(proto.Message)); err != nil {
			return err
		}
	}
	return nil
}

func (c *callInfo) send(message any) {
	if c.sent != nil {
		c.sent(message.(proto.Message))
	}
}

type chain []interceptor

func (c chain) unary(ctx context.Context, request any, info *grpc.UnaryServerInfo, handler grpc.UnaryHandler) (response any, err error) {
	call := &callInfo{method: methodNamed(info.FullMethod)}
	err = c.run(ctx, call, func(ctx context.Context) (err error) {
		if err = call.receive(request); err != nil {
			return err
		}
		if response, err = handler(ctx, request); err == nil {
			call.send(response)
		}
		return err
	})
	return response, err
}

func (c chain) stream(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handler grpc.StreamHandler) error {
	call := &callInfo{method: methodNamed(info.FullMethod)}
	return c.run(stream.Context(), call, func(ctx context.Context) error {
		return handler(service, &callStream{stream, ctx, call})
	})
}

func (c chain) run(ctx context.Context, call *callInfo, handler func(context.Context) error) error {
	if len(c) == 0 {
		return handle(ctx, call, handler)
	}
	return c[0](ctx, call, func(ctx context.Context) error { return c[1:].run(ctx, call, handler) })
}

// handle turns a handler's error or panic into a status.
func handle(ctx context.Context, call *callInfo, handler func(context.Context) error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			// Only the runtime's own messages are known to hold no user's data.
			cause := fmt.Sprintf("%T", value)
			if runtimeError, ok := value.(runtime.Error); ok {
				cause = runtimeError.Error()
			}
			slog.ErrorContext(ctx, "a handler panicked", "method", call.method.name, "cause", cause, "stack", string(debug.Stack()))
			err = status.Error(codes.Internal, "the server failed; its log has the details")
		}
	}()
	return rpcerror.ToStatus(handler(ctx))
}

type callStream struct {
	grpc.ServerStream
	ctx  context.Context
	call *callInfo
}

func (s *callStream) Context() context.Context { return s.ctx }

func (s *callStream) RecvMsg(message any) error {
	if err := s.ServerStream.RecvMsg(message); err != nil {
		return err
	}
	return s.call.receive(message)
}

func (s *callStream) SendMsg(message any) error {
	s.call.send(message)
	return s.ServerStream.SendMsg(message)
}
