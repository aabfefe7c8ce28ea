package projection

import (
	"math"

	"github.com/npfval/npfval/pkg/cashflow"
)

// A sheet holds the expected amounts of a stretch of periods, one row a period. The fast path fills it with a
// contract's own amounts or with a cohort's amounts per unit, then discounts it or adds it to a timetable.
type sheet struct {
	// rows is indexed by period. Those in use are from ≤ k < to.
	rows     []row
	from, to int
	// benefits names the kinds in the columns from firstBenefit on.
	benefits []cashflow.Kind
	// guaranteeCost is the monthly rate that the assets bear for the guarantee.
	guaranteeCost float64
	contributions bool
	// heirsTo is the period from which the heirs get nothing.
	heirsTo int
}

type row [firstBenefit + mostBenefits]float64

// The columns of a sheet.
const (
	// servicingColumn is the expected expense for each rouble a year that a scheme spends on a contract.
	servicingColumn = iota
	assetsColumn
	heirsColumn
	// contributionColumn is negative, and is paid at the period's end.
	contributionColumn
	firstBenefit

	// mostBenefits is the number of kinds of exit.
	mostBenefits = 3
)

var (
	lifePension       = []cashflow.Kind{cashflow.LifePension}
	termPension       = []cashflow.Kind{cashflow.TermPension}
	exhaustionPension = []cashflow.Kind{cashflow.ExhaustionPension}
)

func (s *sheet) start(from, to int, benefits []cashflow.Kind, guaranteeCost float64, heirs bool) {
	s.from, s.to, s.benefits, s.guaranteeCost, s.contributions = from, max(from, to), benefits, guaranteeCost/12, false
	s.heirsTo = s.from
	if heirs {
		s.heirsTo = s.to
	}
}

func onlyIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// In what follows alive[k] is the probability of living from the valuation date to the start of period k, and staying
// that of having neither left nor chosen another payout. Their product is the plain path's inForce.

// life fills the sheet as projector.life pays.
func (s *sheet) life(m *member, alive []float64, first int, staying, pension float64, certain int) {
	start, periods := max(first, 1), m.engine.periods
	s.start(start, max(m.horizon+1, start+certain), lifePension, 0, true)
	s.heirsTo = start + certain
	// alive[k] × a(k) = alive[k] + u × alive[k + 1] × a(k + 1)
	reserve, discount := 0.0, m.scheme.technicalDiscount
	for k := m.horizon; k >= start; k-- {
		reserve = alive[k] + float64(discount*reserve)
		s.rows[k][assetsColumn] = reserve
	}
	pension *= staying
	for k := start; k < s.to; {
		pension *= m.indexation(k, first)
		end, servicing := min(int(periods[k].nextYear), s.to), staying*periods[k].expenses
		for living := min(end, m.horizon+1); k < living; k++ {
			r := &s.rows[k]
			r[servicingColumn], r[firstBenefit], r[heirsColumn] = alive[k]*servicing, alive[k]*pension, 0
			r[assetsColumn] *= pension
			if k-start < certain {
				r[heirsColumn] = (alive[start] - alive[k]) * pension
			}
		}
		for ; k < end; k++ {
			s.rows[k] = row{heirsColumn: alive[start] * pension}
		}
	}
}

// term fills the sheet as projector.term pays.
func (s *sheet) term(m *member, alive []float64, first int, staying, pension float64, months int) {
	start, periods := max(first, 1), m.engine.periods
	s.start(start, min(start+months, m.horizon+1), termPension, 0, m.scheme.HeirsInPayout)
	certain := m.scheme.certainAnnuity(start + months - s.to)
	for k := s.to - 1; k >= start; k-- {
		certain = 1 + float64(m.scheme.technicalDiscount*certain)
		s.rows[k][assetsColumn] = certain
	}
	pension *= staying
	for k := start; k < s.to; {
		pension *= m.indexation(k, first)
		servicing, inherited := staying*periods[k].expenses, pension*onlyIf(m.scheme.HeirsInPayout)
		for end := min(int(periods[k].nextYear), s.to); k < end; k++ {
			r := &s.rows[k]
			r[servicingColumn], r[firstBenefit] = alive[k]*servicing, alive[k]*pension
			r[heirsColumn] = (alive[k] - alive[k+1]) * inherited * (r[assetsColumn] - 1)
			r[assetsColumn] *= r[firstBenefit]
		}
	}
}

// exhaustion fills the sheet as projector.exhaustion pays, with a given residue. It returns the least balance that
// a payment left in the account, and what a whole pension would have left in place of the last payment.
func (s *sheet) exhaustion(m *member, alive []float64, first int, staying, pension, balance, residue float64) (leastKept, dropped float64) {
	leastKept, dropped = math.Inf(1), math.Inf(-1)
	inherited := staying * onlyIf(m.scheme.HeirsInPayout)
	k := first
	for ; balance > 0 && k <= m.horizon; k++ {
		paid := pension
		if left := balance - pension; left < residue {
			paid, dropped = balance, left
		} else if left < leastKept {
			leastKept = left
		}
		r, inForce := &s.rows[k], alive[k]*staying
		r[servicingColumn], r[assetsColumn], r[firstBenefit] = inForce*m.engine.periods[k].expenses, inForce*balance, inForce*paid
		r[heirsColumn] = (alive[k] - alive[k+1]) * inherited * (balance - paid)
		balance = float64((balance - paid) * m.growth(k))
	}
	s.start(first, k, exhaustionPension, m.scheme.GuaranteeCost, m.scheme.HeirsInPayout)
	return leastKept, dropped
}
