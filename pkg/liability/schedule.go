package liability

import (
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/money"
)

// Series names the flows that a Schedule totals month by month.
type Series struct {
	Category category.Category
	Regime   category.Regime
	Kind     cashflow.Kind
	// Currency is that of the flows themselves.
	Currency currency.Code
}

// Month holds the exact totals of one series in one period, before the expense cap.
type Month struct {
	// Expected is in the flows' currency, and PresentValue in roubles.
	Expected, PresentValue money.Sum
}

// Schedule holds monthly totals. Element k − 1 of a series is period k.
type Schedule map[Series][]Month

// At returns a series' totals for a period, counted from 1, lengthening the series if needed.
func (s Schedule) At(series Series, period int) *Month {
	months := s[series]
	if len(months) < period {
		months = append(months, make([]Month, period-len(months))...)
		s[series] = months
	}
	return &months[period-1]
}

// Merge adds another schedule.
func (s Schedule) Merge(other Schedule) {
	for series, months := range other {
		if len(months) == 0 {
			continue
		}
		s.At(series, len(months))
		into := s[series]
		for i := range months {
			into[i].Expected.Merge(months[i].Expected)
			into[i].PresentValue.Merge(months[i].PresentValue)
		}
	}
}
