package valuecmd

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/wire"
)

// PrintOutcome writes a valuation's result to standard output, and its warnings to standard error.
func PrintOutcome(cmd *cobra.Command, format cli.Format, outcome *aggregationv1.Outcome) error {
	result := outcome.GetResult()
	if err := format.Print(cmd, result, func(w io.Writer) { printResult(w, result) }); err != nil {
		return err
	}
	for _, warning := range result.GetWarnings() {
		message := warning.GetMessage()
		for _, group := range outcome.GetDataChecks().GetProblems() {
			if group.GetReason() == warning.GetReason() && (group.GetColumn() == "" || strings.HasSuffix(warning.GetMessage(), "("+group.GetColumn()+")")) {
				message += ", such as " + wire.ProblemFromProto(fault.KindInvalid, group.GetExamples()[0]).Error()
				break
			}
		}
		cli.Warn(cmd, []*commonv1.Warning{{Message: message}})
	}
	return nil
}

var lineTitles = map[category.Line]string{
	category.OPS: "Mandatory insurance (ops)", category.NPO: "Non-state pensions (npo)", category.DS: "Long-term savings (ds)",
}

func printResult(w io.Writer, result *aggregationv1.Result) {
	fmt.Fprintf(w, "Liabilities under 836-P on %s, in roubles\n\n", result.GetDate())
	t := cli.NewTable(2, "Category", "", "Contracts", "Best estimate", "Risk margin", "Liability")
	row := func(title, symbol string, contracts int64, amounts ...string) {
		cells := []string{title, symbol, cli.Count(contracts)}
		for _, amount := range amounts {
			cells = append(cells, cli.Money(amount))
		}
		t.Row(cells...)
	}
	var contracts int64
	for _, line := range result.GetLines() {
		contracts += line.GetContracts()
		row(lineTitles[category.Line(line.GetLine())], "", line.GetContracts(), line.GetBestEstimate(), line.GetRiskMargin(), line.GetLiability())
		for _, c := range result.GetCategories() {
			if class := category.Category(c.GetCategory()); class.Line() == category.Line(line.GetLine()) {
				row("  "+class.Stage().String(), class.Symbol(), c.GetContracts(), c.GetBestEstimate(), c.GetRiskMargin(), c.GetLiability())
			}
		}
	}
	t.Rule()
	row("Total", "", contracts, result.GetBestEstimate(), result.GetRiskMargin(), result.GetTotal())
	t.Write(w)

	printCaps(w, result.GetExpenseCaps())
	printScenarios(w, "Sensitivity", result.GetSensitivities())
	printScenarios(w, "Scenario", result.GetScenarios())
	printCounts(w, result.GetCounts())
}

func printCaps(w io.Writer, caps []*aggregationv1.ExpenseCap) {
	if len(caps) == 0 {
		return
	}
	t := cli.NewTable(1, "Expense cap", "Expenses", "Allowance", "Factor")
	for _, c := range caps {
		factor := "no cap"
		if c.GetApplied() {
			factor = strconv.FormatFloat(c.GetFactor(), 'f', 6, 64)
		}
		t.Row(category.Regime(c.GetRegime()).String(), cli.Money(c.GetExpenses()), cli.Money(c.GetAllowance()), factor)
	}
	fmt.Fprintln(w)
	t.Write(w)
}

func printScenarios(w io.Writer, title string, scenarios []*aggregationv1.ScenarioResult) {
	if len(scenarios) == 0 {
		return
	}
	t := cli.NewTable(1, title, "Liability", "Change")
	for _, s := range scenarios {
		t.Row(s.GetName(), cli.Money(s.GetTotal()), cli.Money(s.GetChange()))
	}
	fmt.Fprintln(w)
	t.Write(w)
}

func printCounts(w io.Writer, counts *aggregationv1.Counts) {
	fmt.Fprintln(w)
	if counts.GetValued()+counts.GetOutOfScope()+counts.GetExcluded() > 0 {
		fmt.Fprintf(w, "Rows: %s valued, %s out of scope", cli.Count(counts.GetValued()), cli.Count(counts.GetOutOfScope()))
		if counts.GetExcluded() > 0 {
			fmt.Fprintf(w, ", %s EXCLUDED for errors, with balances of %s", cli.Count(counts.GetExcluded()), cli.Money(counts.GetExcludedBalance()))
		}
		fmt.Fprintln(w, ".")
	}
	if counts.GetOutsideFlows()+counts.GetOutsideFlowsLeftOut() > 0 {
		fmt.Fprintf(w, "Outside flows: %s valued, %s of them overdue; %s left out as past.\n",
			cli.Count(counts.GetOutsideFlows()), cli.Count(counts.GetOutsideFlowsMoved()), cli.Count(counts.GetOutsideFlowsLeftOut()))
	}
}
