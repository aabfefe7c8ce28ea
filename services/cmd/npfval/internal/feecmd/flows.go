package feecmd

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/fee"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/table"
)

const (
	columnDate = iota
	columnAmount
	columnKind
)

var columns = []table.Column{
	columnDate:   {Name: "date", Aliases: []string{"дата", "дата операции"}, Required: true},
	columnAmount: {Name: "amount", Aliases: []string{"сумма"}, Required: true, Summed: true},
	columnKind:   {Name: "kind", Aliases: []string{"type", "вид", "вид операции", "тип", "тип операции"}},
}

var kinds = func() *table.Words[fee.Kind] {
	russian := map[fee.Kind][]string{
		fee.Contribution: {"взнос"}, fee.Pension: {"пенсия"}, fee.LumpSum: {"единовременная выплата"},
		fee.Heirs: {"выплата правопреемникам"}, fee.Surrender: {"выкупная сумма"}, fee.Transfer: {"перевод"},
		fee.GuaranteeContribution: {"гарантийный взнос"}, fee.VariableFee: {"переменная часть вознаграждения"}, fee.Other: {"прочее"},
		fee.FixedFee: {"постоянная часть вознаграждения"}, fee.NecessaryExpenses: {"необходимые расходы"},
		fee.AssetReceipt: {"поступление по активу"}, fee.Trade: {"сделка"},
	}
	spellings := map[fee.Kind][]string{}
	for _, kind := range fee.Kinds() {
		spellings[kind] = append([]string{kind.String()}, russian[kind]...)
	}
	return table.NewWords("a kind of flow", spellings)
}()

// readFlows sums a table of flows by day and kind, which changes no figure and lets a ledger be of any length.
func readFlows(path string, options table.Options, period fee.Period) ([]fee.Flow, []fault.Warning, error) {
	file, err := cli.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	t, err := table.Open(table.Source{Name: path, Reader: file}, options, columns)
	if err != nil {
		return nil, nil, err
	}
	defer t.Close()

	type key struct {
		date calendar.Date
		kind fee.Kind
	}
	sums, soundPeriod := map[key]decimal.Decimal{}, period.Validate() == nil
	err = t.Each(func(row *table.Row) error {
		date, dateErr := row.Date(columnDate)
		if e := period.Check(date); e != nil && dateErr == nil && soundPeriod {
			dateErr = e.Field("date", "")
		}
		amount, amountErr := row.Decimal(columnAmount)
		at, kindErr := key{date: date}, error(nil)
		if !row.Empty(columnKind) {
			at.kind, kindErr = kinds.Parse(row, columnKind)
		}
		err := errors.Join(dateErr, amountErr, kindErr)
		if err == nil && soundPeriod {
			sums[at] = sums[at].Add(amount)
		}
		return err
	})
	var flows []fee.Flow
	for _, at := range slices.SortedFunc(maps.Keys(sums), func(a, b key) int { return cmp.Or(cmp.Compare(a.date, b.date), cmp.Compare(a.kind, b.kind)) }) {
		flows = append(flows, fee.Flow{Date: at.date, Kind: at.kind, Amount: sums[at]})
	}
	return flows, table.Remarks(path, t), err
}
