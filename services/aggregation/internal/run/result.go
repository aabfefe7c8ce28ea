package run

import (
	"maps"
	"slices"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/services/internal/wire"
)

// newResult writes an assessment and its breakdowns as the API's message.
func newResult(a *liability.Assessment) *aggregationv1.Result {
	result := &aggregationv1.Result{
		Total: money.Text(a.Liability()), BestEstimate: money.Text(a.BestEstimate), RiskMargin: money.Text(a.RiskMargin),
		Categories: categoryResults(a),
	}
	for _, line := range a.Lines {
		result.Lines = append(result.Lines, &aggregationv1.LineResult{
			Line: commonv1.Line(line.Line), Contracts: line.Contracts,
			BestEstimate: money.Text(line.BestEstimate), RiskMargin: money.Text(line.RiskMargin), Liability: money.Text(line.Liability()),
			LineMargin: money.Text(line.Margin), TimeWeightedValue: money.Text(line.TimeWeighted),
		})
	}
	for _, c := range a.Caps {
		result.ExpenseCaps = append(result.ExpenseCaps, &aggregationv1.ExpenseCap{
			Regime: commonv1.Regime(c.Regime), Expenses: money.Text(c.Expenses), Allowance: money.Text(c.Allowance),
			Factor: c.Factor.InexactFloat64(), Applied: c.Applied,
		})
	}
	for _, s := range a.ByScheme() {
		result.Schemes = append(result.Schemes, &aggregationv1.SchemeResult{
			Scheme: wire.Text(string(s.Scheme)), Line: commonv1.Line(s.Line), Contracts: s.Contracts,
			PresentValue: money.Text(s.Capped), SolidaryValue: money.Text(s.Solidary),
		})
	}
	for _, k := range a.ByKind() {
		result.Kinds = append(result.Kinds, &aggregationv1.KindResult{
			Category: commonv1.Category(k.Category), Kind: commonv1.FlowKind(k.Kind),
			PresentValue: money.Text(k.Capped), GrossValue: money.Text(k.Gross),
		})
	}
	currencies := a.ByCurrency()
	for _, code := range slices.Sorted(maps.Keys(currencies)) {
		result.Currencies = append(result.Currencies, &aggregationv1.CurrencyResult{Currency: string(code), PresentValue: money.Text(currencies[code])})
	}
	return result
}

func categoryResults(a *liability.Assessment) []*aggregationv1.CategoryResult {
	var results []*aggregationv1.CategoryResult
	for _, c := range a.Categories {
		// The steps are differences of rounded figures, so that they add up as printed.
		gross, capped := money.Kopecks(c.Gross), money.Kopecks(c.Capped)
		results = append(results, &aggregationv1.CategoryResult{
			Category: commonv1.Category(c.Category), Contracts: c.Contracts,
			BestEstimate: money.Text(c.BestEstimate), RiskMargin: money.Text(c.RiskMargin), Liability: money.Text(c.Liability()),
			GrossValue: money.Text(gross), CapReduction: money.Text(gross.Sub(capped)), FloorAddition: money.Text(c.BestEstimate.Sub(capped)),
		})
	}
	return results
}
