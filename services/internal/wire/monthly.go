package wire

import (
	"iter"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// NoMoney is the amount of a period in which a series has no flow.
const NoMoney = "0.00"

// MonthlyFlow is one period of a series. Its amounts are the series' own text.
type MonthlyFlow struct {
	*aggregationv1.MonthlySeries
	Period                                        int
	ExpectedAmount, ExpectedRoubles, PresentValue string
}

// MonthlyFlows yields the periods that have a flow, by period and then in the order of the series.
// An amount that a damaged series lacks is empty.
func MonthlyFlows(all []*aggregationv1.MonthlySeries) iter.Seq[MonthlyFlow] {
	at := func(amounts []string, i int) string {
		if i < len(amounts) {
			return amounts[i]
		}
		return ""
	}
	return func(yield func(MonthlyFlow) bool) {
		for i, more := 0, true; more; i++ {
			more = false
			for _, s := range all {
				if i >= len(s.GetRoubleAmounts()) {
					continue
				}
				more = true
				flow := MonthlyFlow{s, i + 1, at(s.GetAmounts(), i), s.GetRoubleAmounts()[i], at(s.GetPresentValues(), i)}
				if flow.ExpectedRoubles != NoMoney && !yield(flow) {
					return
				}
			}
		}
	}
}
