// Package contract describes one obligation of a fund: what is needed to value it, and nothing that identifies a person.
package contract

import (
	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/mortality"
)

// Contract is one row of a register (836-P 3.5). Money is in Currency. A zero date or enumeration is one that was not given.
type Contract struct {
	Scheme   basis.SchemeName
	Currency currency.Code

	Stage category.Stage
	Sex   mortality.Sex
	// PayableKind is the kind of a payable row's flow. Zero means OtherPayable.
	PayableKind cashflow.Kind
	// PaymentsPerYear is 1, 2, 4 or 12. Zero means 12.
	PaymentsPerYear uint8
	// Reformed marks an older pension contract that was moved to the 2024 fee rules.
	Reformed bool

	BirthDate          calendar.Date
	StartDate          calendar.Date
	EndDate            calendar.Date
	PayoutEndDate      calendar.Date
	CertainEndDate     calendar.Date
	GuaranteeStartDate calendar.Date
	PlannedPayoutDate  calendar.Date
	DueDate            calendar.Date

	Balance           basis.Optional
	AccruedIncome     basis.Optional
	Pension           basis.Optional
	GuaranteedAmount  basis.Optional
	GuaranteedRate    basis.Optional
	ContributionsPaid basis.Optional
	Arrears           float64
	Contribution      float64
	Reserved          float64
}

// feeReform is the day from which new pension contracts fall under the reformed fee rules (836-P 5.13).
var feeReform = calendar.MustParse("2024-01-01")

// InScope reports whether the obligation exists at the valuation date (836-P 3.3).
func (c *Contract) InScope(valuation calendar.Date) bool {
	return c.StartDate <= valuation && (c.Stage == category.Payable || !c.HasEnded(valuation))
}

// HasEnded reports whether the contract was terminated on or before the valuation date.
func (c *Contract) HasEnded(valuation calendar.Date) bool {
	return !c.EndDate.IsZero() && c.EndDate <= valuation
}

// Regime returns the fee rules of the contract, given its scheme's line (836-P 5.13).
func (c *Contract) Regime(line category.Line) category.Regime {
	switch {
	case line == category.OPS:
		return category.RegimeOPS
	case line == category.NPO && c.StartDate < feeReform && !c.Reformed:
		return category.RegimeLegacy
	}
	return category.RegimeReformed
}

// MonthlyPension spreads the pension evenly over the months of a year.
func (c *Contract) MonthlyPension() float64 {
	if c.PaymentsPerYear == 0 {
		return c.Pension.Value
	}
	return c.Pension.Value * float64(c.PaymentsPerYear) / 12
}

// EndsAtPayout reports whether the contract's boundary lies at the start of its payouts (836-P 3.5). That is so where the fund
// may reprice them, except for a pension contract that fixes the pension. Long-term savings have no such exception.
func (c *Contract) EndsAtPayout(scheme *basis.Scheme) bool {
	return scheme.FundMayReprice && (!c.Pension.Given || scheme.Line == category.DS)
}
