package projection

import (
	"math"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
)

// subtotal stands in front of a liability.Sums, and gives the same digits sooner.
// It adds values of an ordinary size as 64-bit integers, and passes them on before they can overflow.
type subtotal struct {
	sums  *liability.Sums
	count int64
	// These are sums of what shifted returns, which wrap round.
	presentValue               cashflow.ByKind[uint64]
	cappedYears, uncappedYears uint64
}

// A float between 2^52 and 2^53 is a whole number. So adding shift to a number of at most 2^51 in size rounds it
// half to even, as money.Round does, and leaves that in the low bits of the sum.
const (
	shift     = 3 << 51
	shiftBits = 0x4338 << 48
	// mostSubtotalled such numbers fit an int64.
	mostSubtotalled = 1 << 11
)

func shifted(millionths float64) uint64 { return math.Float64bits(float64(millionths) + shift) }

// add is Sums.Add for a contract that is not a solidary account.
func (s *subtotal) add(v *liability.Values) error {
	capped, uncapped := shifted(v.CappedYears*micros), shifted(v.UncappedYears*micros)
	// A number that is too large changes the exponent.
	changed := (capped ^ shiftBits) | (uncapped ^ shiftBits)
	for kind := range &v.PresentValue {
		value := shifted(v.PresentValue[kind] * micros)
		s.presentValue[kind] += value
		changed |= value ^ shiftBits
	}
	if changed>>52 != 0 {
		for kind := range &v.PresentValue {
			s.presentValue[kind] -= shifted(v.PresentValue[kind] * micros)
		}
		return s.sums.Add(v)
	}
	s.cappedYears, s.uncappedYears = s.cappedYears+capped, s.uncappedYears+uncapped
	if s.count++; s.count == mostSubtotalled {
		s.flush()
	}
	return nil
}

func (s *subtotal) flush() {
	shifts := uint64(s.count) * shiftBits
	for kind, sum := range &s.presentValue {
		s.sums.PresentValue[kind].Add(money.Micro(sum - shifts))
	}
	s.sums.CappedYears.Add(money.Micro(s.cappedYears - shifts))
	s.sums.UncappedYears.Add(money.Micro(s.uncappedYears - shifts))
	s.sums.Contracts += s.count
	*s = subtotal{sums: s.sums}
}
