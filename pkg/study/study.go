// Package study turns a fund's history and public figures into assumptions for a basis:
// mortality, exit rates, the cost of the no-loss guarantee and the lump-sum threshold.
package study

import (
	"math"
	"strconv"

	"github.com/npfval/npfval/pkg/fault"
)

// largestCount is far above any count of people or roubles, and far below where sums overflow.
const largestCount = 1e15

// within returns a fault at the field unless the value is from least to most. NaN never is.
func within(field string, value, least, most float64) error {
	if value >= least && value <= most {
		return nil
	}
	e := fault.Invalid("OUT_OF_RANGE", "must be from %g to %g", least, most).Field(field, strconv.FormatFloat(value, 'f', -1, 64))
	if most <= 1 && most > 0 && value > 1 && value <= 100 {
		return e.Fix("write a fraction, not percent")
	}
	return e
}

// rounded keeps the places that a fragment of a basis shows.
func rounded(value float64, places int) float64 {
	scale := math.Pow10(places)
	return math.Round(value*scale) / scale
}

func text(value float64, places int) string {
	return strconv.FormatFloat(rounded(value, places), 'f', -1, 64)
}
