// Package series holds market history in memory, and the rule by which one value takes the place of another.
package series

import (
	"cmp"
	"maps"
	"slices"
	"sort"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
)

// Key names a series: a curve of one kind of yield, or with no Yield a currency's exchange rate.
type Key struct {
	Currency currency.Code
	Yield    curve.Yield
}

// CurveKey names the series that a currency's curve is normally made from.
func CurveKey(code currency.Code) Key {
	if code == currency.USD {
		return Key{code, curve.YieldPar}
	}
	return Key{code, curve.YieldSpot}
}

// ExchangeKey names a currency's exchange rate.
func ExchangeKey(code currency.Code) Key { return Key{Currency: code} }

// IsExchange reports whether the series is an exchange rate.
func (k Key) IsExchange() bool { return k.Yield == 0 }

// Origin is the file that a value came from.
type Origin struct {
	curve.Source
	// Doubt says why the file looks wrong, if it was accepted all the same.
	Doubt string
}

// Value is a tenor's rate on one day, as a yearly fraction, or with no Years the roubles for one unit of a currency.
type Value struct {
	Date calendar.Date
	// Second is the time of day at which the publisher took the value, or 0 if it does not say.
	Second      int32
	Years, Rate float64
	// Revision counts from 1 in the stored history.
	Revision    int32
	Provisional bool
	Origin      *Origin
	// Rival is a different value for the same day and tenor, given at the same time and with as good a claim.
	Rival *Value
}

// Compare orders values by day, then tenor.
func Compare(a, b Value) int {
	if a.Date != b.Date {
		return cmp.Compare(a.Date, b.Date)
	}
	return cmp.Compare(a.Years, b.Years)
}

// Standing compares two values for one day and tenor: a close stands above a provisional value, and a later
// time of day above an earlier one. It is 0 where neither says anything.
func Standing(a, b Value) int {
	switch {
	case a.Provisional && !b.Provisional:
		return -1
	case b.Provisional && !a.Provisional:
		return 1
	case a.Second == 0 || b.Second == 0:
		return 0
	}
	return cmp.Compare(a.Second, b.Second)
}

// Replaces reports whether v, arriving later, changes what old says.
func (v Value) Replaces(old Value) bool {
	return Standing(v, old) >= 0 && (v.Rate != old.Rate || v.Provisional != old.Provisional)
}

// Series is in the order of Compare, with one value for each day and tenor. It is never changed in place.
type Series []Value

// Find returns the value for a day and tenor.
func (s Series) Find(date calendar.Date, years float64) (Value, bool) {
	i, found := slices.BinarySearchFunc(s, Value{Date: date, Years: years}, Compare)
	if !found {
		return Value{}, false
	}
	return s[i], true
}

// Until returns the values dated on or before a day.
func (s Series) Until(date calendar.Date) Series {
	return s[:sort.Search(len(s), func(i int) bool { return s[i].Date > date })]
}

// Since returns the values dated on or after a day.
func (s Series) Since(date calendar.Date) Series { return s[len(s.Until(date-1)):] }

// LastDate returns the newest day, or no date for an empty series.
func (s Series) LastDate() calendar.Date {
	if len(s) == 0 {
		return 0
	}
	return s[len(s)-1].Date
}

// Join returns the values of both series. choose settles a day and tenor that both have.
func Join(earlier, later Series, choose func(earlier, later Value) Value) Series {
	if len(earlier) == 0 {
		return later
	}
	joined := make(Series, 0, len(earlier)+len(later))
	for len(earlier) > 0 && len(later) > 0 {
		switch Compare(earlier[0], later[0]) {
		case -1:
			joined, earlier = append(joined, earlier[0]), earlier[1:]
		case 1:
			joined, later = append(joined, later[0]), later[1:]
		default:
			joined, earlier, later = append(joined, choose(earlier[0], later[0])), earlier[1:], later[1:]
		}
	}
	return append(append(joined, earlier...), later...)
}

// Set is several series.
type Set map[Key]Series

// Keys lists the curves, then the exchange rates, each in order of currency.
func (s Set) Keys() []Key {
	return slices.SortedFunc(maps.Keys(s), func(a, b Key) int { return cmp.Compare(a.Order(), b.Order()) })
}

// Order returns a text by which keys sort as in Set.Keys.
func (k Key) Order() string {
	if k.IsExchange() {
		return "exchange/" + string(k.Currency)
	}
	return "curve/" + string(k.Currency) + "/" + k.Yield.String()
}

// File is what one file holds.
type File struct {
	Origin *Origin
	Set    Set
	// Partial marks one page of a longer reply.
	Partial bool
}

// Merge joins files that were given together. Where two disagree and neither stands above the other,
// the later file's value holds and has the earlier as its Rival.
func Merge(files []File) Set {
	merged := Set{}
	for _, file := range files {
		for key, values := range file.Set {
			merged[key] = Join(merged[key], values, func(earlier, later Value) Value {
				if !later.Replaces(earlier) {
					return earlier
				}
				if Standing(later, earlier) == 0 {
					rival := earlier
					later.Rival = &rival
				}
				return later
			})
		}
	}
	return merged
}
