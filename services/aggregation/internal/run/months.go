package run

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/services/internal/wire"
)

// monthResults returns the totals of every period up to the last with a flow, and the series behind them.
func monthResults(snapshot *curve.Snapshot, values []liability.MonthValue) ([]*aggregationv1.MonthResult, []*aggregationv1.MonthlySeries, error) {
	timeline := calendar.NewTimeline(snapshot.Date)
	var months []*aggregationv1.MonthResult
	series := map[liability.Series]*aggregationv1.MonthlySeries{}
	rates := map[currency.Code]decimal.Decimal{}
	for period := 1; len(values) > 0; period++ {
		var expected, present decimal.Decimal
		for ; len(values) > 0 && values[0].Period == period; values = values[1:] {
			v := values[0]
			if _, known := rates[v.Currency]; !known {
				rate, err := snapshot.ExchangeRate(v.Currency)
				if err != nil {
					return nil, nil, err
				}
				rates[v.Currency] = decimal.NewFromFloat(rate)
			}
			roubles := v.Expected.Mul(rates[v.Currency])
			if !v.Kind.IsMemo() {
				expected, present = expected.Add(roubles), present.Add(v.PresentValue)
			}
			addMonth(series, v, money.Text(roubles))
		}
		months = append(months, &aggregationv1.MonthResult{
			Period: int32(period), PeriodStart: timeline.PeriodStart(period).String(), PeriodEnd: timeline.PeriodEnd(period).String(),
			ExpectedAmount: money.Text(expected), PresentValue: money.Text(present),
		})
	}
	return months, slices.SortedFunc(maps.Values(series), func(a, b *aggregationv1.MonthlySeries) int {
		return cmp.Or(cmp.Compare(a.GetCategory(), b.GetCategory()), cmp.Compare(a.GetKind(), b.GetKind()), cmp.Compare(a.GetCurrency(), b.GetCurrency()))
	}), nil
}

// addMonth appends a value to its series, after zeros for the periods since the last.
func addMonth(series map[liability.Series]*aggregationv1.MonthlySeries, v liability.MonthValue, roubles string) {
	if roubles == wire.NoMoney {
		return
	}
	key := liability.Series{Category: v.Category, Kind: v.Kind, Currency: v.Currency}
	s := series[key]
	if s == nil {
		s = &aggregationv1.MonthlySeries{Category: commonv1.Category(v.Category), Kind: commonv1.FlowKind(v.Kind), Currency: string(v.Currency)}
		series[key] = s
	}
	gap := slices.Repeat([]string{wire.NoMoney}, v.Period-1-len(s.GetAmounts()))
	s.Amounts = append(append(s.Amounts, gap...), money.Text(v.Expected))
	s.RoubleAmounts = append(append(s.RoubleAmounts, gap...), roubles)
	s.PresentValues = append(append(s.PresentValues, gap...), money.Text(v.PresentValue))
}
