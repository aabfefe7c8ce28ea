package change

import (
	"reflect"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/mortality"
)

// fill gives every field of a value the number n, so that a field added to a basis later is tested too.
func fill(v reflect.Value, n int) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), n)
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fill(v.Index(0), n)
		fill(v.Index(1), n)
	case reflect.Bool:
		v.SetBool(n == 1)
	case reflect.Int:
		v.SetInt(int64(n))
	case reflect.Uint8:
		v.SetUint(uint64(n))
	case reflect.Float64:
		v.SetFloat(float64(n))
	}
}

func filled(n int) *basis.Basis {
	b, table, fees, scheme := basis.New(), &mortality.Assumption{}, &basis.Fees{}, &basis.Scheme{}
	for _, part := range []reflect.Value{reflect.ValueOf(b), reflect.ValueOf(table), reflect.ValueOf(fees), reflect.ValueOf(scheme)} {
		fill(part.Elem(), n)
	}
	scheme.Line, scheme.Mortality = category.NPO, "m"
	b.Mortality["m"], b.Regimes[category.RegimeLegacy], b.Schemes["s"] = table, fees, scheme
	return b
}

func keys(steps []Step) (names []string) {
	for _, step := range steps {
		names = append(names, step.Key)
	}
	return names
}

func TestStepsLeadThroughEveryFieldOfABasis(t *testing.T) {
	previous, current := filled(1), filled(2)
	start, steps := Steps(previous, current, true)
	if diff := cmp.Diff(previous, start); diff != "" {
		t.Errorf("the start is not the previous basis:\n%s", diff)
	}
	if diff := cmp.Diff(current, steps[len(steps)-1].Basis); diff != "" {
		t.Errorf("the last step is not the current basis:\n%s", diff)
	}
	if !cmp.Equal(previous, filled(1)) || !cmp.Equal(current, filled(2)) {
		t.Error("an argument was changed")
	}
}

func TestOnlyWhatDiffersGetsAStep(t *testing.T) {
	previous, current := filled(1), filled(1)
	current.Name = "renamed"
	current.Schemes["s"].DirectExpense = 7
	current.Schemes["s"].PendingIndexation = 0.05
	current.Regimes[category.RegimeLegacy].YTDReturn = basis.Constant(0.03)
	current.Schemes["new"] = filled(2).Schemes["s"]
	previous.Schemes["closed"] = filled(2).Schemes["s"]

	start, steps := Steps(previous, current, false)
	if got := keys(steps); !slices.Equal(got, []string{"schemes.*.direct_expense"}) {
		t.Errorf("steps between two dates = %v", got)
	}
	if start.Schemes["new"] == nil || start.Schemes["s"].PendingIndexation != 0.05 {
		t.Error("the start lacks the facts of the later date")
	}
	_, steps = Steps(previous, current, true)
	if got := keys(steps); !slices.Equal(got, []string{"regimes.*.ytd_return", "schemes.*.direct_expense", "schemes.*.pending_indexation"}) {
		t.Errorf("steps on one date = %v", got)
	}

	differences := Settings(previous, current)
	for _, want := range []Difference{{"schemes.s.direct_expense", "1", "7"}, {"schemes.new.line", "", "npo"}, {"schemes.closed.line", "npo", ""}} {
		if !slices.Contains(differences, want) {
			t.Errorf("the differences lack %v", want)
		}
	}
	if got := Settings(previous, previous); got != nil {
		t.Errorf("a basis differs from itself: %v", got)
	}
}

func TestAnEarlierMarketKeepsItsRatesAtTheLaterDate(t *testing.T) {
	before, now := calendar.YearEnd(2021), calendar.YearEnd(2022)
	previous := curve.NewSnapshot(before, curve.Flat(currency.RUB, before, 0.08))
	current := curve.NewSnapshot(now, curve.Flat(currency.RUB, now, 0.1), curve.Flat(currency.USD, now, 0.04))
	previous.ExchangeRates[currency.USD] = curve.ExchangeRate{Date: before, Roubles: 70}
	current.ExchangeRates[currency.USD] = curve.ExchangeRate{Date: now, Roubles: 70}

	mixed, differs := WithCurves(current, previous)
	if rouble := mixed.Curves[currency.RUB]; !differs || rouble.Rate(12) != 0.08 || rouble.Date != now || mixed.Curves[currency.USD].Rate(12) != 0.04 {
		t.Errorf("differs = %t, rouble curve %+v", differs, rouble)
	}
	if current.Curves[currency.RUB].Rate(12) != 0.1 || previous.Curves[currency.RUB].Date != before {
		t.Error("an argument was changed")
	}
	if _, differs := WithExchangeRates(current, previous); differs {
		t.Error("equal exchange rates differ")
	}
}

// The figures are those of the actuarial opinion on JSC NPF Sberbank at 2022-12-31, in thousands of roubles.
func TestRollForwardsOfTables44And32(t *testing.T) {
	roll := func(opening, closing int64, movements ...int64) RollForward {
		r := RollForward{Opening: decimal.New(opening, 0), Closing: decimal.New(closing, 0)}
		for _, amount := range movements {
			r.Movements = append(r.Movements, Movement{Amount: decimal.New(amount, 0)})
		}
		return r
	}
	thousand := decimal.New(1, 0)
	if ops := roll(517561823, 496396294, 1675183, 55732, -9693704, 15619456, -37463320, 8641123); !ops.Closes(thousand) || ops.Closes(decimal.Zero) {
		t.Errorf("Table 44 is out by %s, want 1 thousand", ops.Difference())
	}
	npo := roll(66335051, 74244058, 14241881, -5148750, 2608188, -7609773, 1817461)
	if npo.Closes(thousand) || npo.Difference().IntPart() != -2000000 {
		t.Errorf("Table 32 ends %s from Table 29, want -2000000", npo.Difference())
	}
}
