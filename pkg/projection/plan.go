package projection

import (
	"reflect"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/scenario"
)

// Plan is a set of scenarios under which a register is valued in one pass. It is safe for concurrent use.
// Keep it for as long as the same setup is in use: a Cache knows tables by their plan.
type Plan struct {
	engines []*Engine
	// checkers holds one engine for each distinct basis.
	checkers []*Engine
	models   []*model
	clock    clock
}

// model is the scenarios that differ in nothing but their expenses, and so share one projection.
type model struct {
	engine *Engine
	owners owners
	// scenarios are indexes of Plan.engines.
	scenarios []int
	// exits holds a [2]*exitTable for each *scheme: its own, and its unitExits.
	exits sync.Map
	// columns holds the *glideColumns of each *economy.
	columns sync.Map
}

var lastOwner atomic.Uint64

// NewPlan joins engines, one for each scenario. They must have one valuation date.
// Those that were made from the very same basis and snapshot share their work.
func NewPlan(engines ...*Engine) (*Plan, error) {
	if len(engines) == 0 {
		return nil, fault.Invalid("INCOMPLETE_SETUP", "a plan needs at least one scenario")
	}
	p := &Plan{engines: slices.Clone(engines), clock: newClock(engines[0].timeline)}
	for i, e := range engines {
		if date := engines[0].timeline.Date(); e.timeline.Date() != date {
			return nil, fault.Invalid("SNAPSHOT_DATE_MISMATCH", "scenario %q has a snapshot of %s, and the valuation date is %s",
				e.scenario.Name, e.timeline.Date(), date).Fix("give every scenario a snapshot of the valuation date")
		}
		if !slices.ContainsFunc(p.checkers, func(other *Engine) bool { return other.basis == e.basis }) {
			p.checkers = append(p.checkers, e)
		}
		m := p.modelOf(e)
		m.scenarios = append(m.scenarios, i)
	}
	return p, nil
}

func (p *Plan) modelOf(e *Engine) *model {
	m := &model{engine: e, owners: owners{lastOwner.Add(1), lastOwner.Add(1), lastOwner.Add(1), lastOwner.Add(1)}}
	for _, known := range p.models {
		other := known.engine
		if other.basis != e.basis {
			continue
		}
		m.owners.tariffs = known.owners.tariffs
		if other.scenario.MortalityChange == e.scenario.MortalityChange {
			m.owners.lives = known.owners.lives
		}
		if other.discounter.snapshot == e.discounter.snapshot && reflect.DeepEqual(afterRetirement(other.scenario), afterRetirement(e.scenario)) {
			if other.scenario.ExitChange == e.scenario.ExitChange && other.scenario.ContributionsStopped == e.scenario.ContributionsStopped {
				return known
			}
			m.owners.pensions = known.owners.pensions
		}
	}
	p.models = append(p.models, m)
	return m
}

// afterRetirement keeps the parts of a scenario on which a unit of pension depends, its basis apart.
func afterRetirement(s scenario.Scenario) scenario.Scenario {
	s.Name, s.Basis, s.ExpenseChange, s.ExitChange, s.ContributionsStopped = "", nil, 0, 0, false
	return s
}

func (m *model) trackOf(k *class) *track {
	if k.economy == nil {
		return nil
	}
	tables := once(&m.exits, k.scheme, func() [2]*exitTable {
		exits := newExitTable(k.scheme)
		return [2]*exitTable{exits, unitExits(exits.lasting())}
	})
	columns := once(&m.columns, k.economy, func() *glideColumns { return newGlideColumns(k) })
	return &track{class: k, owners: m.owners, exits: tables[0], unitExits: tables[1], columns: columns}
}

func once[K comparable, V any](made *sync.Map, key K, create func() V) V {
	known, ok := made.Load(key)
	if !ok {
		known, _ = made.LoadOrStore(key, create())
	}
	return known.(V)
}

// Engine returns the engine of the first scenario.
func (p *Plan) Engine() *Engine { return p.engines[0] }

func (p *Plan) check(c *contract.Contract) error {
	for _, e := range p.checkers {
		if err := e.check(c); err != nil {
			return err
		}
	}
	return nil
}
