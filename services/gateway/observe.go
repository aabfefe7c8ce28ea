package gateway

import (
	"net/http"
	"strconv"
	"time"

	"github.com/grpc-ecosystem/grpc-gateway/v2/runtime"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"

	"github.com/npfval/npfval/services/internal/telemetry"
)

// observer gives each REST request a span and a measurement. Both name the route's pattern alone, where otelhttp
// would record the path as it was sent, with any identifier in it.
type observer struct {
	tracer   trace.Tracer
	duration metric.Float64Histogram
}

func newObserver() (*observer, error) {
	duration, err := otel.Meter("npfval/gateway").Float64Histogram("npfval.http.duration",
		metric.WithDescription("How long REST requests took."),
		metric.WithUnit("s"), metric.WithExplicitBucketBoundaries(telemetry.DurationBuckets...))
	return &observer{otel.Tracer("npfval/gateway"), duration}, err
}

func (o *observer) observe(next runtime.HandlerFunc) runtime.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request, pathParams map[string]string) {
		start, route := time.Now(), routeOf(r)
		ctx := propagation.TraceContext{}.Extract(r.Context(), propagation.HeaderCarrier(r.Header))
		ctx, span := o.tracer.Start(ctx, route, trace.WithSpanKind(trace.SpanKindServer))
		recorder := &statusRecorder{w, http.StatusOK}
		defer func() {
			span.SetAttributes(attribute.String("http.request.method", r.Method), attribute.Int("http.response.status_code", recorder.status))
			if recorder.status >= http.StatusInternalServerError {
				span.SetStatus(codes.Error, "")
			}
			span.End()
			o.duration.Record(ctx, time.Since(start).Seconds(),
				metric.WithAttributes(attribute.String("route", route), attribute.String("status", strconv.Itoa(recorder.status))))
		}()
		next(recorder, r.WithContext(ctx), pathParams)
	}
}

// routeOf returns the method and the pattern that a request matched, such as "GET /v1/{name=valuations/*}".
func routeOf(r *http.Request) string {
	pattern, _ := runtime.HTTPPattern(r.Context())
	return r.Method + " " + pattern.String()
}

type statusRecorder struct {
	http.ResponseWriter
	status int
}

func (s *statusRecorder) WriteHeader(status int) {
	s.status = status
	s.ResponseWriter.WriteHeader(status)
}

// Unwrap lets http.ResponseController reach the connection.
func (s *statusRecorder) Unwrap() http.ResponseWriter { return s.ResponseWriter }
