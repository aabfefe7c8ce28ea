package telemetry

import (
	"context"
	"io"
	"log/slog"

	"go.opentelemetry.io/otel/trace"
	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/pkg/fault"
)

// NewLogger returns a logger of JSON lines. A line carries the trace of its context, and an error is written as its Cause.
func NewLogger(w io.Writer, level slog.Level) *slog.Logger {
	return slog.New(traceHandler{slog.NewJSONHandler(w, &slog.HandlerOptions{
		Level: level,
		ReplaceAttr: func(_ []string, attr slog.Attr) slog.Attr {
			if attr.Value.Kind() == slog.KindAny {
				if err, ok := attr.Value.Any().(error); ok {
					return slog.String(attr.Key, Cause(err))
				}
			}
			return attr
		},
	})})
}

// Cause returns what may be recorded of an error. Of one that a request caused, that is only its reason,
// since its text may quote a register. A failure of the system itself is given whole.
func Cause(err error) string {
	if faults := fault.All(err); len(faults) > 0 {
		return string(faults[0].Reason)
	}
	s, ok := status.FromError(err)
	if !ok {
		return err.Error()
	}
	for _, detail := range s.Details() {
		if info, ok := detail.(*errdetails.ErrorInfo); ok {
			return info.GetReason()
		}
	}
	if ServerFailed(s.Code()) {
		return err.Error()
	}
	return s.Code().String()
}

// ServerFailed tells whether a code is the server's fault rather than the caller's.
func ServerFailed(code codes.Code) bool {
	return code == codes.Unknown || code == codes.Internal || code == codes.Unavailable || code == codes.DataLoss
}

type traceHandler struct{ slog.Handler }

func (h traceHandler) Handle(ctx context.Context, record slog.Record) error {
	if span := trace.SpanContextFromContext(ctx); span.IsValid() {
		record = record.Clone()
		record.AddAttrs(slog.String("trace_id", span.TraceID().String()), slog.String("span_id", span.SpanID().String()))
	}
	return h.Handler.Handle(ctx, record)
}

func (h traceHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return traceHandler{h.Handler.WithAttrs(attrs)}
}

func (h traceHandler) WithGroup(name string) slog.Handler {
	return traceHandler{h.Handler.WithGroup(name)}
}
