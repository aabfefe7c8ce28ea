// Package projection projects contracts' cash flows month by month and values them (836-P 5.1 to 5.3, 5.15).
//
// There are two paths. The plain one, [Engine.Flows] and [Engine.Value], follows a contract through every month and
// is the definition of the model. The fast one, [Tally], gives the same values from tables that contracts share.
// Its files are named fast_*.go, and nothing in the plain path depends on them.
//
// A float64 conversion around a product keeps the compiler from fusing it with a following sum, which some
// processors would round differently. With that, a result has the same bits on every machine.
package projection

import (
	"maps"
	"slices"
	"sync"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/pkg/scenario"
)

// ModelVersion changes whenever the same inputs could give different digits.
const ModelVersion = "1"

// Engine projects contracts on one basis and one market, under one scenario. It is safe for concurrent use.
type Engine struct {
	basis      *basis.Basis
	scenario   scenario.Scenario
	discounter *Discounter
	checker    *contract.Checker
	timeline   calendar.Timeline
	yearEnd    bool
	// periods is indexed by k, from 0 to past the last period of any contract.
	periods     []period
	schemeNames []basis.SchemeName
	tableNames  []basis.MortalityName

	// What follows is worked out when a contract first needs it, so that nothing is required that no contract needs.
	mu        sync.Mutex
	schemes   map[basis.SchemeName]*scheme
	deaths    map[basis.MortalityName]mortality.BySex[*deaths]
	discounts map[currency.Code]*discounts
	economies map[economyKey]*economy
}

// New returns the engine of a scenario. The valuation date is the snapshot's.
// The scenario's own basis, if it has one, replaces b.
func New(b *basis.Basis, snapshot *curve.Snapshot, s scenario.Scenario) (*Engine, error) {
	if s.Basis != nil {
		b = s.Basis
	}
	if b == nil || snapshot == nil || snapshot.Date.IsZero() {
		return nil, fault.Invalid("INCOMPLETE_SETUP", "a projection needs a basis and a dated market snapshot")
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if err := b.Validate(); err != nil {
		return nil, err
	}
	timeline := calendar.NewTimeline(snapshot.Date)
	return &Engine{
		basis: b, scenario: s, discounter: NewDiscounter(snapshot, s), checker: contract.NewChecker(b, snapshot.Date),
		timeline: timeline, yearEnd: snapshot.Date.IsYearEnd(), periods: newPeriods(timeline, b),
		schemeNames: b.SchemeNames(), tableNames: slices.Sorted(maps.Keys(b.Mortality)),
		schemes: map[basis.SchemeName]*scheme{}, deaths: map[basis.MortalityName]mortality.BySex[*deaths]{},
		discounts: map[currency.Code]*discounts{}, economies: map[economyKey]*economy{},
	}, nil
}

var errOutOfScope = fault.Invalid("OUT_OF_SCOPE", "the contract starts after the valuation date or has ended by it (836-P 3.3)").
	Fix("send only contracts that are in force at the valuation date")

// check refuses a contract that cannot be valued.
func (e *Engine) check(c *contract.Contract) error {
	if _, breaches := e.checker.Check(c); breaches.HasError() {
		return e.checker.Err(c)
	}
	if !c.InScope(e.timeline.Date()) {
		return errOutOfScope
	}
	return nil
}

// class is what the contracts of one scheme, stage, regime and currency share.
type class struct {
	engine       *Engine
	scheme       *scheme
	category     category.Category
	regime       category.Regime
	currency     currency.Code
	exchangeRate float64
	// market is not set for solidary accounts, and economy only for contracts that depend on a life.
	market  market
	economy *economy
}

// classOf returns the class of a contract that has passed check.
func (e *Engine) classOf(c *contract.Contract) (*class, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	k := &class{engine: e, scheme: e.bindScheme(c.Scheme), currency: c.Currency}
	if k.currency == "" {
		k.currency = currency.RUB
	}
	k.category, _ = category.Of(k.scheme.Line, c.Stage)
	k.regime = c.Regime(k.scheme.Line)
	_, err := currency.Parse(string(k.currency))
	if err == nil && c.Stage != category.Solidary {
		k.market, err = e.discounter.market(k.currency)
	}
	if err == nil && k.category.SharesLineMargin() {
		k.economy, err = e.bindEconomy(k.regime, k.currency, k.market)
	}
	if err == nil {
		k.exchangeRate, err = e.discounter.snapshot.ExchangeRate(k.currency)
	}
	return k, err
}
