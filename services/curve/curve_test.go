package curve_test

import (
	"fmt"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/client"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/curve"
	"github.com/npfval/npfval/services/internal/server"
	"github.com/npfval/npfval/services/internal/testfiles"
)

const date = "2024-12-20"

// replica is one running curve service.
type replica struct {
	curvev1.CurveServiceClient

	t *testing.T
}

func start(t *testing.T, database string) replica {
	t.Helper()
	service, err := curve.New(t.Context(), curve.Config{Database: database})
	if err != nil {
		t.Fatal(err)
	}
	conn, stop := server.InProcess(service.Register)
	t.Cleanup(func() {
		stop()
		if err := service.Close(); err != nil {
			t.Error(err)
		}
	})
	return replica{curvev1.NewCurveServiceClient(conn), t}
}

// must returns a call's reply, for a call that has to succeed: must(r.GetCurve(…))(t).
func must[T any](reply T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return reply
	}
}

func file(name, content string) *commonv1.File {
	return &commonv1.File{Name: name, Content: []byte(content)}
}

func curveFile(code, name, content string) *curvev1.CurveFile {
	return &curvev1.CurveFile{Currency: code, File: file(name, content)}
}

func publishedFile(tb testing.TB, code, name string) *curvev1.CurveFile {
	tb.Helper()
	return curveFile(code, name, string(testfiles.Read(tb, testfiles.Shared(tb, "market", name))))
}

// steady returns a plain curve with the same percentages at 1 and 10 years on each of some days up to a last one.
func steady(last string, days int, short, long float64) string {
	text := "date,1,10\n"
	for i := range days {
		text += fmt.Sprintf("%s,%v,%v\n", calendar.MustParse(last).AddDays(-i), short, long)
	}
	return text
}

func (r replica) store(files ...*curvev1.CurveFile) *curvev1.ImportMarketDataResponse {
	r.t.Helper()
	return must(r.ImportMarketData(r.t.Context(), &curvev1.ImportMarketDataRequest{CurveFiles: files}))(r.t)
}

// query asks for the one-year rate.
func (r replica) query(code string, market *curvev1.MarketInputs) (*curvev1.QueryRatesResponse, error) {
	return r.QueryRates(r.t.Context(), &curvev1.QueryRatesRequest{Currency: code, Date: date, Months: []int32{12}, Market: market})
}

func (r replica) spot(code string, market *curvev1.MarketInputs) float64 {
	r.t.Helper()
	return must(r.query(code, market))(r.t).GetRates()[0].GetSpot()
}

func given(files ...*curvev1.CurveFile) *curvev1.MarketInputs {
	return &curvev1.MarketInputs{CurveFiles: files}
}

func reasons(warnings []*commonv1.Warning) string {
	var all []string
	for _, w := range warnings {
		all = append(all, w.GetReason())
	}
	return strings.Join(all, " ")
}

// refused checks an error's code and the reasons of its problems.
func refused(t *testing.T, err error, code codes.Code, want string) {
	t.Helper()
	var got []string
	for _, problem := range client.Problems(err) {
		got = append(got, problem.GetReason())
	}
	if status.Code(err) != code || strings.Join(got, " ") != want {
		t.Errorf("got %v with the reasons %v, want %s %s", err, got, code, want)
	}
}

func second[T any](_ T, err error) error { return err }
