package projection

import (
	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/liability"
)

// TallyOptions say how a Tally works.
type TallyOptions struct {
	// Timetable also totals the first scenario's flows by month.
	Timetable bool
	// PlainPath takes the values from Engine.Value, to audit the fast path.
	PlainPath bool
}

// Tally values contracts under every scenario of a plan and keeps their exact totals. It is for one goroutine.
// The totals of several tallies add up to the same digits, however the contracts were ordered and divided among them.
type Tally struct {
	plan    *Plan
	options TallyOptions
	valuer  valuer
	ledgers []liability.Ledger
	groups  map[basis.SchemeName]map[groupKey]*group
	// recent spares most contracts the look-up in groups.
	recent [1 << recentBits]*group

	order      []int32
	bins       []int32
	timetabler *timetabler
	first      Valued
	other      liability.Values
}

const recentBits = 8

// Valued is one contract under the first scenario.
type Valued struct {
	Category category.Category
	Regime   category.Regime
	Values   liability.Values
}

// group is the contracts that share a class and a segment.
type group struct {
	name groupName
	// tracks is indexed by model; classes and sums by scenario.
	tracks  []*track
	classes []*class
	sums    []*liability.Sums
	columns *columns
}

type groupName struct {
	scheme basis.SchemeName
	key    groupKey
}

// groupKey packs what tells the groups of one scheme apart, under any basis.
type groupKey uint64

func keyOf(c *contract.Contract, segment liability.Segment) groupKey {
	key := groupKey(segment)<<32 | groupKey(c.Stage)<<26 | groupKey(c.Regime(category.NPO))<<24
	if len(c.Currency) == len(currency.RUB) {
		return key | groupKey(c.Currency[0])<<16 | groupKey(c.Currency[1])<<8 | groupKey(c.Currency[2])
	}
	return key | groupKey(min(len(c.Currency), 1))
}

// NewTally starts with no contracts.
func (p *Plan) NewTally(cache *Cache, options TallyOptions) *Tally {
	t := &Tally{plan: p, options: options, groups: map[basis.SchemeName]map[groupKey]*group{}}
	periods := 0
	for _, e := range p.engines {
		t.ledgers = append(t.ledgers, liability.Ledger{})
		periods = max(periods, len(e.periods))
	}
	t.valuer.cache, t.valuer.sheet.rows = cache, make([]row, periods)
	if options.Timetable {
		t.timetabler = newTimetabler(cache, len(p.engines[0].periods))
	}
	return t
}

// add values one contract and adds it to the totals. The result holds until the next call.
func (t *Tally) add(c *contract.Contract, segment liability.Segment) (*Valued, error) {
	if err := t.plan.check(c); err != nil {
		return nil, err
	}
	g, err := t.groupOf(c, segment)
	if err != nil {
		return nil, err
	}
	t.first.Category, t.first.Regime = g.classes[0].category, g.classes[0].regime
	onLife := g.classes[0].economy != nil
	var s spans
	if onLife {
		s = spansOf(c, &t.plan.clock)
	}
	if t.timetabler != nil {
		t.timetabler.begin(g.columns, c, t.plan.engines[0].timeline)
	}
	t.valuer.timetable = t.timetabler
	for i, m := range t.plan.models {
		if onLife {
			if err := t.valuer.value(g.tracks[i], c, s); err != nil {
				return nil, err
			}
		}
		t.valuer.timetable = nil
		for _, scenario := range m.scenarios {
			if err := t.fold(g, scenario, c, onLife && !t.options.PlainPath); err != nil {
				return nil, err
			}
		}
	}
	return &t.first, nil
}

// fold adds the contract to one scenario's ledger.
func (t *Tally) fold(g *group, scenario int, c *contract.Contract, fromValuer bool) error {
	values := &t.other
	if scenario == 0 {
		values = &t.first.Values
	}
	if fromValuer {
		t.valuer.worth.values(g.classes[scenario], values)
	} else {
		*values = liability.Values{}
		if err := g.classes[scenario].value(c, values); err != nil {
			return err
		}
	}
	return g.sums[scenario].Add(values)
}

func (t *Tally) groupOf(c *contract.Contract, segment liability.Segment) (*group, error) {
	name := groupName{c.Scheme, keyOf(c, segment)}
	const scatter = 0x9e3779b97f4a7c15
	slot := &t.recent[(uint64(name.key)+uint64(len(name.scheme)))*scatter>>(64-recentBits)]
	if *slot == nil || (*slot).name != name {
		if *slot = t.groups[name.scheme][name.key]; *slot == nil {
			return t.newGroup(c, segment, name)
		}
	}
	return *slot, nil
}

func (t *Tally) newGroup(c *contract.Contract, segment liability.Segment, name groupName) (*group, error) {
	g := &group{name: name}
	for i, e := range t.plan.engines {
		k, err := e.classOf(c)
		if err != nil {
			return nil, err
		}
		g.classes = append(g.classes, k)
		g.sums = append(g.sums, t.ledgers[i].At(liability.Group{
			Scheme: c.Scheme, Category: k.category, Regime: k.regime, Currency: k.currency, Segment: segment,
		}))
	}
	for _, m := range t.plan.models {
		g.tracks = append(g.tracks, m.trackOf(g.classes[m.scenarios[0]]))
	}
	if t.timetabler != nil {
		g.columns = t.timetabler.columnsOf(g.classes[0])
	}
	if t.groups[name.scheme] == nil {
		t.groups[name.scheme] = map[groupKey]*group{}
	}
	t.groups[name.scheme][name.key] = g
	return g, nil
}

// Ledgers returns the totals so far, one ledger for each scenario. They are the tally's own, and change with Add.
func (t *Tally) Ledgers() []liability.Ledger { return t.ledgers }

// Timetable returns the first scenario's flows so far, or nil if the options did not ask for them.
func (t *Tally) Timetable() (Timetable, error) {
	if t.timetabler == nil {
		return nil, nil
	}
	return t.timetabler.timetable()
}
