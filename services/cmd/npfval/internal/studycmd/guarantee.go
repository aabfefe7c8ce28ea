package studycmd

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"google.golang.org/grpc"

	"github.com/npfval/npfval/pkg/currency"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	studyv1 "github.com/npfval/npfval/pkg/gen/npfval/study/v1"
	"github.com/npfval/npfval/pkg/study"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/cmd/npfval/internal/curvecmd"
	"github.com/npfval/npfval/services/internal/table"
)

const (
	columnDate = iota
	columnClose
)

var closeColumns = []table.Column{
	columnDate:  {Name: "date", Aliases: []string{"tradedate", "дата", "дата торгов"}, Required: true},
	columnClose: {Name: "close", Aliases: []string{"закрытие", "значение", "значение индекса"}, Required: true},
}

func guaranteeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "guarantee (--rate R | --date D) (--index FILE | --volatility V)",
		Short: "Price the no-loss guarantee",
		Long: "Prices a year's no-loss guarantee as a one-year put at the money.\n\n" +
			"The one-year rate is given, or is the rouble spot rate on --date, from --curve or the server.\n" +
			"The volatility is given, or comes from an index's history, with the columns date and close.",
		Example: "  npfval study guarantee --rate 0.0725 --volatility 0.077 --fair-value-share 0.55",
		Args:    cobra.NoArgs,
	}
	request := &studyv1.StudyGuaranteeCostRequest{OneYearRate: new(0.0), Volatility: new(0.0), FairValueShare: new(1.0)}
	var date, index string
	var market curvecmd.MarketFlags
	flags, closes := cmd.Flags(), newHistory(cmd)
	market.Add(cmd)
	flags.Float64Var(request.OneYearRate, "rate", 0, "one-year government spot rate, as a fraction")
	flags.StringVar(&date, "date", "", "take the one-year rate from the rouble curve on this date, YYYY-MM-DD")
	flags.Float64Var(request.Volatility, "volatility", 0, "the market's yearly volatility, as a fraction")
	flags.StringVar(&index, "index", "", "an index's monthly or daily closes")
	flags.Float64Var(request.FairValueShare, "fair-value-share", 1, "part of the assets that is carried at fair value")
	for _, pair := range [][]string{{"rate", "date"}, {"volatility", "index"}} {
		cmd.MarkFlagsOneRequired(pair...)
		cmd.MarkFlagsMutuallyExclusive(pair...)
	}
	cmd.MarkFlagsMutuallyExclusive("rate", "curve")

	return finish(cmd, "schemes.NAME", func(ctx context.Context, conn grpc.ClientConnInterface) (_ *studyv1.GuaranteeCostStudy, err error) {
		if flags.Changed("index") {
			request.Volatility = nil
			if request.Closes, err = readCloses(closes, index); err != nil {
				return nil, err
			}
		}
		if flags.Changed("date") {
			inputs, err := market.Inputs()
			if err != nil {
				return nil, err
			}
			rates, err := curvev1.NewCurveServiceClient(conn).QueryRates(ctx,
				&curvev1.QueryRatesRequest{Currency: string(currency.RUB), Date: date, Months: []int32{12}, Market: inputs})
			if err != nil {
				return nil, err
			}
			cli.Warn(cmd, rates.GetWarnings())
			request.OneYearRate = new(rates.GetRates()[0].GetSpot())
		}
		return studyv1.NewStudyServiceClient(conn).StudyGuaranteeCost(ctx, request)
	}, writeGuarantee)
}

func readCloses(h *history, path string) (closes []*studyv1.IndexClose, err error) {
	err = h.read(path, closeColumns, func(row *table.Row) error {
		date, dateErr := row.Date(columnDate)
		value, valueErr := row.Float(columnClose)
		if err := errors.Join(dateErr, valueErr); err != nil {
			return err
		}
		closes = append(closes, &studyv1.IndexClose{Date: date.String(), Close: value})
		return study.Close{Date: date, Value: value}.Validate()
	})
	return closes, err
}

func writeGuarantee(w io.Writer, s *studyv1.GuaranteeCostStudy) {
	source := "Volatility of the market"
	if s.GetMonthlyReturns() > 0 {
		source += fmt.Sprintf(", from %d months (%s to %s)", s.GetMonthlyReturns(), s.GetFirstCloseDate(), s.GetLastCloseDate())
	}
	t := cli.NewTable(1)
	t.Row("One-year rate", cli.Percent(s.GetOneYearRate(), 2))
	t.Row("Compounded continuously", cli.Percent(s.GetContinuousRate(), 2))
	t.Row(source, cli.Percent(s.GetIndexVolatility(), 2))
	t.Row("Volatility of the portfolio", cli.Percent(s.GetPortfolioVolatility(), 2))
	t.Rule()
	t.Row("Cost of the guarantee, a year", cli.Percent(s.GetGuaranteeCost(), 4))
	t.Write(w)
}
