package projection

import (
	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
)

// accumulation follows an account until payouts start, and then those.
func (p *projector) accumulation() error {
	last := p.accumulationPeriods()
	inForce, account := p.accumulate(last)
	if last == p.horizon {
		return nil
	}
	return p.retirement(last+1, inForce, account)
}

// accumulate follows an account through the periods 1 to last, and returns what there is to pay out then.
func (p *projector) accumulate(last int) (inForce, account float64) {
	s := p.scheme
	balance := p.openingBalance()
	guaranteed, paidIn := p.guaranteed, p.paidIn
	inForce = 1
	for k := 1; k <= last; k++ {
		p.accountCosts(k, inForce, balance)

		death := p.death(k)
		if s.HeirsInAccumulation {
			p.pay(cashflow.Heirs, k, balance, inForce*death)
		}
		inForce *= 1 - death

		contractYear := (p.duration+k-1)/12 + 1
		for i := range s.Exits {
			exit, rate := &s.Exits[i], s.monthlyExits[i].At(contractYear)
			p.pay(exit.Flow, k, exitAmount(exit, contractYear, balance, guaranteed, paidIn), inForce*rate)
			inForce *= 1 - rate
		}

		contribution := p.contribution()
		if contribution != 0 {
			contribution = float64(contribution * compound(-s.ContributionStopRate, k)) // 836-P 6.1
			p.pay(cashflow.Contribution, k, contribution, inForce)
		}
		balance = float64(balance*p.growth(k)) + contribution
		guaranteed += contribution
		paidIn += contribution

		if s.GuaranteeYears > 0 && (p.sinceGuarantee+k)%(12*s.GuaranteeYears) == 0 {
			balance = max(balance, guaranteed)
			guaranteed = balance
		}
	}
	return inForce, max(balance, guaranteed)
}

// exitAmount returns what a member receives on leaving.
func exitAmount(exit *basis.Exit, contractYear int, balance, guaranteed, paidIn float64) float64 {
	switch exit.Pays {
	case basis.PaysGuaranteed:
		return guaranteed
	case basis.PaysShares:
		income := max(balance-paidIn, 0)
		return float64(exit.ContributionsShare.At(contractYear)*paidIn) + float64(exit.IncomeShare.At(contractYear)*income)
	}
	return balance
}

// retirement pays an account out from period first. A row with a pension is a defined benefit.
func (p *projector) retirement(first int, inForce, account float64) error {
	defined := p.hasPension
	switch {
	case p.endsAtPayout():
		p.pay(cashflow.BoundaryValue, first, account, inForce) // 836-P 3.5
		return nil
	case !defined && account*p.exchangeRate < p.lumpSumThreshold(first):
		p.pay(cashflow.LumpSum, first, account, inForce)
		return nil
	case len(p.scheme.Payouts) == 0:
		return errNoPayouts
	}
	for _, payout := range p.scheme.Payouts {
		probability := float64(inForce * payout.Share)
		pension := p.monthlyPension
		if !defined {
			pension = account / p.divisor(payout, first)
		}
		switch payout.Form {
		case basis.FormLumpSum:
			p.pay(cashflow.LumpSum, first, account, probability)
		case basis.FormLife:
			p.life(first, probability, pension, payout.CertainMonths)
		case basis.FormTerm:
			p.term(first, probability, pension, payout.Months)
		case basis.FormExhaustion:
			p.exhaustion(first, probability, pension, account)
		}
	}
	return nil
}

// divisor turns an account into the monthly pension of a payout that starts in period first.
func (p *projector) divisor(payout basis.Payout, first int) float64 {
	if fixed := p.fixedDivisor(&payout); fixed != 0 {
		return fixed
	}
	// The tariff annuity is on the table as published, without the actuary's adjustments.
	return p.annuities(first, func(k int) float64 { return p.deaths.monthly(p.tableAge+k-1, 1) })[first]
}

// fixedDivisor returns a payout's divisor, or zero if that is the tariff annuity.
func (m *member) fixedDivisor(payout *basis.Payout) float64 {
	switch payout.Form {
	case basis.FormLife:
		return payout.DivisorMonths.Of(m.sex)
	case basis.FormTerm:
		return m.scheme.certainAnnuity(payout.Months)
	case basis.FormExhaustion:
		return float64(payout.Months)
	}
	return 1
}
