package curvecmd

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/npfval/npfval/pkg/curve"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/wire"
)

// ratePlaces shows a mean of ten quotes with three decimals in full.
const ratePlaces = 4

func rateCommand() *cobra.Command {
	var (
		s                session
		market           MarketFlags
		date, code       string
		months, payments []string
		forwardMonths    int32
	)
	cmd := &cobra.Command{
		Use:   "rate",
		Short: "Print discount rates and factors under 836-P 5.14",
		Long: "Print the discount rate for each term: the lower of the spot rate and the mean of the ten days before,\n" +
			"plus two points for any currency but the rouble. Curves come from --curve, or from the stored history.",
		Example: "  npfval rate --date 2024-12-31 --currency RUB --months 1,12,360 --curve RUB=dynamic.csv\n" +
			"  npfval rate --date 2024-12-31 --currency USD --payment-dates 2030-06-15 --server localhost:9090",
		Args: cobra.NoArgs,
	}
	flags := cmd.Flags()
	flags.StringVar(&date, "date", "", "the valuation date, as `YYYY-MM-DD`")
	flags.StringVar(&code, "currency", "RUB", "the `CURRENCY` of the flows")
	flags.StringSliceVar(&months, "months", nil, "`TERMS` in months, such as 1,12,360 or 0-120")
	flags.StringSliceVar(&payments, "payment-dates", nil, "`DATES` of payments, whose terms are rounded to months")
	flags.Int32Var(&forwardMonths, "forward", 0, "print forward rates for periods of `N` months, starting at each of --months or one after another")
	market.Add(cmd)
	cmd.MarkFlagsOneRequired("date", "snapshot")
	cmd.MarkFlagsOneRequired("months", "payment-dates", "forward")
	cmd.MarkFlagsMutuallyExclusive("payment-dates", "forward")
	return s.attach(cmd, func(ctx context.Context, client curvev1.CurveServiceClient, _ []string) error {
		terms, err := parseTerms(months)
		if err != nil {
			return err
		}
		inputs, err := market.Inputs()
		if err != nil {
			return err
		}
		date, code := wire.Text(date), wire.Text(code)
		if flags.Changed("forward") {
			reply, err := client.QueryForwards(ctx, &curvev1.QueryForwardsRequest{
				Currency: code, Date: date, StartMonths: terms, PeriodMonths: forwardMonths, Market: inputs,
			})
			if err != nil {
				return err
			}
			cli.Warn(cmd, reply.GetWarnings())
			return s.format.Print(cmd, reply, func(w io.Writer) { printForwards(w, reply) })
		}
		request := &curvev1.QueryRatesRequest{Currency: code, Date: date, Months: terms, Market: inputs}
		for _, payment := range payments {
			request.PaymentDates = append(request.PaymentDates, wire.Text(strings.TrimSpace(payment)))
		}
		reply, err := client.QueryRates(ctx, request)
		if err != nil {
			return err
		}
		cli.Warn(cmd, reply.GetWarnings())
		return s.format.Print(cmd, reply, func(w io.Writer) { printRates(w, reply) })
	})
}

func parseTerms(texts []string) ([]int32, error) {
	var terms []int32
	for _, text := range texts {
		from, to, isRange := strings.Cut(strings.TrimSpace(text), "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.ParseInt(from, 10, 16)
		last, lastErr := strconv.ParseInt(to, 10, 16)
		if firstErr != nil || lastErr != nil || last < first {
			return nil, cli.Usage("not a term in whole months, or a range of them").Field("--months", text).Fix("write 1,12,360 or 0-120")
		}
		for term := first; term <= last; term++ {
			terms = append(terms, int32(term))
		}
	}
	return terms, nil
}

func printRates(w io.Writer, reply *curvev1.QueryRatesResponse) {
	fmt.Fprintf(w, "Discount rates for %s on %s\n\n", reply.GetCurrency(), reply.GetDate())
	table := cli.NewTable(1, "Applies", "Months", "Spot", "Mean", "Rate", "Discount factor")
	for _, rate := range reply.GetRates() {
		applied, term := "spot", strconv.Itoa(int(rate.GetMonths()))
		if rate.GetApplied() == curvev1.AppliedRate_APPLIED_RATE_AVERAGE {
			applied = "mean"
		}
		if rate.GetPaymentDate() != "" {
			term = "(" + rate.GetPaymentDate() + ") " + term
		}
		table.Row(applied, term, cli.Percent(rate.GetSpot(), ratePlaces), cli.Percent(rate.GetAverage(), ratePlaces),
			cli.Percent(rate.GetRate(), ratePlaces), strconv.FormatFloat(rate.GetDiscountFactor(), 'f', 10, 64))
	}
	table.Write(w)
	fmt.Fprintln(w)
	facts := cli.NewTable(2)
	facts.Row("Curve", describeCurve(reply.GetCurveCurrency(), reply.GetYield(), reply.GetAddOn()))
	facts.Row("Spot", reply.GetSpotDate())
	if days := reply.GetAverageDates(); len(days) > 0 {
		facts.Row("Mean", fmt.Sprintf("%d days from %s to %s", len(days), days[0], days[len(days)-1]))
	}
	addSources(facts, reply.GetSources())
	facts.Write(w)
}

func printForwards(w io.Writer, reply *curvev1.QueryForwardsResponse) {
	fmt.Fprintf(w, "Forward rates for %s on %s\n\n", reply.GetCurrency(), reply.GetDate())
	table := cli.NewTable(0, "From month", "To month", "On discount rates", "On spot rates")
	for _, forward := range reply.GetForwards() {
		table.Row(strconv.Itoa(int(forward.GetStartMonths())), strconv.Itoa(int(forward.GetEndMonths())),
			cli.Percent(forward.GetRate(), ratePlaces), cli.Percent(forward.GetSpot(), ratePlaces))
	}
	table.Write(w)
	fmt.Fprintln(w)
	facts := cli.NewTable(2)
	addSources(facts, reply.GetSources())
	facts.Write(w)
}

var yieldWords = map[curve.Yield]string{
	curve.YieldSpot: "spot rates", curve.YieldPar: "par yields as published",
	curve.YieldToMaturity: "yields to maturity", curve.YieldBootstrapped: "bootstrapped zero rates",
}

func describeCurve(code string, yield curvev1.Yield, addOn float64) string {
	return fmt.Sprintf("%s, %s, add-on %s", code, yieldWords[curve.Yield(yield)], cli.Percent(addOn, 0))
}

func addSources(facts *cli.Table, sources []*curvev1.MarketSource) {
	for _, source := range sources {
		facts.Row("Source", fmt.Sprintf("%s (%s, SHA-256 %.12s)", source.GetName(), source.GetFormat(), source.GetSha256()))
	}
}
