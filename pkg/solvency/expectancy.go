package solvency

import (
	"cmp"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/internal/portable"
)

// expectancy returns the years that a person is expected to live, with deaths uniform within each year of age.
func (l life) expectancy(timeline calendar.Timeline) float64 {
	table := l.assumption.Tables.Of(l.sex)
	end := 12 * (table.LastAge() + 1)
	age := l.months
	if age >= end {
		age = end - 12
	}
	baseYear := cmp.Or(l.assumption.BaseYear, timeline.ValuationYear())
	alive, months := 1.0, 0.0
	for period := 1; age < end; period, age = period+1, age+1 {
		yearly := 1.0
		if age/12 < table.LastAge() {
			improved := portable.Pow(1-l.assumption.Improvement.Of(l.sex), float64(timeline.Year(period)-baseYear))
			yearly = min(1, table.Q[age/12-table.FirstAge]*l.assumption.Multiplier.Of(l.sex)*improved)
		}
		dying := alive * yearly / (12 - float64(float64(age%12)*yearly))
		months += alive - dying/2
		alive -= dying
	}
	return months / 12
}
