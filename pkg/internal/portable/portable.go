// Package portable computes powers with the same bits on every processor.
//
// The math package does not promise that: its Exp has one assembly routine for each architecture, and the compiler
// may fuse a product and a sum into one instruction, which skips a rounding. Here every step is an IEEE 754 operation,
// and the float64 conversion around each product forbids the fusing.
package portable

import "math"

// ln2High has trailing zero bits, so that its product with an exponent is exact.
const (
	ln2High = 0x1.62e42fp-1
	ln2Low  = math.Ln2 - ln2High
)

// Pow returns x^y for x ≥ 0, and NaN for a negative x. The relative error is about (1 + |y ln x|) × 2e-16.
func Pow(x, y float64) float64 {
	if y == 0 {
		return 1
	}
	if y == 1 && x >= 0 {
		return x
	}
	return Exp(float64(y * Log(x)))
}

// Log returns the natural logarithm.
func Log(x float64) float64 {
	if !(x > 0 && x <= math.MaxFloat64) {
		return math.Log(x)
	}
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, exponent = float64(2*fraction), exponent-1
	}
	// ln f = 2(s + s³/3 + s⁵/5 + …), with s = (f − 1)/(f + 1) and |s| < 0.172.
	s := (fraction - 1) / (fraction + 1)
	square := float64(s * s)
	rest := float64(s*square) * polynomial(logSeries, square)
	n := float64(exponent)
	return float64(n*ln2High) + (float64(2*s) + (float64(rest) + float64(n*ln2Low)))
}

// Exp returns e^x.
func Exp(x float64) float64 {
	const beyondRange = 800
	if !(math.Abs(x) < beyondRange) {
		return math.Exp(x)
	}
	// e^x = 2^n × e^r, with |r| < 0.347.
	n := math.RoundToEven(x / math.Ln2)
	r := x - float64(n*ln2High) - float64(n*ln2Low)
	return math.Ldexp(1+(r+float64(float64(r*r)*polynomial(expSeries, r))), int(n))
}

// The coefficients of the series, highest power first.
var (
	logSeries = []float64{2.0 / 23, 2.0 / 21, 2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3}
	expSeries = []float64{
		1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320,
		1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2,
	}
)

func polynomial(coefficients []float64, x float64) (sum float64) {
	for _, c := range coefficients {
		sum = float64(sum*x) + c
	}
	return sum
}
