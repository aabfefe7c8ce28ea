package curve

import (
	"slices"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
)

// Options are the user's express choices about market data. The zero Options follow the regulation and allow nothing.
type Options struct {
	// AllowStale accepts a curve whose newest quote is more than 14 days old.
	AllowStale bool
	// AllowYieldsToMaturity accepts ChinaBond's yields to maturity where there are no usable spot rates.
	AllowYieldsToMaturity bool
	// AllowImplausible accepts a file whose rates look like fractions, or like another currency's.
	AllowImplausible bool
	// BootstrapParYields turns the Treasury's par yields into annual zero rates.
	BootstrapParYields bool
}

// ExchangeRate is an official rouble rate (836-P 5.16). It holds from its date until the next.
type ExchangeRate struct {
	Date calendar.Date
	// Roubles is the price of one unit of the currency.
	Roubles  float64
	Source   Source
	Warnings []fault.Warning
}

// Snapshot is the market as one valuation sees it. It must not be changed once it is in use.
type Snapshot struct {
	Date    calendar.Date
	Options Options
	// Curves are keyed by RUB, CNY and USD.
	Curves map[currency.Code]*Curve
	// Unusable holds the cause for each curve that has quotes but gives no rate on the date.
	Unusable      map[currency.Code]*fault.Error
	ExchangeRates map[currency.Code]ExchangeRate
}

// NewSnapshot returns a snapshot of the given curves, with no exchange rates yet.
func NewSnapshot(date calendar.Date, curves ...*Curve) *Snapshot {
	s := &Snapshot{
		Date: date, Curves: map[currency.Code]*Curve{},
		Unusable: map[currency.Code]*fault.Error{}, ExchangeRates: map[currency.Code]ExchangeRate{},
	}
	for _, c := range curves {
		s.Curves[c.Currency] = c
	}
	return s
}

// Curve returns the government curve on which flows in a currency are discounted (836-P 5.14).
func (s *Snapshot) Curve(code currency.Code) (*Curve, error) {
	government := code.Curve()
	if c := s.Curves[government]; c != nil {
		return c, nil
	}
	if cause := s.Unusable[government]; cause != nil {
		return nil, cause
	}
	need := ""
	if government != code {
		need = ", on which flows in " + string(code) + " are discounted"
	}
	return nil, fault.Precondition("MISSING_CURVE", "there is no %s curve for %s%s", government, s.Date, need).
		Fix("give one with --curve %s=FILE, or import one into the curve service", government)
}

// ExchangeRate returns the roubles that one unit of a currency is worth on the snapshot's date (836-P 5.16).
func (s *Snapshot) ExchangeRate(code currency.Code) (float64, error) {
	if code == currency.RUB {
		return 1, nil
	}
	if rate, ok := s.ExchangeRates[code]; ok {
		return rate.Roubles, nil
	}
	return 0, fault.Precondition("MISSING_EXCHANGE_RATE", "there is no %s exchange rate dated on or before %s", code, s.Date).
		Fix("give one with --fx FILE, or import one into the curve service")
}

// Warnings returns what the reader of a result in the given currencies should know about their curves and
// exchange rates. Each warning comes once, in an order that does not depend on that of the arguments.
func (s *Snapshot) Warnings(used ...currency.Code) []fault.Warning {
	var warnings []fault.Warning
	for _, code := range slices.Sorted(slices.Values(used)) {
		var ofCurve []fault.Warning
		if c := s.Curves[code.Curve()]; c != nil {
			ofCurve = c.Warnings
		}
		for _, w := range slices.Concat(ofCurve, s.ExchangeRates[code].Warnings) {
			if !slices.Contains(warnings, w) {
				warnings = append(warnings, w)
			}
		}
	}
	return warnings
}
