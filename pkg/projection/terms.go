package projection

import (
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/mortality"
)

// terms are what the projection needs of a contract that depends on a life, with the defaults applied.
type terms struct {
	stage category.Stage
	sex   mortality.Sex
	// Which of the optional cells are filled: accrued_income, pension, guaranteed_rate and planned_payout_date.
	hasAccrued, hasPension, hasRate, hasPlannedDate bool

	// Dates are whole months from or to the valuation date.
	age, duration, sinceGuarantee int
	// remaining runs to the date that the stage looks ahead to: the end of a life pension's guaranteed period,
	// the end of a term pension, or the planned start of payouts.
	remaining int

	// balance includes the accrued income, if the row gives that.
	balance, guaranteed, paidIn                  float64
	monthlyPension, monthlyContribution, arrears float64
	rate                                         float64
}

func (t *terms) read(c *contract.Contract, timeline *clock) {
	t.stage, t.sex = c.Stage, c.Sex
	t.hasAccrued, t.hasPension, t.hasRate, t.hasPlannedDate = c.AccruedIncome.Given, c.Pension.Given, c.GuaranteedRate.Given, !c.PlannedPayoutDate.IsZero()
	t.balance, t.guaranteed, t.paidIn = c.Balance.Value+c.AccruedIncome.Value, c.GuaranteedAmount.Or(c.Balance.Value), c.ContributionsPaid.Or(c.Balance.Value)
	t.monthlyPension, t.monthlyContribution, t.arrears, t.rate = c.MonthlyPension(), c.Contribution, c.Arrears, c.GuaranteedRate.Value

	t.age, t.duration = timeline.since(c.BirthDate), timeline.since(c.StartDate)
	t.sinceGuarantee, t.remaining = t.duration, 0
	switch c.Stage {
	case category.Life:
		t.remaining = timeline.Term(c.CertainEndDate)
	case category.Term:
		t.remaining = timeline.Term(c.PayoutEndDate)
	case category.Accumulation:
		t.remaining = timeline.Term(c.PlannedPayoutDate)
		if !c.GuaranteeStartDate.IsZero() {
			t.sinceGuarantee = timeline.since(c.GuaranteeStartDate)
		}
	}
}

// clock measures months. It may hold the answers for recent dates, by their days before the valuation date.
type clock struct {
	calendar.Timeline
	recent []dayRun
}

// A dayRun is some days, too few to hold the starts of two months. The table of them fits a processor's first cache.
type dayRun struct {
	// months is the answer for its first day, and rise the first day that has one more.
	months, rise uint16
}

const runDays = 16

func newClock(timeline calendar.Timeline) clock {
	date := timeline.Date()
	c := clock{timeline, make([]dayRun, min(100*daysInYear, int(date))/runDays)}
	for i := range c.recent {
		at := func(day uint16) uint16 {
			return uint16(calendar.WholeMonths(date.AddDays(-i*runDays-int(day)), date))
		}
		f := dayRun{months: at(0)}
		for f.rise < runDays && at(f.rise) == f.months {
			f.rise++
		}
		c.recent[i] = f
	}
	return c
}

// since is calendar.WholeMonths from a date to the valuation date.
func (c *clock) since(date calendar.Date) int {
	days := uint(c.Date() - date)
	if days/runDays >= uint(len(c.recent)) {
		return calendar.WholeMonths(date, c.Date())
	}
	f := c.recent[days/runDays]
	return int(uint(f.months) + (days%runDays+runDays-uint(f.rise))/runDays)
}
