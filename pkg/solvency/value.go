// Package solvency applies the federal actuarial standard for non-state pension funds (2016): the measures of a
// liability, the adequacy test, the actuarial balance, the maturity match and the checks of reserves.
// Where the standard is silent it follows the published actuarial opinion that docs/reconciliation.md describes.
package solvency

import (
	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
)

// Flows are the exact values of some contracts' flows, with no expense cap and no floor.
type Flows struct {
	Contracts int64
	// Members is what is paid to members and their heirs, and Contributions what comes in, as a negative amount.
	Members, Contributions decimal.Decimal
	// Charges are the expenses paid from the members' money, and OwnExpenses those paid from the fund's own.
	Charges, OwnExpenses decimal.Decimal
	Solidary, FundFee    decimal.Decimal
}

// Add adds one group of a ledger. The fund's own expenses are the kinds that 836-P 5.13 caps, since it is the fee that pays for them.
func (f *Flows) Add(group liability.Group, sums *liability.Sums) {
	f.Contracts += sums.Contracts
	f.Solidary = f.Solidary.Add(sums.Solidary.Decimal())
	for _, kind := range cashflow.Kinds() {
		var part *decimal.Decimal
		switch {
		case kind == cashflow.CapAllowance || sums.PresentValue[kind].IsZero():
			continue
		case kind == cashflow.FundFee:
			part = &f.FundFee
		case kind == cashflow.Contribution:
			part = &f.Contributions
		case PaysMembers(kind):
			part = &f.Members
		case kind.IsCapped(group.Regime):
			part = &f.OwnExpenses
		default:
			part = &f.Charges
		}
		*part = part.Add(sums.PresentValue[kind].Decimal())
	}
}

// PaysMembers reports whether flows of a kind go to members, their heirs or their next fund.
func PaysMembers(kind cashflow.Kind) bool {
	return kind >= cashflow.LifePension && kind <= cashflow.OtherPayable
}

// Net returns the value without the flows of the fund's own money (standard 2.11).
func (f Flows) Net() decimal.Decimal {
	return decimal.Sum(f.Members, f.Contributions, f.Charges, f.Solidary)
}

// Value returns the value of all the flows (standard 2.10).
func (f Flows) Value() decimal.Decimal { return f.Net().Add(f.OwnExpenses) }

// Values are the measures of one liability.
type Values struct {
	// Value and Net are those of items 2.10 and 2.11.
	Value, Net decimal.Decimal
	// Floored and FlooredNet hold the members not yet in payment, as a group, at no less than their guaranteed claims (6.1.2).
	Floored, FlooredNet decimal.Decimal
	// Reported takes the fund's expenses at no less than its fee, and then applies the same floor.
	Reported decimal.Decimal
}

// Measure returns the values of one line of business, in kopecks. waiting are the flows of its members
// not yet in payment, claims what those could claim today, and all the flows of the whole line.
func Measure(all, waiting Flows, claims decimal.Decimal) Values {
	floored := func(measure func(Flows) decimal.Decimal) decimal.Decimal {
		return money.Kopecks(measure(all).Add(money.Positive(claims.Sub(measure(waiting)))))
	}
	// The fee stands in for the expenses in the whole line or nowhere in it.
	reported := Flows.Value
	if all.FundFee.GreaterThan(all.OwnExpenses) {
		reported = func(f Flows) decimal.Decimal { return f.Net().Add(f.FundFee) }
	}
	return Values{
		Value: money.Kopecks(all.Value()), Net: money.Kopecks(all.Net()),
		Floored: floored(Flows.Value), FlooredNet: floored(Flows.Net), Reported: floored(reported),
	}
}

// IsInPayment reports whether a stage is a pension that is being paid.
func IsInPayment(stage category.Stage) bool {
	return stage == category.Life || stage == category.Term || stage == category.Exhaustion
}

// Ratio returns part / whole, and false if the whole is not positive.
func Ratio(part, whole decimal.Decimal) (float64, bool) {
	if !whole.IsPositive() {
		return 0, false
	}
	return part.DivRound(whole, quotientPlaces).InexactFloat64(), true
}

const quotientPlaces = 20
