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
	plan       *Plan
	options    TallyOptions
	valuer     valuer
	ledgers    []liability.Ledger
	groups     map[basis.SchemeName]map[groupKey]*group
	lastNumber uint8
	// recent spares most contracts the look-up in groups.
	recent [1 << recentBits]*group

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
	// number tells most groups apart, which is enough to put contracts in order.
	number uint8
	// tracks is indexed by model; classes and totals by scenario.
	tracks  []*track
	classes []*class
	totals  []subtotal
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

// admit checks a contract and finds its group.
func (t *Tally) admit(c *contract.Contract, segment liability.Segment) (*group, error) {
	if err := t.plan.check(c); err != nil {
		return nil, err
	}
	return t.groupOf(c, segment)
}

func (g *group) dependsOnLife() bool { return g.tracks[0] != nil }

// add values one contract and adds it to the totals. The result holds until the next call.
func (t *Tally) add(c *contract.Contract, segment liability.Segment) (*Valued, error) {
	g, err := t.admit(c, segment)
	if err != nil {
		return nil, err
	}
	if !g.dependsOnLife() {
		return t.addCertain(c, g)
	}
	t.valuer.terms.read(c, &t.plan.clock)
	return t.addMember(c, g)
}

// addCertain adds a solidary account or a payable sum.
func (t *Tally) addCertain(c *contract.Contract, g *group) (*Valued, error) {
	t.first.Category, t.first.Regime = g.classes[0].category, g.classes[0].regime
	if t.timetabler != nil && c.Stage == category.Payable {
		t.timetabler.addPayable(g.columns, c, t.plan.engines[0].timeline)
	}
	for scenario := range g.classes {
		if err := t.fold(g, scenario, c, false); err != nil {
			return nil, err
		}
	}
	return &t.first, nil
}

// addMember adds the contract whose terms the valuer has. It reads the contract itself only for the plain path.
func (t *Tally) addMember(c *contract.Contract, g *group) (*Valued, error) {
	t.first.Category, t.first.Regime = g.classes[0].category, g.classes[0].regime
	if t.timetabler != nil {
		t.timetabler.begin(g.columns)
	}
	t.valuer.timetable = t.timetabler
	for i, m := range t.plan.models {
		if err := t.valuer.value(g.tracks[i]); err != nil {
			return nil, err
		}
		t.valuer.timetable = nil
		for _, scenario := range m.scenarios {
			if err := t.fold(g, scenario, c, !t.options.PlainPath); err != nil {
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
		return g.totals[scenario].add(values)
	}
	*values = liability.Values{}
	if err := g.classes[scenario].value(c, values); err != nil {
		return err
	}
	return g.totals[scenario].sums.Add(values)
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
	t.lastNumber++
	g := &group{name: name, number: t.lastNumber}
	for i, e := range t.plan.engines {
		k, err := e.classOf(c)
		if err != nil {
			return nil, err
		}
		g.classes = append(g.classes, k)
		g.totals = append(g.totals, subtotal{sums: t.ledgers[i].At(liability.Group{
			Scheme: c.Scheme, Category: k.category, Regime: k.regime, Currency: k.currency, Segment: segment,
		})})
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

// Ledgers returns the totals so far, one ledger for each scenario. They are the tally's own, and hold until the next Add.
func (t *Tally) Ledgers() []liability.Ledger {
	for _, groups := range t.groups {
		for _, g := range groups {
			for i := range g.totals {
				g.totals[i].flush()
			}
		}
	}
	return t.ledgers
}

// Timetable returns the first scenario's flows so far, or nil if the options did not ask for them.
func (t *Tally) Timetable() (Timetable, error) {
	if t.timetabler == nil {
		return nil, nil
	}
	return t.timetabler.timetable()
}
