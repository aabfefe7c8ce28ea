package projection

import (
	"slices"
	"unsafe"

	"github.com/npfval/npfval/pkg/cashflow"
)

// An account is settled once its exit rates have stopped changing, nothing is paid in, and no guarantee can bind.
// From then on its balance is a multiple of that of a unit account: one that holds 1 at the valuation date and has
// had the lasting exit rates all along. A tail holds the unit account's values from each of its first anniversaries,
// the checkpoints, to the end of accumulation.
type tail struct {
	// alive, staying and growth are those of the unit account when accumulation has ended.
	alive, staying, growth float64
	// resets is indexed by period, and is empty unless an exit pays a guaranteed amount that is fixed anew.
	resets []reset
	from   []checkpoint
}

// Checkpoints are periods 1, 13, 25 and so on. An account that has not settled by the last is followed to its end.
type checkpoint struct {
	staying, growth float64
	costs           costs
	// grown and level are the values of paying each month's survivors the unit balance, and 1.
	grown, level timed
}

// reset holds the values of the months after a guaranteed amount is fixed: of paying their survivors 1,
// and of paying them the unit balance at the latest fixing.
type reset struct{ level, guaranteed timed }

// mostSharingSchemes is the most schemes that a basis can have for its cohorts' tails to fit a cache.
const mostSharingSchemes = 16

// sharesTail reports whether enough contracts are likely to have the member's tail to repay its making.
// Few do if the member has a date or a rate of its own, or if the register is spread over many schemes.
func (m *member) sharesTail(last int) bool {
	return len(m.engine.schemeNames) <= mostSharingSchemes && !m.hasPlannedDate && last == m.periodsToRetirement() &&
		(m.floor == noFloor || m.floor == 0 || !m.hasRate)
}

// isSettled reports whether an account is settled at the start of period k, which is a checkpoint.
func (v *valuer) isSettled(a *account, k, last int) bool {
	exits := v.track.exits
	if (a.duration+k-1)/12 < len(exits.years)-1 {
		return false
	}
	// A balance that has reached an amount stays above it only if it never falls.
	rising := v.neverFalls() || v.economy.years[v.engine.periods[k].year].nextLoss > last
	if a.nextReset <= last && !(rising && a.balance >= a.guaranteed) {
		return false
	}
	if !exits.paysIncome {
		return true
	}
	// A tail values income as a difference, which would lose the digits of a sliver of income on a large account.
	const sliver, large = 1e-3, 1e6
	return rising && a.balance >= a.paidIn && (a.balance*(1-sliver) >= a.paidIn || a.balance*v.exchangeRate < large)
}

// neverFalls reports whether no year, however late, can lower the member's account.
func (m *member) neverFalls() bool { return m.floor >= 0 || m.economy.lowestReturn >= 0 }

// nextCheckpoint returns the first period after k at which the account may be settled.
func (v *valuer) nextCheckpoint(a *account, k int) int {
	next := max(k+12, v.track.exits.lastingFrom(a.duration))
	if next > 12*v.track.exits.checkpoints {
		return never
	}
	return next
}

// fits reports whether an account can be written as a multiple of the unit account from period k, with no loss of digits.
func (t *tail) fits(a *account, k int) bool {
	const least = 1e-3
	at := &t.from[k/12]
	return at.staying > least && at.growth > least && a.balance*max(t.growth, 1) < largestWeight*at.staying*at.growth &&
		max(a.guaranteed, a.paidIn) < largestWeight*at.staying
}

// payTail adds the rest of a settled account's accumulation from period k. It moves the account on to the end,
// but for a guaranteed amount that the balance would only have raised to itself.
func (v *valuer) payTail(t *tail, a *account, k, last int) {
	at := &t.from[k/12]
	heads, units := a.staying/at.staying, a.balance/at.growth
	v.worth.add(&at.costs, heads, heads*units)

	guaranteed := timed{}.plus(a.guaranteed, at.level)
	if a.nextReset < len(t.resets) {
		after := &t.resets[a.nextReset]
		guaranteed = timed{}.plus(a.guaranteed, at.level.plus(-1, after.level)).plus(units, after.guaranteed)
	}
	lasting := v.track.exits.lasting()
	for i, kind := range v.track.exits.kinds {
		// Income is the balance less what was paid in.
		p := &lasting.pays[i]
		v.worth.addBenefit(kind, timed{}.plus(heads*units*(p.balance+p.income), at.grown).
			plus(heads*a.paidIn*(p.paidIn-p.income), at.level).plus(heads*p.guaranteed, guaranteed))
	}
	if v.timetable != nil {
		v.timetable.addTail(v, a, k, last, heads, units)
	}

	a.staying, a.balance = heads*t.staying, units*t.growth
}

// tail returns the tail of the member's cohort for an accumulation that ends with period last.
func (v *valuer) tail(last int) *tail {
	k := v.key(v.track.tails, accumulating, last)
	if known := v.track.lastTail.get(&v.cache.tails, k); known != nil {
		return known
	}
	t := &v.spareTail
	v.fillTail(t, last)
	if v.cache.tails.wants(k) {
		kept := *t
		kept.from = slices.Clone(t.from)
		kept.resets = append([]reset(nil), t.resets[:min(len(t.resets), 12*(len(t.from)+v.scheme.GuaranteeYears-1)+1)]...)
		v.cache.tails.put(k, &kept, cap(kept.from)*int(unsafe.Sizeof(checkpoint{}))+cap(kept.resets)*int(unsafe.Sizeof(reset{})))
	}
	return t
}

// The columns that unitExits fill.
const grownColumn, levelColumn = firstBenefit, firstBenefit + 1

// unitExits have the lasting rates, and pay every survivor both the balance and the guaranteed amount.
func unitExits(lasting *exitYear) *exitTable {
	return &exitTable{
		kinds: make([]cashflow.Kind, 2),
		years: []exitYear{{staying: lasting.staying, pays: [mostBenefits]exitShares{{balance: 1}, {guaranteed: 1}}}},
	}
}

func unitAccount() account { return account{balance: 1, guaranteed: 1, staying: 1, nextReset: never} }

func (v *valuer) fillTail(t *tail, last int) {
	a, alive := unitAccount(), v.alive()
	used := min(v.track.exits.checkpoints, (last+11)/12)
	t.from = slices.Grow(t.from[:0], used)[:used]
	for i := range used {
		to := min(12*i+13, last+1)
		if i == used-1 {
			to = last + 1
		}
		at := &t.from[i]
		*at = checkpoint{staying: a.staying, growth: a.balance}
		v.sheet.accumulation(&v.member, alive, v.track.unitExits, &a, 12*i+1, to)
		at.grown, at.level = at.costs.addSheet(&v.sheet, v.class), v.sheet.discount(levelColumn, v.economy.own.start)
	}
	for i := used - 2; i >= 0; i-- {
		at, next := &t.from[i], &t.from[i+1]
		at.costs.add(&next.costs, 1, 1)
		at.grown, at.level = at.grown.plus(1, next.grown), at.level.plus(1, next.level)
	}
	t.alive, t.staying, t.growth, t.resets = alive[last+1], a.staying, a.balance, t.resets[:0]
	if v.track.paysResetGuarantee() {
		v.fillResets(t, last)
	}
}

func (t *track) paysResetGuarantee() bool {
	return t.exits.paysGuaranteed && t.scheme.GuaranteeYears > 0
}

// fillResets works backwards through the unit account's rows, which the sheet still holds.
func (v *valuer) fillResets(t *tail, last int) {
	t.resets = slices.Grow(t.resets, last)[:last]
	span, growth := 12*v.scheme.GuaranteeYears, v.unitGrowth(last)
	var level timed
	for k := last - 1; k >= 1; k-- {
		level = level.plus(v.sheet.rows[k+1][levelColumn], v.economy.own.start[k+1])
		var next reset
		if k+span < last {
			next = t.resets[k+span]
		}
		t.resets[k] = reset{level, next.guaranteed.plus(growth[k+1], level.plus(-1, next.level))}
	}
}
