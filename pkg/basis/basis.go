// Package basis holds the actuary's assumptions (836-P 6.1). Rates are yearly fractions.
// A Basis has every default filled in, and is not changed once it is in use.
package basis

import (
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/internal/enum"
	"github.com/npfval/npfval/pkg/mortality"
)

// ReturnSource says how a year's gross return follows from the discount curve (836-P 5.15, 7.6).
type ReturnSource uint8

// The values of ReturnSource.
const (
	ReturnFromSpot ReturnSource = iota + 1
	ReturnFromForward
)

var returnSourceNames = []string{"", "spot", "forward"}

// String returns the name used in input files.
func (r ReturnSource) String() string { return enum.Name(returnSourceNames, r) }

// ReturnSources returns every ReturnSource, in order.
func ReturnSources() []ReturnSource { return enum.All[ReturnSource](returnSourceNames) }

// SchemeName is the key of a scheme.
type SchemeName string

// MortalityName is the key of a mortality assumption.
type MortalityName string

// Optional is a number that may be absent, where absence differs from zero.
type Optional struct {
	Value float64
	Given bool
}

// Given returns a number that is present.
func Given(value float64) Optional { return Optional{Value: value, Given: true} }

// Or returns the number, or the fallback if it is absent.
func (o Optional) Or(fallback float64) float64 {
	if o.Given {
		return o.Value
	}
	return fallback
}

// Basis is a whole set of assumptions.
type Basis struct {
	Name       string
	ReturnFrom ReturnSource
	// Inflation raises direct and indirect expenses.
	Inflation Yearly
	Mortality map[MortalityName]*mortality.Assumption
	Regimes   map[category.Regime]*Fees
	Schemes   map[SchemeName]*Scheme
}

// Fees are the charges of one regime (836-P 5.13, 5.15).
type Fees struct {
	// YTDReturn is the gross return from 1 January to the valuation date. It is empty if not given.
	YTDReturn Yearly

	FixedFee                  Yearly
	VariableFee               Yearly
	VariableFeeAboveIndicator Yearly
	Indicator                 Yearly
	OPSReserveRate            Yearly
	OwnFundsShare             Yearly
	InsuranceReserveShare     Yearly

	ManagerFeeOnAssets    Yearly
	ManagerFeeOnIncome    Yearly
	DepositaryFee         Yearly
	NecessaryExpenses     Yearly
	GuaranteeContribution Yearly
}

// Scheme holds the terms and assumptions that a group of contracts shares.
type Scheme struct {
	Line      category.Line
	Mortality MortalityName

	// DirectExpense and IndirectExpense are roubles a year per contract, in the money of the first projected year.
	DirectExpense, IndirectExpense float64

	// GuaranteedRate is the floor of the credited rate. Absent means no floor.
	GuaranteedRate       Optional
	TechnicalRate        float64
	GuaranteedIndexation float64
	// PendingIndexation is the last year's rise of pensions, where the register does not yet hold it.
	PendingIndexation float64
	ProfitShare       float64
	GuaranteeCost     float64
	// GuaranteeYears is the interval at which the guaranteed amount is fixed anew. Zero means never.
	GuaranteeYears       int
	ContributionStopRate float64

	// RetirementAge is in years.
	RetirementAge mortality.BySex[Optional]
	// VestingYears from the contract's start bring the payout forward. Zero means no such rule.
	VestingYears int

	HeirsInAccumulation        bool
	HeirsInPayout              bool
	ContributionsAffectBenefit bool
	// FundMayReprice puts the contract boundary at the start of payouts (836-P 3.5).
	FundMayReprice bool

	// LumpSumBelow is the account, in roubles, under which it is paid at once.
	LumpSumBelow  float64
	LumpSumGrowth Yearly

	Exits   []Exit
	Payouts []Payout
}
