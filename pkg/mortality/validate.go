package mortality

import "github.com/npfval/npfval/pkg/fault"

// OldestAge is the highest age that a table may hold.
const OldestAge = 150

// Validate returns the table's first fault.
func (t Table) Validate() error {
	if len(t.Q) == 0 {
		return fault.Invalid("EMPTY_LIFE_TABLE", "the life table has no ages").Fix("give a table for each sex")
	}
	if t.FirstAge < 0 || t.LastAge() > OldestAge {
		return fault.Invalid("OUT_OF_RANGE", "the life table runs from age %d to %d", t.FirstAge, t.LastAge()).
			Fix("give ages in whole years, from 0 to %d", OldestAge)
	}
	for i, q := range t.Q {
		if !(q >= 0 && q <= 1) {
			return fault.Invalid("OUT_OF_RANGE", "the probability of death at age %d is %v", t.FirstAge+i, q).Fix("write a fraction from 0 to 1")
		}
	}
	return nil
}
