package fee

import (
	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/internal/enum"
)

// Kind says why money entered or left the reserves. Zero means that it was not said, and the flow counts.
type Kind uint8

// The kinds that count as flows, and from FixedFee on those that items 2 and 3 exclude.
const (
	Contribution Kind = iota + 1
	Pension
	LumpSum
	Heirs
	Surrender
	Transfer
	Hardship
	GuaranteeContribution
	VariableFee
	Other
	FixedFee
	NecessaryExpenses
	AssetReceipt // a coupon, dividend or redemption
	Trade        // a purchase or sale of assets
)

var kindNames = []string{
	"", "contribution", "pension", "lump_sum", "heirs", "surrender", "transfer", "hardship", "guarantee_contribution",
	"variable_fee", "other", "fixed_fee", "necessary_expenses", "asset_receipt", "trade",
}

// String returns the name used in input files.
func (k Kind) String() string { return enum.Name(kindNames, k) }

// Kinds returns every Kind, in order.
func Kinds() []Kind { return enum.All[Kind](kindNames) }

// isExcluded reports whether the directive leaves flows of this kind out of F.
func (k Kind) isExcluded() bool { return k >= FixedFee && k <= Trade }

func (k Kind) isPayment() bool { return k >= Pension && k <= VariableFee && k != Transfer }

// Flow is money that entered the reserves (positive) or left them (negative) on one day.
type Flow struct {
	Date   calendar.Date
	Amount decimal.Decimal
	Kind   Kind
}
