package liability

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/money"
)

// Cap is the expense cap of one regime, over the whole fund (836-P 5.13):
//
//	factor = min(1, allowance / expenses)
type Cap struct {
	Regime              category.Regime
	Expenses, Allowance decimal.Decimal
	Factor              decimal.Decimal
	// Applied is false where the expenses all come from outside flows and nothing says what the allowance is.
	Applied bool
}

// Caps holds the cap of each regime that a fund has.
type Caps []Cap

// quotientPlaces keeps a quotient's error far below a kopeck on any sum.
const quotientPlaces = 30

var one = decimal.New(1, 0)

func capsOf(book Book) Caps {
	var caps Caps
	for _, regime := range category.Regimes() {
		var expenses, allowance money.Sum
		present, applied := false, slices.Contains(book.OutsideAllowances, regime)
		for e := range book.entries() {
			if e.Regime != regime {
				continue
			}
			present = true
			applied = applied || e.projected && e.Category.SharesLineMargin()
			allowance.Merge(e.PresentValue[cashflow.CapAllowance])
			for _, kind := range cashflow.Kinds() {
				if kind.IsCapped(regime) {
					expenses.Merge(e.PresentValue[kind])
				}
			}
		}
		if !present {
			continue
		}
		c := Cap{Regime: regime, Expenses: expenses.Decimal(), Allowance: allowance.Decimal(), Factor: one, Applied: applied || expenses.IsZero()}
		if applied && c.Expenses.IsPositive() && c.Allowance.LessThan(c.Expenses) {
			c.Factor = money.Positive(c.Allowance).DivRound(c.Expenses, quotientPlaces)
		}
		caps = append(caps, c)
	}
	return caps
}

// Factor returns what the flows of a kind are multiplied by in a regime: its cap's factor, or 1 if the kind is not capped.
func (caps Caps) Factor(regime category.Regime, kind cashflow.Kind) decimal.Decimal {
	for _, c := range caps {
		if c.Regime == regime && kind.IsCapped(regime) {
			return c.Factor
		}
	}
	return one
}

// value returns the present value of a group's flows, memo items apart, before and after the cap.
func (caps Caps) value(e entry) (gross, capped decimal.Decimal) {
	var expenses, others money.Sum
	for _, kind := range cashflow.Kinds() {
		if kind.IsCapped(e.Regime) {
			expenses.Merge(e.PresentValue[kind])
		} else if !kind.IsMemo() {
			others.Merge(e.PresentValue[kind])
		}
	}
	return others.Decimal().Add(expenses.Decimal()), caps.scale(e.Regime, expenses).Add(others.Decimal())
}

// scale applies a regime's factor to a sum over its capped kinds.
func (caps Caps) scale(regime category.Regime, expenses money.Sum) decimal.Decimal {
	return expenses.Decimal().Mul(caps.Factor(regime, cashflow.DirectExpense))
}
