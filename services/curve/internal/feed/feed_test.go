package feed

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/curve/internal/store"
	"github.com/npfval/npfval/services/internal/testfiles"
)

// newFeed returns a feed on an empty history. Its only addresses are those that point sets to a loopback server.
func newFeed(t *testing.T, today string, site http.HandlerFunc, point func(c *Config, url string)) *Feed {
	t.Helper()
	server := httptest.NewServer(site)
	t.Cleanup(server.Close)
	history, err := store.Open(t.Context(), filepath.Join(t.TempDir(), "curve.db"))
	if err != nil {
		t.Fatal(err)
	}
	config := Config{Timeout: time.Minute, Attempts: 3, Backoff: time.Millisecond, LargestReply: 1 << 20}
	point(&config, server.URL)
	f, err := New(config, history)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close(); history.Close() })
	f.setToday(today)
	return f
}

func (f *Feed) setToday(today string) { f.now = calendar.MustParse(today).Time }

func atMOEX(c *Config, url string)      { c.MOEX = url }
func atChinaBond(c *Config, url string) { c.ChinaBond = url }
func atTreasury(c *Config, url string)  { c.Treasury = url + "/" }
func atBank(c *Config, url string)      { c.BankOfRussia = url }

// round syncs the feed's one publisher, from the given day or from where it would.
func (f *Feed) round(t *testing.T, from string) *curvev1.PublisherSync {
	t.Helper()
	var start calendar.Date
	if from != "" {
		start = calendar.MustParse(from)
	}
	outcomes, err := f.Sync(t.Context(), nil, start)
	if err != nil || len(outcomes) != 1 {
		t.Fatalf("got %v, %v", outcomes, err)
	}
	return outcomes[0]
}

func (f *Feed) stored(t *testing.T) series.Set {
	t.Helper()
	view, err := f.store.View(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return view.Set
}

func summary(o *curvev1.PublisherSync) string {
	return strings.TrimSpace(fmt.Sprintf("%d/%d %s %s", o.GetAdded(), o.GetRevised(), o.GetLastDate(), o.GetError()))
}

func (f *Feed) expect(t *testing.T, from, want string) {
	t.Helper()
	if got := summary(f.round(t, from)); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func published(t *testing.T, name string) string {
	t.Helper()
	return string(testfiles.Read(t, testfiles.Shared(t, "market", name)))
}

func say(w http.ResponseWriter, text string) { io.WriteString(w, text) } //nolint:errcheck // The client may have hung up, as some tests intend.

const issColumns = `"tradedate", "tradetime", "B1", "B2", "B3", "T1", "G1", "G2", "G3", "G4", "G5", "G6", "G7", "G8", "G9"`

func issReply(day string) string {
	return `{"params": {"columns": [` + issColumns + `], "data": [["` + day + `", "18:54:59", 1000, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]]}}`
}

const issHoliday = `{"params": {"columns": [` + issColumns + `], "data": []}}`

func TestMOEXStartsFromItsArchiveAndGoesOnByDay(t *testing.T) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	member, _ := archive.Create("dynamic.csv")
	if _, err := io.WriteString(member, published(t, "moex/dynamic.csv")); err != nil || archive.Close() != nil {
		t.Fatal(err)
	}
	intraday := published(t, "moex/iss-zcyc-2026-09-28-intraday.json")
	var replies sync.Map
	replies.Store("2026-09-28", intraday)
	var archives atomic.Int32
	f := newFeed(t, "2026-09-28", func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/iss/downloads/engines/stock/zcyc/dynamic.csv.zip":
			archives.Add(1)
			say(w, packed.String())
		case "/iss/engines/stock/zcyc.json":
			reply, _ := replies.LoadOrStore(r.FormValue("date"), issHoliday)
			say(w, fmt.Sprint(reply))
		}
	}, func(c *Config, url string) { c.MOEX, c.MOEXArchive = url, url })

	f.expect(t, "", fmt.Sprintf("%d/0 2026-09-28", 12*3077))
	provisional := func() bool {
		return slices.ContainsFunc(f.stored(t)[series.CurveKey(currency.RUB)], func(v series.Value) bool { return v.Provisional })
	}
	if !provisional() {
		t.Error("the day in progress is not provisional")
	}
	replies.Store("2026-09-28", strings.ReplaceAll(intraday, "13:00:09", "18:54:59"))
	if f.expect(t, "", "0/12 2026-09-28"); provisional() || archives.Load() != 1 {
		t.Errorf("after the close: provisional is %v, and the archive was fetched %d times", provisional(), archives.Load())
	}
}

func TestTheTreasuryIsReadAcrossTheNewYear(t *testing.T) {
	years := map[string]string{"2024": published(t, "ust/par-2024.xml"), "2025": published(t, "ust/par-2025-to-mar21.xml")}
	var started atomic.Bool
	f := newFeed(t, "2025-01-01", func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/resource-center/data-chart-center/interest-rates/pages/xml" || r.FormValue("data") != "daily_treasury_yield_curve" {
			http.NotFound(w, r)
			return
		}
		feed := years[r.FormValue("field_tdr_date_value")]
		if r.FormValue("field_tdr_date_value") == "2025" && !started.Load() {
			feed = feed[:strings.Index(feed, "<entry>")] + "</feed>"
		}
		say(w, feed)
	}, atTreasury)
	f.expect(t, "", "3250/0 2024-12-31")
	started.Store(true)
	f.setToday("2025-03-21")
	f.expect(t, "", "739/0 2025-03-21")
	f.expect(t, "", "0/0 2025-03-21")
}

func TestTheBankOfRussiaIsReadWithItsNominals(t *testing.T) {
	daily, failure := published(t, "cbr-fx/daily-2022-07-23.xml"), published(t, "cbr-fx/error-in-parameters.xml")
	f := newFeed(t, "2022-07-25", func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/scripts/XML_daily.asp" && slices.Contains([]string{"23/07/2022", "24/07/2022", "25/07/2022"}, r.FormValue("date_req")) {
			say(w, daily)
		} else {
			say(w, failure)
		}
	}, atBank)
	f.expect(t, "2022-07-23", "34/0 2022-07-23")
	if yuan := f.stored(t)[series.ExchangeKey(currency.CNY)]; len(yuan) != 1 || yuan[0].Rate < 8 || yuan[0].Rate > 9 {
		t.Errorf("the yuan is %+v", yuan)
	}
	if got := f.round(t, "2022-07-22").GetError(); !strings.Contains(got, "Error in parameters") {
		t.Errorf("got %q", got)
	}
}

func chinaBondSite(name string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		day, err := calendar.Parse(r.PostFormValue("workTimes"))
		switch {
		case err != nil || r.URL.Path != "/cbweb-mn/yc/searchYc" || r.PostFormValue("qxll") != "1" || r.PostFormValue("ycDefIds") != chinaGovernmentCurve:
			http.NotFound(w, r)
		case day.Time().Weekday() == time.Sunday:
			say(w, "[]")
		default:
			say(w, fmt.Sprintf(`[{"ycDefName": %q, "worktime": %q, "seriesData": [[10, 2.5], null, [1, 1.5]]}]`, name, day))
		}
	}
}

func TestChinaBondGivesACurveFromAnEmptyHistory(t *testing.T) {
	f := newFeed(t, "2024-12-20", chinaBondSite("中债国债收益率曲线(即期)"), atChinaBond)
	f.expect(t, "", "80/0 2024-12-20")
	if c, err := f.stored(t).Curve(currency.CNY, calendar.MustParse("2024-12-20"), curve.Options{}); err != nil || c.Spot(12) != 0.015 {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestSyncNeverTakesYieldsToMaturity(t *testing.T) {
	f := newFeed(t, "2024-12-20", chinaBondSite("中债国债收益率曲线"), atChinaBond)
	if got := f.round(t, "").GetError(); !strings.Contains(got, "yields to maturity") || len(f.stored(t)) > 0 {
		t.Errorf("got %q and %v", got, f.stored(t))
	}
}

func hangUp(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func answer(status int, text string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status); say(w, text) }
}

func TestAFailureIsRetriedIfItMayPassAndStoresNothing(t *testing.T) {
	const today = "2026-11-23"
	var strays atomic.Int32
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { strays.Add(1) }))
	defer elsewhere.Close()
	for name, c := range map[string]struct {
		site  http.HandlerFunc
		tries int32
		says  string
	}{
		"a reset connection": {hangUp, 3, "EOF"},
		"an outage":          {answer(503, ""), 3, "503"},
		"too many requests":  {answer(429, ""), 3, "429"},
		"a protection page":  {answer(200, "<html><title>Just a moment</title></html>"), 3, "Just a moment"},
		"an empty body":      {answer(200, ""), 3, "empty"},
		"half a reply":       {answer(200, issReply(today)[:150]), 3, "cut short"},
		"another format":     {answer(200, "date,1\n2026-11-23,10\n"), 3, "moex-iss was expected"},
		"a lost column":      {answer(200, strings.Replace(issReply(today), `"G7"`, `"X"`, 1)), 3, "G7"},
		"a ban":              {answer(403, ""), 1, "403"},
		"an endless reply":   {answer(200, strings.Repeat(" ", 1<<20+1)), 1, "larger than"},
		"no rows":            {answer(200, issHoliday), 1, "has no values"},
		"a redirect away":    {func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, elsewhere.URL, http.StatusFound) }, 1, "another site"},
	} {
		var tries atomic.Int32
		f := newFeed(t, today, func(w http.ResponseWriter, r *http.Request) { tries.Add(1); c.site(w, r) }, atMOEX)
		if got := f.round(t, today).GetError(); !strings.Contains(got, c.says) || tries.Load() != c.tries || len(f.stored(t))+int(strays.Load()) > 0 {
			t.Errorf("%s: got %q after %d tries, %d series and %d stray requests", name, got, tries.Load(), len(f.stored(t)), strays.Load())
		}
	}
}

func TestASilentPublisherIsGivenUp(t *testing.T) {
	f := newFeed(t, "2026-11-23", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() },
		func(c *Config, url string) { c.MOEX, c.Timeout = url, 20*time.Millisecond })
	if got := f.round(t, "").GetError(); !strings.Contains(got, "deadline exceeded") {
		t.Errorf("got %q", got)
	}
}

func TestARoundOutlastsPassingFailuresAndResumesAfterLastingOnes(t *testing.T) {
	var tries atomic.Int32
	var mended atomic.Bool
	f := newFeed(t, "2026-11-23", func(w http.ResponseWriter, r *http.Request) {
		if day := r.FormValue("date"); tries.Add(1) <= 2 || day == "2026-11-03" && !mended.Load() {
			w.WriteHeader(http.StatusBadGateway)
		} else if day < "2026-11-01" {
			say(w, issHoliday)
		} else {
			say(w, issReply(day))
		}
	}, atMOEX)
	f.expect(t, "2026-11-01", "24/0 2026-11-02 moex-2026-11-03.json: the publisher answered 502 Bad Gateway")
	mended.Store(true)
	f.expect(t, "", fmt.Sprintf("%d/0 2026-11-23", 21*12))
}

func TestANewColumnShiftsNothing(t *testing.T) {
	reply := strings.NewReplacer(`"B1"`, `"NEW", "B1"`, "1000", "7, 1000").Replace(issReply("2026-11-23"))
	f := newFeed(t, "2026-11-23", answer(200, reply), atMOEX)
	if f.expect(t, "2026-11-23", "12/0 2026-11-23"); f.stored(t)[series.CurveKey(currency.RUB)][0].Rate != 0.1052 {
		t.Errorf("got %v", f.stored(t))
	}
}

func TestFrozenDataKeepTheirOwnDateAndFailTheRound(t *testing.T) {
	f := newFeed(t, "2026-11-23", answer(200, issReply("2026-10-01")), atMOEX)
	f.expect(t, "", "12/0 2026-10-01 the publisher answers, but the newest day is still 2026-10-01: its address may be out of date")
}

func TestAFirstPageIsNotTakenForTheWhole(t *testing.T) {
	f := newFeed(t, "2025-03-21", answer(200, `<feed><title>DailyTreasuryYieldCurveRateData</title><link rel="next" href="?page=1"/>
		<entry><content><properties><NEW_DATE>2025-03-20T00:00:00</NEW_DATE><BC_1YEAR>4</BC_1YEAR></properties></content></entry></feed>`), atTreasury)
	f.expect(t, "", "0/0  treasury-2025.xml: the reply is only one page of several")
}

func TestRunRepeatsUntilItIsStopped(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var rounds atomic.Int32
	f := newFeed(t, "2026-11-23", func(w http.ResponseWriter, r *http.Request) {
		if r.FormValue("date") == "2026-11-23" && rounds.Add(1) == 3 {
			stop()
		}
		say(w, issReply(r.FormValue("date")))
	}, func(c *Config, url string) { c.MOEX, c.Interval = url, time.Millisecond })
	if f.Run(ctx); rounds.Load() != 3 || len(f.stored(t)) != 1 {
		t.Errorf("got %d rounds and %d series", rounds.Load(), len(f.stored(t)))
	}
}

func TestBadSettingsAndRequestsAreRefused(t *testing.T) {
	f := newFeed(t, "2026-11-23", hangUp, atMOEX)
	_, off := f.Sync(t.Context(), []curvev1.Publisher{curvev1.Publisher_PUBLISHER_TREASURY}, 0)
	_, longAgo := f.Sync(t.Context(), nil, calendar.MustParse("2020-01-01"))
	config := f.config
	config.MOEX = "iss.example"
	_, noScheme := New(config, f.store)
	_, noLimits := New(Config{}, f.store)
	for i, err := range []error{off, longAgo, noScheme, noLimits} {
		if len(fault.All(err)) != 1 {
			t.Errorf("case %d: got %v", i, err)
		}
	}
}
