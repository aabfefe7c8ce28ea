package lifetable

import (
	"cmp"
	"slices"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
)

// A measure is what a column holds. Of several columns for one sex, that with the highest measure is read.
type measure uint8

const (
	otherMeasure measure = iota // deaths, life expectancy and the like
	unlabelled
	capitalL // Lx is strictly the years lived, but is also written for the survivors
	survivors
	probabilities
)

// A point is one age's value.
type point struct {
	age     int
	value   float64
	measure measure
	place   fault.Place
}

// table turns one sex's values into probabilities of death.
func (c *collector) table(points []point) mortality.Table {
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.age, b.age) })
	first := points[0]
	ofSurvivors := first.measure != probabilities && (first.measure != unlabelled || first.value >= 1)
	for i, p := range points {
		before := points[max(i-1, 0)]
		var problem *fault.Error
		switch {
		case i > 0 && p.age == before.age:
			problem = fault.Invalid("REPEATED_AGE", "age %d was already given in row %d", p.age, before.place.Row).Fix("keep one table in the file")
		case p.age > before.age+1:
			problem = fault.Invalid("MISSING_AGE", "age %d follows age %d", p.age, before.age).Fix("give every single age")
		case ofSurvivors && (p.value < 0 || first.value == 0 && i == 0):
			problem = fault.Invalid("OUT_OF_RANGE", "is not a number of survivors")
		case ofSurvivors && p.value > before.value:
			problem = fault.Invalid("RISING_SURVIVORS", "there are more survivors at age %d than at age %d", p.age, before.age).
				Fix("correct it; if the column holds probabilities of death, write them as fractions or head it qx")
		case !ofSurvivors && (p.value < 0 || p.value > 1):
			problem = fault.Invalid("OUT_OF_RANGE", "is not a probability of death").Fix("write a fraction from 0 to 1, or put %% or ‰ in the heading")
		default:
			continue
		}
		c.fail(problem.At(p.place))
	}

	t := mortality.Table{FirstAge: first.age}
	for i, p := range points {
		switch {
		case i == len(points)-1 || ofSurvivors && points[i+1].value == 0:
			t.Q = append(t.Q, 1)
			return t
		case ofSurvivors:
			t.Q = append(t.Q, 1-points[i+1].value/p.value)
		default:
			t.Q = append(t.Q, p.value)
		}
	}
	return t
}
