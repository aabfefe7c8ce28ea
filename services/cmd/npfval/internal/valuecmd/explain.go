package valuecmd

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/wire"
)

func explainCommand() *cobra.Command {
	var (
		inputs Inputs
		person string
		format cli.Format
	)
	cmd := &cobra.Command{
		Use:   "explain CONTRACT_ID --date DATE --basis FILE --contracts FILE --curve RUB=FILE",
		Short: "Show every flow of one contract, and how its present value comes about",
		Long: "Shows one contract's flows, rates and discount factors, adding up to the figure that the valuation uses.\n" +
			"It takes the inputs of 'npfval value' and values the whole fund, because the expense caps depend on all of it.",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			explanation, err := explain(cmd.Context(), &inputs, wire.Text(args[0]), wire.Text(person))
			if err != nil {
				return err
			}
			return PrintExplanation(cmd, format, explanation)
		},
	}
	inputs.Add(cmd)
	cmd.Flags().StringVar(&person, "person", "", "show only the rows with this person_id")
	format.Flag(cmd)
	return cmd
}

func explain(ctx context.Context, inputs *Inputs, contractID, personID string) (_ *aggregationv1.Explanation, err error) {
	spec, err := inputs.Spec()
	if err != nil {
		return nil, err
	}
	conn, err := inputs.Backend.Open(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, conn.Close()) }()
	first := &aggregationv1.ExplainRequest{Spec: spec, ContractId: contractID, PersonId: personID}
	return Call(ctx, aggregationv1.NewAggregationServiceClient(conn).Explain, first, inputs.Files(),
		func(chunks []*aggregationv1.FileChunk) *aggregationv1.ExplainRequest {
			return &aggregationv1.ExplainRequest{Chunks: chunks}
		})
}

// PrintExplanation writes an explanation to standard output, and its warnings to standard error.
func PrintExplanation(cmd *cobra.Command, format cli.Format, explanation *aggregationv1.Explanation) error {
	defer cli.Warn(cmd, explanation.GetWarnings())
	return format.Print(cmd, explanation, func(w io.Writer) {
		for _, obligation := range explanation.GetObligations() {
			printObligation(w, obligation)
		}
		fmt.Fprintf(w, "Contract %s on %s: %s roubles, before its category's floor and risk margin.\n",
			cli.Plain(explanation.GetContractId()), explanation.GetDate(), cli.Money(explanation.GetPresentValue()))
	})
}

func printObligation(w io.Writer, o *aggregationv1.Obligation) {
	class := category.Category(o.GetCategory())
	heading := fmt.Sprintf("%s: %s (%s), regime %s", fault.Place{File: o.GetFile(), Row: o.GetRow()}, class, class.Symbol(), category.Regime(o.GetRegime()))
	if o.GetScheme() != "" {
		heading += ", scheme " + o.GetScheme()
	}
	if o.GetPersonId() != "" {
		heading += ", person " + o.GetPersonId()
	}
	fmt.Fprint(w, cli.Plain(heading), "\n\n")
	if class == category.NPOSolidary {
		fmt.Fprintf(w, "A solidary account has no flows. Its balance less the reserved part, if positive, is %s roubles (836-P 5.2).\n\n",
			cli.Money(o.GetSolidaryValue()))
		return
	}

	fixed := func(x float64, places int) string { return strconv.FormatFloat(x, 'f', places, 64) }
	flows := cli.NewTable(3, "Date", "Kind", "Cur.", "Amount", "Probability", "Expected", "Months", "Rate", "Discount", "Exchange", "Present value")
	for _, f := range o.GetFlows() {
		flows.Row(f.GetDate(), cashflow.Kind(f.GetKind()).String(), f.GetCurrency(), cli.Money(f.GetAmount()), fixed(f.GetProbability(), 8),
			cli.Money(f.GetExpectedAmount()), cli.Count(int64(f.GetMonths())), cli.Percent(f.GetRate(), 4), fixed(f.GetDiscountFactor(), 8),
			fixed(f.GetExchangeRate(), -1), cli.Money(f.GetPresentValue()))
	}
	flows.Write(w)
	fmt.Fprintln(w)

	kinds := cli.NewTable(1, "Kind", "Sum of the flows", "Rounding", "Used in the run", "Cap factor", "Present value")
	add := func(memo bool, suffix string) {
		for _, k := range o.GetKinds() {
			if k.GetMemo() == memo {
				kinds.Row(cashflow.Kind(k.GetKind()).String()+suffix, cli.Money(k.GetFlowsValue()), k.GetRounding(), cli.Money(k.GetGrossValue()),
					fixed(k.GetCapFactor(), 6), cli.Money(k.GetPresentValue()))
			}
		}
	}
	add(false, "")
	kinds.Rule()
	kinds.Row("Total", "", "", "", "", cli.Money(o.GetPresentValue()))
	add(true, " (memo)")
	kinds.Write(w)
	fmt.Fprintln(w)
}
