package scenario

import (
	"math"
	"testing"
)

func TestRateShiftIsLinearBetweenPointsAndFlatBeyond(t *testing.T) {
	s := Scenario{RateShifts: []Shift{{Years: 1, Rate: 0.02}, {Years: 3, Rate: -0.02}}}
	for months, want := range map[int]float64{0: 0.02, 12: 0.02, 18: 0.01, 24: 0, 36: -0.02, 600: -0.02} {
		if got := s.RateShift(months); math.Abs(got-want) > 1e-15 {
			t.Errorf("shift at %d months = %g, want %g", months, got, want)
		}
	}
}

func TestValidate(t *testing.T) {
	for _, s := range Sensitivities() {
		if err := s.Validate(); err != nil {
			t.Error(err)
		}
	}
	for name, s := range map[string]Scenario{
		"percent for a fraction": {RateShifts: []Shift{{Rate: 1}}},
		"falling terms":          {RateShifts: []Shift{{Years: 2}, {Years: 1}}},
		"not a number":           {ExitChange: math.NaN()},
		"negative mortality":     {MortalityChange: -1.5},
	} {
		if s.Validate() == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
