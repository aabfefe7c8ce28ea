package solvency

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/solvency"
	"github.com/npfval/npfval/services/internal/wire"
)

// ReviewBalance implements solvencyv1.SolvencyServiceServer.
func (*server) ReviewBalance(_ context.Context, request *solvencyv1.ReviewBalanceRequest) (*solvencyv1.BalanceReview, error) {
	in, valuation := request.GetInputs(), request.GetValuation()
	r := review{result: &solvencyv1.BalanceReview{ValuationDate: valuation.GetDate(), Adequate: true}}
	r.pools = []*pool{
		{
			id: solvencyv1.Pool_POOL_PENSION_RESERVES, path: "pension_reserves", in: in.GetPensionReserves(),
			valued: r.valuedPool(valuation, commonv1.Line_LINE_NPO, commonv1.Line_LINE_DS),
		},
		{
			id: solvencyv1.Pool_POOL_PENSION_SAVINGS, path: "pension_savings", in: in.GetPensionSavings(),
			valued: r.valuedPool(valuation, commonv1.Line_LINE_OPS),
		},
	}
	var lifePensions, termPensions figure
	if valuation != nil {
		r.valuationDate(valuation.GetDate())
		lifePensions = r.figure(fromValuation, "ops_life_pensions", valuation.GetOpsLifePensions())
		termPensions = r.figure(fromValuation, "ops_term_pensions", valuation.GetOpsTermPensions())
	}
	if err := r.err(); err != nil {
		return nil, err
	}

	r.pools = slices.DeleteFunc(r.pools, func(p *pool) bool { return !p.read(&r.fields) })
	r.require("pension_reserves", len(r.pools) > 0, "add it, or pension_savings, or both")
	r.require("own_funds", in.GetOwnFunds() != nil, "add it, with its assets and payables")
	r.own = solvency.Pool{
		Assets:   r.amount("own_funds.assets", in.GetOwnFunds().GetAssets()),
		Payables: r.amount("own_funds.payables", in.GetOwnFunds().GetPayables()),
	}
	materiality := r.fraction("materiality", in.GetMateriality())
	for _, p := range r.pools {
		r.addSigned(p)
		r.testAdequacy(p, materiality)
		r.checkReserve(p)
	}
	r.drawUpBalances()
	r.matchMaturities(in.GetOwnFunds().GetReceipts())
	r.checkSufficiency("payout_reserve", in.GetPayoutReserve(), lifePensions)
	r.checkSufficiency("term_payout_savings", in.GetTermPayoutSavings(), termPensions)
	if err := r.err(); err != nil {
		return nil, err
	}
	r.result.Warnings = append(slices.Clone(valuation.GetWarnings()), wire.WarningsToProto(r.warnings)...)
	return r.result, nil
}

// review is one call of ReviewBalance. Its result counts only if its fields have no fault.
type review struct {
	fields
	pools    []*pool
	own      solvency.Pool
	result   *solvencyv1.BalanceReview
	warnings []fault.Warning
}

func (p *pool) measures(stopped bool) measures {
	if stopped {
		return p.stopped
	}
	return p.going
}

func (r *review) testAdequacy(p *pool, materiality decimal.Decimal) {
	for _, stopped := range []bool{false, true} {
		for _, which := range []solvencyv1.Measure{plain, reported} {
			m, known := p.measures(stopped)[which]
			if !known {
				continue
			}
			test := solvency.Adequacy{Value: m.value, Book: p.book, Materiality: materiality}
			r.result.Adequacy = append(r.result.Adequacy, &solvencyv1.AdequacyTest{
				Pool: p.id, Measure: which, ContributionsStopped: stopped, Value: money.Text(m.value), BookLiabilities: money.Text(p.book),
				Excess: money.Text(test.Excess()), ExcessShare: optional(solvency.Ratio(test.Excess(), p.book)), Adequate: test.Adequate(),
			})
			r.result.Adequate = r.result.GetAdequate() && (stopped || test.Adequate())
		}
	}
}

func (r *review) drawUpBalances() {
	for _, stopped := range []bool{false, true} {
		for _, which := range []solvencyv1.Measure{floored, reported} {
			var members []solvency.Pool
			var lacking *pool
			for _, p := range r.pools {
				if m, known := p.measures(stopped)[which]; known {
					members = append(members, solvency.Pool{Value: m.value, Net: m.net, Payables: p.payables, Assets: p.assets})
				} else {
					lacking = p
				}
			}
			switch {
			case lacking == nil:
				r.result.Balances = append(r.result.Balances, r.balance(members, which, stopped))
			case len(members) > 0:
				path := map[bool]string{false: ".values", true: ".contributions_stopped"}[stopped]
				r.contradict(lacking.path+path, "", "lacks values that the other pool gives, and a balance needs them for both", "give the same keys in both pools")
			case !stopped:
				r.warnings = append(r.warnings, fault.Warn("STANDARD_BALANCE_OMITTED",
					"without floored_value and floored_net_value, only the balance of the reported values is drawn up, and not that of standard 6.3"))
			}
		}
	}
}

func (r *review) balance(members []solvency.Pool, which solvencyv1.Measure, stopped bool) *solvencyv1.ActuarialBalance {
	cover := func(c solvency.Cover) *solvencyv1.FundCover {
		return &solvencyv1.FundCover{Assets: money.Text(c.Assets), Deficit: money.Text(c.Deficit()), DeficitShare: c.DeficitShare()}
	}
	capped, uncapped := solvency.Balance(r.own, members...)
	balance := &solvencyv1.ActuarialBalance{
		Measure: which, ContributionsStopped: stopped, Liabilities: money.Text(capped.Liabilities),
		Capped: cover(capped), Uncapped: cover(uncapped), CapEffect: money.Text(uncapped.Assets.Sub(capped.Assets)),
	}
	add := func(id solvencyv1.Pool, p solvency.Pool) {
		balance.Pools = append(balance.Pools, &solvencyv1.PoolBalance{
			Pool: id, Liabilities: money.Text(p.Liabilities()), Assets: money.Text(p.Assets), Shortage: money.Text(p.Shortage()),
		})
	}
	for i, p := range members {
		add(r.pools[i].id, p)
	}
	add(solvencyv1.Pool_POOL_OWN_FUNDS, r.own)
	return balance
}
