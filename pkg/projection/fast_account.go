package projection

import (
	"math"
	"slices"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
)

// exitTable holds a scheme's exits, merged by kind of flow, for each contract year until they stop changing.
type exitTable struct {
	kinds []cashflow.Kind
	years []exitYear
	// paysGuaranteed and paysIncome say what the lasting exits depend on.
	paysGuaranteed, paysIncome bool
	// checkpoints is how many a tail has: enough for the youngest contract to settle, and two years more.
	checkpoints int

	// staying is the probability of not having left before each month of the contract, or nil if the months are not laid out.
	// level is a part on an amount that does not grow, or else pays nothing.
	staying []float64
	level   exitPart
	parts   []exitPart
}

// exitYear describes one month of a contract year, for a member who survives that month.
type exitYear struct {
	staying float64
	pays    [mostBenefits]exitShares
}

// exitShares give the expected payment of one kind of exit, as shares of an account's amounts.
type exitShares struct{ balance, guaranteed, paidIn, income float64 }

func newExitTable(s *scheme) *exitTable {
	t, years := &exitTable{}, 1
	for _, exit := range s.Exits {
		years = max(years, len(exit.Rate), len(exit.ContributionsShare), len(exit.IncomeShare))
		if !slices.Contains(t.kinds, exit.Flow) {
			t.kinds = append(t.kinds, exit.Flow)
		}
	}
	for contractYear := 1; contractYear <= years; contractYear++ {
		year := exitYear{staying: 1}
		for i, exit := range s.Exits {
			rate := s.monthlyExits[i].At(contractYear)
			leaving, shares := float64(year.staying*rate), &year.pays[slices.Index(t.kinds, exit.Flow)]
			switch exit.Pays {
			case basis.PaysBalance:
				shares.balance += leaving
			case basis.PaysGuaranteed:
				shares.guaranteed += leaving
			case basis.PaysShares:
				shares.paidIn += float64(leaving * exit.ContributionsShare.At(contractYear))
				shares.income += float64(leaving * exit.IncomeShare.At(contractYear))
			}
			year.staying *= 1 - rate
		}
		t.years = append(t.years, year)
	}
	for n := len(t.years); n > 1 && t.years[n-1] == t.years[n-2]; n-- {
		t.years = t.years[:n-1]
	}
	for _, shares := range t.lasting().pays {
		t.paysGuaranteed, t.paysIncome = t.paysGuaranteed || shares.guaranteed != 0, t.paysIncome || shares.income != 0
	}
	t.checkpoints = len(t.years) + 2
	t.layOutMonths()
	return t
}

// lasting returns the exits of every contract year from the table's last on.
func (t *exitTable) lasting() *exitYear { return &t.years[len(t.years)-1] }

// lastingFrom returns the first checkpoint at which a contract of some months' duration has the lasting exits. It may be past.
func (t *exitTable) lastingFrom(duration int) int { return 12*(len(t.years)-1-duration/12) + 1 }

// account is the state of an accumulating contract at the start of a period.
type account struct {
	balance, guaranteed, paidIn float64
	staying                     float64
	// contribution is that of the period before, and continuing the share of it that is still paid a month later.
	contribution, continuing float64
	// duration is the contract's age in months at the valuation date.
	duration int
	// nextReset is the period at whose end the guaranteed amount is next fixed anew.
	nextReset int
}

const never = math.MaxInt32

func (a *account) open(m *member) {
	a.balance, a.guaranteed, a.paidIn = m.openingBalance(), m.guaranteed, m.paidIn
	a.staying, a.contribution, a.duration, a.nextReset = 1, m.contribution(), m.duration, never
	if a.contribution != 0 {
		a.continuing = monthlyGrowth(-m.scheme.ContributionStopRate)
	}
	if m.scheme.GuaranteeYears > 0 {
		a.nextReset = m.scheme.monthsToReset(m.sinceGuarantee)
	}
}

// monthsToReset returns the months until a guarantee that has run for some months is next fixed anew.
func (s *scheme) monthsToReset(elapsed int) int {
	// The guarantee may start after the valuation date, which makes the remainder negative.
	span := int32(12 * s.GuaranteeYears)
	into := int32(elapsed) % span
	if into < 0 {
		into += span
	}
	return int(span - into)
}

// accumulation fills the sheet as projector.accumulation pays in the periods from ≤ k < to, and moves the account on to period to.
func (s *sheet) accumulation(m *member, alive []float64, exits *exitTable, a *account, from, to int) {
	s.start(from, to, exits.kinds, m.scheme.GuaranteeCost, m.scheme.HeirsInAccumulation)
	s.contributions = a.contribution != 0
	for k := from; k < to; {
		// Nothing but the account changes until a calendar year, a contract year or a guarantee period ends.
		end, contractYear := min(to, int(m.engine.periods[k].nextYear), a.nextReset+1), (a.duration+k-1)/12
		year := exits.lasting()
		if contractYear < len(exits.years)-1 {
			year, end = &exits.years[contractYear], min(end, 12*(contractYear+1)-a.duration+1)
		}
		a.run(s.rows[k:end], alive[k:end+1], steady{
			exits: year, kinds: len(exits.kinds), growth: m.growth(k),
			expenses: m.engine.periods[k].expenses, inherited: onlyIf(m.scheme.HeirsInAccumulation),
		})
		k = end
		a.resetBefore(k, m.scheme)
	}
}

// resetBefore fixes the guaranteed amount anew, if that is due at the end of the period before k.
func (a *account) resetBefore(k int, s *scheme) {
	if k > a.nextReset {
		a.balance = max(a.balance, a.guaranteed)
		a.guaranteed = a.balance
		a.nextReset += 12 * s.GuaranteeYears
	}
}

// steady holds the rates of some months in which none of them changes.
type steady struct {
	exits                       *exitYear
	kinds                       int
	growth, expenses, inherited float64
}

func (a *account) run(rows []row, alive []float64, rates steady) {
	balance, staying, pays := a.balance, a.staying, rates.exits.pays[:rates.kinds]
	before, after := alive[:len(rows)], alive[1:][:len(rows)]
	for i := range rows {
		r := &rows[i]
		inForce, surviving := before[i]*staying, after[i]*staying
		r[servicingColumn], r[assetsColumn] = inForce*rates.expenses, inForce*balance
		r[heirsColumn] = (before[i] - after[i]) * staying * balance * rates.inherited
		income := balance - a.paidIn
		if income < 0 {
			income = 0
		}
		for kind := range pays {
			p := &pays[kind]
			r[firstBenefit+kind] = surviving *
				((float64(p.balance*balance) + float64(p.income*income)) + (float64(p.guaranteed*a.guaranteed) + float64(p.paidIn*a.paidIn)))
		}
		staying *= rates.exits.staying
		balance = float64(balance * rates.growth)
		r[contributionColumn] = 0
		if a.contribution != 0 {
			a.contribution = float64(a.contribution * a.continuing)
			r[contributionColumn] = -after[i] * staying * a.contribution
			balance += a.contribution
			a.guaranteed += a.contribution
			a.paidIn += a.contribution
		}
	}
	a.balance, a.staying = balance, staying
}
