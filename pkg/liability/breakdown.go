package liability

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
)

// SchemeValue is one scheme's part of an assessment, in roubles, with no floor and no rounding.
type SchemeValue struct {
	Scheme    basis.SchemeName
	Line      category.Line
	Contracts int64
	// Capped is the present value of its flows after the expense cap, and Solidary the value of its solidary accounts.
	Capped, Solidary decimal.Decimal
}

// ByScheme breaks the assessment down by scheme, in order of line and name.
func (a *Assessment) ByScheme() []SchemeValue {
	type key struct {
		scheme basis.SchemeName
		line   category.Line
	}
	values := map[key]SchemeValue{}
	for e := range a.book.entries() {
		k := key{e.Scheme, e.Category.Line()}
		v := values[k]
		_, capped := a.Caps.value(e)
		values[k] = SchemeValue{k.scheme, k.line, v.Contracts + e.Contracts, v.Capped.Add(capped), v.Solidary.Add(e.Solidary.Decimal())}
	}
	return slices.SortedFunc(maps.Values(values), func(a, b SchemeValue) int {
		return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Scheme, b.Scheme))
	})
}

// KindValue is the present value of one kind of flow in one category, before and after the expense cap, in roubles.
type KindValue struct {
	Category      category.Category
	Kind          cashflow.Kind
	Gross, Capped decimal.Decimal
}

// ByKind breaks the assessment down by category and kind, memo items included. Kinds with no flows are left out.
func (a *Assessment) ByKind() []KindValue {
	var table [category.Count + 1]cashflow.ByKind[KindValue]
	for e := range a.book.entries() {
		for _, kind := range cashflow.Kinds() {
			if v, gross := &table[e.Category][kind], e.PresentValue[kind].Decimal(); !gross.IsZero() {
				*v = KindValue{e.Category, kind, v.Gross.Add(gross), v.Capped.Add(gross.Mul(a.Caps.Factor(e.Regime, kind)))}
			}
		}
	}
	var values []KindValue
	for i := range table {
		for _, v := range table[i] {
			if v.Kind != 0 {
				values = append(values, v)
			}
		}
	}
	return values
}

// ByCurrency returns the value of the flows and solidary accounts in each currency, in roubles, after the expense cap and with no floor.
func (a *Assessment) ByCurrency() map[currency.Code]decimal.Decimal {
	values := map[currency.Code]decimal.Decimal{}
	for e := range a.book.entries() {
		values[e.Currency] = values[e.Currency].Add(e.Solidary.Decimal())
		for _, kind := range cashflow.Kinds() {
			if kind.IsMemo() || e.PresentValue[kind].IsZero() {
				continue
			}
			code := e.Currency
			if e.projected && kind.IsServicing() {
				code = currency.RUB
			}
			values[code] = values[code].Add(e.PresentValue[kind].Decimal().Mul(a.Caps.Factor(e.Regime, kind)))
		}
	}
	return values
}

// MonthValue holds the flows of one period, category, kind and currency, after the expense cap.
type MonthValue struct {
	Period   int
	Category category.Category
	Kind     cashflow.Kind
	Currency currency.Code
	// Expected is in the flows' currency, and PresentValue in roubles.
	Expected, PresentValue decimal.Decimal
}

// ByMonth applies the expense caps to the schedule of the assessed book.
// It returns the months that have flows, in order of period, category, kind and currency.
func (a *Assessment) ByMonth(schedule Schedule) []MonthValue {
	order := slices.SortedFunc(maps.Keys(schedule), func(a, b Series) int {
		return cmp.Or(cmp.Compare(a.Category, b.Category), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Currency, b.Currency))
	})
	periods := 0
	for _, months := range schedule {
		periods = max(periods, len(months))
	}
	var values []MonthValue
	for period := 1; period <= periods; period++ {
		for _, series := range order {
			months := schedule[series]
			if len(months) < period || months[period-1] == (Month{}) {
				continue
			}
			// The regimes of one category, kind and currency are neighbours in the order, and share an entry.
			if n := len(values) - 1; n < 0 || values[n].Period != period ||
				values[n].Category != series.Category || values[n].Kind != series.Kind || values[n].Currency != series.Currency {
				values = append(values, MonthValue{Period: period, Category: series.Category, Kind: series.Kind, Currency: series.Currency})
			}
			v, factor := &values[len(values)-1], a.Caps.Factor(series.Regime, series.Kind)
			v.Expected = v.Expected.Add(months[period-1].Expected.Decimal().Mul(factor))
			v.PresentValue = v.PresentValue.Add(months[period-1].PresentValue.Decimal().Mul(factor))
		}
	}
	return values
}
