package feed

import (
	"fmt"
	"net/url"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/curve/internal/marketfile"
	"github.com/npfval/npfval/services/curve/internal/series"
)

// publisher knows what to ask one site for.
type publisher struct {
	id   curvev1.Publisher
	name string
	// watched is the series whose newest day says how far the history reaches.
	watched series.Key
	// archive, if set, asks for all of history at once.
	archive *request
	// requests cover the days from first to last, oldest first.
	requests func(first, last calendar.Date) []request
}

func publishers(c Config) []publisher {
	var all []publisher
	for _, p := range []struct {
		base string
		publisher
	}{
		{c.MOEX, moex(c.MOEX, c.MOEXArchive)},
		{c.ChinaBond, chinaBond(c.ChinaBond)},
		{c.Treasury, treasury(c.Treasury)},
		{c.BankOfRussia, bankOfRussia(c.BankOfRussia)},
	} {
		if p.base != "" {
			all = append(all, p.publisher)
		}
	}
	return all
}

// daily asks for every day, weekends too: Russia and China both have working Saturdays.
func daily(ask func(day calendar.Date) request) func(first, last calendar.Date) []request {
	return func(first, last calendar.Date) []request {
		var requests []request
		for day := first; day <= last; day++ {
			requests = append(requests, ask(day))
		}
		return requests
	}
}

// curveOf reads a reply that must be in the publisher's own format.
func curveOf(code currency.Code, format marketfile.Format) func(string, []byte) (series.File, error) {
	return func(name string, content []byte) (series.File, error) {
		return marketfile.Curve(name, content, marketfile.Claim{Currency: code, Format: format})
	}
}

func moex(base, archiveBase string) publisher {
	p := publisher{id: curvev1.Publisher_PUBLISHER_MOEX, name: "moex", watched: series.CurveKey(currency.RUB)}
	p.requests = daily(func(day calendar.Date) request {
		return request{
			name: "moex-" + day.String() + ".json", read: curveOf(currency.RUB, marketfile.MOEXJSON), mayBeEmpty: true,
			base: base, path: "/iss/engines/stock/zcyc.json?date=" + day.String() + "&iss.meta=off&iss.only=params,yearyields",
		}
	})
	if archiveBase != "" {
		p.archive = &request{
			name: "dynamic.csv.zip", read: curveOf(currency.RUB, marketfile.MOEXArchive),
			base: archiveBase, path: "/iss/downloads/engines/stock/zcyc/dynamic.csv.zip",
		}
	}
	return p
}

// chinaGovernmentCurve is ChinaBond's id of the government bond curve.
const chinaGovernmentCurve = "2c9081e50a2f9606010a3068cae70001"

func chinaBond(base string) publisher {
	p := publisher{id: curvev1.Publisher_PUBLISHER_CHINABOND, name: "chinabond", watched: series.CurveKey(currency.CNY)}
	p.requests = daily(func(day calendar.Date) request {
		return request{
			name: "chinabond-" + day.String() + ".json", read: curveOf(currency.CNY, marketfile.ChinaBondJSON), mayBeEmpty: true,
			base: base, path: "/cbweb-mn/yc/searchYc",
			form: url.Values{
				"xyzSelect": {"txy"}, "workTimes": {day.String()}, "dxbj": {"0"}, "qxll": {"1"}, "yqqxN": {"N"}, "yqqxK": {"K"},
				"ycDefIds": {chinaGovernmentCurve}, "wrjxCBFlag": {"0"}, "locale": {"zh_CN"},
			},
		}
	})
	return p
}

// treasury asks for the XML, whose values are named and so cannot shift, and by year, which is never paged.
func treasury(base string) publisher {
	p := publisher{id: curvev1.Publisher_PUBLISHER_TREASURY, name: "treasury", watched: series.CurveKey(currency.USD)}
	p.requests = func(first, last calendar.Date) []request {
		var requests []request
		for year := first.Year(); year <= last.Year(); year++ {
			requests = append(requests, request{
				name: fmt.Sprintf("treasury-%d.xml", year), read: curveOf(currency.USD, marketfile.TreasuryXML), mayBeEmpty: year == last.Year(),
				base: base,
				path: fmt.Sprintf("/resource-center/data-chart-center/interest-rates/pages/xml?data=daily_treasury_yield_curve&field_tdr_date_value=%d", year),
			})
		}
		return requests
	}
	return p
}

func bankOfRussia(base string) publisher {
	p := publisher{id: curvev1.Publisher_PUBLISHER_BANK_OF_RUSSIA, name: "cbr", watched: series.ExchangeKey(currency.USD)}
	p.requests = daily(func(day calendar.Date) request {
		return request{
			name: "cbr-" + day.String() + ".xml", read: marketfile.ExchangeRates,
			base: base, path: "/scripts/XML_daily.asp?date_req=" + day.Time().Format("02/01/2006"),
		}
	})
	return p
}
