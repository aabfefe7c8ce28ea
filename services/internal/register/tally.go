package register

import (
	"cmp"
	"slices"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/mortality"
)

const (
	yearsInBand = 5
	// bandCount reaches the greatest age that a sound row can have.
	bandCount = 27
)

// tally counts rows and sums their money, exactly, so that the order of blocks does not matter.
type tally struct {
	valued, outOfScope, invalid int64
	// unsummed counts the invalid rows whose money is not in excluded.
	unsummed        int64
	lines, excluded subtotals
	bands           [bandCount][mortality.Female + 1]int64
}

type subtotal struct {
	line             category.Line
	currency         currency.Code
	count            int64
	balance, pension money.Sum
}

// subtotals are few: three lines by the currencies in use.
type subtotals []subtotal

func (s *subtotals) of(line category.Line, code currency.Code) *subtotal {
	for i := range *s {
		if found := &(*s)[i]; found.line == line && found.currency == code {
			return found
		}
	}
	*s = append(*s, subtotal{line: line, currency: code})
	return &(*s)[len(*s)-1]
}

func (s *subtotals) merge(other subtotals) {
	for _, part := range other {
		total := s.of(part.line, part.currency)
		total.count += part.count
		total.balance.Merge(part.balance)
		total.pension.Merge(part.pension)
	}
}

// add counts a contract, and reports whether its amounts were small enough to sum.
func (s *subtotal) add(c *contract.Contract) bool {
	s.count++
	balance, ok := money.Round(c.Balance.Value)
	payment, paymentOK := money.Round(c.Pension.Value)
	if !ok || !paymentOK {
		return false
	}
	s.balance.Add(balance)
	if payment != 0 && c.Stage != category.Accumulation {
		for range cmp.Or(c.PaymentsPerYear, 12) {
			s.pension.Add(payment)
		}
	}
	return true
}

func (t *tally) addValued(c *contract.Contract, line category.Line, date calendar.Date) {
	t.valued++
	t.lines.of(line, c.Currency).add(c)
	if c.Stage != category.Solidary && c.Stage != category.Payable && !date.IsZero() {
		t.bands[calendar.WholeMonths(c.BirthDate, date)/(12*yearsInBand)][c.Sex]++
	}
}

// addInvalid counts a row with an error. Its contract is nil if the row has no cells to trust.
func (t *tally) addInvalid(c *contract.Contract, moneyIsRead bool) {
	t.invalid++
	if c == nil || c.Currency == "" || !t.excluded.of(0, c.Currency).add(c) || !moneyIsRead {
		t.unsummed++
	}
}

func (t *tally) merge(other *tally) {
	t.valued += other.valued
	t.outOfScope += other.outOfScope
	t.invalid += other.invalid
	t.unsummed += other.unsummed
	t.lines.merge(other.lines)
	t.excluded.merge(other.excluded)
	for band := range t.bands {
		for sex, count := range other.bands[band] {
			t.bands[band][sex] += count
		}
	}
}

// sorted orders subtotals by line, and within it roubles first.
func (s subtotals) sorted() subtotals {
	rank := func(code currency.Code) currency.Code {
		if code == currency.RUB {
			return ""
		}
		return code
	}
	return slices.SortedFunc(slices.Values(s), func(a, b subtotal) int {
		return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(rank(a.currency), rank(b.currency)))
	})
}

func sumText(sum money.Sum) string { return money.Text(sum.Decimal()) }

func (s subtotals) lineTotals() []*registerv1.LineTotal {
	var totals []*registerv1.LineTotal
	for _, total := range s.sorted() {
		totals = append(totals, &registerv1.LineTotal{
			Line: commonv1.Line(total.line), Currency: string(total.currency), Count: total.count,
			Balance: sumText(total.balance), YearlyPension: sumText(total.pension),
		})
	}
	return totals
}

func (t *tally) excludedRows() *registerv1.ExcludedRows {
	rows := &registerv1.ExcludedRows{Count: t.invalid, Unreadable: t.unsummed}
	for _, total := range t.excluded.sorted() {
		rows.Amounts = append(rows.Amounts, &registerv1.ExcludedAmount{
			Currency: string(total.currency), Balance: sumText(total.balance), YearlyPension: sumText(total.pension),
		})
	}
	return rows
}

// ageBands lists every band from the youngest member's to the oldest's.
func (t *tally) ageBands() []*registerv1.MemberBand {
	var bands []*registerv1.MemberBand
	length := 0
	for i, counts := range t.bands {
		male, female := counts[mortality.Male], counts[mortality.Female]
		if male+female > 0 || bands != nil {
			first := int32(yearsInBand * i)
			bands = append(bands, &registerv1.MemberBand{FirstAge: first, LastAge: first + yearsInBand - 1, Male: male, Female: female})
		}
		if male+female > 0 {
			length = len(bands)
		}
	}
	return bands[:length]
}
