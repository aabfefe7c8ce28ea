package curve_test

import (
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/currency"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/internal/testfiles"
	"github.com/npfval/npfval/services/internal/wire"
)

func TestTheCasesRates(t *testing.T) {
	const tolerance = 1e-12
	commands := must(filepath.Glob(testfiles.Shared(t, "cases", "*", "command.txt")))(t)
	if len(commands) == 0 {
		t.Fatal("there are no cases")
	}
	r := start(t, "")
	for _, path := range commands {
		command := string(testfiles.Read(t, path))
		request := &curvev1.CreateSnapshotRequest{Date: regexp.MustCompile(`--date (\S+)`).FindStringSubmatch(command)[1], Market: given()}
		for _, flag := range regexp.MustCompile(`--curve (\w+)=../shared/market/(\S+)`).FindAllStringSubmatch(command, -1) {
			request.Market.CurveFiles = append(request.Market.CurveFiles, publishedFile(t, flag[1], flag[2]))
		}
		snapshot := must(wire.SnapshotFromProto(must(r.CreateSnapshot(t.Context(), request))(t)))(t)
		for _, line := range strings.Fields(string(testfiles.Read(t, filepath.Join(filepath.Dir(path), "expected-rates.csv"))))[1:] {
			cells := strings.Split(line, ",")
			c := must(snapshot.Curve(currency.Code(cells[0])))(t)
			got, want := c.Rate(must(strconv.Atoi(cells[1]))(t)), must(strconv.ParseFloat(cells[2], 64))(t)
			if math.Abs(got-want) > tolerance || len(c.Warnings) > 0 {
				t.Errorf("%s: got %.12f with %v, want %s", request.GetDate(), got, c.Warnings, line)
			}
		}
	}
}

func TestARateSaysWhereItCameFrom(t *testing.T) {
	market := given(curveFile("USD", "/home/usd.csv", steady("2024-12-19", 12, 4, 5)+date+",3.5,5.9\n"))
	reply := must(start(t, "").QueryRates(t.Context(), &curvev1.QueryRatesRequest{
		Currency: "eur", Date: date, Months: []int32{120, 0}, PaymentDates: []string{"2025-12-05", "2025-12-04"}, Market: market,
	}))(t)
	for i, want := range []struct {
		months  int32
		rate    float64
		applied curvev1.AppliedRate
	}{{120, 0.07, 2}, {0, 0.055, 1}, {12, 0.055, 1}, {11, 0.055, 1}} {
		got := reply.GetRates()[i]
		factor := math.Pow(1+want.rate, -float64(want.months)/12)
		if got.GetMonths() != want.months || math.Abs(got.GetRate()-want.rate) > 1e-15 || got.GetApplied() != want.applied || math.Abs(got.GetDiscountFactor()-factor) > 1e-15 {
			t.Errorf("got %v, want %+v", got, want)
		}
	}
	if days := reply.GetAverageDates(); reply.GetCurrency() != "EUR" || reply.GetCurveCurrency() != "USD" || reply.GetAddOn() != 0.02 ||
		reply.GetSpotDate() != date || len(days) != 10 || days[0] != "2024-12-10" || reply.GetSources()[0].GetName() != "usd.csv" {
		t.Errorf("got %v", reply)
	}
}

func TestALongQueryGivesWhatShortOnesDoAndFollowsImports(t *testing.T) {
	r, request := start(t, filepath.Join(t.TempDir(), "curve.db")), &curvev1.QueryRatesRequest{Currency: "RUB", Date: date}
	for term := int32(2400); term >= 0; term -= 4 {
		request.Months = append(request.Months, term)
	}
	for _, short := range []float64{10, 9} {
		r.store(curveFile("RUB", "rub.csv", steady(date, 12, short, 14)))
		long := must(r.QueryRates(t.Context(), request))(t).GetRates()
		for _, i := range []int{0, 585, 600} {
			alone := must(r.QueryRates(t.Context(), &curvev1.QueryRatesRequest{Currency: "RUB", Date: date, Months: request.GetMonths()[i : i+1]}))(t)
			if !proto.Equal(long[i], alone.GetRates()[0]) {
				t.Errorf("got %v, and by itself %v", long[i], alone.GetRates()[0])
			}
		}
	}
}

func TestForwardsCompoundToTheDiscountFactor(t *testing.T) {
	r, market := start(t, ""), given(curveFile("RUB", "rub.csv", steady(date, 12, 10, 14)))
	growth := 1.0
	for _, forward := range must(r.QueryForwards(t.Context(), &curvev1.QueryForwardsRequest{Currency: "RUB", Date: date, Market: market}))(t).GetForwards() {
		growth *= 1 + forward.GetRate()
	}
	if want := math.Pow(1.14, 30); math.Abs(growth/want-1) > 1e-13 {
		t.Errorf("thirty forwards give %v, want %v", growth, want)
	}
}

// The figures are the spot rates that a fund published in its valuation at the end of 2022.
func TestEverySourceOfTheRoubleCurveGivesOneAnswer(t *testing.T) {
	r := start(t, "")
	for _, name := range []string{"moex/dynamic.csv", "moex/cbr-zcyc-yields-pandas.csv"} {
		request := &curvev1.QueryRatesRequest{Currency: "RUB", Date: "2022-12-31", Months: []int32{12, 24, 36}, Market: given(publishedFile(t, "RUB", name))}
		for i, rate := range must(r.QueryRates(t.Context(), request))(t).GetRates() {
			if want := []float64{0.0725, 0.0795, 0.0852}[i]; rate.GetSpot() != want {
				t.Errorf("%s: got %v, want %v", name, rate, want)
			}
		}
	}
}

func TestABadQueryIsRefused(t *testing.T) {
	r, market := start(t, ""), given(curveFile("RUB", "rub.csv", steady(date, 12, 10, 14)))
	for reason, request := range map[string]*curvev1.QueryRatesRequest{
		"NO_TERMS":              {Currency: "RUB", Date: date, Market: market},
		"INVALID_TERM":          {Currency: "RUB", Date: date, Months: []int32{-1}, Market: market},
		"TOO_MANY_TERMS":        {Currency: "RUB", Date: date, Months: make([]int32, 10001), Market: market},
		"INVALID_DATE":          {Currency: "RUB", Date: date, PaymentDates: []string{"2025-02-30"}, Market: market},
		"INVALID_CURRENCY":      {Currency: "RUB", Date: date, Months: []int32{1}, Market: given(curveFile("EUR", "eur.csv", ""))},
		"INVALID_NAME":          {Currency: "RUB", Months: []int32{1}, Market: &curvev1.MarketInputs{Snapshot: "../x"}},
		"ERROR_PAGE ERROR_PAGE": {Currency: "RUB", Date: date, Months: []int32{1}, Market: given(market.GetCurveFiles()[0], curveFile("USD", "a", "<html>"), curveFile("CNY", "b", "{}"))},
	} {
		refused(t, second(r.QueryRates(t.Context(), request)), codes.InvalidArgument, reason)
	}
}

func TestAServiceWithoutADatabaseSaysSo(t *testing.T) {
	r := start(t, "")
	refused(t, second(r.query("RUB", nil)), codes.FailedPrecondition, "MISSING_CURVE NO_HISTORY")
	refused(t, second(r.ListMarketSeries(t.Context(), &curvev1.ListMarketSeriesRequest{})), codes.FailedPrecondition, "NO_HISTORY")
	refused(t, second(r.ListSnapshots(t.Context(), &curvev1.ListSnapshotsRequest{})), codes.FailedPrecondition, "NO_HISTORY")
	refused(t, second(r.ImportMarketData(t.Context(), &curvev1.ImportMarketDataRequest{})), codes.FailedPrecondition, "NO_HISTORY")
	refused(t, second(r.SyncMarketData(t.Context(), &curvev1.SyncMarketDataRequest{})), codes.FailedPrecondition, "SYNC_OFF")
}

func TestGivenFilesThatDisagreeAreRefusedOnlyWhereItMatters(t *testing.T) {
	r, whole := start(t, ""), curveFile("RUB", "a.csv", steady(date, 20, 10, 14))
	if got := r.spot("RUB", given(whole, curveFile("RUB", "b.csv", steady("2024-12-09", 1, 11, 14)))); got != 0.1 {
		t.Errorf("got %v", got)
	}
	_, err := r.query("RUB", given(whole, curveFile("RUB", "b.csv", steady("2024-12-10", 1, 11, 14))))
	if refused(t, err, codes.FailedPrecondition, "FILES_DISAGREE"); !strings.Contains(err.Error(), "2024-12-10 is 10 % in a.csv and 11 % in b.csv") {
		t.Errorf("got %v", err)
	}
}

func TestTheExchangeRateInForce(t *testing.T) {
	r := start(t, "")
	market := &curvev1.MarketInputs{ExchangeRateFiles: []*commonv1.File{file("fx.csv", "date,currency,rate\n2024-12-01,USD,90\n2024-12-21,USD,91\n")}}
	ask := func(day string) (*curvev1.ExchangeRate, error) {
		return r.GetExchangeRate(t.Context(), &curvev1.GetExchangeRateRequest{Currency: "USD", Date: day, Market: market})
	}
	if rate := must(ask(date))(t); rate.GetRate() != 90 || reasons(rate.GetWarnings()) != "OLD_EXCHANGE_RATE" {
		t.Errorf("got %v", rate)
	}
	if rate := must(ask("2024-12-21"))(t); rate.GetRate() != 91 || len(rate.GetWarnings()) > 0 {
		t.Errorf("got %v", rate)
	}
	refused(t, second(ask("2024-11-30")), codes.FailedPrecondition, "MISSING_EXCHANGE_RATE")
}
