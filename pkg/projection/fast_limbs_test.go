package projection

import (
	"math"
	"slices"
	"testing"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/money"
)

func TestSpreadingGivesTheExactProducts(t *testing.T) {
	const periods, source = 50, heirsColumn
	d := newDice(1)
	for name, draw := range map[string]func() (weight int64, shape func() float64){
		"any size": func() (int64, func() float64) {
			return int64(math.Exp2(d.between(0, 55))), func() float64 { return d.between(-1, 1) * math.Exp2(d.between(-55, 7)) }
		},
		"a small weight on a large shape": func() (int64, func() float64) {
			return 1 + d.Int64N(9), func() float64 { return math.Exp2(d.between(10, 14.1)) }
		},
		"the most left over": func() (int64, func() float64) { return 1 << 51, func() float64 { return 1.0 / (1 << fineBits) } },
	} {
		got := newTimetabler(nil, periods)
		got.current = &columns{}
		want, rows := make([]money.Sum, periods), got.expander.sheet.rows
		for range 3 * mostTaken {
			weight, shape := draw()
			from, to := d.IntN(6), periods-d.IntN(6)
			for k := from; k < to; k++ {
				rows[k][source] = shape()
				got.addProduct(&want[k], weight, rows[k][source]*(1<<fineBits))
			}
			got.spread(cashflow.Heirs, from, to, source, 1, weight)
		}
		column, quick := got.column(cashflow.Heirs), &got.current.limbs[cashflow.Heirs]
		if hasVectors && quick.high == nil {
			t.Errorf("%s: the vector instructions were not used", name)
		}
		if quick.flush(column) || got.overflow || !slices.Equal(column, want) {
			t.Errorf("%s: got %v, want %v", name, column, want)
		}
	}
}
