// Package curves_test uses the curve service as other teams do: through the commands, REST and the Go client.
package curves_test

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/npfval/npfval/e2e/internal/harness"
	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/client"
	"github.com/npfval/npfval/pkg/currency"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
)

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	harness.Write(t, path, []byte(content))
	return path
}

func TestAFileAServerAndRESTGiveTheSameJSON(t *testing.T) {
	server := harness.Serve(t, "--data-dir", t.TempDir())
	server.ImportExampleCurve()
	rate := []string{"rate", "--date", harness.ExampleDate, "--currency", "RUB", "--months", "0,12,360", "--format", "json"}
	fromFile := harness.MustRun(t, append(rate, "--curve", "RUB="+harness.ExampleCurve)...).Stdout
	if fromServer := harness.MustRun(t, append(rate, "--server", server.GRPCAddr)...).Stdout; fromServer != fromFile {
		t.Errorf("the server gives\n%s\nand the file\n%s", fromServer, fromFile)
	}
	overREST := server.Get("/v1/curves/RUB/rates?date=" + harness.ExampleDate + "&months=0&months=12&months=360").Body
	var want, got map[string]any
	if json.Unmarshal([]byte(fromFile), &want) != nil || json.Unmarshal([]byte(overREST), &got) != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("REST gives\n%s\nand the command\n%s", overREST, fromFile)
	}
	contains(t, fromFile, `"months": 0`, `"spot": 0.0725`, `"discount_factor": 1,`, `"average":`)

	if stale := server.Get("/v1/curves/RUB/rates?date=2023-02-01&months=12"); stale.Status != http.StatusBadRequest {
		t.Errorf("a stale curve gives %d", stale.Status)
	} else {
		contains(t, stale.Body, "STALE_CURVE", "from 2022-12-31 to 2023-02-01")
	}
	contains(t, server.Get("/v1/curves/RUB/rates?date=2023-02-01&months=12&market.options.allow_stale=true").Body, "discount_factor", "STALE_CURVE")

	age := time.Since(calendar.MustParse("2022-12-30").Time())
	if got := server.Metric("npfval_curve_age_seconds", `currency="RUB"`); math.Abs(got-age.Seconds()) > time.Hour.Seconds() {
		t.Errorf("the curve's age is %v s, want %v", got, age.Seconds())
	}
}

func TestAnAuditorsWalkThroughAFolder(t *testing.T) {
	dir := t.TempDir()
	run := func(args ...string) harness.Result { return harness.MustRun(t, append(args, "--data-dir", dir)...) }
	rates := write(t, "fx.csv", "date,currency,rate\n2022-12-31,USD,70.5\n")
	contains(t, run("curve", "import", "--currency", "RUB", harness.ExampleCurve, "--fx", rates).Stdout, "curve.csv", "plain-fx")
	var pinned curvev1.Snapshot
	run("curve", "snapshot", "--date", harness.ExampleDate, "--format", "json").Decode(t, &pinned)

	correction := write(t, "correction.csv", "date,1\n2022-12-30,7.15\n")
	contains(t, run("curve", "import", "--currency", "RUB", correction).Stderr, "warning: correction.csv revises")
	contains(t, run("rate", "--date", harness.ExampleDate, "--months", "12").Stdout, "7.1500 %", "correction.csv")
	contains(t, run("rate", "--snapshot", pinned.GetHash(), "--months", "11-12").Stdout, "7.2500 %")
	contains(t, run("rate", "--snapshot", pinned.GetHash(), "--forward", "12").Stdout, "8.65")
	contains(t, run("curve", "show", "--date", harness.ExampleDate).Stdout, "7.1500 %  2022-12-30")
	contains(t, run("curve", "quotes", "--from", "2022-12-30", "--revisions").Stdout, "1, replaced", "correction.csv")
	contains(t, run("curve", "quotes", "--currency", "USD", "--exchange-rates").Stdout, "70.5")
	contains(t, run("curve", "list", "--gaps", "--to", "2023-01-31").Stdout, "spot rates", "exchange rate", "2022-12-31  2023-01-31")
	contains(t, run("curve", "list", "--imports").Stdout, "correction.csv", "fx.csv")
	contains(t, run("curve", "list", "--snapshots").Stdout, pinned.GetName())

	refusal := harness.Run(t, "curve", "import", "--currency", "RUB", write(t, "fractions.csv", "date,1\n2022-12-30,0.0725\n"), "--data-dir", dir)
	if contains(t, refusal.Stderr, "fractions.csv", "look like fractions"); refusal.ExitCode != 2 {
		t.Errorf("the exit status is %d", refusal.ExitCode)
	}
	contains(t, harness.Run(t, "curve", "list").Stderr, "no database")
}

func TestTheGoClientAndItsExample(t *testing.T) {
	server := harness.Serve(t, "curve", "--data-dir", t.TempDir())
	server.ImportExampleCurve()
	npfval, err := client.New(server.GRPCAddr, client.Config{Plaintext: true})
	if err != nil {
		t.Fatal(err)
	}
	defer npfval.Close()
	date := calendar.MustParse(harness.ExampleDate)
	snapshot, err := npfval.Snapshot(t.Context(), date)
	if err != nil {
		t.Fatal(err)
	}
	harness.MustRun(t, "curve", "import", "--server", server.GRPCAddr, "--currency", "RUB", write(t, "c.csv", "date,1\n2022-12-30,7.15\n"))
	for want, c := range map[float64]*client.Client{0.0715: npfval, 0.0725: npfval.Pin(snapshot.GetName())} {
		if reply, err := c.RatesOn(t.Context(), currency.RUB, date, date.AddMonths(12)); err != nil || reply.GetRates()[0].GetSpot() != want {
			t.Errorf("got %v, %v, want a spot of %v", reply, err, want)
		}
	}
	if _, err := npfval.ExchangeRate(t.Context(), currency.USD, date); len(client.Problems(err)) != 1 || client.Problems(err)[0].GetReason() != "MISSING_EXCHANGE_RATE" {
		t.Errorf("got %v", err)
	}
	example := harness.Command{Program: "go", Args: []string{"run", "./examples/client", "-server", server.GRPCAddr}}.MustRun(t)
	contains(t, example.Stdout, "1,000,000 in 12 months is worth 933271.12 at 7.1500 %")
}

func TestSyncIsOffUnlessSwitchedOn(t *testing.T) {
	var requests atomic.Int32
	var down atomic.Bool
	bank := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if requests.Add(1); down.Load() {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		fmt.Fprintf(w, `<ValCurs Date=%q><Valute><CharCode>USD</CharCode><Nominal>1</Nominal><Value>90,5</Value></Valute></ValCurs>`, r.FormValue("date_req"))
	}))
	defer bank.Close()
	server := harness.Serve(t, "curve", "--data-dir", t.TempDir(), "--sync-pause", "0",
		"--sync-cbr-url", bank.URL, "--sync-moex-url=", "--sync-chinabond-url=", "--sync-treasury-url=")
	sync := func() harness.Result { return harness.Run(t, "curve", "sync", "--server", server.GRPCAddr) }
	if off := sync(); off.ExitCode != 2 || requests.Load() > 0 {
		t.Errorf("without --sync: %+v after %d requests", off, requests.Load())
	}

	server.Restart("--sync")
	harness.Eventually(t, "the first round", func() bool { return server.Metric("npfval_curve_sync_last_success_seconds", `publisher="cbr"`) > 0 })
	contains(t, sync().Stdout, "cbr        done")
	contains(t, harness.MustRun(t, "curve", "list", "--imports", "--server", server.GRPCAddr).Stdout, "sync  exchange rates")

	down.Store(true)
	if failed := sync(); failed.ExitCode != 1 || server.Metric("npfval_curve_sync_failures_total", `publisher="cbr"`) != 1 {
		t.Errorf("with the publisher down: %+v", failed)
	}
}

func TestReplicasShareOnePostgreSQLDatabase(t *testing.T) {
	database := harness.Postgres(t)
	one, other := harness.Serve(t, "curve", "--database-url", database), harness.Serve(t, "curve", "--database-url", database)
	one.ImportExampleCurve()
	contains(t, harness.MustRun(t, "rate", "--server", other.GRPCAddr, "--date", harness.ExampleDate, "--months", "12").Stdout, "7.2500 %")
}
