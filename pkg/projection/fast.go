package projection

import (
	"math"
	"slices"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
)

// valuer is the fast path for one contract at a time.
//
// Most of a contract is an amount times a shape that its cohort shares: the tail of its accumulation, and its pensions.
// Those are valued once per unit and kept in the cache. What is the contract's own, such as its first years of
// changing exit rates, is worked out on the sheet. Which part is which depends on the contract alone.
type valuer struct {
	member
	track   *track
	cache   *Cache
	sheet   sheet
	worth   worth
	stretch stretch
	// timetable is nil unless the contract's flows are wanted by month.
	timetable *timetabler

	// survival is the member's, once it has been looked up.
	survival []float64
	// Tables that the cache does not hold are worked out here.
	spareLife, spareTariff series
	floored                flooredGrowth
	spareTail              tail
	sparePensions          pensions
}

// track is a class with what the fast path adds to it. It belongs to one tally.
type track struct {
	*class
	owners
	exits, unitExits *exitTable
	columns          *glideColumns

	// Contracts come in order of age, so the next one of a track mostly wants the tables of the last.
	lastLife     recent[series]
	lastTail     recent[tail]
	lastPensions recent[pensions]
	// comingTail is the last one that the scout found.
	comingTail *tail

	// What the timetable holds for the track: its accounts' own months, and its latest cohorts.
	own                        *ownMonths
	tailCohort, pensionsCohort *cohort
}

// owners stand, in the cache's keys, for the parts of a setup on which each sort of table depends.
// Scenarios that agree on those parts share the tables.
type owners struct{ tariffs, lives, pensions, tails uint64 }

// largestWeight keeps the amount by which a cohort's table is multiplied within the integers of a timetable.
const largestWeight = 1e12

// value leaves the present value of the member, whose terms are set, in v.worth.
func (v *valuer) value(t *track) error {
	v.join(t.class)
	v.track, v.survival, v.worth = t, nil, worth{}
	if v.arrears != 0 {
		v.payOnce(pensionKind(v.stage), 1, v.arrears)
	}
	switch v.stage {
	case category.Life:
		v.payPensions(pensionPlan{lifeInPayment, v.remaining}, 1, v.pensionInPayment(), 0)
	case category.Term:
		v.sheet.term(&v.member, v.alive(), alreadyPaid, 1, v.pensionInPayment(), v.remaining)
		v.post()
	case category.Exhaustion:
		v.sheet.exhaustion(&v.member, v.alive(), 1, 1, v.pensionInPayment(), v.openingBalance(), residue)
		v.post()
	default:
		return v.accumulate()
	}
	return nil
}

// post adds the sheet, which holds the contract's own amounts.
func (v *valuer) post() {
	v.worth.addSheet(&v.sheet, v.class)
	if v.timetable != nil {
		v.timetable.addSheet(&v.sheet, v.scheme)
	}
}

// payOnce adds an expected amount paid at the start of period k.
func (v *valuer) payOnce(kind cashflow.Kind, k int, amount float64) {
	v.worth.addBenefit(kind, timed{}.plus(amount, v.economy.own.start[k]))
	if v.timetable != nil {
		v.timetable.addOnce(kind, k, amount)
	}
}

func (v *valuer) accumulate() error {
	var a account
	a.open(&v.member)
	last := v.accumulationPeriods()
	shared := v.sharesTail(last) && a.contribution == 0
	alive := 1.0
	for k := 1; k <= last; {
		next := last + 1
		if shared && v.isSettled(&a, k, last) {
			if t := v.tail(last); t.fits(&a, k) {
				v.payTail(t, &a, k, last)
				alive = t.alive
				break
			}
		}
		if checkpoint := v.nextCheckpoint(&a, k); shared && checkpoint < next {
			next = checkpoint
		}
		v.follow(&a, k, next)
		k, alive = next, v.alive()[next]
	}
	return v.retire(last+1, alive, &a)
}

// follow adds an account's own amounts in the periods from ≤ k < to.
func (v *valuer) follow(a *account, from, to int) {
	if a.contribution != 0 || v.track.exits.staying == nil {
		v.sheet.accumulation(&v.member, v.alive(), v.track.exits, a, from, to)
		v.post()
		return
	}
	v.glide(a, from, to)
}

// retire follows projector.retirement.
func (v *valuer) retire(first int, alive float64, a *account) error {
	account, threshold := max(a.balance, a.guaranteed), v.lumpSumThreshold(first)
	// So near the threshold of a lump sum, the last digits decide. They must be those of the plain path.
	const near = 1e-9
	if math.Abs(float64(account*v.exchangeRate)-threshold) < near*threshold {
		p := projector{member: v.member, emit: func(flow) {}}
		_, account = p.accumulate(first - 1)
	}
	paid := alive * a.staying * account
	switch defined := v.hasPension; {
	case first > v.horizon:
	case v.endsAtPayout():
		v.payOnce(cashflow.BoundaryValue, first, paid)
	case !defined && account*v.exchangeRate < threshold:
		v.payOnce(cashflow.LumpSum, first, paid)
	case len(v.scheme.Payouts) == 0:
		return errNoPayouts
	default:
		for i := range v.scheme.Payouts {
			if payout := &v.scheme.Payouts[i]; payout.Form == basis.FormLumpSum {
				v.payOnce(cashflow.LumpSum, first, paid*payout.Share)
			}
		}
		amount := account
		if defined {
			amount = v.monthlyPension
		}
		v.payPensions(pensionPlan{v.payoutSort(), first}, a.staying, amount, account)
	}
	return nil
}

// key names a table of the member's cohort.
func (m *member) key(owner uint64, sort planSort, months int) key {
	if sort != lifeInPayment {
		// As an age, the end of accumulation is the same for most cohorts.
		months += m.tableAge
	}
	return key{
		owner: owner, floor: math.Float64bits(m.floor), class: uint64(m.scheme.number)<<8 | uint64(m.economy.number),
		cohort: uint64(sort)<<56 | uint64(m.sex)<<48 | uint64(months)<<16 | uint64(m.tableAge),
	}
}

// lifeKey names the member's survival table.
func (m *member) lifeKey(t *track) key {
	return key{owner: t.lives, class: uint64(m.deaths.number), cohort: uint64(m.sex)<<48 | uint64(m.tableAge)}
}

// alive returns the probability of living from the valuation date to the start of each period, up to the one after the horizon.
func (v *valuer) alive() []float64 {
	if v.survival == nil {
		k := v.lifeKey(v.track)
		if known := v.track.lastLife.get(&v.cache.lives, k); known != nil {
			v.survival = known.values
			return v.survival
		}
		v.survival = v.series(k, &v.spareLife, v.horizon+2+lanes, func(alive []float64) {
			alive[0], alive[1] = 1, 1
			for k := 1; k <= v.horizon; k++ {
				alive[k+1] = alive[k] * (1 - v.death(k))
			}
		})
	}
	return v.survival
}

// tariffAnnuity returns the annuity on the unadjusted table, for a pension that starts in period first.
func (v *valuer) tariffAnnuity(first int) float64 {
	k := key{owner: v.track.tariffs, floor: math.Float64bits(v.scheme.TechnicalRate), class: uint64(v.deaths.number), cohort: uint64(v.sex) << 48}
	lifespan := v.deaths.lifespan()
	return v.series(k, &v.spareTariff, lifespan+1, func(byAge []float64) {
		byAge[lifespan] = 0
		for age := lifespan - 1; age >= 12*v.deaths.table.FirstAge; age-- {
			byAge[age] = 1 + float64((1-v.deaths.monthly(age, 1))*v.scheme.technicalDiscount*byAge[age+1])
		}
	})[v.tableAge+first-1]
}

// series returns the cached series of a key, or fills the spare one.
func (v *valuer) series(k key, spare *series, length int, fill func([]float64)) []float64 {
	if known := v.cache.lives.get(k); known != nil {
		return known.values
	}
	spare.values = slices.Grow(spare.values[:0], length)[:length]
	fill(spare.values)
	if v.cache.lives.wants(k) {
		kept := slices.Clone(spare.values)
		v.cache.lives.put(k, &series{kept}, 8*cap(kept))
	}
	return spare.values
}
