package curve

import (
	"context"
	"time"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/curve/internal/store"
)

// observeAges reports how old the newest stored day of each curve and exchange rate is.
func observeAges(history *store.Store) (metric.Registration, error) {
	meter := otel.Meter("npfval/curve")
	curveAge, err := meter.Float64ObservableGauge("npfval.curve.age", metric.WithUnit("s"),
		metric.WithDescription("Time since the start (UTC) of a curve's newest stored day."))
	if err != nil {
		return nil, err
	}
	exchangeAge, err := meter.Float64ObservableGauge("npfval.curve.exchange_rate.age", metric.WithUnit("s"),
		metric.WithDescription("Time since the start (UTC) of the day of a currency's newest stored exchange rate."))
	if err != nil {
		return nil, err
	}
	return meter.RegisterCallback(func(ctx context.Context, observer metric.Observer) error {
		// A database that hangs must not hold up the other metrics.
		ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
		defer cancel()
		view, err := history.View(ctx)
		if err != nil {
			return err
		}
		now := time.Now().UTC()
		observe := func(gauge metric.Float64Observable, code currency.Code, newest calendar.Date) {
			if !newest.IsZero() {
				observer.ObserveFloat64(gauge, now.Sub(newest.Time()).Seconds(), metric.WithAttributes(attribute.String("currency", string(code))))
			}
		}
		for key, values := range view.Set {
			newest := values.Until(calendar.FromTime(now)).LastDate()
			if key.IsExchange() {
				observe(exchangeAge, key.Currency, newest)
			} else if usual := series.CurveKey(key.Currency); key == usual || len(view.Set[usual]) == 0 {
				observe(curveAge, key.Currency, newest)
			}
		}
		return nil
	}, curveAge, exchangeAge)
}
