package projection

import "github.com/npfval/npfval/pkg/cashflow"

// exitPart is one term of what a kind of exit pays: a share of one of an account's amounts.
// For each month of the contract, rates holds that share × the probability of not having left before.
type exitPart struct {
	kind  cashflow.Kind
	base  exitBase
	rates []float64
}

type exitBase uint8

// The first two do not grow from month to month.
const (
	ofGuaranteed exitBase = iota
	ofPaidIn
	ofBalance
	ofIncome
)

// lastingMonths is how many months of the lasting exit rates a table lays out.
const lastingMonths = 120

// layOutMonths writes the table out month by month. It leaves it as it is if next to nobody stays,
// since the probability of staying is then nothing to divide by.
func (t *exitTable) layOutMonths() {
	staying := make([]float64, 12*(len(t.years)-1)+lastingMonths+lanes)
	yearOf := func(month int) *exitYear { return &t.years[min(month/12, len(t.years)-1)] }
	staying[0] = 1
	for month := range len(staying) - 1 {
		staying[month+1] = staying[month] * yearOf(month).staying
	}
	if staying[len(staying)-1] < 1e-100 {
		return
	}
	t.staying = staying
	for base := ofGuaranteed; base <= ofIncome; base++ {
		for i, kind := range t.kinds {
			part, used := exitPart{kind, base, make([]float64, len(staying))}, false
			for month := range staying {
				p := &yearOf(month).pays[i]
				part.rates[month] = staying[month] * [...]float64{p.guaranteed, p.paidIn, p.balance, p.income}[base]
				used = used || part.rates[month] != 0
			}
			if used && base <= ofPaidIn && t.level.rates == nil {
				t.level = part
			} else if used {
				t.parts = append(t.parts, part)
			}
		}
	}
	if t.level.rates == nil {
		t.level.rates = make([]float64, len(staying))
	}
}

// stretch is some months in which an account is a multiple of tables: nothing is paid in, and no guarantee raises the balance.
type stretch struct {
	// from is the first of n periods, and month the contract's month then, as the exit table counts it.
	from, n, month       int
	heads, units, paidIn float64
	// guaranteed has a spell for each guarantee period, and whole holds one for the whole stretch.
	guaranteed []spell
	whole      [1]spell
}

// spell is some months in which an amount stays the same. fast_kernel_amd64.s depends on its layout.
type spell struct {
	months int
	amount float64
}

// cover makes this the longest stretch from period k that ends before period to, and moves the account on to its end.
func (s *stretch) cover(a *account, k, to int, t *track, growth []float64) {
	lasting := 12 * (len(t.exits.years) - 1)
	s.from, s.month, s.guaranteed = k, min(a.duration+k-1, lasting), s.guaranteed[:0]
	s.heads, s.units, s.paidIn = a.staying/t.exits.staying[s.month], a.balance/growth[k], a.paidIn
	to = min(to, k+lasting+lastingMonths-s.month)
	for raised := false; k < to && !raised; {
		end := min(to, a.nextReset+1)
		s.guaranteed, k = append(s.guaranteed, spell{end - k, a.guaranteed}), end
		a.balance = s.units * growth[k]
		raised = a.balance < a.guaranteed
		a.resetBefore(k, t.scheme)
	}
	s.n = k - s.from
	a.staying = s.heads * t.exits.staying[s.month+s.n]
}

// shareOf returns how a base follows from the unit growth: in each spell it is (share × growth + amount)⁺.
// The spells hold until the next call.
func (s *stretch) shareOf(base exitBase) (share float64, spells []spell) {
	switch base {
	case ofGuaranteed:
		return 0, s.guaranteed
	case ofPaidIn:
		return 0, s.throughout(s.paidIn)
	case ofIncome:
		return s.units, s.throughout(-s.paidIn)
	}
	return s.units, s.throughout(0)
}

func (s *stretch) throughout(amount float64) []spell {
	s.whole[0] = spell{s.n, amount}
	return s.whole[:]
}

// glide values an account that gets no contributions in the periods from ≤ k < to, and moves it on to period to.
// It gives what sheet.accumulation and worth.addSheet give. These months are most of what a register costs,
// so it takes them a stretch at a time, as sums of products of tables.
func (v *valuer) glide(a *account, from, to int) {
	alive, exits, growth, s, w := v.alive(), v.track.exits, v.unitGrowth(to), &v.stretch, &v.worth
	var sums glideSums
	for k := from; k < to; k += s.n {
		opening := *a
		s.cover(a, k, to, v.track, growth)
		month, padded := s.month, s.n+lanes
		alive, growth := alive[k:k+padded], growth[k:k+padded]
		_, levels := s.shareOf(exits.level.base)
		sums.of(s.n, levels, alive, exits.staying[month:month+padded], growth, exits.level.rates[month:month+padded], v.track.columns, k)
		w.addGlide(&sums, s.heads, s.heads*s.units, v.scheme.GuaranteeCost/12, onlyIf(v.scheme.HeirsInAccumulation))
		w.addBenefit(exits.level.kind, timed{}.plus(s.heads, sums.level))
		for i := range exits.parts {
			part := &exits.parts[i]
			share, spells := s.shareOf(part.base)
			value := sumPart(spells, alive[1:], part.rates[month:month+padded], growth, share, v.track.columns, k)
			w.addBenefit(part.kind, timed{}.plus(s.heads, value))
		}
		if v.timetable != nil {
			v.timetable.addStretch(v, &opening, alive, growth)
		}
	}
}

// addGlide is costs.add for the sums of a stretch. The assets bear a monthly rate for the guarantee, and inherited is 1 if heirs are paid.
func (c *costs) addGlide(s *glideSums, heads, amount, guaranteeCost, inherited float64) {
	c.servicing, c.charges = c.servicing.plus(heads, s.servicing), c.charges.plus(amount, s.charges)
	c.guaranteeCost += float64(amount * (s.assets.value * guaranteeCost))
	c.heirs += float64(amount * (s.heirs.value * inherited))
	c.cappedYears += float64(amount * s.cappedYears)
	c.uncappedYears += float64(amount * (s.uncappedYears + float64(s.assets.years*guaranteeCost) + float64(s.heirs.years*inherited)))
}

// unitGrowth returns, for each period up to last, what 1 at the valuation date has grown to by the period's start.
// Some more periods follow, for glideSums to read past the end.
func (v *valuer) unitGrowth(last int) []float64 {
	if v.floor == noFloor {
		return v.track.columns[growthColumn][:]
	}
	// Rows come sorted by age and not by rate, so only the periods that are needed are worked out.
	g := &v.floored
	if g.economy != v.economy || g.floor != v.floor {
		g.economy, g.floor, g.known = v.economy, v.floor, 1
		g.growth[1] = 1
	}
	for g.known < last {
		g.known = v.fillGrowth(g.growth[:], g.known, last)
	}
	return g.growth[:]
}

// flooredGrowth is the unit growth under the latest guaranteed rate, up to the period known.
type flooredGrowth struct {
	economy *economy
	floor   float64
	known   int
	growth  [columnLength]float64
}

// fillGrowth continues a unit growth from period k to the end of its year, or to period last, and returns where it stopped.
func (m *member) fillGrowth(growth []float64, k, last int) int {
	balance, monthly := growth[k], m.growth(k)
	for end := min(int(m.engine.periods[k].nextYear), last); k < end; k++ {
		balance *= monthly
		growth[k+1] = balance
	}
	return k
}
