package liability

import (
	"math"
	"testing"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
)

var day = calendar.MustParse

func soundFlow() OutsideFlow {
	return OutsideFlow{ContractID: "1", Category: category.OPSAccumulation, Flow: cashflow.Flow{
		Kind: cashflow.Transfer, Direction: cashflow.Out, Currency: currency.RUB, Amount: 10, Probability: 0.5, Date: day("2025-02-01"),
	}}
}

func over(f *OutsideFlow, start, end string) {
	f.Date, f.PeriodStart, f.PeriodEnd = 0, day(start), day(end)
}

func TestCheckNamesTheColumn(t *testing.T) {
	if f := soundFlow(); len(f.Check()) > 0 {
		t.Fatal(f.Check())
	}
	for _, c := range []struct {
		column string
		spoil  func(*OutsideFlow)
	}{
		{"amount", func(f *OutsideFlow) { f.Amount = -1 }},
		{"amount", func(f *OutsideFlow) { f.Amount = math.NaN() }},
		{"probability", func(f *OutsideFlow) { f.Probability = 50 }},
		{"probability", func(f *OutsideFlow) { f.Category = category.OPSPayable }},
		{"category", func(f *OutsideFlow) { f.Category = 0 }},
		{"category", func(f *OutsideFlow) { f.Category, f.Regime = category.NPOSolidary, category.RegimeLegacy }},
		{"regime", func(f *OutsideFlow) { f.Category = category.NPOLife }},
		{"regime", func(f *OutsideFlow) { f.Regime = category.RegimeLegacy }},
		{"date", func(f *OutsideFlow) { f.Date = 0 }},
		{"date", func(f *OutsideFlow) { f.PeriodStart, f.PeriodEnd = f.Date, f.Date }},
		{"date", func(f *OutsideFlow) { f.Date, f.PeriodEnd = 0, f.Date }},
		{"period_end", func(f *OutsideFlow) { over(f, "2025-01-01", "2025-02-02") }},
		{"period_end", func(f *OutsideFlow) { over(f, "2025-01-02", "2025-01-01") }},
	} {
		f := soundFlow()
		c.spoil(&f)
		if faults := f.Check(); len(faults) != 1 || faults[0].Place.Column != c.column {
			t.Errorf("%+v: got %v, want one fault in %s", f, faults, c.column)
		}
	}
}

func TestPaymentDate(t *testing.T) {
	valuation, past := day("2025-01-15"), day("2025-01-10")
	for name, c := range map[string]struct {
		change func(*OutsideFlow)
		date   string
		timing Timing
	}{
		"outflow over a period": {func(f *OutsideFlow) { over(f, "2025-02-01", "2025-02-28") }, "2025-02-01", Future},
		"inflow over a period":  {func(f *OutsideFlow) { f.Direction = cashflow.In; over(f, "2025-01-01", "2025-01-31") }, "2025-01-31", Future},
		"period under way":      {func(f *OutsideFlow) { over(f, "2025-01-01", "2025-01-31") }, "2025-01-16", Overdue},
		"unpaid pension":        {func(f *OutsideFlow) { f.Kind, f.Date = cashflow.TermPension, past }, "2025-01-16", Overdue},
		"payable":               {func(f *OutsideFlow) { f.Category, f.Date = category.OPSPayable, past }, "2025-01-16", Overdue},
		"on the valuation date": {func(f *OutsideFlow) { f.Date = valuation }, "", Past},
	} {
		f := soundFlow()
		c.change(&f)
		if date, timing := f.PaymentDate(valuation); date.String() != c.date || timing != c.timing {
			t.Errorf("%s: got %s, timing %d", name, date, timing)
		}
	}
}
