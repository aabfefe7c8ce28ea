package solvency

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/npfval/npfval/pkg/deficit"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/services/internal/wire"
)

// ComputeDeficit implements solvencyv1.SolvencyServiceServer.
func (*server) ComputeDeficit(_ context.Context, request *solvencyv1.ComputeDeficitRequest) (*solvencyv1.Deficit, error) {
	in, valuation := request.GetInputs(), request.GetValuation()
	var f fields
	valued := f.valuedLiabilities(valuation)
	if err := f.err(); err != nil {
		return nil, err
	}

	var fund deficit.Fund
	result := &solvencyv1.Deficit{ValuationDate: valuation.GetDate()}
	bySchemeKeys := len(in.GetSchemes()) > 0 || in.GetRiskMarginNpo() != "" || in.GetRiskMarginDs() != "" || in.GetInsuranceReserve() != nil
	switch {
	case bySchemeKeys && in.GetPensionReserves() != nil:
		f.contradict("pension_reserves", "", "is the pooled form, and cannot stand beside schemes, the risk margins or insurance_reserve",
			"keep one form")
	case bySchemeKeys:
		reserves := f.byScheme(in, valued)
		for i, scheme := range reserves.Schemes {
			result.Gaps = append(result.Gaps, gapToProto(in.GetSchemes()[i].GetName(), scheme))
		}
		fund.Reserves, result.Method = reserves, solvencyv1.Deficit_METHOD_BY_SCHEME
	default:
		f.require("pension_reserves", in.GetPensionReserves() != nil, "add it, or schemes with the risk margins and insurance_reserve")
		reserves := f.position("pension_reserves", in.GetPensionReserves(), valued.reserves)
		result.Gaps = append(result.Gaps, gapToProto("pension_reserves", reserves))
		fund.Reserves, result.Method = deficit.Pooled(reserves), solvencyv1.Deficit_METHOD_POOLED
	}
	f.require("pension_savings", in.GetPensionSavings() != nil, "add it, with zeros if the fund has no mandatory insurance")
	fund.Savings = f.position("pension_savings", in.GetPensionSavings(), valued.savings)
	fund.Own = f.ownFunds(in.GetOwnFunds())
	if err := f.err(); err != nil {
		return nil, err
	}

	result.Deficit, result.BeforeFloor = money.Text(fund.Deficit()), money.Text(fund.Terms().Sum())
	result.Terms, result.ReservesTerms = termsToProto(fund.Terms()), termsToProto(fund.Reserves.Terms())
	result.Gaps = append(result.Gaps, gapToProto("pension_savings", fund.Savings))
	result.Notes = fund.Notes()
	if counts := valuation.GetCounts(); counts.GetExcluded() > 0 {
		result.Warnings = wire.WarningsToProto([]fault.Warning{fault.Warn("ROWS_EXCLUDED",
			"the valuation left out %d rows with errors, so the deficit may be understated", counts.GetExcluded())})
	}
	return result, nil
}

// valuedLiabilities are the terms of the deficit that a valuation supplies. Without one, schemes is nil.
type valuedLiabilities struct {
	savings, reserves   figure
	marginNPO, marginDS figure
	schemes             map[string]figure
}

func (f *fields) valuedLiabilities(valuation *aggregationv1.Result) (v valuedLiabilities) {
	if valuation == nil {
		return v
	}
	f.valuationDate(valuation.GetDate())
	line := func(which commonv1.Line) (liability, margin figure) {
		i := slices.IndexFunc(valuation.GetLines(), func(l *aggregationv1.LineResult) bool { return l.GetLine() == which })
		if i < 0 {
			f.damaged(fromValuation, "lines")
			return liability, margin
		}
		return f.figure(fromValuation, "lines", valuation.GetLines()[i].GetLiability()),
			f.figure(fromValuation, "lines", valuation.GetLines()[i].GetLineMargin())
	}
	var npo, ds figure
	v.savings, _ = line(commonv1.Line_LINE_OPS)
	npo, v.marginNPO = line(commonv1.Line_LINE_NPO)
	ds, v.marginDS = line(commonv1.Line_LINE_DS)
	v.reserves = npo.plus(ds)
	if !f.figure(fromValuation, "total", valuation.GetTotal()).value.Equal(v.reserves.plus(v.savings).value) {
		f.damaged(fromValuation, "total")
	}

	v.schemes = map[string]figure{}
	for _, scheme := range valuation.GetSchemes() {
		if scheme.GetLine() != commonv1.Line_LINE_OPS {
			liability := deficit.SchemeLiability(f.figure(fromValuation, "schemes", scheme.GetPresentValue()).value,
				f.figure(fromValuation, "schemes", scheme.GetSolidaryValue()).value)
			v.schemes[scheme.GetScheme()] = v.schemes[scheme.GetScheme()].plus(figure{liability, fromValuation})
		}
	}
	if len(v.schemes) == 0 && !v.reserves.value.IsZero() {
		f.damaged(fromValuation, "schemes")
	}
	return v
}

func (f *fields) byScheme(in *solvencyv1.DeficitInputs, valued valuedLiabilities) deficit.ByScheme {
	var reserves deficit.ByScheme
	f.require("schemes", len(in.GetSchemes()) > 0, "list the schemes, or give pension_reserves alone")
	given := map[string]bool{}
	for i, scheme := range in.GetSchemes() {
		path, name := fmt.Sprintf("schemes[%d]", i), scheme.GetName()
		if f.require(path+".name", name != "", "name the scheme") && given[name] {
			f.contradict(path+".name", name, "is listed twice", "give each scheme once")
		}
		given[name] = true
		liability, known := valued.schemes[name]
		if valued.schemes != nil && !known {
			liability = figure{source: fromValuation}
			if scheme.GetLiabilities() == "" {
				f.contradict(path+".name", name, "is not among the valuation's schemes of non-state pensions and long-term savings",
					fmt.Sprintf("write one of %q, or add liabilities: 0 for a scheme with no contracts", slices.Sorted(maps.Keys(valued.schemes))))
			}
		}
		reserves.Schemes = append(reserves.Schemes, f.position(path, scheme, liability))
	}
	missing := slices.DeleteFunc(slices.Sorted(maps.Keys(valued.schemes)), func(name string) bool { return given[name] })
	if slices.Contains(missing, "") {
		f.contradict("schemes", "", "the valuation has outside flows that name no scheme", "value them again with a scheme column")
	} else if len(missing) > 0 {
		f.contradict("schemes", "", fmt.Sprintf("lacks %q, which the valuation has", missing), "add each with its payables and assets")
	}

	reserves.MarginNPO = f.either(valued.marginNPO, "risk_margin_npo", in.GetRiskMarginNpo(), f.signed)
	reserves.MarginDS = f.either(valued.marginDS, "risk_margin_ds", in.GetRiskMarginDs(), f.signed)
	f.require("insurance_reserve", in.GetInsuranceReserve() != nil, "add it, with its payables and assets")
	reserves.InsurancePayables = f.amount("insurance_reserve.payables", in.GetInsuranceReserve().GetPayables())
	reserves.InsuranceAssets = f.amount("insurance_reserve.assets", in.GetInsuranceReserve().GetAssets())
	return reserves
}

type positionMessage interface {
	GetLiabilities() string
	GetPayables() string
	GetAssets() string
}

func (f *fields) position(path string, in positionMessage, liabilities figure) deficit.Position {
	f.require(path+".liabilities", in.GetLiabilities() != "" || liabilities.source != "", "add it, or give a valuation to take it from")
	return deficit.Position{
		Liabilities: f.either(liabilities, path+".liabilities", in.GetLiabilities(), f.amount),
		Payables:    f.amount(path+".payables", in.GetPayables()),
		Assets:      f.amount(path+".assets", in.GetAssets()),
	}
}

func (f *fields) ownFunds(in *solvencyv1.DeficitOwnFunds) deficit.OwnFunds {
	f.require("own_funds", in != nil, "add it, with payables, assets, servicing_expenses, investment_expenses, fees_reserves and fees_savings")
	return deficit.OwnFunds{
		Payables:           f.amount("own_funds.payables", in.GetPayables()),
		Assets:             f.amount("own_funds.assets", in.GetAssets()),
		ServicingExpenses:  f.amount("own_funds.servicing_expenses", in.GetServicingExpenses()),
		InvestmentExpenses: f.amount("own_funds.investment_expenses", in.GetInvestmentExpenses()),
		FeesReserves:       f.amount("own_funds.fees_reserves", in.GetFeesReserves()),
		FeesSavings:        f.amount("own_funds.fees_savings", in.GetFeesSavings()),
	}
}

func gapToProto(name string, p deficit.Position) *solvencyv1.DeficitGap {
	return &solvencyv1.DeficitGap{
		Name: name, Liabilities: money.Text(p.Liabilities), Payables: money.Text(p.Payables), Assets: money.Text(p.Assets),
		Gap: money.Text(p.Gap()), Shortfall: money.Text(p.Shortfall()),
	}
}

func termsToProto(terms deficit.Terms) []*solvencyv1.DeficitTerm {
	messages := make([]*solvencyv1.DeficitTerm, len(terms))
	for i, term := range terms {
		messages[i] = &solvencyv1.DeficitTerm{Name: term.Name, Symbol: term.Symbol, Amount: money.Text(term.Amount)}
	}
	return messages
}
