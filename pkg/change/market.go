package change

import (
	"maps"
	"slices"

	"github.com/npfval/npfval/pkg/curve"
)

// WithCurves returns a snapshot with the curves of an earlier one: the same rate for the same term, counted from the
// later date. A curve that the earlier one lacks stays. It also reports whether any rate has changed.
func WithCurves(current, previous *curve.Snapshot) (*curve.Snapshot, bool) {
	mixed, differs := *current, false
	mixed.Curves = maps.Clone(current.Curves)
	for code, now := range current.Curves {
		before := previous.Curves[code]
		if before == nil || before.AddOn == now.AddOn && slices.EqualFunc(before.Tenors, now.Tenors, sameRates) {
			continue
		}
		moved := *before
		moved.Date = current.Date
		mixed.Curves[code], differs = &moved, true
	}
	return &mixed, differs
}

func sameRates(a, b curve.Tenor) bool {
	return a.Years == b.Years && a.Spot == b.Spot && a.Mean == b.Mean
}

// WithExchangeRates is WithCurves for the exchange rates.
func WithExchangeRates(current, previous *curve.Snapshot) (*curve.Snapshot, bool) {
	mixed, differs := *current, false
	mixed.ExchangeRates = maps.Clone(current.ExchangeRates)
	for code, now := range current.ExchangeRates {
		if before, known := previous.ExchangeRates[code]; known && before.Roubles != now.Roubles {
			mixed.ExchangeRates[code], differs = before, true
		}
	}
	return &mixed, differs
}
