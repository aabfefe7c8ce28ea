package gateway

import (
	"context"
	"errors"
	"io"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/npfval/npfval/services/internal/server"
)

// Role names one of the roles that serve RPCs.
type Role string

// The roles behind a gateway.
const (
	Curve       Role = "curve"
	Projection  Role = "projection"
	Aggregation Role = "aggregation"
)

func roleOf(service protoreflect.ServiceDescriptor) Role {
	for _, role := range []Role{Curve, Projection} {
		if strings.HasPrefix(string(service.FullName()), "npfval."+string(role)+".") {
			return role
		}
	}
	return Aggregation
}

// services returns the descriptors of the API's services.
func services() (all []protoreflect.ServiceDescriptor) {
	protoregistry.GlobalFiles.RangeFiles(func(file protoreflect.FileDescriptor) bool {
		if strings.HasPrefix(string(file.Package()), "npfval.") {
			for i := range file.Services().Len() {
				all = append(all, file.Services().Get(i))
			}
		}
		return true
	})
	return all
}

// Proxy stands in for a role that runs elsewhere, and passes its calls on with the caller's token. It is a server.Role.
type Proxy struct {
	Role Role
	// Conn is nil if the gateway was given no address for the role.
	Conn *grpc.ClientConn
}

// Register adds every service of the role.
func (p *Proxy) Register(registrar grpc.ServiceRegistrar) {
	for _, service := range services() {
		if roleOf(service) != p.Role {
			continue
		}
		desc := &grpc.ServiceDesc{ServiceName: string(service.FullName()), Metadata: service.ParentFile().Path()}
		for i := range service.Methods().Len() {
			desc.Streams = append(desc.Streams, p.forward(service.Methods().Get(i)))
		}
		registrar.RegisterService(desc, nil)
	}
}

// Run has no work to do.
func (*Proxy) Run(ctx context.Context) error {
	<-ctx.Done()
	return nil
}

// Ready does not follow the role's own readiness: one role's outage must not take the others out of service.
func (*Proxy) Ready(context.Context) error { return nil }

// Close closes the connection.
func (p *Proxy) Close() error {
	if p.Conn == nil {
		return nil
	}
	return p.Conn.Close()
}

// forward describes a method as a stream, which a unary call also is on the wire.
func (p *Proxy) forward(method protoreflect.MethodDescriptor) grpc.StreamDesc {
	desc := grpc.StreamDesc{StreamName: string(method.Name()), ClientStreams: method.IsStreamingClient(), ServerStreams: method.IsStreamingServer()}
	path := "/" + string(method.Parent().FullName()) + "/" + desc.StreamName
	request, requestErr := protoregistry.GlobalTypes.FindMessageByName(method.Input().FullName())
	response, responseErr := protoregistry.GlobalTypes.FindMessageByName(method.Output().FullName())
	desc.Handler = func(_ any, caller grpc.ServerStream) error {
		if err := errors.Join(requestErr, responseErr); err != nil {
			return err
		}
		if p.Conn == nil {
			return status.Errorf(codes.Unimplemented, "this gateway has no %s service; start it with --%s-addr", p.Role, p.Role)
		}
		ctx, cancel := context.WithCancelCause(server.OnBehalf(caller.Context()))
		defer cancel(nil)
		service, err := p.Conn.NewStream(ctx, &desc, path)
		if err != nil {
			return err
		}
		go func() {
			// Only a stream that the caller ended is ended: one that broke off must not look whole.
			if err := relay(caller, service, request, desc.ClientStreams); err != nil {
				cancel(err)
			} else {
				_ = service.CloseSend() // It always returns nil.
			}
		}()
		err = relay(service, caller, response, desc.ServerStreams)
		if err != nil && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return err
	}
	return desc
}

type messageStream interface {
	SendMsg(message any) error
	RecvMsg(message any) error
}

// relay copies one message, or many, until either side has ended.
func relay(from, to messageStream, kind protoreflect.MessageType, many bool) error {
	for {
		message := kind.New().Interface()
		err := from.RecvMsg(message)
		if err == nil {
			err = to.SendMsg(message)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil || !many {
			return err
		}
	}
}
