package server

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	otelcodes "go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/services/internal/telemetry"
)

// observer gives each call one span and one measurement, and each failure of the server one log line. It stands in
// for otelgrpc, which copies a status's message, and so a register's cells, into the span.
type observer struct {
	tracer   trace.Tracer
	duration metric.Float64Histogram
	// labels holds the []metric.RecordOption of each outcome.
	labels sync.Map
}

type outcome struct {
	method *method
	code   codes.Code
}

func newObserver() (*observer, error) {
	duration, err := otel.Meter("npfval/server").Float64Histogram("npfval.rpc.duration",
		metric.WithDescription("How long gRPC calls took, those made through REST included."),
		metric.WithUnit("s"), metric.WithExplicitBucketBoundaries(telemetry.DurationBuckets...))
	return &observer{tracer: otel.Tracer("npfval/server"), duration: duration}, err
}

var serverSpan = []trace.SpanStartOption{trace.WithSpanKind(trace.SpanKindServer)}

func (o *observer) intercept(ctx context.Context, call *callInfo, next func(context.Context) error) error {
	start := time.Now()
	span := trace.SpanFromContext(ctx)
	if !call.method.health && !call.method.reflection {
		ctx, span = o.tracer.Start(propagation.TraceContext{}.Extract(ctx, incoming{ctx}), call.method.name, serverSpan...)
		defer span.End()
	}

	err := next(ctx)

	code := status.Code(err)
	if span.IsRecording() {
		span.SetAttributes(attribute.String("rpc.system.name", "grpc"), attribute.String("rpc.method", call.method.name),
			attribute.String("rpc.response.status_code", code.String()))
	}
	if telemetry.ServerFailed(code) {
		span.SetStatus(otelcodes.Error, "")
		slog.ErrorContext(ctx, "a call failed", "method", call.method.name, "code", code.String(), "error", err)
	} else if err != nil {
		slog.DebugContext(ctx, "a call was refused", "method", call.method.name, "code", code.String(), "error", err)
	}
	o.duration.Record(ctx, time.Since(start).Seconds(), o.labelsOf(outcome{call.method, code})...)
	return err
}

func (o *observer) labelsOf(key outcome) []metric.RecordOption {
	labels, ok := o.labels.Load(key)
	if !ok {
		set := attribute.NewSet(attribute.String("method", key.method.name), attribute.String("code", key.code.String()))
		labels, _ = o.labels.LoadOrStore(key, []metric.RecordOption{metric.WithAttributeSet(set)})
	}
	return labels.([]metric.RecordOption)
}

// incoming reads single keys of a call's metadata without copying the rest.
type incoming struct{ ctx context.Context }

func (i incoming) Get(key string) string {
	if values := metadata.ValueFromIncomingContext(i.ctx, key); len(values) > 0 {
		return values[0]
	}
	return ""
}

func (incoming) Set(string, string) {}
func (incoming) Keys() []string     { return nil }

// tracePropagation sends the trace of a call's context to its server. Per-call credentials are gRPC's one hook
// that adds metadata to unary and streaming calls alike.
type tracePropagation struct{}

func (tracePropagation) GetRequestMetadata(ctx context.Context, _ ...string) (map[string]string, error) {
	if !trace.SpanContextFromContext(ctx).IsValid() {
		return nil, nil
	}
	carrier := propagation.MapCarrier{}
	propagation.TraceContext{}.Inject(ctx, carrier)
	return carrier, nil
}

func (tracePropagation) RequireTransportSecurity() bool { return false }
