package curvecmd

import (
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/wire"
)

func showCommand() *cobra.Command {
	var (
		s          session
		market     MarketFlags
		date, code string
	)
	cmd := &cobra.Command{
		Use:   "show",
		Short: "Print a whole curve on a date, tenor by tenor",
		Long:  "Print a whole curve on a date. With --format json it also has the ten quotes behind each mean.",
		Args:  cobra.NoArgs,
	}
	cmd.Flags().StringVar(&date, "date", "", "the valuation date, as `YYYY-MM-DD`")
	cmd.Flags().StringVar(&code, "currency", "RUB", "the `CURRENCY` of the flows")
	market.Add(cmd)
	cmd.MarkFlagsOneRequired("date", "snapshot")
	return s.attach(cmd, func(ctx context.Context, client curvev1.CurveServiceClient, _ []string) error {
		inputs, err := market.Inputs()
		if err != nil {
			return err
		}
		c, err := client.GetCurve(ctx, &curvev1.GetCurveRequest{Currency: wire.Text(code), Date: wire.Text(date), Market: inputs})
		if err != nil {
			return err
		}
		cli.Warn(cmd, c.GetWarnings())
		return s.format.Print(cmd, c, func(w io.Writer) { printCurve(w, c) })
	})
}

func printCurve(w io.Writer, c *curvev1.Curve) {
	fmt.Fprintf(w, "Curve on %s: %s\n\n", c.GetDate(), describeCurve(c.GetCurrency(), c.GetYield(), c.GetAddOn()))
	table := cli.NewTable(0, "Years", "Spot", "Spot date", "Mean", "Mean from", "Mean to", "Discount rate")
	for _, tenor := range c.GetTenors() {
		var from, to string
		if window := tenor.GetWindow(); len(window) > 0 {
			from, to = window[0].GetDate(), window[len(window)-1].GetDate()
		}
		table.Row(years(tenor.GetYears()), cli.Percent(tenor.GetSpot(), ratePlaces), tenor.GetSpotDate(), cli.Percent(tenor.GetAverage(), ratePlaces),
			from, to, cli.Percent(min(tenor.GetSpot(), tenor.GetAverage())+c.GetAddOn(), ratePlaces))
	}
	table.Write(w)
	fmt.Fprintln(w)
	facts := cli.NewTable(2)
	addSources(facts, c.GetSources())
	facts.Write(w)
}

func years(tenor float64) string { return strconv.FormatFloat(tenor, 'g', 4, 64) }

func snapshotCommand() *cobra.Command {
	var (
		s      session
		market MarketFlags
		date   string
	)
	cmd := &cobra.Command{
		Use:   "snapshot",
		Short: "Pin every curve and exchange rate of a date, or print a stored snapshot",
		Long: "Pin every curve and exchange rate of a date under the hash of their content. A server or a data folder keeps\n" +
			"the snapshot, and --snapshot HASH then gives any command the same market, whatever has been imported since.",
		Args: cobra.NoArgs,
	}
	cmd.Flags().StringVar(&date, "date", "", "the valuation date, as `YYYY-MM-DD`")
	market.Add(cmd)
	cmd.MarkFlagsOneRequired("date", "snapshot")
	return s.attach(cmd, func(ctx context.Context, client curvev1.CurveServiceClient, _ []string) error {
		inputs, err := market.Inputs()
		if err != nil {
			return err
		}
		snapshot, err := client.CreateSnapshot(ctx, &curvev1.CreateSnapshotRequest{Date: wire.Text(date), Market: inputs})
		if err != nil {
			return err
		}
		for _, c := range snapshot.GetCurves() {
			cli.Warn(cmd, c.GetWarnings())
		}
		for _, rate := range snapshot.GetExchangeRates() {
			cli.Warn(cmd, rate.GetWarnings())
		}
		return s.format.Print(cmd, snapshot, func(w io.Writer) { printSnapshot(w, snapshot) })
	})
}

func printSnapshot(w io.Writer, snapshot *curvev1.Snapshot) {
	fmt.Fprintf(w, "Snapshot %s of %s\n\n", snapshot.GetHash(), snapshot.GetDate())
	facts := cli.NewTable(2)
	for _, c := range snapshot.GetCurves() {
		facts.Row("Curve", fmt.Sprintf("%s, %d tenors", describeCurve(c.GetCurrency(), c.GetYield(), c.GetAddOn()), len(c.GetTenors())))
		addSources(facts, c.GetSources())
	}
	for _, unusable := range snapshot.GetUnusableCurves() {
		facts.Row("Unusable", unusable.GetCause().GetMessage())
	}
	for _, rate := range snapshot.GetExchangeRates() {
		facts.Row("Exchange rate", fmt.Sprintf("%s %v from %s (%s)", rate.GetCurrency(), rate.GetRate(), rate.GetDate(), rate.GetSource().GetName()))
	}
	facts.Write(w)
}
