package curve

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// bootstrapped replaces each day's par yields by annual zero rates at the same tenors.
func bootstrapped(quotes iter.Seq[Quote]) iter.Seq[Quote] {
	return func(yield func(Quote) bool) {
		var day []Quote
		flush := func() bool {
			for _, q := range bootstrap(day) {
				if !yield(q) {
					return false
				}
			}
			day = day[:0]
			return true
		}
		for q := range quotes {
			if len(day) > 0 && q.Date != day[0].Date && !flush() {
				return
			}
			day = append(day, q)
		}
		flush()
	}
}

// bootstrap converts one day's par yields y, which are on a semi-annual basis.
//
// Up to half a year a security makes one payment: D(t) = 1 / (1 + y·t). Beyond that, the par yield is interpolated
// linearly to every half year, and each such bond is priced at par:
//
//	D(n) = (1 − y/2 · (D(1) + … + D(n−1))) / (1 + y/2)
//
// Between half years D is log-linear. The zero rate is D(t)^(−1/t) − 1, and NaN where the yields admit no positive D.
func bootstrap(day []Quote) []Quote {
	day = slices.SortedFunc(slices.Values(day), func(a, b Quote) int { return cmp.Compare(a.Years, b.Years) })
	var par Curve
	for _, q := range day {
		par.Tenors = append(par.Tenors, Tenor{Years: q.Years, Spot: q.Rate})
	}
	logFactors, annuity := []float64{0}, 0.0
	for i, q := range day {
		if q.Years <= 0.5 {
			day[i].Rate = billRate(q.Rate, q.Years)
			continue
		}
		halves := 2 * q.Years
		for n := len(logFactors); n <= int(math.Ceil(halves)); n++ {
			coupon := par.Spot(6*n) / 2
			factor := (1 - float64(coupon*annuity)) / (1 + coupon)
			logFactors, annuity = append(logFactors, math.Log(factor)), annuity+factor
		}
		logFactor := between(logFactors[int(halves)], logFactors[int(math.Ceil(halves))], halves-math.Floor(halves))
		day[i].Rate = math.Expm1(-logFactor / q.Years)
	}
	for i := range day {
		// Processors differ in the last bit of a logarithm, and a snapshot's hash should not.
		const scale = 1e12
		day[i].Rate = math.Round(day[i].Rate*scale) / scale
	}
	return day
}

// billRate returns the annually compounded equal of simple interest over a term.
func billRate(simple, years float64) float64 {
	if years == 0 {
		return math.Expm1(simple)
	}
	return math.Expm1(math.Log1p(simple*years) / years)
}
