package solvency

import (
	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/money"
)

// Adequacy compares the value of liabilities with their amount in the financial statements (standard 6.2).
type Adequacy struct {
	Value, Book decimal.Decimal
	// Materiality is a fraction of Book.
	Materiality decimal.Decimal
}

// Excess returns how far the value is above the books.
func (a Adequacy) Excess() decimal.Decimal { return money.Positive(a.Value.Sub(a.Book)) }

// Adequate reports whether there is no material excess.
func (a Adequacy) Adequate() bool { return a.Excess().LessThanOrEqual(a.Book.Mul(a.Materiality)) }

// Reserve is the insurance reserve or the mandatory-insurance reserve, with its pool (standard 6.5.2).
type Reserve struct {
	Book, Norm                         decimal.Decimal
	Assets, Liabilities, OtherReserves decimal.Decimal
}

// FreeAssets returns what is left of the pool's assets to make up the reserve. It may be negative.
func (r Reserve) FreeAssets() decimal.Decimal {
	return r.Assets.Sub(r.Liabilities).Sub(r.OtherReserves)
}

// Actual returns the reserve as far as assets stand behind it.
func (r Reserve) Actual() decimal.Decimal { return decimal.Min(r.Book, r.FreeAssets()) }

// Met reports whether the actual reserve reaches the norm.
func (r Reserve) Met() bool { return r.Actual().GreaterThanOrEqual(r.Norm) }

// Sufficiency compares the funds held for pensions in payment with the present value of those pensions.
type Sufficiency struct {
	Funds, Liabilities decimal.Decimal
	// Norm is the least ratio allowed.
	Norm decimal.Decimal
}

// Ratio returns funds / liabilities, and false if there are no liabilities.
func (s Sufficiency) Ratio() (float64, bool) { return Ratio(s.Funds, s.Liabilities) }

// Met reports whether the unrounded ratio reaches the norm.
func (s Sufficiency) Met() bool { return s.Funds.GreaterThanOrEqual(s.Liabilities.Mul(s.Norm)) }

// Signed describes contracts that are signed, not yet in force, and that the fund cannot cancel (standard 4.7).
type Signed struct {
	Count, ShareInForce decimal.Decimal
	// InForce is the number of contracts in force, Value their value and Book their book liabilities.
	InForce, Value, Book decimal.Decimal
}

// Expected returns how many of the signed contracts will come into force.
func (s Signed) Expected() decimal.Decimal { return s.Count.Mul(s.ShareInForce) }

// Onerous reports whether a new contract is expected to cost more than it brings, as those in force do.
func (s Signed) Onerous() bool { return s.Value.GreaterThan(s.Book) }

// Addition returns the liability for the signed contracts: if they are onerous, each is worth as much as the mean contract in force.
func (s Signed) Addition() decimal.Decimal {
	if !s.Onerous() || !s.InForce.IsPositive() {
		return decimal.Zero
	}
	return s.Value.Mul(s.Expected()).DivRound(s.InForce, 2)
}
