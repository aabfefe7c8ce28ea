package projection

import "github.com/npfval/npfval/pkg/cashflow"

// life pays a pension until death, and to the heirs for what is then left of its first certain months.
func (p *projector) life(first int, inForce, pension float64, certain int) {
	start, atStart := max(first, 1), inForce
	annuities := p.annuities(start, p.death)
	for k := start; k <= p.horizon || k-start < certain; k++ {
		pension *= p.indexation(k, first)
		p.pay(cashflow.LifePension, k, pension, inForce)
		if k-start < certain {
			p.pay(cashflow.Heirs, k, pension, atStart-inForce)
		}
		if k <= p.horizon {
			p.costs(k, inForce, pension*annuities[k])
		}
		inForce = float64(inForce * (1 - p.death(k)))
	}
}

// annuities returns, for each period k from first on, the value at the technical rate of 1 a month for life:
//
//	a(k) = 1 + (1 − q(k)) × u × a(k + 1)
func (p *projector) annuities(first int, death func(k int) float64) []float64 {
	a := make([]float64, p.horizon+2)
	for k := p.horizon; k >= first; k-- {
		a[k] = 1 + float64((1-death(k))*p.scheme.technicalDiscount*a[k+1])
	}
	return a
}

// term pays a pension for a number of months. On death the heirs may get the reserve for the later payments.
func (p *projector) term(first int, inForce, pension float64, months int) {
	certain := make([]float64, months+1)
	for left := 1; left <= months; left++ {
		certain[left] = 1 + float64(p.scheme.technicalDiscount*certain[left-1])
	}
	for k, left := max(first, 1), months; left >= 1 && k <= p.horizon; k, left = k+1, left-1 {
		pension = float64(pension * p.indexation(k, first))
		reserve, death := float64(pension*certain[left]), p.death(k)
		p.pay(cashflow.TermPension, k, pension, inForce)
		if p.scheme.HeirsInPayout {
			p.pay(cashflow.Heirs, k, reserve-pension, inForce*death)
		}
		p.costs(k, inForce, reserve)
		inForce *= 1 - death
	}
}

// exhaustion pays a level pension until the account runs out.
func (p *projector) exhaustion(first int, inForce, pension, balance float64) {
	for k := first; balance > 0 && k <= p.horizon; k++ {
		paid, death := pension, p.death(k)
		if balance-pension < residue {
			paid = balance
		}
		p.pay(cashflow.ExhaustionPension, k, paid, inForce)
		if p.scheme.HeirsInPayout {
			p.pay(cashflow.Heirs, k, balance-paid, inForce*death)
		}
		p.accountCosts(k, inForce, balance)
		balance = float64((balance - paid) * p.growth(k))
		inForce *= 1 - death
	}
}
