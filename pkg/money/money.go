// Package money sums amounts exactly, so that a total never depends on the order of its parts.
package money

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/shopspring/decimal"
)

// Micro is an amount in millionths of a currency unit.
type Micro int64

const (
	microDigits = 6
	microsInOne = 1e6
	// Largest is the size of the largest amount that fits a Micro, in currency units.
	Largest = 9e12
)

// Round returns the Micro nearest to an amount, and false if the amount is NaN or larger in size than Largest.
func Round(amount float64) (Micro, bool) {
	return Micro(math.RoundToEven(amount * microsInOne)), math.Abs(amount) <= Largest
}

// Decimal returns m in currency units.
func (m Micro) Decimal() decimal.Decimal { return decimal.New(int64(m), -microDigits) }

// Float returns m in currency units.
func (m Micro) Float() float64 { return float64(m) / microsInOne }

// Sum is an exact total of Micro amounts: a 128-bit two's-complement integer. The zero Sum is zero.
type Sum struct {
	High int64
	Low  uint64
}

// Add adds one amount.
func (s *Sum) Add(m Micro) { s.Merge(Sum{High: int64(m) >> 63, Low: uint64(m)}) }

// Merge adds another total.
func (s *Sum) Merge(other Sum) {
	low, carry := bits.Add64(s.Low, other.Low, 0)
	high, _ := bits.Add64(uint64(s.High), uint64(other.High), carry)
	s.High, s.Low = int64(high), low
}

// IsZero reports whether the total is zero.
func (s Sum) IsZero() bool { return s == Sum{} }

// Decimal returns the total in currency units.
func (s Sum) Decimal() decimal.Decimal {
	n := big.NewInt(s.High)
	n.Lsh(n, 64).Add(n, new(big.Int).SetUint64(s.Low))
	return decimal.NewFromBigInt(n, -microDigits)
}

// Kopecks rounds to two places, half up (a negative half goes away from zero).
func Kopecks(amount decimal.Decimal) decimal.Decimal { return amount.Round(2) }

// Text writes an amount rounded to kopecks, always with two places.
func Text(amount decimal.Decimal) string { return amount.StringFixed(2) }

// Positive returns the amount, or zero if it is negative.
func Positive(amount decimal.Decimal) decimal.Decimal { return decimal.Max(amount, decimal.Zero) }
