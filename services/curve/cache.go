package curve

import (
	"errors"
	"slices"
	"sync/atomic"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/curve/internal/store"
	"github.com/npfval/npfval/services/internal/wire"
)

// prepared is a curve with the parts of a reply that do not depend on the terms asked for. Replies share them.
type prepared struct {
	*curve.Curve

	date, spotDate string
	averageDates   []string
	sources        []*curvev1.MarketSource
	warnings       []*commonv1.Warning
	// tables is set for a curve that is cached.
	tables *lru.Cache[*prepared, []curvev1.DiscountRate]
}

// table returns the rate of every term, indexed by months, or nil for a curve that serves only one call.
func (p *prepared) table() []curvev1.DiscountRate {
	if p.tables == nil {
		return nil
	}
	rates, ok := p.tables.Get(p)
	if !ok {
		rates = make([]curvev1.DiscountRate, longestTerm+1)
		for term := range rates {
			fill(&rates[term], p.At(term))
		}
		p.tables.Add(p, rates)
	}
	return rates
}

func prepare(c *curve.Curve, err error) (*prepared, error) {
	if err != nil {
		return nil, err
	}
	p := &prepared{
		Curve: c, date: c.Date.String(), spotDate: c.QuoteDate().String(),
		sources: wire.MarketSourcesToProto(c.Sources), warnings: wire.WarningsToProto(c.Warnings),
	}
	var days []calendar.Date
	for _, tenor := range c.Tenors {
		for _, seen := range tenor.Window {
			days = append(days, seen.Date)
		}
	}
	slices.Sort(days)
	for _, day := range slices.Compact(days) {
		p.averageDates = append(p.averageDates, day.String())
	}
	return p, nil
}

type curveKey struct {
	government currency.Code
	date       calendar.Date
	options    curve.Options
}

// The cache holds five years of days in three currencies, and every term's rate for the few of them that long queries use.
const cachedCurves, cachedTables = 6000, 64

// cache keeps the curves made from the newest view of the history.
type cache struct{ newest atomic.Pointer[viewCache] }

type viewCache struct {
	view   *store.View
	curves *lru.Cache[curveKey, *prepared]
	tables *lru.Cache[*prepared, []curvev1.DiscountRate]
}

func (c *cache) curve(view *store.View, key curveKey) (*prepared, error) {
	current := c.newest.Load()
	if current == nil || current.view != view {
		curves, curvesErr := lru.New[curveKey, *prepared](cachedCurves)
		tables, tablesErr := lru.New[*prepared, []curvev1.DiscountRate](cachedTables)
		if err := errors.Join(curvesErr, tablesErr); err != nil {
			return nil, err
		}
		current = &viewCache{view: view, curves: curves, tables: tables}
		c.newest.Store(current)
	}
	if p, ok := current.curves.Get(key); ok {
		return p, nil
	}
	p, err := prepare(view.Set.Curve(key.government, key.date, key.options))
	if err == nil {
		p.tables = current.tables
		current.curves.Add(key, p)
	}
	return p, err
}
