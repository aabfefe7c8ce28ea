package telemetry

import (
	"cmp"
	"context"
	"os"
	"slices"
	"strings"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracegrpc"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/sdk/resource"
	"go.opentelemetry.io/otel/sdk/trace"

	"github.com/npfval/npfval/pkg/fault"
)

// startTraces exports spans only when a variable asks for it. Otherwise none is made, though a caller's trace ID
// still reaches the logs and the other services.
func startTraces(ctx context.Context, process *resource.Resource) (stop func(context.Context) error, err error) {
	kind := os.Getenv("OTEL_TRACES_EXPORTER")
	switch {
	case kind == "none", strings.EqualFold(os.Getenv("OTEL_SDK_DISABLED"), "true"), kind == "" && otlpSetting("ENDPOINT") == "":
		return func(context.Context) error { return nil }, nil
	case kind != "" && kind != "otlp":
		return nil, fault.Invalid("BAD_SETTING", "is not supported").Field("OTEL_TRACES_EXPORTER", kind).Fix("write otlp or none")
	}
	var exporter trace.SpanExporter
	switch protocol := otlpSetting("PROTOCOL"); protocol {
	case "", "http/protobuf":
		exporter, err = otlptracehttp.New(ctx)
	case "grpc":
		exporter, err = otlptracegrpc.New(ctx)
	default:
		err = fault.Invalid("BAD_SETTING", "is not supported").Field("OTEL_EXPORTER_OTLP_PROTOCOL", protocol).Fix("write http/protobuf or grpc")
	}
	if err != nil {
		return nil, err
	}
	provider := trace.NewTracerProvider(trace.WithResource(process), trace.WithBatcher(discreetExporter{exporter}))
	otel.SetTracerProvider(provider)
	return provider.Shutdown, nil
}

func otlpSetting(name string) string {
	return cmp.Or(os.Getenv("OTEL_EXPORTER_OTLP_TRACES_"+name), os.Getenv("OTEL_EXPORTER_OTLP_"+name))
}

// discreetExporter drops the text of errors from spans, whichever package or library recorded it: it may quote a register.
type discreetExporter struct{ trace.SpanExporter }

func (e discreetExporter) ExportSpans(ctx context.Context, spans []trace.ReadOnlySpan) error {
	discreet := make([]trace.ReadOnlySpan, len(spans))
	for i, span := range spans {
		discreet[i] = discreetSpan{span}
	}
	return e.SpanExporter.ExportSpans(ctx, discreet)
}

type discreetSpan struct{ trace.ReadOnlySpan }

func (s discreetSpan) Status() trace.Status { return trace.Status{Code: s.ReadOnlySpan.Status().Code} }

func (s discreetSpan) Events() []trace.Event {
	return slices.DeleteFunc(slices.Clone(s.ReadOnlySpan.Events()), func(event trace.Event) bool { return event.Name == "exception" })
}
