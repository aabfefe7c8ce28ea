package solvency

import (
	"slices"

	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/solvency"
)

// addSigned raises every measure of a pool by the liability for its contracts not yet in force.
func (r *review) addSigned(p *pool) {
	in, path := p.in.GetSignedContracts(), p.path+".signed_contracts"
	if in == nil {
		return
	}
	signed := solvency.Signed{
		Count: r.count(path+".signed", in.GetSigned()), ShareInForce: r.fraction(path+".share_in_force", in.GetShareInForce()),
		InForce: r.either(p.valued.contracts, path+".in_force", in.GetInForce(), r.count), Value: p.going[plain].value, Book: p.book,
	}
	if signed.InForce.IsZero() {
		r.contradict(path+".in_force", in.GetInForce(), "is zero, and signed contracts are valued as the mean contract in force",
			"remove signed_contracts, or give the number in force")
	}
	addition := signed.Addition()
	for _, known := range []measures{p.going, p.stopped} {
		for which, m := range known {
			known[which] = measure{m.value.Add(addition), m.net.Add(addition)}
		}
	}
	r.result.SignedContracts = append(r.result.SignedContracts, &solvencyv1.SignedContracts{
		Pool: p.id, Expected: signed.Expected().InexactFloat64(), Onerous: signed.Onerous(), Addition: money.Text(addition),
	})
}

func (r *review) checkReserve(p *pool) {
	in, path := p.in.GetReserve(), p.path+".reserve"
	if in == nil {
		return
	}
	which := floored
	if _, known := p.going[floored]; !known {
		which = reported
	}
	reserve := solvency.Reserve{
		Book: r.amount(path+".book", in.GetBook()), OtherReserves: r.amount(path+".other_reserves", in.GetOtherReserves()),
		Assets: p.assets, Liabilities: p.going[which].value,
	}
	switch byRate := in.GetNormRate() != "" || in.GetNormBase() != ""; {
	case byRate && in.GetNorm() != "":
		r.contradict(path+".norm", in.GetNorm(), "cannot stand beside norm_rate and norm_base", "give the norm in one way")
	case byRate:
		reserve.Norm = money.Kopecks(r.fraction(path+".norm_rate", in.GetNormRate()).Mul(r.amount(path+".norm_base", in.GetNormBase())))
	case r.require(path+".norm", in.GetNorm() != "", "add it, or norm_rate and norm_base; it has no default"):
		reserve.Norm = r.amount(path+".norm", in.GetNorm())
	}
	r.result.Reserves = append(r.result.Reserves, &solvencyv1.ReserveCheck{
		Pool: p.id, Book: money.Text(reserve.Book), FreeAssets: money.Text(reserve.FreeAssets()), Measure: which,
		Actual: money.Text(reserve.Actual()), Norm: money.Text(reserve.Norm), Met: reserve.Met(),
	})
}

func (r *review) matchMaturities(ownReceipts *solvencyv1.TermAmounts) {
	asks := func(p *pool) bool { return p.in.GetReceipts() != nil || p.in.GetPayments() != nil }
	if ownReceipts == nil && !slices.ContainsFunc(r.pools, asks) {
		return
	}
	add := func(id solvencyv1.Pool, m solvency.Maturity) {
		r.result.Maturity = append(r.result.Maturity, &solvencyv1.MaturityMatch{
			Pool: id, Receipts: termsOf(m.Receipts), Payments: termsOf(m.Payments), Payables: money.Text(m.Payables),
			Surplus: termsOf(m.Surplus()), CumulativeSurplus: termsOf(m.Cumulative()), Matched: m.Matched(),
		})
	}
	var unvalued [4]figure
	whole := solvency.Maturity{Receipts: r.byTerm("own_funds.receipts", ownReceipts, unvalued, r.own.Assets, "assets"), Payables: r.own.Payables}
	for _, p := range r.pools {
		// The last bands must be alike: both undiscounted cash, or both the rest of a present value.
		payments := p.valued.payments
		if p.in.GetReceipts().GetFiveYearsAndMore() == "" {
			payments[len(payments)-1] = figure{}
		}
		m := solvency.Maturity{
			Receipts: r.byTerm(p.path+".receipts", p.in.GetReceipts(), unvalued, p.assets, "assets"),
			Payments: r.byTerm(p.path+".payments", p.in.GetPayments(), payments, p.book, "book_liabilities"),
			Payables: p.payables,
		}
		add(p.id, m)
		whole = whole.Plus(m)
	}
	add(solvencyv1.Pool_POOL_WHOLE_FUND, whole)
}

func (r *review) checkSufficiency(path string, in *solvencyv1.SufficiencyInputs, pensions figure) {
	if in == nil {
		return
	}
	r.require(path+".norm", in.GetNorm() != "", "add the least ratio allowed, such as 1; it has no default")
	check := solvency.Sufficiency{
		Funds: r.amount(path+".funds", in.GetFunds()), Norm: r.amount(path+".norm", in.GetNorm()),
		Liabilities: r.either(pensions, path+".liabilities", in.GetLiabilities(), r.amount),
	}
	r.result.Sufficiency = append(r.result.Sufficiency, &solvencyv1.SufficiencyCheck{
		Name: path, Funds: money.Text(check.Funds), Liabilities: money.Text(check.Liabilities),
		Ratio: optional(check.Ratio()), Norm: check.Norm.InexactFloat64(), Met: check.Met(),
	})
}
