package basisfile

import (
	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

func scheme(s *basis.Scheme, keys *yamldoc.Map) {
	yamldoc.Set(&s.Line, keys.Get("line"), choice(category.Lines()))
	yamldoc.Set(&s.Mortality, keys.Get("mortality"), func(n node) basis.MortalityName { return basis.MortalityName(n.Text()) })
	yamldoc.Set(&s.DirectExpense, keys.Get("direct_expense"), node.Float)
	yamldoc.Set(&s.IndirectExpense, keys.Get("indirect_expense"), node.Float)

	yamldoc.Set(&s.GuaranteedRate, keys.Get("guaranteed_rate"), optional(node.Ratio))
	yamldoc.Set(&s.TechnicalRate, keys.Get("technical_rate"), node.Ratio)
	yamldoc.Set(&s.GuaranteedIndexation, keys.Get("guaranteed_indexation"), node.Ratio)
	yamldoc.Set(&s.PendingIndexation, keys.Get("pending_indexation"), node.Ratio)
	yamldoc.Set(&s.ProfitShare, keys.Get("profit_share"), node.Ratio)
	yamldoc.Set(&s.GuaranteeCost, keys.Get("guarantee_cost"), node.Ratio)
	yamldoc.Set(&s.GuaranteeYears, keys.Get("guarantee_years"), node.Int)
	yamldoc.Set(&s.ContributionStopRate, keys.Get("contribution_stop_rate"), node.Ratio)

	setBySex(&s.RetirementAge, keys.Get("retirement_age"), optional(node.Float))
	yamldoc.Set(&s.VestingYears, keys.Get("vesting_years"), node.Int)
	yamldoc.Set(&s.HeirsInAccumulation, keys.Get("heirs_in_accumulation"), node.Bool)
	yamldoc.Set(&s.HeirsInPayout, keys.Get("heirs_in_payout"), node.Bool)
	yamldoc.Set(&s.ContributionsAffectBenefit, keys.Get("contributions_affect_benefit"), node.Bool)
	yamldoc.Set(&s.FundMayReprice, keys.Get("fund_may_reprice"), node.Bool)
	yamldoc.Set(&s.LumpSumBelow, keys.Get("lump_sum_below"), node.Float)
	yamldoc.Set(&s.LumpSumGrowth, keys.Get("lump_sum_growth"), yearly)

	yamldoc.Set(&s.Exits, keys.Get("exits"), list(exit))
	yamldoc.Set(&s.Payouts, keys.Get("payouts"), list(payout))
}

func exit(n node) basis.Exit {
	e, keys := basis.NewExit(), n.Map()
	yamldoc.Set(&e.Flow, keys.Get("flow"), choice([]cashflow.Kind{cashflow.Transfer, cashflow.Surrender, cashflow.Hardship}))
	yamldoc.Set(&e.Rate, keys.Get("rate"), byContractYear)
	yamldoc.Set(&e.Pays, keys.Get("pays"), choice(basis.ExitAmounts()))
	yamldoc.Set(&e.ContributionsShare, keys.Get("contributions_share"), byContractYear)
	yamldoc.Set(&e.IncomeShare, keys.Get("income_share"), byContractYear)
	return e
}

func payout(n node) basis.Payout {
	p, keys := basis.Payout{Share: 1}, n.Map()
	yamldoc.Set(&p.Form, keys.Get("form"), choice(basis.Forms()))
	yamldoc.Set(&p.Share, keys.Get("share"), node.Ratio)
	yamldoc.Set(&p.Months, keys.Get("months"), node.Int)
	setBySex(&p.DivisorMonths, keys.Get("divisor_months"), node.Float)
	yamldoc.Set(&p.CertainMonths, keys.Get("certain_months"), node.Int)
	return p
}
