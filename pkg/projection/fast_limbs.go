package projection

import "github.com/npfval/npfval/pkg/money"

// limbs hold part of a timetable's column in a form that vector instructions can add to: for each period, high × 2^52 + low.
// The products that they take are exact, so it makes no difference which ones go here and which straight to the column.
type limbs struct {
	high, low []int64
	// taken counts the calls of take since the last flush.
	taken int
}

const (
	limbBits = 52
	// Adding highShift rounds a product under largestProduct to a multiple of 2^52, which leaves at most 2^51 over.
	highShift, largestProduct = 3 << (2*limbBits - 1), 1 << (2*limbBits - 2)
	// mostTaken such halves fit an int64.
	mostTaken = 1 << 11
	rowBytes  = 8 * len(row{})
)

// take adds weight × trunc(scale × a column of some rows) from a period on, for as many rows as it can, and returns their number.
func (l *limbs) take(periods, from int, rows []row, source int, scale float64, weight int64) int {
	if !hasVectors || weight > 1<<53 || len(rows) < lanes {
		return 0
	}
	if l.high == nil {
		l.high, l.low = make([]int64, periods), make([]int64, periods)
	}
	l.taken++
	to := from + len(rows)
	return addProducts(l.high[from:to], l.low[from:to], &rows[0][source], scale, float64(weight), min(largestShape, largestProduct/float64(weight)))
}

// flush moves the sums to their column, and reports whether that has overflowed.
func (l *limbs) flush(column []money.Sum) (overflow bool) {
	if l.taken == 0 {
		return false
	}
	for k, high := range l.high {
		sum := &column[k]
		sum.Merge(money.Sum{High: high >> (64 - limbBits), Low: uint64(high) << limbBits})
		sum.Add(money.Micro(l.low[k]))
		overflow = overflow || isOverflow(*sum)
	}
	clear(l.high)
	clear(l.low)
	l.taken = 0
	return overflow
}
