package telemetry

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	otelcodes "go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/rpcerror"
)

var personal = fault.Invalid("DUPLICATE_KEY", "repeats C-42").Field("contract_id", "C-42")

func TestLogsHoldOnlyTheCauseOfAnError(t *testing.T) {
	ctx, span := trace.NewTracerProvider().Tracer("").Start(t.Context(), "call")
	for _, c := range []struct {
		err  error
		want string
	}{
		{fmt.Errorf("shard 3: %w", personal), "DUPLICATE_KEY"},
		{fmt.Errorf("worker: %w", rpcerror.ToStatus(personal)), "DUPLICATE_KEY"},
		{status.Error(codes.NotFound, "no contract C-42"), "NotFound"},
		{errors.New("disk full"), "disk full"},
	} {
		var log bytes.Buffer
		NewLogger(&log, slog.LevelInfo).With("job", 1).ErrorContext(ctx, "failed", "error", c.err)
		want := fmt.Sprintf(`"error":%q,"trace_id":"%s"`, c.want, span.SpanContext().TraceID())
		if !strings.Contains(log.String(), want) {
			t.Errorf("got %s, want %s", &log, want)
		}
	}
}

func TestSpansLoseTheTextOfErrors(t *testing.T) {
	exported := tracetest.NewInMemoryExporter()
	_, span := trace.NewTracerProvider(trace.WithSyncer(discreetExporter{exported})).Tracer("").Start(t.Context(), "job")
	span.AddEvent("retried")
	span.RecordError(personal)
	span.SetStatus(otelcodes.Error, personal.Error())
	span.End()
	got := exported.GetSpans()[0]
	if got.Status != (trace.Status{Code: otelcodes.Error}) || len(got.Events) != 1 || got.Events[0].Name != "retried" {
		t.Errorf("got %v, %v", got.Status, got.Events)
	}
}
