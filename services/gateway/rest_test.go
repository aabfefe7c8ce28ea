package gateway

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"google.golang.org/grpc"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/internal/server"
)

// echoes answers with what it was sent, so that a test sees what got through.
type echoes struct {
	curvev1.UnimplementedCurveServiceServer
	aggregationv1.UnimplementedAggregationServiceServer
	// valued receives how each call of Value ended: nil for a stream that looked whole.
	valued chan error
}

func (*echoes) QueryRates(_ context.Context, request *curvev1.QueryRatesRequest) (*curvev1.QueryRatesResponse, error) {
	if request.GetDate() == "soon" {
		return nil, fault.Invalid("BAD_DATE", "is no date").Field("date", "soon")
	}
	return &curvev1.QueryRatesResponse{Currency: request.GetCurrency(), Date: fmt.Sprint(request.GetDate(), request.GetMonths())}, nil
}

func (e *echoes) Value(stream aggregationv1.AggregationService_ValueServer) (err error) {
	defer func() { e.valued <- err }()
	for count := int64(1); ; count++ {
		request, err := stream.Recv()
		switch {
		case errors.Is(err, io.EOF):
			return stream.Send(&aggregationv1.ValueResponse{Response: &aggregationv1.ValueResponse_Outcome{}})
		case err != nil:
			return err
		case request.GetAllProblems():
			return fault.Invalid("BAD_ROW", "a row is wrong")
		}
		if err := stream.Send(&aggregationv1.ValueResponse{Response: &aggregationv1.ValueResponse_Progress{Progress: &aggregationv1.Progress{BytesRead: count}}}); err != nil {
			return err
		}
	}
}

func (*echoes) Explain(stream aggregationv1.AggregationService_ExplainServer) error {
	for {
		if _, err := stream.Recv(); errors.Is(err, io.EOF) {
			return stream.SendAndClose(&aggregationv1.Explanation{})
		} else if err != nil {
			return err
		}
	}
}

// start serves REST over a proxy over the echoes, which is the longest way that a call can take.
func start(t *testing.T) (*httptest.Server, *echoes) {
	t.Helper()
	e := &echoes{valued: make(chan error, 8)}
	behind, stopBehind := server.InProcess(func(r grpc.ServiceRegistrar) {
		curvev1.RegisterCurveServiceServer(r, e)
		aggregationv1.RegisterAggregationServiceServer(r, e)
	})
	t.Cleanup(stopBehind)
	conn, stop := server.InProcess(func(r grpc.ServiceRegistrar) {
		(&Proxy{Curve, behind}).Register(r)
		(&Proxy{Aggregation, behind}).Register(r)
		(&Proxy{Role: Projection}).Register(r)
	})
	t.Cleanup(stop)
	return startOver(t, conn), e
}

func startOver(t *testing.T, conn grpc.ClientConnInterface) *httptest.Server {
	t.Helper()
	handler, err := New(t.Context(), Config{Conn: conn, Audit: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	web := httptest.NewServer(handler)
	t.Cleanup(web.Close)
	return web
}

func call(t *testing.T, web *httptest.Server, route string, body io.Reader) (int, string) {
	t.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(t.Context(), method, web.URL+path, body)
	if err != nil {
		t.Fatal(err)
	}
	// As curl -d does.
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := web.Client().Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(text)
}

func TestRequests(t *testing.T) {
	web, _ := start(t)
	const rates = "/v1/curves/RUB/rates"
	for _, c := range []struct {
		route, body string
		status      int
		want        string
	}{
		{"GET " + rates + "?date=2024-12-31&months=12&months=24", "", 200, `"2024-12-31[12 24]"`},
		{"GET " + rates + "?paymentDates=2025-01-31&market.options.allow_stale=true", "", 200, `"curve_currency"`},
		{"POST " + rates + ":query", `{"months": [3]}` + "\r\n", 200, `"[3]"`},
		{"POST " + rates + ":query", "", 200, `"[]"`},
		{"GET " + rates + "?date=soon", "", 400, `"field": "date"`},
		{"GET " + rates + "?month=12", "", 400, "month: is not a query parameter of this route; use date, months"},
		{"GET " + rates + "?market.snap=1", "", 400, "UNKNOWN_PARAMETER"},
		{"GET " + rates + "?currency=USD", "", 400, "currency: is not read from the query"},
		{"GET " + rates + "?months=twelve", "", 400, "twelve"},
		{"GET " + rates + "?months=99999999999", "", 400, "out of range"},
		{"GET " + rates + "?date=a&date=b", "", 400, "too many values"},
		{"GET " + rates + "?date=a;months=1", "", 400, "BAD_URL"},
		{"GET " + rates + "?date=%ff", "", 400, "BAD_URL"},
		{"GET /v1/curves/%ff/rates", "", 400, "BAD_URL"},
		{"GET " + rates, `{"months": [3]}`, 400, "no body with GET"},
		{"POST " + rates + ":query?months=12", `{}`, 400, "months: is not read from the query"},
		{"POST " + rates + ":query", `{"month": [3]}`, 400, `unknown field \"month\"`},
		{"POST " + rates + ":query", `{"months": [3]} {"months": [4]}`, 400, "more than this route takes"},
		{"POST " + rates + ":query", `{}` + strings.Repeat(" ", 1<<16) + "x", 400, "more than this route takes"},
		{"POST " + rates + ":query", `{"months": [3`, 400, "unexpected EOF"},
		{"POST " + rates + ":query", "{\"date\": \"\xff\"}", 400, "invalid UTF-8"},
		{"POST " + rates + ":query", strings.Repeat("[", 1<<16), 400, "BAD_JSON"},
		{"POST /v1/fund:value?spec.date=2024-12-31", `{}`, 400, "UNKNOWN_PARAMETER"},
		{"POST /v1/fund:value", `{"specification": {}}`, 400, "BAD_JSON"},
		{"POST /v1/fund:explain", `{} {"chunk": 1}`, 400, "message 2 of the body"},
		{"GET /v1/valuations/a:watch?names=a", "", 400, "UNKNOWN_PARAMETER"},
		{"POST /v1/contracts:project", `{}`, 501, "--projection-addr"},
		{"POST " + rates, "", 405, "does not take POST"},
		{"GET /v1/nothing", "", 404, "NO_SUCH_ROUTE"},
	} {
		status, text := call(t, web, c.route, strings.NewReader(c.body))
		if status != c.status || !strings.Contains(text, c.want) {
			t.Errorf("%s %.40q: got %d %s, want %d %s", c.route, c.body, status, text, c.status, c.want)
		}
	}
}

type spaces struct{}

func (spaces) Read(p []byte) (int, error) {
	return copy(p, strings.Repeat(" ", min(len(p), 1<<16))), nil
}

func TestAMessageIsBounded(t *testing.T) {
	web, _ := start(t)
	status, text := call(t, web, "POST /v1/curves/RUB/rates:query", io.MultiReader(strings.NewReader(`{"date": "`), io.LimitReader(spaces{}, largestJSON+1<<17)))
	if status != http.StatusTooManyRequests || !strings.Contains(text, "MESSAGE_TOO_LARGE") {
		t.Errorf("got %d %s", status, text)
	}
}

// converse starts a two-way call over HTTP/1.1, and reads the answer to a first message before anything else is sent.
func converse(t *testing.T, web *httptest.Server) (conn *net.TCPConn, send func(string), rest func() string) {
	t.Helper()
	conn, err := net.DialTCP("tcp", nil, web.Listener.Addr().(*net.TCPAddr))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	send = func(chunk string) { fmt.Fprintf(conn, "%x\r\n%s\r\n", len(chunk), chunk) }
	fmt.Fprint(conn, "POST /v1/fund:value HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n")
	send("{}")
	response, err := http.ReadResponse(bufio.NewReader(conn), nil) //nolint:bodyclose // The connection is closed.
	if err != nil {
		t.Fatal(err)
	}
	lines := bufio.NewReader(response.Body)
	if line, err := lines.ReadString('\n'); !strings.Contains(line, `"progress"`) {
		t.Fatalf("got %q, %v", line, err)
	}
	return conn, send, func() string {
		text, _ := io.ReadAll(lines)
		return string(text)
	}
}

func TestTwoWayStream(t *testing.T) {
	web, echoes := start(t)
	_, send, rest := converse(t, web)
	send("{}\n{}")
	send("")
	if text := rest(); strings.Count(text, `"progress"`) != 2 || !strings.Contains(text, `"outcome"`) || <-echoes.valued != nil {
		t.Errorf("got %s", text)
	}
}

func TestABrokenStreamNeverLooksWhole(t *testing.T) {
	for name, c := range map[string]struct {
		next   string
		hangUp bool
		want   string
	}{
		"unknown field":         {`{"chunk": []}`, false, "message 2 of the body"},
		"refused by the server": {`{"all_problems": true}`, false, "BAD_ROW"},
		"cut inside a message":  {`{"chunks": [`, true, `"error"`},
		"cut between messages":  {`{}`, true, `"error"`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			web, echoes := start(t)
			conn, send, rest := converse(t, web)
			send(c.next)
			if c.hangUp {
				if err := conn.CloseWrite(); err != nil {
					t.Fatal(err)
				}
			}
			if text := rest(); !strings.Contains(text, c.want) || strings.Contains(text, `"outcome"`) {
				t.Errorf("got %s, want %s", text, c.want)
			}
			if <-echoes.valued == nil {
				t.Error("the service saw a stream that ended well")
			}
		})
	}
}
