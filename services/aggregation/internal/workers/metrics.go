package workers

import (
	"context"
	"errors"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"
)

type counters struct{ valued, retries metric.Int64Counter }

func newCounters() (counters, error) {
	meter := otel.Meter("npfval/aggregation")
	valued, valuedErr := meter.Int64Counter("npfval.contracts.valued",
		metric.WithDescription("Contracts that the workers have valued for this replica."))
	retries, retriesErr := meter.Int64Counter("npfval.shards.retries",
		metric.WithDescription("Shards sent again, because a worker failed or pushed back."))
	if err := errors.Join(valuedErr, retriesErr); err != nil {
		return counters{}, err
	}
	// A series that starts at zero lets an alert see its first increase.
	ctx := context.Background()
	valued.Add(ctx, 0)
	retries.Add(ctx, 0, failure.label())
	retries.Add(ctx, 0, pushBack.label())
	return counters{valued, retries}, nil
}

// CountValued records that a worker has valued some contracts.
func (p *Pool) CountValued(ctx context.Context, contracts int64) { p.valued.Add(ctx, contracts) }

func (v verdict) label() metric.MeasurementOption {
	return metric.WithAttributes(attribute.String("cause", string(v)))
}
