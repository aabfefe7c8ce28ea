package projection

import (
	"math"
	"testing"

	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
)

func TestASubtotalGivesTheDigitsOfSums(t *testing.T) {
	const edge = (1 << 51) / micros
	d := newDice(1)
	for name, draw := range map[string]func() float64{
		"any size":           func() float64 { return d.between(-1, 1) * math.Pow(10, d.between(-8, 9.5)) },
		"halves":             func() float64 { return float64(d.IntN(41)-20) / 2 / micros },
		"largest that fit":   func() float64 { return edge - d.between(0.01, 1) },
		"lowest that fit":    func() float64 { return d.between(0.01, 1) - edge },
		"about the boundary": func() float64 { return pick(d, -edge, edge) + d.between(-3e-6, 3e-6) },
		"largest of all":     func() float64 { return d.between(-1, 1) * money.Largest },
	} {
		var got, want liability.Sums
		s := subtotal{sums: &got}
		for range 3*mostSubtotalled + 5 {
			v := liability.Values{CappedYears: draw(), UncappedYears: draw()}
			for kind := range v.PresentValue {
				v.PresentValue[kind] = draw()
			}
			if err, wantErr := s.add(&v), want.Add(&v); err != nil || wantErr != nil {
				t.Fatal(name, err, wantErr)
			}
		}
		if s.flush(); got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestASubtotalRefusesWhatSumsRefuse(t *testing.T) {
	for _, wild := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), 2 * money.Largest, -2 * money.Largest} {
		values := []liability.Values{{CappedYears: wild}, {UncappedYears: wild}, {}}
		values[2].PresentValue[3] = wild
		for _, v := range values {
			if s := (subtotal{sums: new(liability.Sums)}); s.add(&v) == nil {
				t.Errorf("%+v was accepted", v)
			}
		}
	}
}
