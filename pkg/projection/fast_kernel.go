package projection

import (
	"iter"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/internal/portable"
	"github.com/npfval/npfval/pkg/mortality"
)

const (
	// lanes is how many months a vector instruction takes at once.
	lanes = 4
	// columnLength holds the longest life, with room to read past its end.
	columnLength = 12*(mortality.OldestAge+1) + 3*lanes
)

// glideColumns holds an economy's present values by period, each sort in a column of its own.
// fast_kernel_amd64.s depends on this layout and on that of glideSums.
type glideColumns [glideColumnCount][columnLength]float64

const (
	// The first eight are per unit of assets: the four charges, their capped and uncapped years, and 1, with its years.
	cappedYearsColumn = 4 + iota
	uncappedYearsColumn
	unitColumn
	unitYearsColumn
	// These two are per rouble of yearly expenses.
	expenseColumn
	expenseYearsColumn
	// growthColumn is not a present value, but valuer.unitGrowth where no rate is guaranteed.
	growthColumn
	glideColumnCount
)

func newGlideColumns(k *class) *glideColumns {
	// Most sums start with period 1, and a vector loads faster if it does not straddle two cache lines.
	aligned := new(struct {
		_       [lanes - 1]float64
		columns glideColumns
	})
	c, y := &aligned.columns, k.economy
	unfloored := member{class: k}
	last := min(columnLength, len(k.engine.periods)) - 1
	c[growthColumn][1] = 1
	for known := 1; known < last; {
		known = unfloored.fillGrowth(c[growthColumn][:], known, last)
	}
	for i := 1; i <= last; i++ {
		period, unit, rouble := &k.engine.periods[i], y.own.start[i], y.roubles.start[i]
		rates := y.years[period.year].charges
		var years costs
		years.addYears(cashflow.GuaranteeContribution.IsCapped(k.regime), float64(unit.years*rates.guaranteeContribution))
		years.addYears(cashflow.InvestmentExpense.IsCapped(k.regime), float64(unit.years*rates.investment))
		for column, value := range [growthColumn]float64{
			unit.value * rates.guaranteeContribution, unit.value * rates.investment, unit.value * rates.fee, unit.value * rates.allowance,
			years.cappedYears, years.uncappedYears, unit.value, unit.years, rouble.value * period.expenses, rouble.years * period.expenses,
		} {
			c[column][i] = value
		}
	}
	return c
}

// glideSums are the present values of some months of the unit account.
type glideSums struct {
	charges                    charges
	cappedYears, uncappedYears float64
	assets, heirs, servicing   timed
	// level is that of the exit part that pays a share of the spells' amounts.
	level timed
	_     [2]float64
}

// portable sums n months from period k, which the spells divide among them. Month i of the whole, or of a spell,
// is added in lane i mod 4 and the lanes are added in pairs, as the vector instructions do it, so that both give the same bits.
func (s *glideSums) portable(n int, spells []spell, alive, staying, growth, level []float64, c *glideColumns, k int) {
	var byLane [lanes][14]float64
	for i := range n {
		assets := alive[i] * (staying[i] * growth[i])
		for column := range expenseColumn {
			addFused(&byLane[i%lanes][column], assets, c[column][k+i])
		}
	}
	for i, m := range months(spells) {
		sum, at := &byLane[m.lane], k+i
		inherited, inForce, leaving := (alive[i]-alive[i+1])*(staying[i]*growth[i]), alive[i]*staying[i], alive[i+1]*level[i]*m.amount
		for years := range 2 {
			addFused(&sum[8+years], inherited, c[unitColumn+years][at])
			addFused(&sum[10+years], inForce, c[expenseColumn+years][at])
			addFused(&sum[12+years], leaving, c[unitColumn+years][at])
		}
	}
	var t [14]float64
	for i := range t {
		t[i] = (byLane[0][i] + byLane[1][i]) + (byLane[2][i] + byLane[3][i])
	}
	*s = glideSums{
		charges: charges{t[0], t[1], t[2], t[3]}, cappedYears: t[4], uncappedYears: t[5],
		assets: timed{t[6], t[7]}, heirs: timed{t[8], t[9]}, servicing: timed{t[10], t[11]}, level: timed{t[12], t[13]},
	}
}

func addFused(sum *float64, amount, factor float64) { *sum = portable.Fused(*sum, amount, factor) }

// spellMonth is a month of a spell, with the lane that it is added in.
type spellMonth struct {
	lane   int
	amount float64
}

// months yields the months of some spells, numbered from 0.
func months(spells []spell) iter.Seq2[int, spellMonth] {
	return func(yield func(int, spellMonth) bool) {
		first := 0
		for _, s := range spells {
			for i := range s.months {
				if !yield(first+i, spellMonth{i % lanes, s.amount}) {
					return
				}
			}
			first += s.months
		}
	}
}

// expected is what a month pays of (share × growth + amount)⁺, given two probabilities.
func (m spellMonth) expected(alive, rate, growth, share float64) float64 {
	if base := float64(share*growth) + m.amount; base > 0 {
		return alive * rate * base
	}
	return 0
}

// portableSumPart discounts what the months of some spells are expected to pay from period k, in the same lanes.
func portableSumPart(spells []spell, alive, rates, growth []float64, share float64, c *glideColumns, k int) timed {
	var byLane [lanes]timed
	for i, m := range months(spells) {
		sum, paid := &byLane[m.lane], m.expected(alive[i], rates[i], growth[i], share)
		addFused(&sum.value, paid, c[unitColumn][k+i])
		addFused(&sum.years, paid, c[unitYearsColumn][k+i])
	}
	return byLane[0].plus(1, byLane[1]).plus(1, byLane[2].plus(1, byLane[3]))
}

// portableAddPart adds scale × what each month is expected to pay, rounded, to a list. Each must be under 2^51.
func portableAddPart(into []int64, spells []spell, alive, rates, growth []float64, share, scale float64) {
	for i, m := range months(spells) {
		into[i] += int64(shifted(m.expected(alive[i], rates[i], growth[i], share)*scale) - shiftBits)
	}
}
