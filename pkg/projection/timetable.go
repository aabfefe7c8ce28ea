package projection

import (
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
			into[i].Merge(amount)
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
