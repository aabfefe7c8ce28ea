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
	// inForce is in units of 2^-headBits, and the rest in millionths. All are indexed by period.
	// The assets that are not kept by those who survive a period are the heirs'.
	inForce, assets, kept []int64
	exits                 [mostBenefits][]int64
}

const (
	headBits = 28
	// largestGlide bounds the amounts that ownMonths takes. In millionths they are then under the 2^51 that addPart can round.
	largestGlide = 1e9
)

// ownMonthsOf returns a track's sums, which reach a period.
func (t *timetabler) ownMonthsOf(track *track, period int) *ownMonths {
	own := track.own
	if own == nil {
		own = &ownMonths{track: track, columns: t.current}
		track.own, t.own = own, append(t.own, own)
	}
	if more := period - len(own.assets); more > 0 {
		t.ownRows += more
		for _, sums := range [...]*[]int64{&own.inForce, &own.assets, &own.kept, &own.exits[0], &own.exits[1], &own.exits[2]} {
			*sums = append(*sums, make([]int64, more)...)
		}
	}
	return own
}

// addStretch adds the valuer's stretch, at whose start the tables begin and the account was as given.
func (t *timetabler) addStretch(v *valuer, opening *account, alive, growth []float64) {
	exits, s := v.track.exits, &v.stretch
	peak := growth[s.n]
	if !v.neverFalls() {
		peak = slices.Max(growth[:s.n+1])
	}
	largest := max(s.units*peak, opening.guaranteed, s.paidIn)
	if !(largest < largestGlide) {
		v.sheet.accumulation(&v.member, v.alive(), exits, opening, s.from, s.from+s.n)
		t.addSheet(&v.sheet, v.scheme)
		return
	}
	end := s.from + s.n + lanes
	own, staying, scale := t.ownMonthsOf(v.track, end), exits.staying[s.month:][:s.n+lanes], s.heads*micros
	addPart(own.inForce[s.from:end], s.throughout(1), alive, staying, growth, 0, s.heads*(1<<headBits))
	addPart(own.assets[s.from:end], s.throughout(0), alive, staying, growth, s.units, scale)
	addPart(own.kept[s.from:end], s.throughout(0), alive[1:], staying, growth, s.units, scale)
	addExits := func(part *exitPart) {
		if column := slices.Index(exits.kinds, part.kind); column >= 0 {
			share, spells := s.shareOf(part.base)
			addPart(own.exits[column][s.from:end], spells, alive[1:], part.rates[s.month:][:s.n+lanes], growth, share, scale)
		}
	}
	addExits(&exits.level)
	for i := range exits.parts {
		addExits(&exits.parts[i])
	}
	// A month's exits of one kind pay shares of at most four amounts.
	if t.load += float64(4*micros*largest) + 1<<headBits; !(t.load < math.MaxInt64) {
		t.overflow = true
	}
}

// expandOwn adds the sums to the columns, exactly, and forgets them.
func (t *timetabler) expandOwn(own *ownMonths) {
	const one = 1 << fineBits
	t.current, own.track.own = own.columns, nil
	s, periods := own.track.scheme, own.track.engine.periods
	add := func(kind cashflow.Kind, k int, weight int64, shape float64) {
		if weight != 0 && shape != 0 {
			t.addProduct(&t.column(kind)[k], weight, shape)
		}
	}
	for k, assets := range own.assets[:min(len(own.assets), len(periods))] {
		expenses := periods[k].expenses * micros * (1 << (fineBits - headBits))
		add(cashflow.DirectExpense, k, own.inForce[k], s.DirectExpense*expenses)
		add(cashflow.IndirectExpense, k, own.inForce[k], s.IndirectExpense*expenses)
		add(assetsKind, k, assets, one)
		add(cashflow.GuaranteeCost, k, assets, s.GuaranteeCost/12*one)
		add(cashflow.Heirs, k, assets-own.kept[k], onlyIf(s.HeirsInAccumulation)*one)
		for i, kind := range own.track.exits.kinds {
			add(kind, k, own.exits[i][k], one)
		}
	}
}
