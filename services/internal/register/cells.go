package register

import (
	"math/bits"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/services/internal/table"
)

// parsedRow is a row on its way through the checks.
type parsedRow struct {
	*table.Row
	contract *contract.Contract
	id       identity
	death    calendar.Date
	// unreadable has a bit for each cell that could not be parsed.
	unreadable uint64
	invalid    bool
}

// parseCells fills the contract from the cells that are not empty.
func (w *worker) parseCells(row *parsedRow) {
	c, cells := row.contract, row.Row
	c.Currency = currency.RUB
	for rest := cells.Filled() &^ (1<<contractID | 1<<personID | 1<<snils); rest != 0; rest &= rest - 1 {
		var err error
		column := bits.TrailingZeros64(rest)
		switch column {
		case scheme:
			c.Scheme = w.schemeName(cells.Bytes(column))
		case stage:
			c.Stage, err = stages.Parse(cells, column)
		case sex:
			c.Sex, err = cells.Sex(column)
		case currencyCode:
			c.Currency, err = cells.Currency(column)
		case reformed:
			c.Reformed, err = cells.Bool(column)
		case paymentsPerYear:
			c.PaymentsPerYear, err = parseFrequency(cells)
		case payableKind:
			c.PayableKind, err = payableKinds.Parse(cells, column)
		case birthDate:
			c.BirthDate, err = given(cells.BirthDate(column))
		case startDate:
			c.StartDate, err = given(cells.Date(column))
		case endDate:
			c.EndDate, err = given(cells.EndDate(column))
		case payoutEndDate:
			c.PayoutEndDate, err = given(cells.EndDate(column))
		case certainEndDate:
			c.CertainEndDate, err = given(cells.EndDate(column))
		case guaranteeStartDate:
			c.GuaranteeStartDate, err = given(cells.Date(column))
		case plannedPayoutDate:
			c.PlannedPayoutDate, err = given(cells.EndDate(column))
		case dueDate:
			c.DueDate, err = given(cells.EndDate(column))
		case deathDate:
			row.death, err = given(cells.Date(column))
		case guaranteedRate:
			c.GuaranteedRate.Value, err = cells.Fraction(column)
			c.GuaranteedRate.Given = err == nil
		default:
			var amount float64
			if amount, err = cells.Float(column); err == nil {
				setAmount(c, column, amount)
				w.sums.add(column, amount)
			}
		}
		if err != nil {
			row.unreadable |= 1 << column
			w.reportFault(row, column, table.FileFault(err), false)
		}
	}
	w.sums.unreadable |= row.unreadable
}

// given takes 1C's empty date, 01.01.0001, for no date.
func given(date calendar.Date, err error) (calendar.Date, error) {
	if date == 1 {
		return 0, nil
	}
	return date, err
}

func setAmount(c *contract.Contract, column int, amount float64) {
	switch column {
	case balance:
		c.Balance = basis.Given(amount)
	case accruedIncome:
		c.AccruedIncome = basis.Given(amount)
	case pension:
		c.Pension = basis.Given(amount)
	case arrears:
		c.Arrears = amount
	case guaranteedAmount:
		c.GuaranteedAmount = basis.Given(amount)
	case contributionsPaid:
		c.ContributionsPaid = basis.Given(amount)
	case contribution:
		c.Contribution = amount
	case reserved:
		c.Reserved = amount
	}
}

func parseFrequency(cells *table.Row) (uint8, error) {
	if n, ok := frequencies.Find(cells.Bytes(paymentsPerYear)); ok {
		return n, nil
	}
	// Data frames write 12.0 in a column with gaps, and Russian ones 12,0.
	whole, fraction := cells.Bytes(paymentsPerYear), []byte(nil)
	for i, b := range whole {
		if b == '.' || b == ',' {
			whole, fraction = whole[:i], whole[i+1:]
			break
		}
	}
	if n, ok := frequencies.Find(whole); ok && (string(fraction) == "0" || string(fraction) == "00") {
		return n, nil
	}
	return frequencies.Parse(cells, paymentsPerYear)
}

func (w *worker) schemeName(cell []byte) basis.SchemeName {
	recent := &w.recentSchemes[uint8(len(cell))*31+cell[len(cell)-1]]
	if string(*recent) == string(cell) {
		return *recent
	}
	name, known := w.schemes[string(cell)]
	if !known {
		if name = basis.SchemeName(cell); len(w.schemes) < mostNames && len(cell) <= longestText {
			w.schemes[string(name)] = name
		}
	}
	*recent = name
	return name
}
