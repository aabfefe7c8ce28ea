package projection

import (
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
)

// spans are a contract's dates as whole months from or to the valuation date.
type spans struct {
	age, duration, sinceGuarantee int
	// remaining runs to the date that the stage looks ahead to: the end of a life pension's guaranteed period,
	// the end of a term pension, or the planned start of payouts.
	remaining int
}

// clock measures spans. It may hold the answers for recent dates, by their days before the valuation date.
type clock struct {
	calendar.Timeline
	recent []int16
}

func newClock(timeline calendar.Timeline) clock {
	c := clock{timeline, make([]int16, min(100*daysInYear, int(timeline.Date())))}
	for days := range c.recent {
		c.recent[days] = int16(calendar.WholeMonths(timeline.Date().AddDays(-days), timeline.Date()))
	}
	return c
}

func (c *clock) since(date calendar.Date) int {
	if days := uint(c.Date() - date); days < uint(len(c.recent)) {
		return int(c.recent[days])
	}
	return calendar.WholeMonths(date, c.Date())
}

func spansOf(c *contract.Contract, timeline *clock) spans {
	s := spans{age: timeline.since(c.BirthDate), duration: timeline.since(c.StartDate)}
	s.sinceGuarantee = s.duration
	switch c.Stage {
	case category.Life:
		s.remaining = timeline.Term(c.CertainEndDate)
	case category.Term:
		s.remaining = timeline.Term(c.PayoutEndDate)
	case category.Accumulation:
		s.remaining = timeline.Term(c.PlannedPayoutDate)
		if !c.GuaranteeStartDate.IsZero() {
			s.sinceGuarantee = timeline.since(c.GuaranteeStartDate)
		}
	}
	return s
}

// noFloor is a guaranteed rate that no return can fall under.
const noFloor = -1

// member is a contract that depends on a life, with the rules that both paths apply to it.
type member struct {
	*class
	spans
	sex    mortality.Sex
	deaths *deaths
	// tableAge is the age in months at which the life table is entered, and horizon the periods to the table's end.
	tableAge, horizon int
	// floor is the guaranteed rate, or noFloor if there is none that ever binds. floorGrowth is its monthly factor.
	floor, floorGrowth float64
}

func (m *member) set(k *class, c *contract.Contract, s spans) {
	m.class, m.spans, m.sex, m.deaths = k, s, c.Sex, k.scheme.deaths.Of(c.Sex)
	m.tableAge = s.age
	if s.age >= m.deaths.lifespan() {
		m.tableAge = m.deaths.lifespan() - 12
	}
	m.horizon = m.deaths.lifespan() - m.tableAge
	m.floor, m.floorGrowth = c.GuaranteedRate.Or(k.scheme.GuaranteedRate.Or(noFloor)), k.scheme.floorGrowth
	if m.floor <= k.economy.lowestReturn {
		m.floor, m.floorGrowth = noFloor, 0
	} else if c.GuaranteedRate.Given {
		m.floorGrowth = monthlyGrowth(m.floor)
	}
}

// death returns q(k), the probability of dying in period k for a member alive at its start.
func (m *member) death(k int) float64 {
	if k > m.horizon {
		return 1
	}
	return m.deaths.monthly(m.tableAge+k-1, m.deaths.adjustment[m.engine.periods[k].year])
}

// growth returns the factor by which an account grows in period k.
func (m *member) growth(k int) float64 {
	if net := m.economy.years[m.engine.periods[k].year].growth; net > m.floorGrowth {
		return net
	}
	return m.floorGrowth
}

// openingBalance adds to the balance the income of the valuation year that is not yet credited.
func (m *member) openingBalance(c *contract.Contract) float64 {
	if c.AccruedIncome.Given || m.engine.yearEnd {
		return c.Balance.Value + c.AccruedIncome.Value
	}
	months := min(12-m.engine.timeline.YearEndTerm(), m.duration)
	if m.floor > m.economy.years[0].net {
		return float64(c.Balance.Value * compound(m.floor, months))
	}
	return float64(c.Balance.Value * m.economy.accrual[months])
}

// pensionInPayment returns the monthly pension at the valuation date.
func (m *member) pensionInPayment(c *contract.Contract) float64 {
	if c.Stage == category.Exhaustion {
		return c.MonthlyPension()
	}
	return float64(c.MonthlyPension() * (1 + m.scheme.PendingIndexation))
}

// alreadyPaid stands for the first period of a pension that is in payment at the valuation date. It lies a year back,
// so that the pension gets the whole of the first rise.
const alreadyPaid = -12

// indexation returns the factor by which a life or term pension, first paid in period first, rises at the start of period k.
func (m *member) indexation(k, first int) float64 {
	past := int(m.engine.periods[k-1].year)
	if past == int(m.engine.periods[k].year) || !m.engine.isOpen(past) {
		return 1
	}
	credited := max(m.economy.years[past].net, m.floor)
	rise := max(m.scheme.GuaranteedIndexation, float64(m.scheme.ProfitShare*((1+credited)/(1+m.scheme.TechnicalRate)-1)))
	if k-first >= 12 {
		return 1 + rise
	}
	return compound(rise, k-first)
}

// accumulationPeriods returns how many periods pass before payouts start.
func (m *member) accumulationPeriods(c *contract.Contract) int {
	periods := m.remaining
	if c.PlannedPayoutDate.IsZero() {
		periods = m.periodsToRetirement()
		if m.scheme.VestingYears > 0 {
			periods = min(periods, 12*m.scheme.VestingYears-m.duration)
		}
	}
	return max(0, min(periods, m.horizon))
}

func (m *member) periodsToRetirement() int { return m.scheme.retirementAge.Of(m.sex) - m.age }

// contribution returns the monthly contribution that counts. One that would change the benefit does not (836-P 5.3).
func (m *member) contribution(c *contract.Contract) float64 {
	if !c.Pension.Given || m.scheme.ContributionsAffectBenefit || m.engine.scenario.ContributionsStopped {
		return 0
	}
	return c.Contribution
}

// lumpSumThreshold returns the account, in roubles, under which it is paid at once in period k.
func (m *member) lumpSumThreshold(k int) float64 {
	return float64(m.scheme.LumpSumBelow * m.scheme.lumpSumIndex[m.engine.periods[k].year])
}

// residue is the least that can stay in an account that is being paid out: anything less goes with the last payment.
const residue = 0.005

var errNoPayouts = fault.Invalid("MISSING_PAYOUTS", "the account reaches a payout, and its scheme has no payouts").Field("scheme", "").
	Fix("add payouts to the scheme in the basis")
