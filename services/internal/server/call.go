package server

import (
	"context"
	"fmt"
	"log/slog"
	"runtime"
	"runtime/debug"
	"slices"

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

// intercepted is a server whose services run inside a chain. gRPC's own unary interceptors run once the request has
// been read, which would let anybody without a token make the server hold a message of the largest size.
type intercepted struct {
	*grpc.Server
	chain chain
}

// RegisterService implements grpc.ServiceRegistrar.
func (s intercepted) RegisterService(desc *grpc.ServiceDesc, service any) {
	wrapped := *desc
	wrapped.Methods, wrapped.Streams = slices.Clone(desc.Methods), slices.Clone(desc.Streams)
	for i, m := range desc.Methods {
		wrapped.Methods[i].Handler = s.chain.unary(describe(desc.ServiceName, m.MethodName), m.Handler)
	}
	for i, m := range desc.Streams {
		wrapped.Streams[i].Handler = s.chain.stream(describe(desc.ServiceName, m.StreamName), m.Handler)
	}
	s.Server.RegisterService(&wrapped, service)
}

func (c chain) unary(m *method, handler grpc.MethodHandler) grpc.MethodHandler {
	return func(service any, ctx context.Context, decode func(any) error, _ grpc.UnaryServerInterceptor) (response any, err error) {
		call := &callInfo{method: m}
		err = c.run(ctx, call, func(ctx context.Context) (err error) {
			response, err = handler(service, ctx, func(request any) error {
				if err := decode(request); err != nil {
					return err
				}
				return call.receive(request)
			}, nil)
			if err == nil {
				call.send(response)
			}
			return err
		})
		return response, err
	}
}

func (c chain) stream(m *method, handler grpc.StreamHandler) grpc.StreamHandler {
	return func(service any, stream grpc.ServerStream) error {
		call := &callInfo{method: m}
		return c.run(stream.Context(), call, func(ctx context.Context) error {
			return handler(service, &callStream{stream, ctx, call})
		})
	}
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
