// Package feecmd holds the command that finds the income for the variable fee.
package feecmd

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/pkg/fee"
	feev1 "github.com/npfval/npfval/pkg/gen/npfval/fee/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/backend"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/registerflags"
	"github.com/npfval/npfval/services/internal/table"
	"github.com/npfval/npfval/services/internal/wire"
)

// Commands returns the package's commands.
func Commands() []*cobra.Command {
	var (
		services backend.Flags
		tables   registerflags.TableFlags
		format   cli.Format
	)
	cmd := &cobra.Command{
		Use:   "fee FILE.yaml",
		Short: "Find the income for the variable fee (Directive 6782-U)",
		Long: "Finds a period's income from the pension reserves and its benchmark income, and with rates the variable fee.\n\n" +
			"The file's keys are period_start, period_end, assets_start, unpaid_start, assets_end, unpaid_end,\n" +
			"indicator or deposit_rates, flows or flows_file, and optionally rate and rate_above.",
		Example: "  npfval fee examples/fee/year.yaml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := table.OptionsFromProto(tables.Options())
			if err != nil {
				return err
			}
			request, warnings, err := readRequest(args[0], options)
			if err != nil {
				return err
			}
			conn, err := services.Open(cmd.Context())
			if err != nil {
				return err
			}
			defer conn.Close()
			answer, err := feev1.NewFeeServiceClient(conn).CalculateFee(cmd.Context(), request)
			if err != nil {
				return err
			}
			answer.Warnings = append(wire.WarningsToProto(warnings), answer.GetWarnings()...)
			cli.Warn(cmd, answer.GetWarnings())
			return format.Print(cmd, answer, func(w io.Writer) { write(w, answer) })
		},
	}
	services.Add(cmd)
	tables.Add(cmd)
	format.Flag(cmd)
	return []*cobra.Command{cmd}
}

func write(w io.Writer, c *feev1.FeeCalculation) {
	fmt.Fprintf(w, "Directive 6782-U, %s to %s (%d days), roubles\n\n", c.GetPeriodStart(), c.GetPeriodEnd(), c.GetDays())
	t := cli.NewTable(2)
	t.Row("Net assets at the end", "V1 − Fix1", cli.Money(c.GetNetAssetsEnd()))
	t.Row("Net assets at the start", "V0 − Fix0", cli.Money(c.GetNetAssetsStart()))
	t.Row("Net flow", "F", cli.Money(c.GetNetFlow()))
	t.Row("Flow weighted by time", "Σ Ft (T − t)/T", cli.Money(c.GetWeightedFlow()))
	t.Row(strings.TrimSuffix("Indicator, the deposit rate of "+c.GetIndicatorMonth(), ", the deposit rate of "), "SFI", c.GetIndicator())
	t.Rule()
	t.Row("Income", "I", cli.Money(c.GetIncome()))
	t.Row("Benchmark income", "CI", cli.Money(c.GetBenchmarkIncome()))
	if c.VariableFee != nil {
		t.Row("Variable fee, at the rates given", "", cli.Money(c.GetVariableFee()))
	}
	t.Write(w)

	if len(c.GetExcludedFlows()) > 0 {
		fmt.Fprint(w, "\nLeft out under item 2:\n\n")
		t = cli.NewTable(2, "Date", "Kind", "Amount")
		for _, flow := range c.GetExcludedFlows() {
			t.Row(flow.GetDate(), fee.Kind(flow.GetKind()).String(), cli.Money(flow.GetAmount()))
		}
		t.Write(w)
	}
}
