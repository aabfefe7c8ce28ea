package curvecmd

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/curve"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/cmd/npfval/internal/cli"
	"github.com/npfval/npfval/services/internal/wire"
)

const pageSize = 1000

type page interface {
	proto.Message
	GetNextPageToken() string
}

// allPages calls a list method until the list ends, and returns the pages as one. token is the request's page_token.
func allPages[Request proto.Message, Page page](
	ctx context.Context, list func(context.Context, Request, ...grpc.CallOption) (Page, error), request Request, token *string,
) (Page, error) {
	all, err := list(ctx, request)
	for *token = all.GetNextPageToken(); err == nil && *token != ""; {
		var next Page
		if next, err = list(ctx, request); err == nil {
			proto.Merge(all, next)
			*token = next.GetNextPageToken()
		}
	}
	if err == nil {
		message := all.ProtoReflect()
		message.Clear(message.Descriptor().Fields().ByName("next_page_token"))
	}
	return all, err
}

// span holds the flags that choose a currency and a range of days.
type span struct{ code, from, to string }

func (s *span) add(cmd *cobra.Command, code string) {
	cmd.Flags().StringVar(&s.code, "currency", code, "only this `CURRENCY`")
	cmd.Flags().StringVar(&s.from, "from", "", "only from this day on, as `YYYY-MM-DD`")
	cmd.Flags().StringVar(&s.to, "to", "", "only up to this day, as `YYYY-MM-DD`")
}

func (s *span) texts() (code, from, to string) {
	return wire.Text(s.code), wire.Text(s.from), wire.Text(s.to)
}

func listCommand() *cobra.Command {
	var (
		s                        session
		days                     span
		gaps, imports, snapshots bool
		shortestGap              int32
	)
	cmd := &cobra.Command{Use: "list", Short: "List the stored curves and exchange rates, with their coverage and gaps", Args: cobra.NoArgs}
	days.add(cmd, "")
	cmd.Flags().BoolVar(&gaps, "gaps", false, "also print every gap")
	cmd.Flags().Int32Var(&shortestGap, "shortest-gap", 4, "count a gap from `N` weekdays in a row without a value")
	cmd.Flags().BoolVar(&imports, "imports", false, "list the imports instead")
	cmd.Flags().BoolVar(&snapshots, "snapshots", false, "list the snapshots instead")
	for _, filter := range []string{"currency", "from", "to", "gaps"} {
		cmd.MarkFlagsMutuallyExclusive("imports", "snapshots", filter)
	}
	return s.attach(cmd, func(ctx context.Context, client curvev1.CurveServiceClient, _ []string) error {
		if imports {
			return s.listImports(cmd, client)
		}
		if snapshots {
			return s.listSnapshots(cmd, client)
		}
		request := &curvev1.ListMarketSeriesRequest{ShortestGap: shortestGap, PageSize: pageSize}
		request.Currency, request.StartDate, request.EndDate = days.texts()
		reply, err := allPages(ctx, client.ListMarketSeries, request, &request.PageToken)
		if err != nil {
			return err
		}
		return s.format.Print(cmd, reply, func(w io.Writer) { printSeries(w, reply.GetSeries(), gaps) })
	})
}

func printSeries(w io.Writer, all []*curvev1.MarketSeries, withGaps bool) {
	if len(all) == 0 {
		fmt.Fprintln(w, "Nothing is stored. Add files with 'npfval curve import'.")
		return
	}
	table := cli.NewTable(4, "Currency", "Series", "First day", "Last day", "Days", "Gaps")
	gaps := cli.NewTable(4, "Currency", "Series", "Gap from", "Gap to", "Weekdays")
	for _, series := range all {
		kind := cmp.Or(yieldWords[curve.Yield(series.GetYield())], "exchange rate")
		table.Row(series.GetCurrency(), kind, series.GetFirstDate(), series.GetLastDate(), cli.Count(int64(series.GetDays())), strconv.Itoa(len(series.GetGaps())))
		for _, gap := range series.GetGaps() {
			gaps.Row(series.GetCurrency(), kind, gap.GetFirstDate(), gap.GetLastDate(), cli.Count(int64(gap.GetWeekdays())))
		}
	}
	if table.Write(w); withGaps {
		fmt.Fprintln(w)
		gaps.Write(w)
	}
}

func (s *session) listImports(cmd *cobra.Command, client curvev1.CurveServiceClient) error {
	request := &curvev1.ListMarketImportsRequest{PageSize: pageSize}
	reply, err := allPages(cmd.Context(), client.ListMarketImports, request, &request.PageToken)
	if err != nil {
		return err
	}
	table := cli.NewTable(7, "Import", "Time", "By", "Of", "File", "First day", "Last day", "Added", "Revised")
	for _, r := range reply.GetImports() {
		table.Row(strconv.FormatInt(r.GetId(), 10), r.GetCreateTime(), r.GetCreator(), cmp.Or(r.GetCurrency(), "exchange rates"),
			r.GetSource().GetName(), r.GetFirstDate(), r.GetLastDate(), cli.Count(r.GetAdded()), cli.Count(r.GetRevised()))
	}
	return s.format.Print(cmd, reply, table.Write)
}

func (s *session) listSnapshots(cmd *cobra.Command, client curvev1.CurveServiceClient) error {
	request := &curvev1.ListSnapshotsRequest{PageSize: pageSize}
	reply, err := allPages(cmd.Context(), client.ListSnapshots, request, &request.PageToken)
	if err != nil {
		return err
	}
	table := cli.NewTable(3, "Date", "Made", "Snapshot")
	for _, snapshot := range reply.GetSnapshots() {
		table.Row(snapshot.GetDate(), snapshot.GetCreateTime(), snapshot.GetName())
	}
	return s.format.Print(cmd, reply, table.Write)
}

func quotesCommand() *cobra.Command {
	var (
		s                  session
		days               span
		exchange, replaced bool
	)
	cmd := &cobra.Command{Use: "quotes", Short: "List stored values, each with its revision and the file that it came from", Args: cobra.NoArgs}
	days.add(cmd, "RUB")
	cmd.Flags().BoolVar(&exchange, "exchange-rates", false, "list the currency's exchange rates, and not its curve")
	cmd.Flags().BoolVar(&replaced, "revisions", false, "also list the revisions that later ones have replaced")
	return s.attach(cmd, func(ctx context.Context, client curvev1.CurveServiceClient, _ []string) error {
		code, from, to := days.texts()
		table := cli.NewTable(4, "Date", "File", "Imported", "Revision", "Years", "Rate")
		row := func(date string, revision *curvev1.MarketRevision, note, tenor, rate string) {
			if revision.GetReplaced() {
				note += ", replaced"
			}
			table.Row(date, revision.GetSource().GetName(), revision.GetCreateTime(), strconv.Itoa(int(revision.GetNumber()))+note, tenor, rate)
		}
		if exchange {
			request := &curvev1.ListExchangeRatesRequest{Currency: code, StartDate: from, EndDate: to, ShowReplaced: replaced, PageSize: pageSize}
			reply, err := allPages(ctx, client.ListExchangeRates, request, &request.PageToken)
			if err != nil {
				return err
			}
			for _, q := range reply.GetRates() {
				row(q.GetDate(), q.GetRevision(), "", "", strconv.FormatFloat(q.GetRate(), 'f', -1, 64))
			}
			return s.format.Print(cmd, reply, table.Write)
		}
		request := &curvev1.ListQuotesRequest{Currency: code, StartDate: from, EndDate: to, ShowReplaced: replaced, PageSize: pageSize}
		reply, err := allPages(ctx, client.ListQuotes, request, &request.PageToken)
		if err != nil {
			return err
		}
		for _, q := range reply.GetQuotes() {
			note := ""
			if q.GetProvisional() {
				note = ", provisional"
			} else if q.GetYield() == curvev1.Yield_YIELD_TO_MATURITY {
				note = ", to maturity"
			}
			row(q.GetDate(), q.GetRevision(), note, years(q.GetYears()), cli.Percent(q.GetRate(), ratePlaces))
		}
		return s.format.Print(cmd, reply, table.Write)
	})
}
