package harness

import (
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/proto"
)

// Dial returns a gRPC connection that is closed when the test ends. It is unencrypted unless an option says otherwise.
func (s *Server) Dial(options ...grpc.DialOption) *grpc.ClientConn {
	s.tb.Helper()
	conn, err := grpc.NewClient("passthrough:///"+s.GRPCAddr, append([]grpc.DialOption{
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(64 << 20)),
	}, options...)...)
	if err != nil {
		s.tb.Fatal(err)
	}
	s.tb.Cleanup(func() { conn.Close() })
	return conn
}

// Response is an HTTP response, read whole.
type Response struct {
	Status int
	Header http.Header
	Body   string
}

// Decode reads the body of a successful response.
func (r Response) Decode(tb testing.TB, into proto.Message) {
	tb.Helper()
	if r.Status != http.StatusOK {
		tb.Fatalf("status %d: %s", r.Status, r.Body)
	}
	Result{Stdout: r.Body}.Decode(tb, into)
}

// Get requests a path, which may have a query. Headers are written as "Name: value".
func (s *Server) Get(path string, headers ...string) Response {
	s.tb.Helper()
	return s.Do(http.MethodGet, path, nil, headers...)
}

// Post sends a body to a path.
func (s *Server) Post(path, body string, headers ...string) Response {
	s.tb.Helper()
	return s.Do(http.MethodPost, path, strings.NewReader(body), headers...)
}

// Do makes any request.
func (s *Server) Do(method, path string, body io.Reader, headers ...string) Response {
	s.tb.Helper()
	return Do(s.tb, s.Client, method, s.URL+path, body, headers...)
}

// Do makes a request with a client of the test's own, as TLS and cookies need.
func Do(tb testing.TB, client *http.Client, method, url string, body io.Reader, headers ...string) Response {
	tb.Helper()
	request, err := http.NewRequestWithContext(tb.Context(), method, url, body)
	if err != nil {
		tb.Fatal(err)
	}
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Add(name, value)
	}
	if host := request.Header.Get("Host"); host != "" {
		request.Host = host
	}
	response, err := client.Do(request)
	if err != nil {
		tb.Fatal(err)
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		tb.Fatalf("%s %s: %v", method, url, err)
	}
	return Response{response.StatusCode, response.Header, string(text)}
}

// Metric returns the sum of a Prometheus metric's series, or of those that have all the given labels, written as `state="failed"`.
func (s *Server) Metric(name string, labels ...string) (sum float64) {
	s.tb.Helper()
series:
	for line := range strings.Lines(s.Get("/metrics").Body) {
		if !strings.HasPrefix(line, name+" ") && !strings.HasPrefix(line, name+"{") {
			continue
		}
		for _, label := range labels {
			if !strings.Contains(line, label) {
				continue series
			}
		}
		value, err := strconv.ParseFloat(strings.TrimSpace(line[strings.LastIndexByte(line, ' '):]), 64)
		if err != nil {
			s.tb.Fatal(err)
		}
		sum += value
	}
	return sum
}
