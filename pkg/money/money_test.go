package money

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/shopspring/decimal"
)

func TestSumIsExactPastSixtyFourBits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, bias := range []int64{math.MaxInt64 / 4, -math.MaxInt64 / 4, 0} {
		var sum Sum
		want := decimal.Zero
		for range 1000 {
			m := Micro(random.Int64()/2 - math.MaxInt64/4 + bias)
			sum.Add(m)
			want = want.Add(m.Decimal())
		}
		if !sum.Decimal().Equal(want) {
			t.Errorf("sum = %s, want %s", sum.Decimal(), want)
		}
	}
}

func TestRoundRefusesWhatDoesNotFit(t *testing.T) {
	for _, amount := range []float64{math.NaN(), math.Inf(1), -1e13} {
		if _, ok := Round(amount); ok {
			t.Errorf("Round(%g) was accepted", amount)
		}
	}
	if m, ok := Round(-12.3456789); !ok || m != -12345679 {
		t.Errorf("Round(-12.3456789) = %d, %t", m, ok)
	}
}

func TestKopecksRoundHalfUp(t *testing.T) {
	if got := Text(Kopecks(decimal.RequireFromString("0.125"))); got != "0.13" {
		t.Errorf("got %s, want 0.13", got)
	}
}
