package server

import (
	"context"
	"log/slog"
	"regexp"
	"slices"
	"sync"
	"sync/atomic"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/telemetry"
)

// ClientHeader is the metadata key in which the gateway names the address of its own client.
const ClientHeader = "npfval-client"

// AuditEvent is one thing that somebody did, or was refused.
type AuditEvent struct {
	// Subject is empty for a caller without a valid token.
	Subject string
	// Action is an RPC's name or a route's pattern, never a path as it was sent.
	Action string
	// Resources are the names of the stored things that a successful call took or gave.
	Resources []string
	// Peer is the address that the call came from. Client is the one that the peer says it speaks for.
	Peer, Client string
	Err          error
}

// Write adds the event to an audit log.
func (e AuditEvent) Write(ctx context.Context, log *slog.Logger) {
	attrs := []slog.Attr{
		slog.String("subject", e.Subject), slog.String("action", e.Action),
		slog.String("code", status.Code(e.Err).String()), slog.String("peer", e.Peer),
	}
	if e.Client != "" {
		attrs = append(attrs, slog.String("client", e.Client))
	}
	if e.Err != nil && !telemetry.ServerFailed(status.Code(e.Err)) {
		attrs = append(attrs, slog.String("reason", telemetry.Cause(e.Err)))
	}
	if len(e.Resources) > 0 {
		attrs = append(attrs, slog.Any("resources", e.Resources))
	}
	log.LogAttrs(ctx, slog.LevelInfo, "audit", attrs...)
}

// audit records every call when it ends. Of the calls that read public rates or the API's own description,
// it records only those denied.
func audit(log *slog.Logger) interceptor {
	return func(ctx context.Context, call *callInfo, next func(context.Context) error) error {
		routine := call.method.health || call.method.reflection || call.method.role == commonv1.Role_ROLE_READ_RATES
		var names *resourceNames
		if !routine {
			names = &resourceNames{}
			call.received = append(call.received, func(message proto.Message) error { names.see(&names.sawRequest, message); return nil })
			call.sent = func(message proto.Message) { names.see(&names.sawResponse, message) }
		}
		err := next(ctx)
		if code := status.Code(err); routine && code != codes.Unauthenticated && code != codes.PermissionDenied {
			return err
		}
		event := AuditEvent{Subject: call.subject, Action: call.method.name, Err: err}
		event.Peer, event.Client = origin(ctx)
		// A name that was not found is whatever the caller typed. A download cut short did give data away.
		if names != nil && (err == nil || names.sawResponse.Load()) {
			event.Resources = names.list()
		}
		event.Write(ctx, log)
		return err
	}
}

var addressPattern = regexp.MustCompile(`^[0-9a-fA-F.:\[\]]{1,64}$`)

// origin returns where a call came from. An in-memory call is a REST call, whose client the gateway has named.
func origin(ctx context.Context) (from, client string) {
	if client = (incoming{ctx}).Get(ClientHeader); !addressPattern.MatchString(client) {
		client = ""
	}
	if p, ok := peer.FromContext(ctx); ok && p.Addr.Network() != "bufconn" {
		return p.Addr.String(), client
	}
	return client, ""
}

// resourcePattern takes the first two segments of a name. What follows them may be a contract's identifier.
var resourcePattern = regexp.MustCompile(`^(?:valuations|portfolios|bases|snapshots|curves)/[\w.-]{1,80}`)

var resourceFields = []protoreflect.Name{"name", "parent", "valuation", "portfolio", "basis", "snapshot", "previous", "previous_year_end"}

// resourceNames collects the names in the first message of each direction.
type resourceNames struct {
	sawRequest, sawResponse atomic.Bool

	mutex sync.Mutex
	names []string
}

func (r *resourceNames) see(saw *atomic.Bool, message proto.Message) {
	if saw.Swap(true) {
		return
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	reflected := message.ProtoReflect()
	for _, name := range resourceFields {
		resource := resourcePattern.FindString(textOf(reflected, name))
		if resource == "" {
			continue
		}
		// Which file was downloaded tells a result from a whole register. Only the files that exist get this far.
		if file := textOf(reflected, "file"); file != "" && name == "name" {
			resource += "/" + file
		}
		if !slices.Contains(r.names, resource) {
			r.names = append(r.names, resource)
		}
	}
}

func textOf(message protoreflect.Message, name protoreflect.Name) string {
	field := message.Descriptor().Fields().ByName(name)
	if field == nil || field.Kind() != protoreflect.StringKind || field.IsList() {
		return ""
	}
	return message.Get(field).String()
}

func (r *resourceNames) list() []string {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return slices.Clone(r.names)
}
