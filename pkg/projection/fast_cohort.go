package projection

import (
	"math"
	"math/bits"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/money"
)

// cohort is the contracts of a timetable that share a shape: a tail, or a plan of pensions.
type cohort struct {
	key     key
	member  member
	track   *track
	columns *columns
	plan    pensionPlan
	// weights is nil once the cohort has been expanded.
	weights []int64
}

// The weights of a cohort, in millionths. A plan of pensions has the first three. A tail has all, for each checkpoint
// at which accounts can join it; if guaranteed amounts are fixed anew, their changes follow, one for each period.
const (
	directWeight = iota
	indirectWeight
	amountWeight
	paidInWeight
	guaranteedWeight
	tailWeights
)

// weightsOf returns the weights of the member's cohort, which is mostly the last one of its track.
func (t *timetabler) weightsOf(v *valuer, last **cohort, plan pensionPlan, count int) []int64 {
	k := v.key(uint64(t.current.number), plan.sort, plan.months)
	if c := *last; c != nil && c.weights != nil && k.equals(&c.key) {
		return c.weights
	}
	c := t.byKey[k]
	if c == nil {
		c = &cohort{key: k, member: v.member, track: v.track, columns: t.current, plan: plan, weights: make([]int64, count)}
		t.byKey[k], t.cohorts, t.weights = c, append(t.cohorts, c), t.weights+count
	}
	*last = c
	return c.weights
}

func (t *timetabler) weigh(amount float64) int64 {
	weight := math.RoundToEven(amount * micros)
	if t.load += weight; !(t.load < math.MaxInt64) {
		t.overflow = true
	}
	return int64(weight)
}

func (t *timetabler) addHeads(weights []int64, s *scheme, heads, amount float64) {
	weights[directWeight] += t.weigh(heads * s.DirectExpense)
	weights[indirectWeight] += t.weigh(heads * s.IndirectExpense)
	weights[amountWeight] += t.weigh(amount)
}

func (t *timetabler) addPensions(v *valuer, plan pensionPlan, heads, amount float64) {
	t.addHeads(t.weightsOf(v, &v.track.pensionsCohort, plan, amountWeight+1), v.scheme, heads, amount)
}

// addTail adds a settled account from checkpoint k. Its balance is a number of unit accounts.
func (t *timetabler) addTail(v *valuer, a *account, k, last int, heads, units float64) {
	checkpoints := v.track.exits.checkpoints
	count := checkpoints * tailWeights
	if v.track.paysResetGuarantee() {
		count += last + 1
	}
	weights := t.weightsOf(v, &v.track.tailCohort, pensionPlan{accumulating, last}, count)
	at, changes := weights[k/12*tailWeights:], weights[checkpoints*tailWeights:]
	t.addHeads(at, v.scheme, heads, heads*units)
	at[paidInWeight] += t.weigh(heads * a.paidIn)
	guaranteed := t.weigh(heads * a.guaranteed)
	at[guaranteedWeight] += guaranteed
	if len(changes) > 0 && a.nextReset < last {
		growth := v.unitGrowth(last)
		for fixed := a.nextReset; fixed < last; fixed += 12 * v.scheme.GuaranteeYears {
			raised := int64(math.RoundToEven(heads * units * growth[fixed+1] * micros))
			changes[fixed+1] += raised - guaranteed
			guaranteed = raised
		}
		t.load += float64(guaranteed)
	}
}

// expand multiplies every cohort's weights by its shape, adds the products to the columns, and forgets the cohorts.
// It does the same with the accounts' own months.
func (t *timetabler) expand() {
	v := &t.expander
	for _, c := range t.cohorts {
		v.member, v.track, v.survival, t.current = c.member, c.track, nil, c.columns
		weights := c.weights
		c.weights = nil
		if c.plan.sort == accumulating {
			t.expandTail(weights, c.plan.months)
			continue
		}
		v.fillPensions(c.plan, 1, 1, 1, unitResidue, func() {
			t.spreadCosts(v.sheet.from, v.sheet.to, weights)
			t.spread(v.sheet.benefits[0], v.sheet.from, v.sheet.to, firstBenefit, 1, weights[amountWeight])
		})
	}
	for _, own := range t.own {
		t.expandOwn(own)
	}
	t.cohorts, t.own, t.weights, t.ownRows, t.load = nil, nil, 0, 0, 0
	clear(t.byKey)
}

func (t *timetabler) expandTail(weights []int64, last int) {
	v, a := &t.expander, unitAccount()
	v.sheet.accumulation(&v.member, v.alive(), v.track.unitExits, &a, 1, last+1)
	checkpoints := v.track.exits.checkpoints
	changes := weights[checkpoints*tailWeights:]
	var joined [tailWeights]int64
	for from, to := 1, 0; from <= last; from = to {
		for i := range joined {
			joined[i] += weights[from/12*tailWeights+i]
		}
		// The weights hold until the next checkpoint at which an account joins.
		for to = from + 12; to <= 12*checkpoints && [tailWeights]int64(weights[to/12*tailWeights:]) == [tailWeights]int64{}; {
			to += 12
		}
		if to > min(12*checkpoints, last) {
			to = last + 1
		}
		t.spreadCosts(from, to, joined[:])
		pays := &v.track.exits.lasting().pays
		for i, kind := range v.track.exits.kinds {
			t.spread(kind, from, to, grownColumn, pays[i].balance+pays[i].income, joined[amountWeight])
			t.spread(kind, from, to, levelColumn, pays[i].paidIn-pays[i].income, joined[paidInWeight])
		}
		for start, end := from, to; start < to; start = end {
			if v.track.paysResetGuarantee() {
				joined[guaranteedWeight] += changes[start]
				for end = start + 1; end < to && changes[end] == 0; {
					end++
				}
			}
			for i, kind := range v.track.exits.kinds {
				t.spread(kind, start, end, levelColumn, pays[i].guaranteed, joined[guaranteedWeight])
			}
		}
	}
}

func (t *timetabler) spreadCosts(from, to int, weights []int64) {
	t.spread(cashflow.DirectExpense, from, to, servicingColumn, 1, weights[directWeight])
	t.spread(cashflow.IndirectExpense, from, to, servicingColumn, 1, weights[indirectWeight])
	t.spread(assetsKind, from, to, assetsColumn, 1, weights[amountWeight])
	t.spread(cashflow.GuaranteeCost, from, to, assetsColumn, t.expander.sheet.guaranteeCost, weights[amountWeight])
	t.spread(cashflow.Heirs, from, min(to, t.expander.sheet.heirsTo), heirsColumn, 1, weights[amountWeight])
}

// spread adds weight × scale × a column of the expander's sheet to the periods from ≤ k < to. The weight is not negative.
func (t *timetabler) spread(kind cashflow.Kind, from, to, source int, scale float64, weight int64) {
	if weight == 0 || scale == 0 || from >= to {
		return
	}
	rows, column, quick := t.expander.sheet.rows[from:to], t.column(kind), &t.current.limbs[kind]
	scale *= 1 << fineBits
	for k := from + quick.take(len(column), from, rows, source, scale, weight); k < to; k++ {
		t.addProduct(&column[k], weight, rows[k-from][source]*scale)
	}
	if quick.taken == mostTaken && quick.flush(column) {
		t.overflow = true
	}
}

// largestShape is the least that addProduct does not take whole.
const largestShape = 1 << 62

// addProduct adds weight × trunc(shape).
func (t *timetabler) addProduct(sum *money.Sum, weight int64, shape float64) {
	if math.Abs(shape) < largestShape {
		sum.Merge(product(weight, int64(shape)))
	} else {
		t.spreadLarge(sum, weight, shape)
	}
	t.overflow = t.overflow || isOverflow(*sum)
}

// spreadLarge gives up the lowest bits of a shape that does not fit an integer.
func (t *timetabler) spreadLarge(sum *money.Sum, weight int64, shape float64) {
	const dropped = 32
	if size := math.Abs(shape); !(size < 1<<(62+dropped) && size*float64(weight) < highestHigh<<63) {
		t.overflow = true
		return
	}
	p := product(weight, int64(shape/(1<<dropped)))
	sum.Merge(money.Sum{High: p.High<<dropped | int64(p.Low>>(64-dropped)), Low: p.Low << dropped})
}

// product multiplies a weight, which is not negative, by a shape of either sign.
func product(weight, shape int64) money.Sum {
	high, low := bits.Mul64(uint64(weight), uint64(shape))
	return money.Sum{High: int64(high) - weight&(shape>>63), Low: low}
}
