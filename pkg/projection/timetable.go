package projection

import (
	"math"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
)

// Column names one column of a Timetable. The zero Kind stands for the expected assets, on which
// the guarantee contribution, the investment expense and the two memo items are charged.
type Column struct {
	liability.Series
	// Late marks flows whose term in period k is k months, not k − 1.
	Late bool
}

// Timetable holds undiscounted expected amounts by period: element k − 1 of a column is period k.
// Its unit is 2^-48 of a money.Micro, so that nothing is rounded between a contract and the whole fund's total.
// Timetables merge in any order to the same digits, and Engine.Schedule turns the total into money.
type Timetable map[Column][]money.Sum

// Merge adds another timetable.
func (t Timetable) Merge(other Timetable) {
	for column, amounts := range other {
		into := t.periods(column, len(amounts))
		for i, amount := range amounts {
			if isOverflow(into[i]) || isOverflow(amount) {
				into[i] = money.Sum{High: highestHigh}
			} else {
				into[i].Merge(amount)
			}
		}
	}
}

// periods returns a column, lengthened if it has fewer than n periods.
func (t Timetable) periods(column Column, n int) []money.Sum {
	amounts := t[column]
	if len(amounts) < n {
		amounts = append(amounts, make([]money.Sum, n-len(amounts))...)
		t[column] = amounts
	}
	return amounts
}

const (
	// A timetable's unit is 1 / (micros × 2^fineBits) of a currency unit.
	micros, fineBits = 1e6, 48
	// highestHigh bounds a sum at about 3e17 currency units, so that adding two cannot wrap round unnoticed.
	highestHigh = 1 << 62
)

func isOverflow(sum money.Sum) bool { return uint64(sum.High+highestHigh) >= 2*highestHigh }

func withoutTrailingZeros(amounts []money.Sum) []money.Sum {
	for len(amounts) > 0 && amounts[len(amounts)-1].IsZero() {
		amounts = amounts[:len(amounts)-1]
	}
	return amounts
}

// Schedule rounds and discounts the whole timetable of a valuation, which was made under this engine's setup.
func (e *Engine) Schedule(timetable Timetable) (liability.Schedule, error) {
	schedule := liability.Schedule{}
	for column, amounts := range timetable {
		if err := e.scheduleColumn(schedule, column, withoutTrailingZeros(amounts)); err != nil {
			return nil, err
		}
	}
	return schedule, nil
}

func (e *Engine) scheduleColumn(schedule liability.Schedule, column Column, amounts []money.Sum) error {
	m, err := e.discounter.market(column.Currency)
	if err != nil {
		return err
	}
	var y *economy
	if column.Kind == assetsKind {
		if len(amounts) >= len(e.periods) {
			return fault.Invalid("FOREIGN_TIMETABLE", "the timetable was made under another basis")
		}
		e.mu.Lock()
		y, err = e.bindEconomy(column.Regime, column.Currency, m)
		e.mu.Unlock()
		if err != nil {
			return err
		}
	}
	// The last period comes first, so that each series is lengthened once.
	for k := len(amounts); k >= 1; k-- {
		sum := amounts[k-1]
		if isOverflow(sum) {
			return errOutOfRange
		}
		if sum.IsZero() {
			continue
		}
		term := k - 1
		if column.Late {
			term = k
		}
		worth := m.discount(k, term).Factor * m.exchangeRate
		add := func(kind cashflow.Kind, expected float64) {
			if expected != 0 {
				series := column.Series
				series.Kind = kind
				month := schedule.At(series, k)
				month.Expected.Merge(wideMicros(expected))
				month.PresentValue.Merge(wideMicros(expected * worth))
			}
		}
		expected := float64(float64(sum.High)*(1<<(64-fineBits))) + float64(float64(sum.Low)/(1<<fineBits))
		if y == nil {
			add(column.Kind, expected)
			continue
		}
		rates := y.years[e.periods[k].year].charges
		add(cashflow.GuaranteeContribution, expected*rates.guaranteeContribution)
		add(cashflow.InvestmentExpense, expected*rates.investment)
		add(cashflow.FundFee, expected*rates.fee)
		add(cashflow.CapAllowance, expected*rates.allowance)
	}
	return nil
}

// wideMicros rounds a number of millionths that may be too large for a money.Micro.
func wideMicros(amount float64) (sum money.Sum) {
	high := math.Round(amount / (1 << 64))
	low := math.RoundToEven(amount - float64(high*(1<<64)))
	if low == 1<<63 {
		high, low = high+1, -low
	}
	sum.High = int64(high)
	sum.Add(money.Micro(low))
	return sum
}
