package gateway

import (
	"context"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/grpc-ecosystem/grpc-gateway/v2/runtime"
	"github.com/grpc-ecosystem/grpc-gateway/v2/utilities"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/rpcerror"
)

// strictConn refuses what the generated handlers would pass over in silence: unknown query parameters,
// text after a message, and a stream whose body breaks off or does not parse.
type strictConn struct{ conn grpc.ClientConnInterface }

func (c strictConn) Invoke(ctx context.Context, method string, request, response any, options ...grpc.CallOption) error {
	if err := exchangeOf(ctx).check(request.(proto.Message)); err != nil {
		return err
	}
	return c.conn.Invoke(ctx, method, request, response, options...)
}

func (c strictConn) NewStream(ctx context.Context, desc *grpc.StreamDesc, method string, options ...grpc.CallOption) (grpc.ClientStream, error) {
	e := exchangeOf(ctx)
	if desc.ClientStreams {
		if err := allowQuery(e.request); err != nil {
			return nil, err
		}
	}
	if desc.ClientStreams && desc.ServerStreams {
		e.body.duplex = true
		if e.request.ProtoMajor == 1 {
			// By default HTTP/1 discards the unread body at the first byte of the answer. HTTP/2 is always two-way.
			if err := http.NewResponseController(e.writer).EnableFullDuplex(); err != nil {
				return nil, err
			}
			e.writer.Header().Set("Connection", "close")
		}
	}
	ctx, cancel := context.WithCancel(ctx)
	stream, err := c.conn.NewStream(ctx, desc, method, options...)
	if err != nil {
		cancel()
		return nil, err
	}
	return &strictStream{stream, e, cancel, !desc.ClientStreams}, nil
}

type strictStream struct {
	grpc.ClientStream
	exchange *exchange
	cancel   context.CancelFunc
	single   bool
}

func (s *strictStream) SendMsg(message any) error {
	if s.single {
		if err := s.exchange.check(message.(proto.Message)); err != nil {
			return err
		}
	}
	return s.ClientStream.SendMsg(message)
}

// CloseSend is called by a generated two-way handler after a bad message too. The service would take that for
// the end of the register, and value a part of the fund as the whole.
func (s *strictStream) CloseSend() error {
	if cause := s.exchange.body.failure(); cause != nil {
		s.cancel()
		return cause
	}
	return s.ClientStream.CloseSend()
}

func (s *strictStream) RecvMsg(message any) error {
	err := s.ClientStream.RecvMsg(message)
	if cause := s.exchange.body.failure(); cause != nil {
		return rpcerror.ToStatus(cause)
	}
	return err
}

// check refuses an exchange that holds anything which did not go into its one request.
func (e *exchange) check(request proto.Message) error {
	if err := e.body.checkEnd(); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(e.query)) {
		path := fieldPath(request.ProtoReflect().Descriptor(), name)
		_, inPath := e.pathParams[name]
		switch {
		case path == nil:
			return unknownParameter(name, e.parameters(request.ProtoReflect().Descriptor()))
		case (inPath || e.body.decoder != nil) && !e.applied(request, name, path):
			return fault.Invalid("UNKNOWN_PARAMETER", "is not read from the query on this route").Field(name, "").Fix("give it in the path or the body alone")
		}
	}
	return nil
}

// fieldPath returns the fields that a parameter's dotted name leads through, or nil.
func fieldPath(message protoreflect.MessageDescriptor, parameter string) (path []protoreflect.FieldDescriptor) {
	parameter, _, _ = strings.Cut(parameter, "[")
	for name := range strings.SplitSeq(parameter, ".") {
		if message == nil {
			return nil
		}
		field := message.Fields().ByTextName(name)
		if field == nil {
			field = message.Fields().ByJSONName(name)
		}
		if field == nil {
			return nil
		}
		path = append(path, field)
		if message = field.Message(); field.Cardinality() == protoreflect.Repeated {
			message = nil
		}
	}
	return path
}

// applied tells whether the request holds the value that a query parameter gives.
func (e *exchange) applied(request proto.Message, name string, path []protoreflect.FieldDescriptor) bool {
	alone := request.ProtoReflect().New()
	if runtime.PopulateQueryParameters(alone.Interface(), url.Values{name: e.query[name]}, &utilities.DoubleArray{}) != nil {
		return false
	}
	want, got := protoreflect.ValueOfMessage(alone), protoreflect.ValueOfMessage(request.ProtoReflect())
	for _, field := range path {
		want, got = want.Message().Get(field), got.Message().Get(field)
	}
	return want.Equal(got)
}

// parameters lists what the query of a route without a body may name.
func (e *exchange) parameters(message protoreflect.MessageDescriptor) (names []string) {
	for i := range message.Fields().Len() {
		field := message.Fields().Get(i)
		if _, inPath := e.pathParams[field.TextName()]; !inPath && e.body.decoder == nil && field.Message() == nil {
			names = append(names, field.TextName())
		}
	}
	return names
}

// allowQuery refuses a request that has any query parameter but the given ones.
func allowQuery(r *http.Request, names ...string) error {
	for _, name := range slices.Sorted(maps.Keys(r.URL.Query())) {
		if !slices.Contains(names, name) {
			return unknownParameter(name, names)
		}
	}
	return nil
}

func unknownParameter(name string, known []string) error {
	problem := fault.Invalid("UNKNOWN_PARAMETER", "is not a query parameter of this route").Field(name, "")
	if len(known) == 0 {
		return problem.Fix("leave it out")
	}
	return problem.Fix("use %s", strings.Join(known, ", "))
}
