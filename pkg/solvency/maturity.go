package solvency

import (
	"slices"

	"github.com/shopspring/decimal"
)

// ByTerm holds amounts due in under one year, one to three years, three to five years, and later (standard 6.3.15).
type ByTerm [4]decimal.Decimal

// TermOf returns the index in a ByTerm of a monthly period, counted from 1.
func TermOf(period int) int {
	index, _ := slices.BinarySearch([]int{12, 36, 60}, period)
	return index
}

// Plus adds other amounts, band by band.
func (b ByTerm) Plus(other ByTerm) ByTerm {
	for i := range b {
		b[i] = b[i].Add(other[i])
	}
	return b
}

// WithRest returns the amounts with the last band set to whatever the others leave of a total. That may be negative.
func (b ByTerm) WithRest(total decimal.Decimal) ByTerm {
	b[3] = total.Sub(decimal.Sum(b[0], b[1], b[2]))
	return b
}

// Maturity sets the cash expected from assets against the payments that fall due.
type Maturity struct {
	Receipts, Payments ByTerm
	// Payables fall due in the first band.
	Payables decimal.Decimal
}

// Plus joins two pools.
func (m Maturity) Plus(other Maturity) Maturity {
	return Maturity{m.Receipts.Plus(other.Receipts), m.Payments.Plus(other.Payments), m.Payables.Add(other.Payables)}
}

// Surplus returns each band's receipts less its payments.
func (m Maturity) Surplus() (surplus ByTerm) {
	for i := range surplus {
		surplus[i] = m.Receipts[i].Sub(m.Payments[i])
	}
	return surplus
}

// Cumulative returns the cash left at the end of each band.
func (m Maturity) Cumulative() (left ByTerm) {
	running := m.Payables.Neg()
	for i, surplus := range m.Surplus() {
		running = running.Add(surplus)
		left[i] = running
	}
	return left
}

// Matched reports whether the cash never runs out.
func (m Maturity) Matched() bool {
	left := m.Cumulative()
	return !slices.ContainsFunc(left[:], decimal.Decimal.IsNegative)
}
