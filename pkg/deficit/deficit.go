// Package deficit computes a fund's actuarial deficit under Directive 6884-U, with x⁺ = max(x, 0):
//
//	deficit = (reserves' shortfall + savings' shortfall + expenses + own payables − fees − own assets)⁺
//
// It follows a draft amendment to the directive, and not the text in force: see Fund.Notes.
package deficit

import (
	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/money"
)

// Term is one amount of a sum, with the sign that it has there.
type Term struct {
	Name string
	// Symbol is the directive's abbreviation, where it has one.
	Symbol string
	Amount decimal.Decimal
}

// Terms are the parts of a sum.
type Terms []Term

// Sum adds the terms exactly.
func (terms Terms) Sum() decimal.Decimal {
	sum := decimal.Zero
	for _, term := range terms {
		sum = sum.Add(term.Amount)
	}
	return sum
}

// Shortfall returns the sum, or zero if it is negative.
func (terms Terms) Shortfall() decimal.Decimal { return money.Positive(terms.Sum()) }

// Position is what a pool of assets owes and holds. Payables leave out the sums owed to members, which Liabilities hold.
type Position struct {
	Liabilities, Payables, Assets decimal.Decimal
}

// Gap returns liabilities + payables − assets.
func (p Position) Gap() decimal.Decimal { return p.Liabilities.Add(p.Payables).Sub(p.Assets) }

// Shortfall returns the gap, or zero if the pool has a surplus: one pool's surplus never covers another.
func (p Position) Shortfall() decimal.Decimal { return money.Positive(p.Gap()) }

// Reserves are a fund's pension reserves: Pooled or ByScheme.
type Reserves interface {
	// Terms returns the parts of the reserves' shortfall.
	Terms() Terms
	note() string
}

// Pooled is pension reserves that all schemes share.
type Pooled Position

// Terms implements Reserves.
func (p Pooled) Terms() Terms {
	return Terms{{Name: "liabilities", Amount: p.Liabilities}, {Name: "payables", Amount: p.Payables}, {Name: "assets", Amount: p.Assets.Neg()}}
}

func (Pooled) note() string {
	return "The pooled formula used here is inferred from the draft's scheme-by-scheme one. Check it against item 2 of the directive."
}

// ByScheme is pension reserves that are kept apart for each scheme (item 2¹ of the draft).
type ByScheme struct {
	Schemes []Position
	// MarginNPO and MarginDS are the lines' margins of 836-P 5.5.
	MarginNPO, MarginDS                decimal.Decimal
	InsurancePayables, InsuranceAssets decimal.Decimal
}

// Terms implements Reserves.
func (r ByScheme) Terms() Terms {
	shortfalls := decimal.Zero
	for _, scheme := range r.Schemes {
		shortfalls = shortfalls.Add(scheme.Shortfall())
	}
	return Terms{
		{"scheme_shortfalls", "", shortfalls},
		{"risk_margin_npo", "РМ НПО", r.MarginNPO},
		{"risk_margin_ds", "РМ ДС", r.MarginDS},
		{"insurance_reserve_payables", "КрСР", r.InsurancePayables},
		{"insurance_reserve_assets", "АктивыСР", r.InsuranceAssets.Neg()},
	}
}

func (ByScheme) note() string {
	return "The scheme-by-scheme formula used here is item 2¹ of that draft, meant to apply from 2027-01-01. The pooled one is inferred from it."
}

// SchemeLiability returns НО of the draft: a scheme's best estimate, floored at zero for the scheme, plus its solidary accounts.
func SchemeLiability(presentValue, solidary decimal.Decimal) decimal.Decimal {
	return money.Positive(presentValue).Add(solidary)
}

// OwnFunds are the terms that concern the fund's own money.
type OwnFunds struct {
	Payables, Assets                      decimal.Decimal
	ServicingExpenses, InvestmentExpenses decimal.Decimal
	FeesReserves, FeesSavings             decimal.Decimal
}

// Fund holds every amount of the formula. Reserves must be set.
type Fund struct {
	Reserves Reserves
	Savings  Position
	Own      OwnFunds
}

// Terms returns the parts of the deficit, in the formula's order.
func (f Fund) Terms() Terms {
	return Terms{
		{"reserves_shortfall", "", f.Reserves.Terms().Shortfall()},
		{"savings_shortfall", "", f.Savings.Shortfall()},
		{"servicing_expenses", "РасхПрямКосв", f.Own.ServicingExpenses},
		{"investment_expenses", "РасхИнвест", f.Own.InvestmentExpenses},
		{"own_payables", "КрСС", f.Own.Payables},
		{"fees_reserves", "ВознПР", f.Own.FeesReserves.Neg()},
		{"fees_savings", "ВознПН", f.Own.FeesSavings.Neg()},
		{"own_assets", "Активы СС", f.Own.Assets.Neg()},
	}
}

// Deficit returns the actuarial deficit, rounded half up to kopecks.
func (f Fund) Deficit() decimal.Decimal { return money.Kopecks(f.Terms().Shortfall()) }

// Notes says what the formula rests on. They belong beside the figure wherever it is shown.
func (f Fund) Notes() []string {
	return []string{
		"This follows a draft amendment to Directive 6884-U; the text of the directive in force was not at hand.",
		f.Reserves.note(),
		"The own-funds terms are defined in the part of the directive that was not at hand, so they are always your own inputs.",
	}
}
