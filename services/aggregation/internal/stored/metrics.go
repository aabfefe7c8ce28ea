package stored

import (
	"context"
	"errors"
	"time"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/aggregation/internal/catalog"
)

type metrics struct {
	finished metric.Int64Counter
	backlog  metric.Registration
}

func newMetrics(records *catalog.Catalog) (*metrics, error) {
	meter := otel.Meter("npfval/aggregation")
	finished, finishedErr := meter.Int64Counter("npfval.valuations.finished",
		metric.WithDescription("Stored valuations that this replica has brought to a final state."))
	backlog, backlogErr := meter.Int64ObservableGauge("npfval.shards.backlog",
		metric.WithDescription("Shards that stored valuations still wait for. Every replica reports the same number."))
	if err := errors.Join(finishedErr, backlogErr); err != nil {
		return nil, err
	}
	// A series that starts at zero lets an alert see its first increase.
	for _, state := range []aggregationv1.Valuation_State{succeeded, failed, cancelled} {
		finished.Add(context.Background(), 0, stateLabel(state))
	}
	registration, err := meter.RegisterCallback(func(ctx context.Context, observer metric.Observer) error {
		const patience = 2 * time.Second
		ctx, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		// While the database is away the gauge is absent, and the other metrics are still served.
		if shards, err := records.Backlog(ctx); err == nil {
			observer.ObserveInt64(backlog, shards)
		}
		return nil
	}, backlog)
	return &metrics{finished, registration}, err
}

func stateLabel(state aggregationv1.Valuation_State) metric.MeasurementOption {
	return metric.WithAttributes(attribute.String("state", stateName(state)))
}
