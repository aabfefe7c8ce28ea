package document

import (
	"math"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
)

func TestCellsAreWrittenAsEachLanguageDoes(t *testing.T) {
	amount := decimal.RequireFromString
	for _, c := range []struct {
		cell   Cell
		ru, en string
	}{
		{Money(amount("748009431184.52")), "748 009 431 184,52", "748,009,431,184.52"},
		{Money(amount("-999.995")), "−1 000,00", "−1,000.00"},
		{Money(amount("-0.004")).Signed(), "0,00", "0.00"},
		{Money(amount("100")).Signed(), "+100,00", "+100.00"},
		{Count(1234), "1 234", "1,234"},
		{Year(2025), "2025", "2025"},
		{Percent(0.18585, 2), "18,59 %", "18.59%"},
		{ExactPercent(0.000121875), "0,0121875 %", "0.0121875%"},
		{ExactPercent(0.2), "20 %", "20%"},
		{Exact(411750, 0), "411 750", "411,750"},
		{Exact(70.3, 4), "70,3000", "70.3000"},
		{Percent(math.Inf(1), 2), "", ""},
		{Date("2025-03-04"), "04.03.2025", "4 Mar 2025"},
		{Words(T("до %s", "to %s").With(Plain("%d"))), "до %d", "to %d"},
	} {
		plain := strings.NewReplacer(noBreakSpace, " ").Replace
		if ru, en := plain(c.cell.In(Russian)), plain(c.cell.In(English)); ru != c.ru || en != c.en {
			t.Errorf("got %q and %q, want %q and %q", ru, en, c.ru, c.en)
		}
	}
}
