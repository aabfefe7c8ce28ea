package projection

import (
	"slices"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/internal/portable"
	"github.com/npfval/npfval/pkg/mortality"
)

// deaths is the life table of one sex with its adjustments.
type deaths struct {
	// number is the assumption's place in the basis.
	number int
	table  mortality.Table
	// adjustment multiplies the table's rates, by calendar year from that of the valuation date.
	adjustment []float64
}

func (e *Engine) bindDeaths(name basis.MortalityName) mortality.BySex[*deaths] {
	if known, ok := e.deaths[name]; ok {
		return known
	}
	assumption := e.basis.Mortality[name]
	number, _ := slices.BinarySearch(e.tableNames, name)
	sinceBase := 0
	if assumption.BaseYear != 0 {
		sinceBase = e.timeline.ValuationYear() - assumption.BaseYear
	}
	of := func(sex mortality.Sex) *deaths {
		d := &deaths{number: number, table: assumption.Tables.Of(sex), adjustment: make([]float64, yearsIn(len(e.periods)))}
		for year := range d.adjustment {
			improvement := portable.Pow(1-assumption.Improvement.Of(sex), float64(sinceBase+year))
			d.adjustment[year] = assumption.Multiplier.Of(sex) * improvement * (1 + e.scenario.MortalityChange)
		}
		return d
	}
	e.deaths[name] = mortality.BySex[*deaths]{Male: of(mortality.Male), Female: of(mortality.Female)}
	return e.deaths[name]
}

// lifespan returns the age in months at which the table ends.
func (d *deaths) lifespan() int { return 12 * (d.table.LastAge() + 1) }

// monthly returns the probability of dying within a month from an age in months, with the table's rate multiplied by
// an adjustment. Deaths are spread evenly over the year of age, and nobody outlives the table.
func (d *deaths) monthly(age int, adjustment float64) float64 {
	if age >= d.lifespan() {
		return 1
	}
	years, months := age/12, age%12
	yearly := 1.0
	if years < d.table.LastAge() {
		yearly = min(1, d.table.Q[years-d.table.FirstAge]*adjustment)
	}
	return yearly / (12 - float64(float64(months)*yearly))
}
