package projection

import (
	"errors"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/metric"
)

type instruments struct {
	streams                    metric.Int64UpDownCounter
	refusals, contracts, flows metric.Int64Counter
}

func newInstruments() (instruments, error) {
	meter := otel.Meter("npfval/projection")
	var i instruments
	var errs [4]error
	i.streams, errs[0] = meter.Int64UpDownCounter("npfval.projection.streams", metric.WithDescription("Streams being served."))
	i.refusals, errs[1] = meter.Int64Counter("npfval.projection.refusals", metric.WithDescription("Streams refused because the worker was full."))
	i.contracts, errs[2] = meter.Int64Counter("npfval.projection.contracts", metric.WithDescription("Contracts projected, once for all scenarios."))
	i.flows, errs[3] = meter.Int64Counter("npfval.projection.flows", metric.WithDescription("Monthly cash flows sent."))
	return i, errors.Join(errs[:]...)
}
