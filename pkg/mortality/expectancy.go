package mortality

// Covers reports whether the table holds the age.
func (t Table) Covers(age int) bool { return age >= t.FirstAge && age <= t.LastAge() }

// LifeExpectancy returns the mean years left to a person of exactly the given age, which the table must cover.
// Each q is scaled by the multiplier, and deaths are uniform within a year of age.
func (t Table) LifeExpectancy(age int, multiplier float64) float64 {
	years, alive := 0.5, 1.0
	for _, q := range t.Q[age-t.FirstAge : len(t.Q)-1] {
		alive *= 1 - min(1, q*multiplier)
		years += alive
	}
	return years
}
