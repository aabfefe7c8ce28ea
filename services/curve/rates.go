package curve

import (
	"cmp"
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/internal/wire"
)

const (
	longestTerm = 2400
	mostTerms   = 10000
	// manyTerms is the size of query from which a table of every term pays for itself within ten queries.
	manyTerms = longestTerm / 10
)

func (h *handler) QueryRates(ctx context.Context, request *curvev1.QueryRatesRequest) (*curvev1.QueryRatesResponse, error) {
	months, dates := request.GetMonths(), request.GetPaymentDates()
	count := len(months) + len(dates)
	if count == 0 {
		return nil, fault.Invalid("NO_TERMS", "no term was asked for").Field("months", "").Fix("give months or payment dates")
	}
	if err := checkTerms("months", months, count); err != nil {
		return nil, err
	}
	c, err := h.curve(ctx, request.GetCurrency(), request.GetDate(), request.GetMarket())
	if err != nil {
		return nil, err
	}
	var table []curvev1.DiscountRate
	if len(months) >= manyTerms {
		table = c.table()
	}
	rates := make([]*curvev1.DiscountRate, 0, count)
	for _, term := range months {
		if table != nil {
			rates = append(rates, &table[term])
		} else {
			rates = append(rates, fill(&curvev1.DiscountRate{}, c.At(int(term))))
		}
	}
	for _, text := range dates {
		term, err := termOf(c.Date, text)
		if err != nil {
			return nil, err
		}
		rates = append(rates, fill(&curvev1.DiscountRate{PaymentDate: text}, c.At(term)))
	}
	return &curvev1.QueryRatesResponse{
		Currency: strings.ToUpper(request.GetCurrency()), Date: c.date, Rates: rates,
		CurveCurrency: string(c.Currency), Yield: curvev1.Yield(c.Yield), AddOn: c.AddOn,
		SpotDate: c.spotDate, AverageDates: c.averageDates, Sources: c.sources, Warnings: c.warnings,
	}, nil
}

func fill(rate *curvev1.DiscountRate, point curve.Point) *curvev1.DiscountRate {
	rate.Months, rate.Rate, rate.Spot, rate.Average = int32(point.Months), point.Rate, point.Spot, point.Mean
	rate.DiscountFactor, rate.Applied = point.DiscountFactor(), curvev1.AppliedRate_APPLIED_RATE_SPOT
	if point.MeanApplies() {
		rate.Applied = curvev1.AppliedRate_APPLIED_RATE_AVERAGE
	}
	return rate
}

func termOf(valuation calendar.Date, text string) (int, error) {
	payment, err := wire.Date("payment_dates", text)
	if err != nil {
		return 0, err
	}
	term := calendar.NewTimeline(valuation).Term(payment)
	if term > longestTerm {
		return 0, fault.Invalid("INVALID_TERM", "more than %d months after the valuation date", longestTerm).Field("payment_dates", text).Fix("check the year")
	}
	return term, nil
}

func checkTerms(field string, months []int32, count int) error {
	if count > mostTerms {
		return fault.Invalid("TOO_MANY_TERMS", "%d terms were asked for", count).Field(field, "").Fix("ask for at most %d at a time", mostTerms)
	}
	for _, term := range months {
		if term < 0 || term > longestTerm {
			return fault.Invalid("INVALID_TERM", "not a term").Field(field, strconv.Itoa(int(term))).Fix("give from 0 to %d months", longestTerm)
		}
	}
	return nil
}

func (h *handler) QueryForwards(ctx context.Context, request *curvev1.QueryForwardsRequest) (*curvev1.QueryForwardsResponse, error) {
	const year, usualHorizon = 12, 360
	starts, period := request.GetStartMonths(), cmp.Or(request.GetPeriodMonths(), year)
	if err := errors.Join(checkTerms("start_months", starts, len(starts)), checkTerms("period_months", []int32{period}, 1)); err != nil {
		return nil, err
	}
	c, err := h.curve(ctx, request.GetCurrency(), request.GetDate(), request.GetMarket())
	if err != nil {
		return nil, err
	}
	if len(starts) == 0 {
		for start := int32(0); start < usualHorizon; start += period {
			starts = append(starts, start)
		}
	}
	reply := &curvev1.QueryForwardsResponse{Currency: strings.ToUpper(request.GetCurrency()), Date: c.date, Sources: c.sources, Warnings: c.warnings}
	for _, start := range starts {
		from, to := int(start), int(start+period)
		reply.Forwards = append(reply.Forwards, &curvev1.CurveForward{
			StartMonths: start, EndMonths: start + period, Rate: c.Forward(from, to), Spot: c.SpotForward(from, to),
		})
	}
	return reply, nil
}

func (h *handler) GetCurve(ctx context.Context, request *curvev1.GetCurveRequest) (*curvev1.Curve, error) {
	c, err := h.curve(ctx, request.GetCurrency(), request.GetDate(), request.GetMarket())
	if err != nil {
		return nil, err
	}
	return wire.CurveToProto(c.Curve), nil
}

func (h *handler) GetExchangeRate(ctx context.Context, request *curvev1.GetExchangeRateRequest) (*curvev1.ExchangeRate, error) {
	code, err := parseCurrency(request.GetCurrency())
	if err != nil {
		return nil, err
	}
	m, err := h.market(ctx, request.GetDate(), request.GetMarket())
	if err != nil {
		return nil, err
	}
	if code == currency.RUB {
		return &curvev1.ExchangeRate{Currency: string(code), Date: m.date.String(), Rate: 1}, nil
	}
	snapshot := m.snapshot
	if snapshot == nil {
		key := series.ExchangeKey(code)
		only := series.Set{key: m.given[key]}
		if len(only[key]) == 0 {
			view, err := h.view(ctx)
			if err != nil {
				return nil, err
			}
			only[key] = view.Set[key]
		}
		if snapshot, err = series.Snapshot(only, nil, m.date, m.options); err != nil {
			return nil, err
		}
	}
	if _, err := snapshot.ExchangeRate(code); err != nil {
		return nil, err
	}
	return wire.ExchangeRateToProto(code, snapshot.ExchangeRates[code]), nil
}
