package projection

import (
	"math"
	"slices"

	"github.com/npfval/npfval/pkg/cashflow"
)

// ownMonths sums, period by period, what the accounts of one scheme and series hold in the months that they glide through.
// Each account's part is rounded to an integer. What is a fixed multiple of a sum is left to the expansion.
type ownMonths struct {
	track   *track
	columns *columns
	rows    []ownRow
}

type ownRow struct {
	// inForce is in units of 2^-headBits, and the rest in millionths.
	inForce, assets, heirs int64
	exits                  [mostBenefits]int64
}

const (
	headBits = 28
	// largestGlide bounds the amounts that ownMonths takes, which leaves its sums ample room.
	largestGlide = 1e9
)

// stretch is some months of an account between two fixings of its guarantee, as multiples of tables.
type stretch struct {
	// from is the first of n periods, and month the contract's month then, as the exit table counts it.
	from, n, month int
	heads, units   float64
}

// shareOf returns how a base follows from the unit growth: it is (share × growth + offset)⁺.
func (s *stretch) shareOf(a *account, base exitBase) (share, offset float64) {
	switch base {
	case ofGuaranteed:
		return 0, a.guaranteed
	case ofPaidIn:
		return 0, a.paidIn
	case ofIncome:
		return s.units, -a.paidIn
	}
	return s.units, 0
}

// addStretch adds an account's own amounts over a stretch, with whose first month the tables start.
func (t *timetabler) addStretch(v *valuer, a *account, s *stretch, alive, growth []float64) {
	exits := v.track.exits
	if !(max(a.balance, s.units*growth[s.n], a.guaranteed, a.paidIn) < largestGlide) {
		twin := *a
		v.sheet.accumulation(&v.member, v.alive(), exits, &twin, s.from, s.from+s.n)
		t.addSheet(&v.sheet, v.scheme)
		return
	}
	own := t.own[v.track]
	if own == nil {
		own = &ownMonths{track: v.track, columns: t.current}
		t.own[v.track] = own
	}
	if more := s.from + s.n - len(own.rows); more > 0 {
		own.rows, t.ownRows = append(own.rows, make([]ownRow, more)...), t.ownRows+more
	}
	rows := own.rows[s.from:][:s.n]
	before, after, staying, growth := alive[:len(rows)], alive[1:][:len(rows)], exits.staying[s.month:][:len(rows)], growth[:len(rows)]
	heads, amount := s.heads*(1<<headBits), s.heads*s.units*micros
	// peak is at least every amount added. None is negative, so adding a half rounds it.
	var peak int64
	for i := range rows {
		r, held := &rows[i], amount*staying[i]*growth[i]
		assets := int64(float64(before[i]*held) + 0.5)
		r.inForce += int64(float64(before[i]*staying[i]*heads) + 0.5)
		r.assets += assets
		r.heirs += int64(float64((before[i]-after[i])*held) + 0.5)
		peak |= assets
	}
	addPart := func(part *exitPart) {
		column := slices.Index(exits.kinds, part.kind)
		if column < 0 {
			return
		}
		share, offset := s.shareOf(a, part.base)
		rates, scale := part.rates[s.month:][:len(rows)], s.heads*micros
		for i := range rows {
			if base := float64(share*growth[i]) + offset; base > 0 {
				rows[i].exits[column] += int64(float64(after[i]*rates[i]*base*scale) + 0.5)
			}
		}
	}
	addPart(&exits.level)
	for i := range exits.parts {
		addPart(&exits.parts[i])
	}
	// The exits of a month pay at most twice the amounts that they are shares of.
	if t.load += float64(3*float64(uint64(peak))) + float64(2*micros*(a.guaranteed+a.paidIn)) + 1<<headBits; !(t.load < math.MaxInt64) {
		t.overflow = true
	}
}

// expandOwn adds the sums to the columns, exactly.
func (t *timetabler) expandOwn(own *ownMonths) {
	const one = 1 << fineBits
	t.current = own.columns
	s, periods := own.track.scheme, own.track.engine.periods
	for k := range own.rows {
		r := &own.rows[k]
		expenses := periods[k].expenses * micros * (1 << (fineBits - headBits))
		t.addProduct(cashflow.DirectExpense, k, r.inForce, s.DirectExpense*expenses)
		t.addProduct(cashflow.IndirectExpense, k, r.inForce, s.IndirectExpense*expenses)
		t.addProduct(assetsKind, k, r.assets, one)
		t.addProduct(cashflow.GuaranteeCost, k, r.assets, s.GuaranteeCost/12*one)
		t.addProduct(cashflow.Heirs, k, r.heirs, onlyIf(s.HeirsInAccumulation)*one)
		for i, kind := range own.track.exits.kinds {
			t.addProduct(kind, k, r.exits[i], one)
		}
	}
}

func (t *timetabler) addProduct(kind cashflow.Kind, k int, weight int64, shape float64) {
	if weight == 0 || shape == 0 {
		return
	}
	sum := &t.column(kind)[k]
	if shape < 1<<62 {
		sum.Merge(product(weight, int64(shape)))
	} else {
		t.spreadLarge(sum, weight, shape)
	}
	t.overflow = t.overflow || isOverflow(*sum)
}
