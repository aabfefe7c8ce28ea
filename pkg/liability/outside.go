package liability

import (
	"strconv"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/money"
)

// OutsideFlow is a cash flow that a fund projected with its own model (836-P 5.1).
// It has either a Date, or a PeriodStart and a PeriodEnd.
type OutsideFlow struct {
	cashflow.Flow
	ContractID string
	Category   category.Category
	// Regime is required for the npo line. For the others, zero means the line's only regime.
	Regime category.Regime
	Scheme basis.SchemeName
	Payer  string
}

// Check returns everything that is wrong with the flow. Each fault names its column and value.
func (f *OutsideFlow) Check() []*fault.Error {
	var faults []*fault.Error
	refuse := func(reason fault.Reason, column, value, message, remedy string) {
		faults = append(faults, fault.Invalid(reason, "%s", message).Field(column, value).Fix("%s", remedy))
	}
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

	for _, required := range [...]struct {
		column  string
		missing bool
	}{
		{"contract_id", f.ContractID == ""}, {"category", f.Category.String() == ""}, {"kind", f.Kind.String() == ""},
		{"direction", f.Direction.String() == ""}, {"currency", f.Currency == ""},
	} {
		if required.missing {
			refuse("MISSING_VALUE", required.column, "", "every flow needs this", "fill it in")
		}
	}
	if !(f.Amount >= 0 && f.Amount <= money.Largest) {
		refuse("INVALID_AMOUNT", "amount", number(f.Amount), "the amount is negative, too large or not a number",
			"write the size of the flow, and its sign as direction in or out")
	}
	if !(f.Probability >= 0 && f.Probability <= 1) {
		refuse("INVALID_PROBABILITY", "probability", number(f.Probability), "not a probability", "write a fraction from 0 to 1")
	}

	switch hasPeriod := !f.PeriodStart.IsZero() || !f.PeriodEnd.IsZero(); {
	case hasPeriod == !f.Date.IsZero(), f.PeriodStart.IsZero() != f.PeriodEnd.IsZero():
		refuse("INVALID_FLOW_DATE", "date", f.Date.String(), "a flow has either a date or a whole period",
			"give date alone, or period_start and period_end")
	case hasPeriod && (f.PeriodEnd < f.PeriodStart || f.PeriodEnd > f.PeriodStart.AddMonths(1)):
		refuse("INVALID_FLOW_PERIOD", "period_end", f.PeriodEnd.String(),
			"a period ends on or after its start and lasts a month at most (836-P 5.1)", "split the flow into months")
	}

	if f.Category.String() == "" {
		return faults
	}
	switch line := f.Category.Line(); {
	case line == category.NPO && f.Regime != category.RegimeLegacy && f.Regime != category.RegimeReformed:
		refuse("INVALID_REGIME", "regime", f.Regime.String(), "an npo flow needs its fee regime", "write legacy or reformed")
	case line != category.NPO && f.Regime != 0 && f.Regime != onlyRegime(line):
		refuse("INVALID_REGIME", "regime", f.Regime.String(), "not the regime of the line "+line.String(),
			"write "+onlyRegime(line).String()+" or leave it empty")
	}
	switch stage := f.Category.Stage(); {
	case stage == category.Solidary:
		refuse("SOLIDARY_FLOW", "category", f.Category.String(), "a solidary account is valued at its balance, not by flows (836-P 5.2)",
			"put it in the register, with stage solidary")
	case stage == category.Payable && f.Probability >= 0 && f.Probability < 1:
		refuse("PAYABLE_PROBABILITY", "probability", number(f.Probability), "a sum already due has probability 1 (836-P 6.6)", "write 1")
	}
	return faults
}

func onlyRegime(line category.Line) category.Regime {
	if line == category.OPS {
		return category.RegimeOPS
	}
	return category.RegimeReformed
}

// Group returns the place of a sound flow in a Ledger.
func (f *OutsideFlow) Group() Group {
	group := Group{Scheme: f.Scheme, Category: f.Category, Regime: f.Regime, Currency: f.Currency}
	if group.Regime == 0 {
		group.Regime = onlyRegime(f.Category.Line())
	}
	return group
}

// Timing says how a flow stands to the valuation date.
type Timing uint8

const (
	// Future is a flow dated after the valuation date.
	Future Timing = iota
	// Overdue is a flow that is dated on or before it but still owed. It moves to the next day (836-P 5.3, 6.6).
	Overdue
	// Past is any other flow dated on or before it. It is left out (836-P 5.3).
	Past
)

// PaymentDate returns the date from which a sound flow is discounted (836-P 5.14), unless it is Past.
func (f *OutsideFlow) PaymentDate(valuation calendar.Date) (calendar.Date, Timing) {
	date := f.Date
	if date.IsZero() {
		date = f.PeriodStart
		if f.Direction == cashflow.In {
			date = f.PeriodEnd
		}
	}
	if date > valuation {
		return date, Future
	}
	isBenefit := f.Kind == cashflow.LifePension || f.Kind == cashflow.TermPension ||
		f.Kind == cashflow.ExhaustionPension || f.Kind == cashflow.LumpSum
	if f.Category.Stage() == category.Payable || f.Direction == cashflow.Out && (isBenefit || f.PeriodEnd > valuation) {
		return valuation.AddDays(1), Overdue
	}
	return 0, Past
}

// AddFlow adds one flow's present value, in roubles, dated the given number of days after the valuation date.
func (v *Values) AddFlow(regime category.Regime, kind cashflow.Kind, presentValue float64, days int) {
	v.PresentValue[kind] += presentValue
	switch weighted := presentValue * float64(days) / daysInYear; {
	case kind.IsCapped(regime):
		v.CappedYears += weighted
	case !kind.IsMemo():
		v.UncappedYears += weighted
	}
}
