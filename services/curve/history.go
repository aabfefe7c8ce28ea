package curve

import (
	"cmp"
	"context"
	"errors"
	"strconv"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/curve/internal/store"
	"github.com/npfval/npfval/services/internal/wire"
)

func (h *handler) ListMarketImports(ctx context.Context, request *curvev1.ListMarketImportsRequest) (*curvev1.ListMarketImportsResponse, error) {
	imports, token, err := page(ctx, h, request,
		func(before int64, limit int) ([]*curvev1.MarketImport, error) {
			return h.store.Imports(ctx, before, limit)
		},
		(*curvev1.MarketImport).GetId)
	if err != nil {
		return nil, err
	}
	return &curvev1.ListMarketImportsResponse{Imports: imports, NextPageToken: token}, nil
}

// usualShortestGap is more weekdays than most holidays take.
const usualShortestGap = 4

func (h *handler) ListMarketSeries(ctx context.Context, request *curvev1.ListMarketSeriesRequest) (*curvev1.ListMarketSeriesResponse, error) {
	start, end, err := dateRange(request)
	if err != nil {
		return nil, err
	}
	var only currency.Code
	if request.GetCurrency() != "" {
		if only, err = parseCurrency(request.GetCurrency()); err != nil {
			return nil, err
		}
	}
	shortestGap := int(cmp.Or(request.GetShortestGap(), usualShortestGap))
	if shortestGap < 0 {
		return nil, fault.Invalid("INVALID_GAP", "is negative").Field("shortest_gap", strconv.Itoa(shortestGap)).Fix("give a number of weekdays")
	}
	view, err := h.view(ctx)
	if err != nil {
		return nil, err
	}
	keys, token, err := page(ctx, h, request, func(after string, _ int) (keys []series.Key, _ error) {
		for _, key := range view.Set.Keys() {
			if key.Order() > after && (only == "" || key.Currency == only) {
				keys = append(keys, key)
			}
		}
		return keys, nil
	}, series.Key.Order)
	if err != nil {
		return nil, err
	}
	reply := &curvev1.ListMarketSeriesResponse{NextPageToken: token}
	for _, key := range keys {
		reply.Series = append(reply.Series, seriesToProto(key, view.Set[key].Coverage(start, end, shortestGap)))
	}
	return reply, nil
}

func seriesToProto(key series.Key, coverage series.Coverage) *curvev1.MarketSeries {
	m := &curvev1.MarketSeries{
		Kind: curvev1.SeriesKind_SERIES_KIND_EXCHANGE_RATE, Currency: string(key.Currency),
		FirstDate: coverage.First.String(), LastDate: coverage.Last.String(), Days: int32(coverage.Days),
	}
	if !key.IsExchange() {
		m.Kind, m.Yield, m.Tenors = curvev1.SeriesKind_SERIES_KIND_CURVE, curvev1.Yield(key.Yield), coverage.Tenors
	}
	for _, gap := range coverage.Gaps {
		m.Gaps = append(m.Gaps, &curvev1.MarketGap{FirstDate: gap.First.String(), LastDate: gap.Last.String(), Weekdays: int32(gap.Weekdays)})
	}
	return m
}

func (h *handler) ListQuotes(ctx context.Context, request *curvev1.ListQuotesRequest) (*curvev1.ListQuotesResponse, error) {
	code, err := parseGovernment("currency", request.GetCurrency())
	if err != nil {
		return nil, err
	}
	listed, token, err := h.values(ctx, request, store.Filter{Currency: code})
	if err != nil {
		return nil, err
	}
	reply := &curvev1.ListQuotesResponse{NextPageToken: token}
	for _, value := range listed {
		reply.Quotes = append(reply.Quotes, value.Quote)
	}
	return reply, nil
}

func (h *handler) ListExchangeRates(ctx context.Context, request *curvev1.ListExchangeRatesRequest) (*curvev1.ListExchangeRatesResponse, error) {
	code, err := parseCurrency(request.GetCurrency())
	if err != nil {
		return nil, err
	}
	listed, token, err := h.values(ctx, request, store.Filter{Currency: code, Exchange: true})
	if err != nil {
		return nil, err
	}
	reply := &curvev1.ListExchangeRatesResponse{NextPageToken: token}
	for _, value := range listed {
		q := value.Quote
		reply.Rates = append(reply.Rates, &curvev1.ExchangeQuote{Date: q.GetDate(), Rate: q.GetRate(), Revision: q.GetRevision()})
	}
	return reply, nil
}

type rangeRequest interface {
	GetStartDate() string
	GetEndDate() string
}

type valuesRequest interface {
	listRequest
	rangeRequest
	GetShowReplaced() bool
}

func (h *handler) values(ctx context.Context, request valuesRequest, filter store.Filter) (listed []store.Listed, token string, err error) {
	if filter.Start, filter.End, err = dateRange(request); err != nil {
		return nil, "", err
	}
	filter.Replaced = request.GetShowReplaced()
	return page(ctx, h, request,
		func(after store.Position, limit int) ([]store.Listed, error) {
			return h.store.Values(ctx, filter, after, limit)
		},
		func(last store.Listed) store.Position { return last.Position })
}

func dateRange(request rangeRequest) (start, end calendar.Date, err error) {
	start, startErr := wire.OptionalDate("start_date", request.GetStartDate())
	end, endErr := wire.OptionalDate("end_date", request.GetEndDate())
	if !end.IsZero() && end < start {
		endErr = fault.Invalid("INVALID_DATE", "is before start_date").Field("end_date", end.String()).Fix("put the earlier date first")
	}
	return start, end, errors.Join(startErr, endErr)
}
