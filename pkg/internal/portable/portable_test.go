package portable

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestPowAgreesWithTheMathPackage(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		x, y := 3*random.Float64(), 260*random.Float64()-130
		want := math.Pow(x, y)
		if want < 1e-300 || want > 1e300 {
			continue
		}
		// math.Pow multiplies out the whole part of y, which costs it a rounding for each unit.
		if got := Pow(x, y); math.Abs(got/want-1) > 4e-16*(1+math.Abs(y)+math.Abs(math.Log(want))) {
			t.Fatalf("Pow(%v, %v) = %v, want %v", x, y, got, want)
		}
	}
}

func TestPowIsExactWhereTheAnswerIsPlain(t *testing.T) {
	for _, c := range [][3]float64{{1, 0.3, 1}, {0, 1.0 / 12, 0}, {0, 0, 1}, {1.07, 0, 1}, {1.07, 1, 1.07}, {0, -1, math.Inf(1)}} {
		if got := Pow(c[0], c[1]); got != c[2] {
			t.Errorf("Pow(%v, %v) = %v, want %v", c[0], c[1], got, c[2])
		}
	}
	if got := Pow(-0.5, 1); !math.IsNaN(got) {
		t.Errorf("a power of a negative number is %v, want NaN", got)
	}
}
