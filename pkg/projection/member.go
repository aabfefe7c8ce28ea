package projection

import (
	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/fault"
)

// noFloor is a guaranteed rate that no return can fall under.
const noFloor = -1

// member is a contract that depends on a life, with the rules that both paths apply to it.
type member struct {
	*class
	terms
	deaths *deaths
	// tableAge is the age in months at which the life table is entered, and horizon the periods to the table's end.
	tableAge, horizon int
	// floor is the guaranteed rate, or noFloor if there is none that ever binds. floorGrowth is its monthly factor.
	floor, floorGrowth float64
}

// read takes up a contract of a class.
func (m *member) read(k *class, c *contract.Contract) {
	m.terms.read(c, &clock{Timeline: k.engine.timeline})
	m.join(k)
}

// join puts the member, whose terms are set, in a class.
func (m *member) join(k *class) {
	m.class, m.deaths = k, k.scheme.deaths.Of(m.sex)
	m.tableAge = m.age
	if m.age >= m.deaths.lifespan() {
		m.tableAge = m.deaths.lifespan() - 12
	}
	m.horizon = m.deaths.lifespan() - m.tableAge
	m.floor, m.floorGrowth = k.scheme.GuaranteedRate.Or(noFloor), k.scheme.floorGrowth
	if m.hasRate {
		m.floor = m.rate
	}
	if m.floor <= k.economy.lowestReturn {
		m.floor, m.floorGrowth = noFloor, 0
	} else if m.hasRate {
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
func (m *member) openingBalance() float64 {
	if m.hasAccrued || m.engine.yearEnd {
		return m.balance
	}
	months := min(12-m.engine.timeline.YearEndTerm(), m.duration)
	if m.floor > m.economy.years[0].net {
		return float64(m.balance * compound(m.floor, months))
	}
	return float64(m.balance * m.economy.accrual[months])
}

// pensionInPayment returns the monthly pension at the valuation date.
func (m *member) pensionInPayment() float64 {
	if m.stage == category.Exhaustion {
		return m.monthlyPension
	}
	return float64(m.monthlyPension * (1 + m.scheme.PendingIndexation))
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
func (m *member) accumulationPeriods() int {
	periods := m.remaining
	if !m.hasPlannedDate {
		periods = m.periodsToRetirement()
		if m.scheme.VestingYears > 0 {
			periods = min(periods, 12*m.scheme.VestingYears-m.duration)
		}
	}
	return max(0, min(periods, m.horizon))
}

func (m *member) periodsToRetirement() int { return m.scheme.retirementAge.Of(m.sex) - m.age }

// contribution returns the monthly contribution that counts. One that would change the benefit does not (836-P 5.3).
func (m *member) contribution() float64 {
	if !m.hasPension || m.scheme.ContributionsAffectBenefit || m.engine.scenario.ContributionsStopped {
		return 0
	}
	return m.monthlyContribution
}

// endsAtPayout is Contract.EndsAtPayout, which reads nothing else of a contract.
func (m *member) endsAtPayout() bool {
	return m.scheme.FundMayReprice && (&contract.Contract{Pension: basis.Optional{Given: m.hasPension}}).EndsAtPayout(&m.scheme.Scheme)
}

// lumpSumThreshold returns the account, in roubles, under which it is paid at once in period k.
func (m *member) lumpSumThreshold(k int) float64 {
	return float64(m.scheme.LumpSumBelow * m.scheme.lumpSumIndex[m.engine.periods[k].year])
}

// residue is the least that can stay in an account that is being paid out: anything less goes with the last payment.
const residue = 0.005

var errNoPayouts = fault.Invalid("MISSING_PAYOUTS", "the account reaches a payout, and its scheme has no payouts").Field("scheme", "").
	Fix("add payouts to the scheme in the basis")
