package series

import (
	"fmt"
	"slices"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
)

// HasCurve reports whether the set holds a curve of any kind for RUB, CNY or USD.
func (s Set) HasCurve(code currency.Code) bool {
	return len(s[CurveKey(code)]) > 0 || len(s[Key{code, curve.YieldToMaturity}]) > 0
}

// Curve returns the curve of a currency for which HasCurve holds. Yields to maturity never mix with spot rates:
// they are turned to only where the spot rates give no curve.
func (s Set) Curve(code currency.Code, date calendar.Date, options curve.Options) (*curve.Curve, error) {
	usual, fallback := CurveKey(code), Key{code, curve.YieldToMaturity}
	if len(s[usual]) == 0 {
		return s[fallback].curve(fallback, date, options)
	}
	c, err := s[usual].curve(usual, date, options)
	if err != nil && options.AllowYieldsToMaturity {
		if other, otherErr := s[fallback].curve(fallback, date, options); otherErr == nil {
			return other, nil
		}
	}
	return c, err
}

func (s Series) curve(key Key, date calendar.Date, options curve.Options) (*curve.Curve, error) {
	s = s.Until(date)
	history := curve.History{Currency: key.Currency, Yield: key.Yield, Quotes: func(yield func(curve.Quote) bool) {
		for _, v := range slices.Backward(s) {
			if !yield(curve.Quote{Date: v.Date, Provisional: v.Provisional, Years: v.Years, Rate: v.Rate, Source: &v.Origin.Source}) {
				return
			}
		}
	}}
	c, err := history.On(date, options)
	if err != nil {
		return nil, err
	}
	for _, tenor := range c.Tenors {
		for _, seen := range append([]curve.Observation{{Date: tenor.SpotDate}}, tenor.Window...) {
			v, _ := s.Find(seen.Date, tenor.Years)
			if v.Rival != nil {
				return nil, conflict(key, v)
			}
			if v.Origin.Doubt == "" {
				continue
			}
			doubt := fault.Warn("IMPLAUSIBLE_CURVE", "the %s curve comes from %s, which was accepted although %s", key.Currency, v.Origin.Name, v.Origin.Doubt)
			if !slices.Contains(c.Warnings, doubt) {
				c.Warnings = append(c.Warnings, doubt)
			}
		}
	}
	return c, nil
}

// ExchangeRate returns the latest rate dated on or before a day (836-P 5.16), and false if there is none.
func (s Set) ExchangeRate(code currency.Code, date calendar.Date) (curve.ExchangeRate, bool, error) {
	known := s[ExchangeKey(code)].Until(date)
	if len(known) == 0 {
		return curve.ExchangeRate{}, false, nil
	}
	v := known[len(known)-1]
	if v.Rival != nil {
		return curve.ExchangeRate{}, false, conflict(ExchangeKey(code), v)
	}
	return curve.ExchangeRateOn(date, code, curve.ExchangeRate{Date: v.Date, Roubles: v.Rate, Source: v.Origin.Source}), true, nil
}

func conflict(key Key, v Value) error {
	return fault.Precondition("FILES_DISAGREE", "%s", Disagreement(key, v)).Fix("give only the file that is right")
}

// Disagreement describes a value that has a Rival.
func Disagreement(key Key, v Value) string {
	if key.IsExchange() {
		return fmt.Sprintf("the %s exchange rate of %s is %v in %s and %v in %s",
			key.Currency, v.Date, v.Rival.Rate, v.Rival.Origin.Name, v.Rate, v.Origin.Name)
	}
	return fmt.Sprintf("the %s curve at %.4g years on %s is %.10g %% in %s and %.10g %% in %s",
		key.Currency, v.Years, v.Date, 100*v.Rival.Rate, v.Rival.Origin.Name, 100*v.Rate, v.Origin.Name)
}

// Snapshot returns every curve and exchange rate to be had on a date. What is given for a currency
// takes the place of all that is stored for it.
func Snapshot(given, stored Set, date calendar.Date, options curve.Options) (*curve.Snapshot, error) {
	snapshot := curve.NewSnapshot(date)
	snapshot.Options = options
	for _, code := range []currency.Code{currency.RUB, currency.CNY, currency.USD} {
		from := given
		if !given.HasCurve(code) {
			from = stored
		}
		if !from.HasCurve(code) {
			continue
		}
		if c, err := from.Curve(code, date, options); err == nil {
			snapshot.Curves[code] = c
		} else {
			snapshot.Unusable[code] = fault.All(err)[0]
		}
	}
	for _, key := range slices.Concat(given.Keys(), stored.Keys()) {
		if !key.IsExchange() {
			continue
		}
		from := given
		if len(given[key]) == 0 {
			from = stored
		}
		rate, found, err := from.ExchangeRate(key.Currency, date)
		if err != nil {
			return nil, err
		}
		if found {
			snapshot.ExchangeRates[key.Currency] = rate
		}
	}
	return snapshot, nil
}
