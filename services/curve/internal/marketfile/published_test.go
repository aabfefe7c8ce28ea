package marketfile

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/internal/testfiles"
)

func readPublished(t *testing.T, name string, claim Claim) (series.File, error) {
	t.Helper()
	return read(string(testfiles.Read(t, testfiles.Shared(t, "market", name))), claim)
}

func published(t *testing.T, name string, claim Claim) series.Set {
	t.Helper()
	file, err := readPublished(t, name, claim)
	if err != nil {
		t.Fatal(err)
	}
	return file.Set
}

func TestEveryPublishedFileLoadsOrIsRefused(t *testing.T) {
	type outcome struct {
		claim Claim
		// span is the first and last day, or the refusal.
		span string
	}
	outcomes := map[string]outcome{
		"moex/dynamic.csv":                            {rouble, "2014-01-06 2026-03-31"},
		"moex/cbr-zcyc-yields-pandas.csv":             {rouble, "2003-01-04 2026-05-04"},
		"moex/cbr-zcyc-table-excerpt.html":            {rouble, "2026-10-14 2026-10-16"},
		"moex/iss-zcyc-2026-11-23.json":               {rouble, "2026-11-23 2026-11-23"},
		"moex/iss-zcyc-2026-09-28-intraday.json":      {rouble, "2026-09-28 2026-09-28 provisional"},
		"ccdc/spot-plain.csv":                         {yuan, "2022-01-04 2026-08-07"},
		"ccdc/ytm-history-akshare.csv":                {anyYuan, "2006-03-01 2026-01-30"},
		"ccdc/ytm-standard-terms-2016.xlsx":           {anyYuan, "2016-01-04 2016-12-31"},
		"ccdc/ytm-standard-terms-2021-gbk.csv":        {anyYuan, "2021-01-04 2021-04-25"},
		"ust/par-2022-pandas.csv":                     {dollar, "2022-01-03 2022-12-30"},
		"ust/par-2024.csv":                            {dollar, "2024-01-02 2024-12-31"},
		"ust/par-2024.xml":                            {dollar, "2024-01-02 2024-12-31"},
		"ust/par-2025-to-dec19.csv":                   {dollar, "2025-01-02 2025-12-19"},
		"ust/par-2025-to-mar21.xml":                   {dollar, "2025-01-02 2025-03-21"},
		"ust/par-archive-1990-2024.csv":               {dollar, "1990-01-02 2024-12-31"},
		"ust/wrong-bill-rates-2024.csv":               {dollar, "BILL_RATES"},
		"ust/wrong-misaligned-2020-2023.csv":          {dollar, "SHIFTED_COLUMNS"},
		"cbr-fx/daily-2022-03-15.xml":                 {exchange, "2022-03-15 2022-03-15"},
		"cbr-fx/daily-2022-07-23.xml":                 {exchange, "2022-07-23 2022-07-23"},
		"cbr-fx/daily-2026-04-25.xml":                 {exchange, "2026-04-25 2026-04-25"},
		"cbr-fx/dynamic-cny-2026-03.xml":              {exchange, "2026-03-03 2026-03-05"},
		"cbr-fx/dynamic-usd-2026-03.xml":              {exchange, "2026-03-03 2026-03-05"},
		"cbr-fx/dynamic-usd-yearend-2022-excerpt.xml": {exchange, "2022-12-24 2023-01-10"},
		"cbr-fx/dynamic-usd-yearend-2024-excerpt.xml": {exchange, "2024-12-25 2025-01-10"},
		"cbr-fx/dynamic-usd-yearend-2025-excerpt.xml": {exchange, "2025-12-26 2025-12-31"},
		"cbr-fx/error-in-parameters.xml":              {exchange, "ERROR_PAGE"},
	}
	paths, err := filepath.Glob(testfiles.Shared(t, "market", "*", "*"))
	if err != nil || len(paths) != len(outcomes) {
		t.Errorf("%d files have an expected outcome, of %d (%v)", len(outcomes), len(paths), err)
	}
	for name, want := range outcomes {
		file, err := readPublished(t, name, want.claim)
		if err != nil || !strings.Contains(want.span, " ") {
			checkRefusal(t, name, err, want.span)
			continue
		}
		values := file.Set[file.Set.Keys()[0]]
		span := values[0].Date.String() + " " + values.LastDate().String()
		if slices.ContainsFunc(values, func(v series.Value) bool { return v.Provisional }) {
			span += " provisional"
		}
		if span != want.span || file.Origin.Doubt != "" {
			t.Errorf("%s: got %s with the doubt %q, want %s", name, span, file.Origin.Doubt, want.span)
		}
		for _, other := range []Claim{rouble, dollar, yuan, exchange} {
			if _, err := readPublished(t, name, other); err == nil && other != want.claim {
				t.Errorf("%s was taken as %+v", name, other)
			}
		}
	}
}

func TestSourcesAgreeOnTheDaysThatTheyShare(t *testing.T) {
	for _, c := range []struct {
		one, other string
		claim      Claim
		// fewest is a floor on the values compared. On the excepted days the publishers themselves differ.
		fewest   int
		excepted []string
	}{
		{"moex/dynamic.csv", "moex/cbr-zcyc-yields-pandas.csv", rouble, 12 * 3076, []string{"2017-02-14", "2018-11-12"}},
		{"ust/par-2024.csv", "ust/par-2024.xml", dollar, 13 * 250, nil},
		{"ust/par-2024.csv", "ust/par-archive-1990-2024.csv", dollar, 13 * 250, nil},
		{"ust/par-2022-pandas.csv", "ust/par-archive-1990-2024.csv", dollar, 12 * 249, nil},
		{"ust/par-2025-to-mar21.xml", "ust/par-2025-to-dec19.csv", dollar, 13 * 55, nil},
		{"ccdc/ytm-standard-terms-2016.xlsx", "ccdc/ytm-history-akshare.csv", anyYuan, 8 * 240, []string{ // Each by one unit in the last place.
			"2016-05-23", "2016-07-12", "2016-07-13", "2016-07-26", "2016-08-01", "2016-08-19", "2016-09-12", "2016-10-08", "2016-10-17", "2016-10-18", "2016-10-31",
		}},
		{"ccdc/ytm-standard-terms-2021-gbk.csv", "ccdc/ytm-history-akshare.csv", anyYuan, 8 * 70, nil},
	} {
		other, compared := published(t, c.other, c.claim), 0
		var differing []string
		for key, values := range published(t, c.one, c.claim) {
			for _, v := range values {
				if twin, found := other[key].Find(v.Date, v.Years); found {
					if compared++; twin.Rate != v.Rate {
						differing = append(differing, v.Date.String())
					}
				}
			}
		}
		if differing = slices.Compact(differing); compared < c.fewest || !slices.Equal(differing, c.excepted) {
			t.Errorf("%s and %s share %d values and differ on %v", c.one, c.other, compared, differing)
		}
	}
}

func TestTheParametersGiveTheExchangesOwnYields(t *testing.T) {
	values := published(t, "moex/iss-zcyc-2026-11-23.json", rouble)[series.CurveKey("RUB")]
	for i, want := range []float64{0.1335, 0.1361, 0.1387, 0.1412, 0.1502, 0.1567, 0.1647, 0.1686, 0.1708, 0.1723, 0.1731} {
		if values[i].Rate != want {
			t.Errorf("%v years: got %v, want %v", values[i].Years, values[i].Rate, want)
		}
	}
}

func TestTheDollarAtTheEndOf2024IsThatOf29December(t *testing.T) {
	set := published(t, "cbr-fx/dynamic-usd-yearend-2024-excerpt.xml", exchange)
	rate, _, err := set.ExchangeRate("USD", calendar.MustParse("2024-12-31"))
	if err != nil || rate.Roubles != 101.6797 || rate.Date.String() != "2024-12-29" {
		t.Errorf("got %+v, %v", rate, err)
	}
}

func TestTheBanksIdsAreThoseOfItsDailyFile(t *testing.T) {
	daily := string(testfiles.Read(t, testfiles.Shared(t, "market", "cbr-fx", "daily-2026-04-25.xml")))
	for id, code := range cbrCodes {
		_, entry, _ := strings.Cut(daily, `ID="`+id+`"`)
		if _, entry, _ = strings.Cut(entry, "<CharCode>"); !strings.HasPrefix(entry, string(code)) {
			t.Errorf("%s is not %s", id, code)
		}
	}
}
