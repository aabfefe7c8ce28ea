package curve_test

import (
	"fmt"
	"slices"
	"testing"

	"google.golang.org/grpc/codes"

	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/internal/database/databasetest"
)

func TestPagesNeitherRepeatNorSkipWhileImportsGoOn(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r := start(t, location)
		r.store(curveFile("RUB", "a.csv", steady(date, 10, 10, 14)))
		request := &curvev1.ListQuotesRequest{Currency: "RUB", PageSize: 7}
		var seen []string
		for pages := 0; pages == 0 || request.GetPageToken() != ""; pages++ {
			reply := must(r.ListQuotes(t.Context(), request))(t)
			for _, q := range reply.GetQuotes() {
				seen = append(seen, fmt.Sprintf("%s %02.0f", q.GetDate(), q.GetYears()))
			}
			if request.PageToken = reply.GetNextPageToken(); pages == 0 {
				// This adds earlier days, and revises every value: the first page's last one too.
				r.store(curveFile("RUB", "b.csv", steady(date, 15, 11, 15)))
				other := &curvev1.ListQuotesRequest{Currency: "USD", PageToken: request.GetPageToken()}
				refused(t, second(r.ListQuotes(t.Context(), other)), codes.InvalidArgument, "INVALID_PAGE_TOKEN")
			}
		}
		if !slices.IsSorted(seen) || len(seen) != 20 || len(slices.Compact(slices.Clone(seen))) != 20 {
			t.Errorf("got %v", seen)
		}
		refused(t, second(r.ListQuotes(t.Context(), &curvev1.ListQuotesRequest{Currency: "RUB", PageToken: "x"})), codes.InvalidArgument, "INVALID_PAGE_TOKEN")
		refused(t, second(r.ListQuotes(t.Context(), &curvev1.ListQuotesRequest{Currency: "RUB", PageSize: -1})), codes.InvalidArgument, "INVALID_PAGE_SIZE")
	})
}

// walk follows a list one item at a time. fetch describes a page's items.
func walk(fetch func(token string) (items []string, next string)) string {
	all, token := fetch("")
	for token != "" {
		var items []string
		items, token = fetch(token)
		all = append(all, items...)
	}
	return fmt.Sprint(all)
}

func each[T any](items []T, describe func(T) string) (texts []string) {
	for _, item := range items {
		texts = append(texts, describe(item))
	}
	return texts
}

func TestEveryListIsPaged(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r, ctx := start(t, location), t.Context()
		must(r.ImportMarketData(ctx, &curvev1.ImportMarketDataRequest{
			CurveFiles:        []*curvev1.CurveFile{curveFile("USD", "usd.csv", steady(date, 2, 4, 5)), curveFile("RUB", "rub.csv", steady(date, 3, 10, 14))},
			ExchangeRateFiles: rates("2024-12-20,USD,90\n2024-12-19,USD,89\n"),
		}))(t)
		for _, day := range []string{"2024-12-20", "2024-12-22", "2024-12-21", "2024-12-20"} {
			must(r.CreateSnapshot(ctx, &curvev1.CreateSnapshotRequest{Date: day}))(t)
		}
		for want, fetch := range map[string]func(string) ([]string, string){
			"[fx.csv rub.csv usd.csv]": func(token string) ([]string, string) {
				page := must(r.ListMarketImports(ctx, &curvev1.ListMarketImportsRequest{PageSize: 1, PageToken: token}))(t)
				return each(page.GetImports(), func(i *curvev1.MarketImport) string { return i.GetSource().GetName() }), page.GetNextPageToken()
			},
			"[RUB3 USD2 USD2]": func(token string) ([]string, string) {
				page := must(r.ListMarketSeries(ctx, &curvev1.ListMarketSeriesRequest{PageSize: 1, PageToken: token}))(t)
				return each(page.GetSeries(), func(s *curvev1.MarketSeries) string { return fmt.Sprint(s.GetCurrency(), s.GetDays()) }), page.GetNextPageToken()
			},
			"[89 90]": func(token string) ([]string, string) {
				page := must(r.ListExchangeRates(ctx, &curvev1.ListExchangeRatesRequest{Currency: "USD", PageSize: 1, PageToken: token}))(t)
				return each(page.GetRates(), func(q *curvev1.ExchangeQuote) string { return fmt.Sprint(q.GetRate()) }), page.GetNextPageToken()
			},
			"[2024-12-22 2024-12-21 2024-12-20]": func(token string) ([]string, string) {
				page := must(r.ListSnapshots(ctx, &curvev1.ListSnapshotsRequest{PageSize: 1, PageToken: token}))(t)
				return each(page.GetSnapshots(), (*curvev1.SnapshotSummary).GetDate), page.GetNextPageToken()
			},
		} {
			if got := walk(fetch); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		}
	})
}

func TestCoverageNamesTheGaps(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r := start(t, location)
		// Thursday 5 to Tuesday 10 December are missing, and Monday 16.
		r.store(curveFile("RUB", "a.csv", steady("2024-12-04", 3, 10, 14)+steady("2024-12-13", 3, 10, 14)+steady(date, 4, 10, 14)))
		for want, request := range map[string]*curvev1.ListMarketSeriesRequest{
			"10 [2024-12-05 2024-12-10 4]":                         {},
			"10 [2024-12-05 2024-12-10 4 2024-12-14 2024-12-16 1]": {ShortestGap: 1},
			"7 [2024-12-21 2024-12-31 7]":                          {StartDate: "2024-12-09", EndDate: "2024-12-31"},
			"0 [2024-11-01 2024-11-30 21]":                         {StartDate: "2024-11-01", EndDate: "2024-11-30"},
		} {
			series := must(r.ListMarketSeries(t.Context(), request))(t).GetSeries()[0]
			gaps := each(series.GetGaps(), func(g *curvev1.MarketGap) string {
				return fmt.Sprint(g.GetFirstDate(), " ", g.GetLastDate(), " ", g.GetWeekdays())
			})
			if got := fmt.Sprint(series.GetDays(), gaps); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		}
	})
}
