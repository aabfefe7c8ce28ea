package solvency

import (
	"slices"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/mortality"
)

// Band is the members of one sex within a range of ages, in whole years.
type Band struct {
	Sex      mortality.Sex
	FirstAge int
	// LastAge is zero for the oldest band, which has none.
	LastAge int
}

const bandsOfOneSex = 7

// firstAges are the bands that actuarial opinions print. Women's start five years earlier, as their pensions do.
var firstAges = mortality.BySex[[]int]{Male: []int{0, 45, 50, 55, 60, 70, 80}, Female: []int{0, 40, 45, 50, 55, 65, 75}}

// SegmentOf labels a contract with its member's band. Solidary accounts and sums due have no member, and get zero.
// The labels rise with age, men's first.
func SegmentOf(c *contract.Contract, valuation calendar.Date) liability.Segment {
	if c.Stage != category.Accumulation && !IsInPayment(c.Stage) {
		return 0
	}
	reached, _ := slices.BinarySearch(firstAges.Of(c.Sex), calendar.WholeMonths(c.BirthDate, valuation)/12+1)
	return liability.Segment(int(c.Sex-mortality.Male)*bandsOfOneSex + reached)
}

// BandOf returns the band that a label other than zero stands for.
func BandOf(segment liability.Segment) Band {
	sex, index := mortality.Male+mortality.Sex((segment-1)/bandsOfOneSex), (segment-1)%bandsOfOneSex
	band := Band{Sex: sex, FirstAge: firstAges.Of(sex)[index]}
	if index+1 < bandsOfOneSex {
		band.LastAge = firstAges.Of(sex)[index+1] - 1
	}
	return band
}
