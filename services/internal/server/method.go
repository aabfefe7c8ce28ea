package server

import (
	"strings"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
)

// method is what the descriptors say about an RPC.
type method struct {
	// name is "npfval.curve.v1.CurveService/GetRates".
	name string
	// role is ROLE_UNSPECIFIED for a method that names none.
	role commonv1.Role
	// health and reflection mark gRPC's own services.
	health, reflection bool
	// upload marks a call that streams files in, and so holds memory and processors for long.
	upload bool
}

func describe(service, name string) *method {
	m := &method{name: service + "/" + name}
	m.health = strings.HasPrefix(m.name, "grpc.health.")
	m.reflection = strings.HasPrefix(m.name, "grpc.reflection.")
	found, _ := protoregistry.GlobalFiles.FindDescriptorByName(protoreflect.FullName(service + "." + name))
	if descriptor, ok := found.(protoreflect.MethodDescriptor); ok {
		m.role = proto.GetExtension(descriptor.Options(), commonv1.E_RequiredRole).(commonv1.Role)
		// A worker's streams are the shards of valuations that were already admitted.
		m.upload = descriptor.IsStreamingClient() && !m.reflection && !strings.HasPrefix(m.name, "npfval.projection.")
	}
	return m
}
