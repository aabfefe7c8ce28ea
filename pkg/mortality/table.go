// Package mortality holds life tables and the actuary's adjustments to them.
package mortality

// Table is the life table of one sex.
type Table struct {
	FirstAge int
	// Q holds the yearly probability of death at FirstAge, FirstAge + 1, … The last age has q = 1, whatever is stored for it.
	Q []float64
}

// LastAge returns the table's last age, ω.
func (t Table) LastAge() int { return t.FirstAge + len(t.Q) - 1 }

// Assumption is a life table with its adjustments:
//
//	Q = min(1, q_x × multiplier × (1 − improvement)^(year − base year))
type Assumption struct {
	Tables      BySex[Table]
	Multiplier  BySex[float64]
	Improvement BySex[float64]
	// BaseYear is the year that the tables describe. Zero means the valuation year.
	BaseYear int
}
