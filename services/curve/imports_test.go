package curve_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/codes"

	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/internal/database"
	"github.com/npfval/npfval/services/internal/database/databasetest"
)

// counts writes each file's values as added/revised/unchanged.
func counts(reply *curvev1.ImportMarketDataResponse) string {
	var all []string
	for _, r := range reply.GetImports() {
		all = append(all, fmt.Sprintf("%d/%d/%d", r.GetAdded(), r.GetRevised(), r.GetUnchanged()))
	}
	return strings.TrimSpace(strings.Join(all, " ") + " " + reasons(reply.GetWarnings()))
}

func (r replica) expect(want string, files ...*curvev1.CurveFile) {
	r.t.Helper()
	if got := counts(r.store(files...)); got != want {
		r.t.Errorf("the import gave %q, want %q", got, want)
	}
}

func (r replica) imports() []*curvev1.MarketImport {
	r.t.Helper()
	return must(r.ListMarketImports(r.t.Context(), &curvev1.ListMarketImportsRequest{}))(r.t).GetImports()
}

func TestAChangedValueBecomesARevision(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r, original := start(t, location), curveFile("RUB", "a.csv", steady(date, 12, 10, 14))
		r.expect("24/0/0", original)
		r.expect("0/0/24", original)
		r.expect("0/1/1 VALUES_REVISED", curveFile("RUB", "b.csv", steady(date, 1, 9.5, 14)))
		if got, restarted := r.spot("RUB", nil), start(t, location).spot("RUB", nil); got != 0.095 || restarted != got || len(r.imports()) != 2 {
			t.Errorf("got %v, %v after a restart, and %d imports", got, restarted, len(r.imports()))
		}
		var got []string
		for _, q := range must(r.ListQuotes(t.Context(), &curvev1.ListQuotesRequest{Currency: "RUB", StartDate: date, ShowReplaced: true}))(t).GetQuotes() {
			revision := q.GetRevision()
			got = append(got, fmt.Sprint(q.GetYears(), q.GetRate(), revision.GetNumber(), revision.GetReplaced(), " ", revision.GetSource().GetName()))
		}
		if want := "1 0.1 1 true a.csv|1 0.095 2 false b.csv|10 0.14 1 false a.csv"; strings.Join(got, "|") != want {
			t.Errorf("got %q, want %q", got, want)
		}
		r.expect("0/1/23 VALUES_REVISED", original)
	})
}

func TestAnImportOfFilesThatDisagreeCanBeRepeated(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r := start(t, location)
		files := []*curvev1.CurveFile{curveFile("RUB", "a.csv", steady(date, 12, 10, 14)), curveFile("RUB", "b.csv", steady(date, 1, 9.5, 14))}
		r.expect("23/0/1 1/0/1 FILES_DISAGREE", files...)
		r.expect("0/0/24 0/0/2 FILES_DISAGREE", files...)
		if got := r.spot("RUB", nil); got != 0.095 {
			t.Errorf("got %v, want the later file's value", got)
		}
	})
}

func TestAnImportIsWholeOrNothing(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r, good := start(t, location), curveFile("RUB", "a.csv", steady(date, 12, 10, 14))
		try := func(request *curvev1.ImportMarketDataRequest) error {
			return second(r.ImportMarketData(t.Context(), request))
		}
		refused(t, try(&curvev1.ImportMarketDataRequest{CurveFiles: []*curvev1.CurveFile{good, curveFile("USD", "b", "<html>")}}), codes.InvalidArgument, "ERROR_PAGE")
		if err := try(&curvev1.ImportMarketDataRequest{CurveFiles: []*curvev1.CurveFile{good}, ValidateOnly: true}); err != nil {
			t.Error(err)
		}

		// The database itself fails on the second file, after the first has been written.
		db := databasetest.Open(t, location)
		trap := "CREATE TRIGGER trap BEFORE INSERT ON curve_values WHEN NEW.currency = 'USD' BEGIN SELECT raise(ABORT, 'disk full'); END"
		if db.Dialect == database.Postgres {
			trap = "ALTER TABLE curve_values ADD CHECK (currency <> 'USD')"
		}
		must(db.SQL.ExecContext(t.Context(), trap))(t)
		refused(t, try(&curvev1.ImportMarketDataRequest{CurveFiles: []*curvev1.CurveFile{good, curveFile("USD", "b.csv", steady(date, 1, 4, 5))}}), codes.Unavailable, "")

		if refused(t, second(r.query("RUB", nil)), codes.FailedPrecondition, "MISSING_CURVE"); len(r.imports()) > 0 {
			t.Errorf("got the imports %v", r.imports())
		}
	})
}

func TestReplicasSeeEachOthersImportsAtOnce(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		replicas := []replica{start(t, location), start(t, location), start(t, location)}
		var together errgroup.Group
		for _, r := range replicas {
			together.Go(func() error {
				request := &curvev1.ImportMarketDataRequest{CurveFiles: []*curvev1.CurveFile{curveFile("RUB", "a.csv", steady(date, 12, 10, 14))}}
				return second(r.ImportMarketData(t.Context(), request))
			})
		}
		if err := together.Wait(); err != nil || len(replicas[0].imports()) != 1 {
			t.Fatalf("three equal imports at once gave %v and %v", err, replicas[0].imports())
		}
		for round := range 6 {
			replicas[round%3].store(curveFile("RUB", "b.csv", steady(date, 1, float64(11+round), 14)))
			for i, r := range replicas {
				if got, want := r.spot("RUB", nil), float64(11+round)/100; got != want {
					t.Errorf("round %d: replica %d got %v, want %v", round, i, got, want)
				}
			}
		}
	})
}

// iss returns a made-up reply of MOEX whose curve is flat at e^(level/10000) − 1.
func iss(time string, level int) *curvev1.CurveFile {
	return curveFile("RUB", time+".json", fmt.Sprintf(`{"params": {
		"columns": ["tradedate", "tradetime", "B1", "B2", "B3", "T1", "G1", "G2", "G3", "G4", "G5", "G6", "G7", "G8", "G9"],
		"data": [[%q, %q, %d, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]]}}`, date, time, level))
}

func TestTheCloseReplacesAProvisionalCurveAndNeverTheReverse(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r := start(t, location)
		r.store(curveFile("RUB", "a.csv", steady("2024-12-19", 12, 10, 10)))
		for _, step := range []struct {
			file        *curvev1.CurveFile
			spot        float64
			provisional bool
		}{
			{iss("13:00:00", 1000), 0.1052, true},
			{iss("15:00:00", 1100), 0.1163, true},
			{iss("14:00:00", 900), 0.1163, true},
			{iss("18:39:59", 1100), 0.1163, false},
			{iss("16:00:00", 900), 0.1163, false},
		} {
			r.store(step.file)
			reply := must(r.query("RUB", nil))(t)
			if reply.GetRates()[0].GetSpot() != step.spot || strings.Contains(reasons(reply.GetWarnings()), "PROVISIONAL_QUOTE") != step.provisional {
				t.Errorf("after %s: got %v", step.file.GetFile().GetName(), reply)
			}
		}
	})
}

func TestYieldsToMaturityNeedLeaveTwiceAndNeverMixWithSpotRates(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		r := start(t, location)
		request := &curvev1.ImportMarketDataRequest{CurveFiles: []*curvev1.CurveFile{
			curveFile("CNY", "history.csv", strings.Replace(steady(date, 12, 1.4, 2.4), "date,1,10", "日期,1年,10年", 1)),
		}}
		refused(t, second(r.ImportMarketData(t.Context(), request)), codes.InvalidArgument, "YIELDS_TO_MATURITY")
		request.AllowYieldsToMaturity = true
		must(r.ImportMarketData(t.Context(), request))(t)
		refused(t, second(r.query("CNY", nil)), codes.FailedPrecondition, "YIELDS_TO_MATURITY")

		allowed := &curvev1.MarketInputs{Options: &curvev1.MarketOptions{AllowYieldsToMaturity: true}}
		r.store(curveFile("CNY", "spot.csv", steady(date, 5, 1.5, 2.5)))
		if reply := must(r.query("CNY", allowed))(t); reply.GetRates()[0].GetAverage() != 0.014 || reasons(reply.GetWarnings()) != "YIELDS_TO_MATURITY" {
			t.Errorf("with five days of spot rates: got %v", reply)
		}
		r.store(curveFile("CNY", "spot.csv", steady(date, 12, 1.5, 2.5)))
		if reply := must(r.query("CNY", allowed))(t); reply.GetRates()[0].GetAverage() != 0.015 || len(reply.GetWarnings()) > 0 {
			t.Errorf("with twelve: got %v", reply)
		}
	})
}

func TestADoubtAboutAFileStaysWithItsRates(t *testing.T) {
	databasetest.Each(t, func(t *testing.T, location string) {
		must(start(t, location).ImportMarketData(t.Context(), &curvev1.ImportMarketDataRequest{
			CurveFiles: []*curvev1.CurveFile{curveFile("RUB", "low.csv", steady(date, 12, 0.1, 0.2))}, AllowImplausible: true,
		}))(t)
		if got := reasons(must(start(t, location).query("RUB", nil))(t).GetWarnings()); got != "IMPLAUSIBLE_CURVE" {
			t.Errorf("got %q", got)
		}
	})
}
