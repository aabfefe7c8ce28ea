package register

import (
	"errors"

	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/internal/table"
)

const (
	ledgerLine = iota
	ledgerCurrency
	ledgerCount
	ledgerBalance
)

var ledgerColumns = []table.Column{
	ledgerLine:     {Name: "line", Required: true, Text: true, Aliases: names("вид деятельности, направление, линия")},
	ledgerCurrency: columns[currencyCode],
	ledgerCount:    {Name: "count", Summed: true, Aliases: names("rows, contracts, количество, количество счетов, число счетов")},
	ledgerBalance:  {Name: "balance", Summed: true, Aliases: columns[balance].Aliases},
}

var lines = table.NewWords("a line of business", map[category.Line][]string{
	category.OPS: names("ops, опс"), category.NPO: names("npo, нпо"), category.DS: names("ds, дс, пдс"),
})

// ParseControlTotals reads the ledger's figures from a table with the columns line, currency, count and balance.
func ParseControlTotals(source table.Source, options table.Options) ([]*registerv1.ControlTotal, error) {
	t, err := table.Open(source, options, ledgerColumns)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	// A figure under an unknown heading would go unchecked without a word.
	if unused := t.Unused(); len(unused) > 0 && (!t.Has(ledgerCount) || !t.Has(ledgerBalance)) {
		return nil, fault.Invalid("UNKNOWN_COLUMN", "is not a column of control totals").
			At(fault.Place{File: source.Name, Row: t.HeaderRow(), Value: unused[0]}).Fix("name it line, currency, count or balance, or remove it")
	}
	var totals []*registerv1.ControlTotal
	var accepted controls
	var problems table.Problems
	for row, err := range t.Rows() {
		var total *registerv1.ControlTotal
		if err == nil {
			total, err = parseControlTotal(row)
		}
		if err == nil {
			if refused := table.FileFault(accepted.add("", total)); refused != nil {
				err = refused.At(row.Place(-1))
			} else {
				totals = append(totals, total)
			}
		}
		if !problems.Add(err) {
			return nil, err
		}
	}
	if err := problems.Err(); err != nil || len(totals) > 0 {
		return totals, err
	}
	return nil, fault.Invalid("NO_ROWS", "the file has a header and no rows").At(fault.Place{File: source.Name}).Fix("add a row for each line")
}

func parseControlTotal(row *table.Row) (*registerv1.ControlTotal, error) {
	line, err := lines.Parse(row, ledgerLine)
	total, faults := &registerv1.ControlTotal{Line: commonv1.Line(line)}, []error{err}
	if !row.Empty(ledgerCurrency) {
		code, err := row.Currency(ledgerCurrency)
		total.Currency, faults = string(code), append(faults, err)
	}
	if !row.Empty(ledgerCount) {
		count, err := row.Int(ledgerCount)
		total.Count, faults = new(int64(count)), append(faults, err)
	}
	if !row.Empty(ledgerBalance) {
		amount, err := row.Decimal(ledgerBalance)
		total.Balance, faults = amount.String(), append(faults, err)
	}
	return total, errors.Join(faults...)
}
