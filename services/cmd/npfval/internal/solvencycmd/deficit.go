package solvencycmd

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
)

func deficitCommand() *cobra.Command {
	request := &solvencyv1.ComputeDeficitRequest{Inputs: &solvencyv1.DeficitInputs{}}
	return sheetCommand[*solvencyv1.Deficit]{
		flag: "valuation", flagUsage: "take the liabilities and risk margins from this result.json `file` of npfval value",
		inputs: request.GetInputs(),
		readEarlier: func(path string) (err error) {
			request.Valuation, err = readValuation(path)
			return err
		},
		call: func(ctx context.Context, client solvencyv1.SolvencyServiceClient) (*solvencyv1.Deficit, error) {
			return client.ComputeDeficit(ctx, request)
		},
		print: printDeficit,
	}.bind(&cobra.Command{
		Use:   "deficit FILE.yaml",
		Short: "Compute the actuarial deficit of Directive 6884-U",
		Long: `Compute the actuarial deficit of Directive 6884-U, with every term. The file holds, in roubles:

  pension_savings: {liabilities, payables, assets}
  own_funds: {payables, assets, servicing_expenses, investment_expenses, fees_reserves, fees_savings}

and either the pooled reserves:

  pension_reserves: {liabilities, payables, assets}

or the reserves scheme by scheme:

  schemes: [{name, liabilities, payables, assets}, ...]
  risk_margin_npo, risk_margin_ds
  insurance_reserve: {payables, assets}

The scheme-by-scheme formula is that of a draft amendment, and the pooled one is inferred from it.`,
		Example: "  npfval deficit examples/solvency/deficit.yaml",
	})
}

// readValuation reads a result, or the outcome that holds one.
func readValuation(path string) (*aggregationv1.Result, error) {
	file, err := openResult(path, "what npfval value --format json prints, or the result.json of its --out folder")
	if err != nil {
		return nil, err
	}
	valuation := &aggregationv1.Result{}
	if file.has("result") {
		return valuation, file.decodePart("result", valuation)
	}
	return valuation, file.decode(valuation, "categories")
}

func printDeficit(w io.Writer, d *solvencyv1.Deficit) {
	fmt.Fprintf(w, "Actuarial deficit (Directive 6884-U, %s): %s roubles\n", label(d.GetMethod()), cli.Money(d.GetDeficit()))
	if d.GetValuationDate() != "" {
		fmt.Fprintf(w, "The liabilities are those of the valuation at %s.\n", cli.Plain(d.GetValuationDate()))
	}
	gaps := cli.NewTable(1, "", "liabilities", "payables", "assets", "gap", "shortfall")
	for _, g := range d.GetGaps() {
		row(gaps, []string{g.GetName()}, g.GetLiabilities(), g.GetPayables(), g.GetAssets(), g.GetGap(), g.GetShortfall())
	}
	section(w, "Shortfalls", gaps)
	if d.GetMethod() == solvencyv1.Deficit_METHOD_BY_SCHEME {
		reserves := termsTable(d.GetReservesTerms())
		row(reserves, []string{"shortfall, not below zero", ""}, d.GetTerms()[0].GetAmount())
		section(w, "Pension reserves", reserves)
	}
	terms := termsTable(d.GetTerms())
	row(terms, []string{"sum", ""}, d.GetBeforeFloor())
	row(terms, []string{"deficit, not below zero", "АД"}, d.GetDeficit())
	section(w, "Deficit", terms)
	fmt.Fprintln(w)
	for _, note := range d.GetNotes() {
		fmt.Fprintln(w, cli.Plain(note))
	}
}

func termsTable(terms []*solvencyv1.DeficitTerm) *cli.Table {
	t := cli.NewTable(2, "term", "symbol", "roubles")
	for _, term := range terms {
		row(t, []string{words(term.GetName()), term.GetSymbol()}, term.GetAmount())
	}
	t.Rule()
	return t
}
