package projection

import (
	"math"
	"slices"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/internal/portable"
	"github.com/npfval/npfval/pkg/mortality"
)

// scheme is a scheme of the basis under a scenario, with its yearly rates turned into monthly ones.
type scheme struct {
	// Scheme is a copy that has the scenario's changes of expenses and profit sharing.
	basis.Scheme
	// number is the scheme's place in the basis.
	number int
	deaths mortality.BySex[*deaths]
	// retirementAge is in months.
	retirementAge mortality.BySex[int]
	// technicalDiscount is u, a month's discount at the technical rate.
	technicalDiscount float64
	// floorGrowth is the monthly factor of the guaranteed rate.
	floorGrowth float64
	// monthlyExits holds the monthly rates of each of Exits.
	monthlyExits []basis.ByContractYear
	// lumpSumIndex raises LumpSumBelow, by calendar year from that of the valuation date.
	lumpSumIndex []float64
}

func (e *Engine) bindScheme(name basis.SchemeName) *scheme {
	if known := e.schemes[name]; known != nil {
		return known
	}
	s := &scheme{Scheme: *e.basis.Schemes[name]}
	s.number, _ = slices.BinarySearch(e.schemeNames, name)
	s.DirectExpense *= 1 + e.scenario.ExpenseChange
	s.IndirectExpense *= 1 + e.scenario.ExpenseChange
	if e.scenario.GuaranteedOnly {
		s.ProfitShare = 0
	}
	s.deaths = e.bindDeaths(s.Mortality)
	s.retirementAge.Male = int(math.Round(12 * s.RetirementAge.Male.Value))
	s.retirementAge.Female = int(math.Round(12 * s.RetirementAge.Female.Value))
	s.technicalDiscount = portable.Pow(1+s.TechnicalRate, -1.0/12)
	s.floorGrowth = monthlyGrowth(s.GuaranteedRate.Or(noFloor))
	s.lumpSumIndex = index(s.LumpSumGrowth, e.timeline, len(e.periods))
	for _, exit := range s.Exits {
		monthly := make(basis.ByContractYear, len(exit.Rate))
		for i, rate := range exit.Rate {
			monthly[i] = 1 - monthlyGrowth(-min(1, rate*(1+e.scenario.ExitChange)))
		}
		s.monthlyExits = append(s.monthlyExits, monthly)
	}
	e.schemes[name] = s
	return s
}

// certainAnnuity returns the value at the technical rate of 1 a month, paid in advance for a number of months.
func (s *scheme) certainAnnuity(months int) (value float64) {
	for range months {
		value = 1 + float64(s.technicalDiscount*value)
	}
	return value
}
