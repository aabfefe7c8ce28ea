package projection

import (
	"cmp"
	"math"
	"slices"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/liability"
)

// flow is a cash flow of the contract in hand. It falls in a period, and has a date only if that is known to the day.
type flow struct {
	kind                cashflow.Kind
	date                calendar.Date
	period              int
	amount, probability float64
}

var errOutOfRange = fault.Invalid("VALUE_OUT_OF_RANGE", "a projected amount is too large to hold").
	Fix("check the row's amounts and the rates in the basis")

// Flows appends a contract's cash flows to a list, in the order of their projection. A flow of zero is left out.
// The contract must be in scope.
func (e *Engine) Flows(list []cashflow.Flow, c *contract.Contract) ([]cashflow.Flow, error) {
	k, err := e.admit(c)
	if err != nil {
		return list, err
	}
	total := 0.0
	err = k.project(c, func(f flow) {
		total += f.amount
		if len(list) == cap(list) {
			list = slices.Grow(list, 1)
		}
		list = list[:len(list)+1]
		out := &list[len(list)-1]
		out.Kind, out.Direction, out.Currency = f.kind, cashflow.Out, k.currency
		out.Amount, out.Probability, out.Date, out.PeriodStart, out.PeriodEnd = f.amount, f.probability, f.date, 0, 0
		if f.date.IsZero() {
			p := &e.periods[f.period]
			out.Date, out.PeriodStart, out.PeriodEnd = p.start, p.start, p.end // 836-P 5.14
		}
		if f.kind == cashflow.Contribution {
			out.Direction, out.Date = cashflow.In, out.PeriodEnd
		} else if f.kind.IsServicing() {
			out.Currency = currency.RUB
		}
	})
	if err == nil && (math.IsNaN(total) || math.IsInf(total, 0)) {
		err = errOutOfRange
	}
	return list, err
}

// Value discounts each of a contract's flows and adds them up. The contract must be in scope.
func (e *Engine) Value(c *contract.Contract) (liability.Values, error) {
	var values liability.Values
	k, err := e.admit(c)
	if err == nil {
		err = k.value(c, &values)
	}
	return values, err
}

func (e *Engine) admit(c *contract.Contract) (*class, error) {
	if err := e.check(c); err != nil {
		return nil, err
	}
	return e.classOf(c)
}

func (k *class) value(c *contract.Contract, values *liability.Values) error {
	e := k.engine
	if c.Stage == category.Solidary && !e.scenario.NextYearOnly {
		values.Solidary = max(c.Balance.Value-c.Reserved, 0) * k.exchangeRate                           // 836-P 5.2
		values.SolidaryGuarantee = values.Solidary * c.GuaranteedRate.Or(k.scheme.GuaranteedRate.Or(0)) // 836-P 5.4
	}
	return k.project(c, func(f flow) {
		// worth is what 1 of the flow's expected amount is worth in roubles (836-P 5.14, 5.16).
		var worth float64
		date := f.date
		switch {
		case !date.IsZero():
			worth = k.market.discount(f.period, e.timeline.Term(date)).Factor * k.exchangeRate
		case f.kind == cashflow.Contribution:
			worth, date = -k.economy.own.end[f.period].value*k.exchangeRate, e.periods[f.period].end
		case f.kind.IsServicing():
			worth, date = k.economy.roubles.start[f.period].value, e.periods[f.period].start
		default:
			worth, date = k.economy.own.start[f.period].value*k.exchangeRate, e.periods[f.period].start
		}
		values.AddFlow(k.regime, f.kind, float64(f.amount*f.probability*worth), int(date-e.timeline.Date()))
	})
}

// project passes each of a contract's flows to emit.
func (k *class) project(c *contract.Contract, emit func(flow)) error {
	timeline := k.engine.timeline
	if due := dueFlow(c, timeline); due.amount != 0 {
		emit(due)
	}
	if k.economy == nil {
		return nil
	}
	p := projector{emit: emit}
	p.read(k, c)
	switch c.Stage {
	case category.Life:
		p.life(alreadyPaid, 1, p.pensionInPayment(), p.remaining)
	case category.Term:
		p.term(alreadyPaid, 1, p.pensionInPayment(), p.remaining)
	case category.Exhaustion:
		p.exhaustion(1, 1, p.pensionInPayment(), p.openingBalance())
	default:
		return p.accumulation()
	}
	return nil
}

// dueFlow returns what is owed for certain: a payable sum (836-P 6.6) or unpaid pensions (836-P 5.3). It may be zero.
func dueFlow(c *contract.Contract, timeline calendar.Timeline) flow {
	f := flow{date: timeline.Date().AddDays(1), period: 1, amount: c.Arrears, probability: 1}
	switch c.Stage {
	case category.Life, category.Term, category.Exhaustion:
		f.kind = pensionKind(c.Stage)
	case category.Payable:
		f.kind, f.amount, f.date = cmp.Or(c.PayableKind, cashflow.OtherPayable), c.Balance.Value, max(f.date, c.DueDate)
		f.period = timeline.Period(f.date)
	default:
		f.amount = 0
	}
	return f
}

// pensionKind returns the kind of the pension that is paid at a stage.
func pensionKind(stage category.Stage) cashflow.Kind {
	switch stage {
	case category.Life:
		return cashflow.LifePension
	case category.Term:
		return cashflow.TermPension
	}
	return cashflow.ExhaustionPension
}

// projector follows one member month by month. Throughout, k is the period and inForce the probability
// that the contract is in force.
type projector struct {
	member
	emit func(flow)
}

func (p *projector) pay(kind cashflow.Kind, k int, amount, probability float64) {
	if amount != 0 && probability != 0 {
		p.emit(flow{kind: kind, period: k, amount: amount, probability: probability})
	}
}

// costs are those of keeping the contract and its assets for a period (836-P 5.13).
func (p *projector) costs(k int, inForce, assets float64) {
	period := &p.engine.periods[k]
	p.pay(cashflow.DirectExpense, k, p.scheme.DirectExpense*period.expenses, inForce)
	p.pay(cashflow.IndirectExpense, k, p.scheme.IndirectExpense*period.expenses, inForce)
	rates := &p.economy.years[period.year].charges
	p.pay(cashflow.GuaranteeContribution, k, assets*rates.guaranteeContribution, inForce)
	p.pay(cashflow.InvestmentExpense, k, assets*rates.investment, inForce)
	p.pay(cashflow.FundFee, k, assets*rates.fee, inForce)
	p.pay(cashflow.CapAllowance, k, assets*rates.allowance, inForce)
}

// accountCosts add the cost of the guarantee, which only an account bears.
func (p *projector) accountCosts(k int, inForce, balance float64) {
	p.costs(k, inForce, balance)
	p.pay(cashflow.GuaranteeCost, k, balance*p.scheme.GuaranteeCost/12, inForce)
}
