// Package cashflow describes the cash flows of a contract (836-P 5.1).
package cashflow

import (
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/internal/enum"
)

// Kind says what a cash flow is for.
type Kind uint8

// The values of Kind.
const (
	LifePension Kind = iota + 1
	TermPension
	ExhaustionPension
	LumpSum
	Heirs
	Transfer
	Surrender
	Hardship
	BoundaryValue
	OtherPayable
	Contribution
	DirectExpense
	IndirectExpense
	GuaranteeContribution
	InvestmentExpense
	GuaranteeCost
	FundFee
	CapAllowance
)

var kindNames = []string{
	"", "life_pension", "term_pension", "exhaustion_pension", "lump_sum", "heirs", "transfer", "surrender",
	"hardship", "boundary_value", "other_payable", "contribution", "direct_expense", "indirect_expense",
	"guarantee_contribution", "investment_expense", "guarantee_cost", "fund_fee", "cap_allowance",
}

// String returns the name used in input files.
func (k Kind) String() string { return enum.Name(kindNames, k) }

// ParseKind is the inverse of String.
func ParseKind(name string) (Kind, bool) { return enum.Parse[Kind](kindNames, name) }

// Kinds returns every Kind, in order.
func Kinds() []Kind { return enum.All[Kind](kindNames) }

// ByKind holds one value for each Kind, which indexes it. Element 0 is unused.
type ByKind[T any] [CapAllowance + 1]T

// IsMemo reports whether flows of this kind only inform, and are never part of a liability.
func (k Kind) IsMemo() bool { return k == FundFee || k == CapAllowance }

// IsServicing reports whether this is a direct or indirect expense. Those are projected in roubles, whatever the contract's currency.
func (k Kind) IsServicing() bool { return k == DirectExpense || k == IndirectExpense }

// IsCapped reports whether the regime's expense cap applies to this kind (836-P 5.13).
func (k Kind) IsCapped(regime category.Regime) bool {
	return k.IsServicing() ||
		k == InvestmentExpense && regime != category.RegimeLegacy ||
		k == GuaranteeContribution && regime == category.RegimeOPS
}

// IsPayable reports whether a sum already due can be of this kind (836-P 6.6).
func (k Kind) IsPayable() bool { return k >= LumpSum && k <= Hardship || k == OtherPayable }
