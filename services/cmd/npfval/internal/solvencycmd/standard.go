package solvencycmd

import (
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/valuecmd"
)

func standardCommand() *cobra.Command {
	var (
		inputs        valuecmd.Inputs
		sensitivities bool
		format        cli.Format
	)
	cmd := &cobra.Command{
		Use:   "standard --date DATE --basis FILE --contracts FILE --curve RUB=FILE",
		Short: "Value a register under the federal actuarial standard",
		Long: `Value a register under the federal actuarial standard: the same projection as npfval value, with the one-year
forwards as returns, discounted from the middle of each year, with no expense cap and no risk margin.
npfval balance --valuation takes the JSON that this command prints.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			spec, err := inputs.Spec()
			if err != nil {
				return err
			}
			spec.Sensitivities = sensitivities
			conn, err := inputs.Backend.Open(cmd.Context())
			if err != nil {
				return err
			}
			defer conn.Close()
			type request = solvencyv1.ValueByStandardRequest
			valuation, err := valuecmd.Call(cmd.Context(), solvencyv1.NewSolvencyServiceClient(conn).ValueByStandard, &request{Spec: spec},
				inputs.Files(), func(chunks []*aggregationv1.FileChunk) *request { return &request{Chunks: chunks} })
			if err != nil {
				return err
			}
			return show(cmd, format, valuation, printStandard)
		},
	}
	inputs.Add(cmd)
	cmd.Flags().BoolVar(&sensitivities, "sensitivities", false, "also value the eight standard sensitivities")
	format.Flag(cmd)
	return cmd
}

func printStandard(w io.Writer, v *solvencyv1.StandardValuation) {
	fmt.Fprintf(w, "Valuation under the federal actuarial standard at %s, in roubles\n", cli.Plain(v.GetDate()))
	printLines(w, v.GetLines())

	payments := termTable("line")
	for _, line := range v.GetLines() {
		termRow(payments, label(line.GetLine()), line.GetPayments())
	}
	section(w, "Expected payments, with no contributions and only the guaranteed income", payments)

	pensions := cli.NewTable(1)
	row(pensions, []string{"life pensions"}, v.GetOpsLifePensions())
	row(pensions, []string{"term pensions, with heirs"}, v.GetOpsTermPensions())
	section(w, "Pensions in payment of mandatory insurance, without expenses", pensions)

	schemes := cli.NewTable(2, "line", "scheme", "contracts", "value", "of it in payment", "contributions stopped", "own funding", "in payment")
	for _, s := range v.GetSchemes() {
		schemes.Row(label(s.GetLine()), s.GetScheme(), cli.Count(s.GetContracts()), cli.Money(s.GetValue()), cli.Money(s.GetValueInPayment()),
			cli.Money(s.GetStoppedValue()), percentIfAny(s.OwnFundingLevel), percentIfAny(s.OwnFundingLevelInPayment))
	}
	section(w, "By scheme", schemes)
	printBands(w, v.GetBands())

	years := cli.NewTable(0, "year", "spot", "forward", "mid-year factor")
	for _, y := range v.GetYears() {
		years.Row(strconv.Itoa(int(y.GetYear())), cli.Percent(y.GetSpot(), 2), cli.Percent(y.GetForward(), 2), fmt.Sprintf("%.6f", y.GetDiscountFactor()))
	}
	section(w, "Rouble rates; the last forward holds for all later years", years)
}

func printLines(w io.Writer, lines []*solvencyv1.StandardLine) {
	type (
		line   = solvencyv1.StandardLine
		values = solvencyv1.StandardValues
	)
	t := cli.NewTable(1)
	add := func(name string, cell func(*line) string) {
		cells := []string{name}
		for _, l := range lines {
			cells = append(cells, cell(l))
		}
		t.Row(cells...)
	}
	amount := func(name string, get func(*line) string) {
		add(name, func(l *line) string { return cli.Money(get(l)) })
	}
	measures := func(suffix string, of func(*line) *values) {
		measure := func(name string, get func(*values) string) {
			amount(name+suffix, func(l *line) string { return get(of(l)) })
		}
		measure("value", (*values).GetValue)
		measure("net value", (*values).GetNetValue)
		measure("floored value", (*values).GetFlooredValue)
		measure("floored net value", (*values).GetFlooredNetValue)
		measure("reported value", (*values).GetReportedValue)
		t.Rule()
	}
	add("", func(l *line) string { return label(l.GetLine()) })
	t.Rule()
	add("contracts", func(l *line) string { return cli.Count(l.GetContracts()) })
	measures("", (*line).GetValues)
	measures(", contributions stopped", (*line).GetContributionsStopped)
	amount("expenses paid from own funds", (*line).GetOwnFundsExpenses)
	amount("the fund's fee", (*line).GetFundFee)
	amount("guaranteed claims", (*line).GetGuaranteedClaims)
	amount("solidary accounts", (*line).GetSolidaryValue)
	amount("sums due", (*line).GetDueValue)
	amount("non-guaranteed benefits", (*line).GetNonGuaranteedBenefits)
	section(w, "By line", t)

	shocks := cli.NewTable(2, "line", "sensitivity", "value", "reported value")
	for _, l := range lines {
		for _, s := range l.GetSensitivities() {
			row(shocks, []string{label(l.GetLine()), s.GetName()}, s.GetValues().GetValue(), s.GetValues().GetReportedValue())
		}
	}
	if len(lines) > 0 && len(lines[0].GetSensitivities()) > 0 {
		section(w, "Sensitivities", shocks)
	}
}

func printBands(w io.Writer, bands []*solvencyv1.StandardBand) {
	t := cli.NewTable(4, "line", "stage", "sex", "age", "contracts", "years left", "next year in", "next year out", "value", "contributions stopped")
	var stage commonv1.Stage
	for i, b := range bands {
		if i > 0 && b.GetStage() != stage {
			t.Rule()
		}
		stage = b.GetStage()
		ages, left := fmt.Sprintf("%d+", b.GetFirstAge()), ""
		if b.LastAge != nil {
			ages = fmt.Sprintf("%d-%d", b.GetFirstAge(), b.GetLastAge())
		}
		if b.MeanRemainingYears != nil {
			left = fmt.Sprintf("%.1f", b.GetMeanRemainingYears())
		}
		row(t, []string{label(b.GetLine()), label(stage), label(b.GetSex()), ages, cli.Count(b.GetContracts()), left},
			b.GetNextYearContributions(), b.GetNextYearPayments(), b.GetValue(), b.GetStoppedValue())
	}
	section(w, "By sex and age", t)
}
