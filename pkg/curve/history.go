package curve

import (
	"cmp"
	"iter"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
)

const (
	// windowDays is the number of quotes in a tenor's mean (836-P 5.14).
	windowDays = 10
	// staleAfterDays is the greatest age of the newest quote that is accepted unasked.
	staleAfterDays = 14
)

// Quote is one tenor's published rate on one day.
type Quote struct {
	Date calendar.Date
	// Provisional marks a quote that was taken during trading.
	Provisional bool
	Years       float64
	// Rate is a yearly fraction.
	Rate   float64
	Source *Source
}

// History is the published record of one government's curve.
type History struct {
	Currency currency.Code
	Yield    Yield
	// Quotes yields the newest day first, and each tenor at most once a day.
	Quotes iter.Seq[Quote]
}

// On returns the curve for a valuation date (836-P 5.14).
//
// Its tenors are those quoted on any of the last ten quote dates on or before the date. Each one's spot is its latest
// value on or before the date, and its mean that of its ten latest values strictly before the date, however far back
// they lie. A tenor with fewer is left out, with a warning.
//
// The error is a *fault.Error that names what the history lacks.
func (h History) On(date calendar.Date, options Options) (*Curve, error) {
	c := &Curve{Currency: h.Currency, Date: date, Yield: h.Yield, AddOn: AddOn(h.Currency)}
	quotes := h.Quotes
	if h.Yield == YieldPar && options.BootstrapParYields {
		c.Yield, quotes = YieldBootstrapped, bootstrapped(quotes)
	}
	records := gather(quotes, date)
	var kept, dropped []record
	for _, r := range records {
		if len(r.window) == windowDays {
			kept = append(kept, r)
		} else {
			dropped = append(dropped, r)
		}
	}
	if len(kept) == 0 {
		return nil, tooShort(c, records)
	}
	var used []Quote
	for _, r := range kept {
		used = append(append(used, r.spot), r.window...)
	}
	if err := checkQuotes(c, used); err != nil {
		return nil, err
	}
	for _, r := range kept {
		c.Tenors = append(c.Tenors, r.tenor())
	}
	c.Sources = sources(used)
	if err := checkUsable(c, options); err != nil {
		return nil, err
	}
	c.Warnings = warnings(c, used, dropped)
	return c, nil
}

// record is what the history holds for one tenor. Its window is newest first.
type record struct {
	spot   Quote
	window []Quote
}

// gather returns a record for each tenor quoted on the last ten quote dates, shortest first.
func gather(quotes iter.Seq[Quote], date calendar.Date) []record {
	var days []calendar.Date
	var records []record
	position := map[float64]int{}
	full := 0
	for q := range quotes {
		if q.Date > date {
			continue
		}
		if len(days) == 0 || len(days) < windowDays && q.Date < days[len(days)-1] {
			days = append(days, q.Date)
		}
		recent := q.Date >= days[len(days)-1]
		if !recent && full == len(records) {
			break
		}
		i, known := position[q.Years]
		if !known {
			if !recent {
				continue
			}
			i, position[q.Years] = len(records), len(records)
			records = append(records, record{spot: q})
		}
		if r := &records[i]; q.Date < date && len(r.window) < windowDays {
			if r.window = append(r.window, q); len(r.window) == windowDays {
				full++
			}
		}
	}
	slices.SortFunc(records, func(a, b record) int { return cmp.Compare(a.spot.Years, b.spot.Years) })
	return records
}

// tenor takes the mean in decimal, so that it is the figure that an auditor gets by hand.
func (r record) tenor() Tenor {
	t := Tenor{Years: r.spot.Years, Spot: r.spot.Rate, SpotDate: r.spot.Date}
	sum := decimal.Zero
	for _, q := range slices.Backward(r.window) {
		t.Window = append(t.Window, Observation{Date: q.Date, Rate: q.Rate})
		sum = sum.Add(decimal.NewFromFloat(q.Rate))
	}
	const places = 40
	t.Mean = sum.DivRound(decimal.NewFromInt(windowDays), places).InexactFloat64()
	return t
}

func sources(used []Quote) []Source {
	var distinct []Source
	for _, q := range used {
		if q.Source != nil && !slices.Contains(distinct, *q.Source) {
			distinct = append(distinct, *q.Source)
		}
	}
	slices.SortFunc(distinct, func(a, b Source) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.SHA256, b.SHA256)) })
	return distinct
}
