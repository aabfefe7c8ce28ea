package change

import "github.com/shopspring/decimal"

// Movement is one cause of change over a period. Its amount is positive where it raises the liability.
type Movement struct {
	Name   string
	Amount decimal.Decimal
}

// RollForward leads from one valuation's liability to the next by the period's movements.
type RollForward struct {
	Opening, Closing decimal.Decimal
	Movements        []Movement
}

// Rolled returns the opening liability plus the movements.
func (r RollForward) Rolled() decimal.Decimal {
	rolled := r.Opening
	for _, m := range r.Movements {
		rolled = rolled.Add(m.Amount)
	}
	return rolled
}

// Difference returns how far the movements overshoot the closing liability.
func (r RollForward) Difference() decimal.Decimal { return r.Rolled().Sub(r.Closing) }

// Closes reports whether the movements reach the closing liability to within a tolerance.
func (r RollForward) Closes(tolerance decimal.Decimal) bool {
	return r.Difference().Abs().LessThanOrEqual(tolerance)
}
