// Package telemetry sets up a server's logs, metrics and traces, and keeps users' data out of all three.
package telemetry

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"regexp"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	otelprometheus "go.opentelemetry.io/otel/exporters/prometheus"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/metric/exemplar"
	"go.opentelemetry.io/otel/sdk/resource"
	"google.golang.org/grpc/grpclog"

	"github.com/npfval/npfval/services/internal/version"
)

// Config describes the process. Where traces go is set by the standard OTEL_* variables.
type Config struct {
	// Service is the default of OTEL_SERVICE_NAME.
	Service  string
	Log      io.Writer
	LogLevel slog.Level
}

// Telemetry is the running providers.
type Telemetry struct {
	// Metrics serves the Prometheus text format.
	Metrics http.Handler
	stops   []func(context.Context) error
}

// Start installs the process's default logger and global OpenTelemetry providers.
func Start(ctx context.Context, config Config) (*Telemetry, error) {
	slog.SetDefault(NewLogger(config.Log, config.LogLevel))
	grpclog.SetLoggerV2(newLibraryLog())
	otel.SetErrorHandler(otel.ErrorHandlerFunc(func(err error) { slog.Warn("telemetry failed", "error", err) }))
	// Baggage is left out: it would carry whatever a caller put in it to every service.
	otel.SetTextMapPropagator(propagation.TraceContext{})

	process, err := resource.New(ctx,
		resource.WithAttributes(attribute.String("service.name", config.Service), attribute.String("service.version", version.Engine())),
		resource.WithFromEnv())
	if err != nil {
		return nil, fmt.Errorf("OTEL_RESOURCE_ATTRIBUTES: %w", err)
	}

	registry := prometheus.NewRegistry()
	liveHeap := collectors.GoRuntimeMetricsRule{Matcher: regexp.MustCompile(`^/gc/heap/live:bytes$`)}
	registry.MustRegister(collectors.NewGoCollector(collectors.WithGoCollectorRuntimeMetrics(liveHeap)), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	reader, err := otelprometheus.New(otelprometheus.WithRegisterer(registry), otelprometheus.WithoutScopeInfo())
	if err != nil {
		return nil, err
	}
	meters := metric.NewMeterProvider(metric.WithResource(process), metric.WithReader(reader), metric.WithExemplarFilter(exemplar.AlwaysOffFilter))
	otel.SetMeterProvider(meters)

	stopTraces, err := startTraces(ctx, process)
	if err != nil {
		return nil, err
	}
	return &Telemetry{
		Metrics: promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError, MaxRequestsInFlight: 8}),
		stops:   []func(context.Context) error{stopTraces, meters.Shutdown},
	}, nil
}

// Stop sends the spans that are still waiting.
func (t *Telemetry) Stop(ctx context.Context) error {
	var err error
	for _, stop := range t.stops {
		err = errors.Join(err, stop(ctx))
	}
	return err
}

// DurationBuckets are the bounds, in seconds, of histograms that hold both rate queries and whole valuations.
var DurationBuckets = []float64{0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 30, 120, 600}
