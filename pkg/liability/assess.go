package liability

import (
	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/money"
)

// The constants of the risk margin (836-P 5.4, 5.5).
var (
	costOfCapital = decimal.New(6, -2)
	capitalShare  = decimal.New(5, -2)
)

const daysInYear = 365

// Amounts are a best estimate and a risk margin, each in whole kopecks.
type Amounts struct {
	Contracts                int64
	BestEstimate, RiskMargin decimal.Decimal
}

// Liability returns the best estimate plus the risk margin (836-P 5.2).
func (a Amounts) Liability() decimal.Decimal { return a.BestEstimate.Add(a.RiskMargin) }

func (a Amounts) plus(b Amounts) Amounts {
	return Amounts{a.Contracts + b.Contracts, a.BestEstimate.Add(b.BestEstimate), a.RiskMargin.Add(b.RiskMargin)}
}

// CategoryValue is one category's liability, and the way to it.
type CategoryValue struct {
	Category category.Category
	Amounts
	// Gross is the present value of the flows, and Capped the same after the expense cap. Neither is rounded or floored.
	Gross, Capped decimal.Decimal
}

// LineValue is the sum of a line's categories.
type LineValue struct {
	Line category.Line
	Amounts
	// TimeWeighted is Σ present value × years to the flow, and Margin the line's margin that follows from it (836-P 5.5).
	// Neither is rounded, and Margin leaves out that of solidary accounts.
	TimeWeighted, Margin decimal.Decimal
}

// Assessment is a fund's liability.
type Assessment struct {
	// Amounts are the sums over all categories.
	Amounts
	// Categories holds all 14 and Lines all three, in order.
	Categories []CategoryValue
	Lines      []LineValue
	Caps       Caps
	Warnings   []fault.Warning

	book Book
}

// Assess values a book under 836-P. marginRate is the rouble discount rate for one year.
func Assess(book Book, marginRate float64) *Assessment {
	return assess(book, capsOf(book), costOfCapital.DivRound(one.Add(decimal.NewFromFloat(marginRate)), quotientPlaces))
}

// AssessPlain values a book with no expense cap and no risk margin, as the federal actuarial standard does.
func AssessPlain(book Book) *Assessment { return assess(book, nil, decimal.Zero) }

func assess(book Book, caps Caps, marginFactor decimal.Decimal) *Assessment {
	a := &Assessment{Caps: caps, book: book}
	for _, c := range category.All() {
		a.Categories = append(a.Categories, CategoryValue{Category: c})
	}
	for _, line := range category.Lines() {
		a.Lines = append(a.Lines, LineValue{Line: line})
	}

	var solidaryGuarantee money.Sum
	for e := range book.entries() {
		c, line := a.Category(e.Category), a.Line(e.Category.Line())
		gross, capped := caps.value(e)
		c.Contracts += e.Contracts
		c.Gross = c.Gross.Add(gross).Add(e.Solidary.Decimal())
		c.Capped = c.Capped.Add(capped).Add(e.Solidary.Decimal())
		solidaryGuarantee.Merge(e.SolidaryGuarantee)
		if e.Category.SharesLineMargin() {
			line.TimeWeighted = line.TimeWeighted.Add(e.UncappedYears.Decimal()).Add(caps.scale(e.Regime, e.CappedYears))
		}
	}

	// 836-P 5.4: the margin of solidary accounts rests on their guaranteed rates.
	a.Category(category.NPOSolidary).RiskMargin = money.Kopecks(marginFactor.Mul(solidaryGuarantee.Decimal()))
	for i := range a.Lines {
		// 836-P 5.5.
		a.Lines[i].Margin = marginFactor.Mul(a.Lines[i].TimeWeighted).Mul(capitalShare)
		a.shareMargin(&a.Lines[i])
	}
	for i := range a.Categories {
		c := &a.Categories[i]
		// 836-P 5.2: the floor is for the category, not for each contract.
		c.BestEstimate = money.Kopecks(money.Positive(c.Capped))
		line := a.Line(c.Category.Line())
		line.Amounts, a.Amounts = line.plus(c.Amounts), a.plus(c.Amounts)
	}
	a.warn()
	return a
}

// shareMargin divides a line's margin among its categories in proportion to their best estimates (836-P 5.4).
func (a *Assessment) shareMargin(line *LineValue) {
	var sharing []*CategoryValue
	total := decimal.Zero
	for i := range a.Categories {
		if c := &a.Categories[i]; c.Category.Line() == line.Line && c.Category.SharesLineMargin() && c.Capped.IsPositive() {
			sharing, total = append(sharing, c), total.Add(c.Capped)
		}
	}
	for _, c := range sharing {
		c.RiskMargin = money.Kopecks(line.Margin.Mul(c.Capped).DivRound(total, quotientPlaces))
	}
}

func (a *Assessment) warn() {
	for _, c := range a.Caps {
		if !c.Applied {
			a.Warnings = append(a.Warnings, fault.Warn("EXPENSES_NOT_CAPPED",
				"the flows of the regime %s hold no cap_allowance, so its expenses are not capped (836-P 5.13)", c.Regime))
		} else if c.Factor.IsZero() {
			a.Warnings = append(a.Warnings, fault.Warn("EXPENSES_CAPPED_TO_ZERO",
				"the regime %s earns no fee, so the cap takes off all its expenses of %s roubles (836-P 5.13)", c.Regime, money.Text(c.Expenses)))
		}
	}
	for _, c := range a.Categories {
		if money.Kopecks(c.Capped).IsNegative() {
			a.Warnings = append(a.Warnings, fault.Warn("CATEGORY_FLOORED",
				"the flows of %s are worth %s roubles, so its best estimate is zero (836-P 5.2)", c.Category, money.Text(c.Capped)))
		}
	}
	for _, line := range a.Lines {
		if money.Kopecks(line.Margin).IsNegative() {
			a.Warnings = append(a.Warnings, fault.Warn("NEGATIVE_RISK_MARGIN",
				"the risk margin of the line %s is negative, %s roubles: its inflows outweigh its outflows in the formula of 836-P 5.5",
				line.Line, money.Text(line.Margin)))
		}
	}
}

// Category returns one category's value.
func (a *Assessment) Category(c category.Category) *CategoryValue { return &a.Categories[c-1] }

// Line returns one line's value.
func (a *Assessment) Line(line category.Line) *LineValue { return &a.Lines[line-1] }
