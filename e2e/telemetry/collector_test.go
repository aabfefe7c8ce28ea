// Package telemetry tests the traces, metrics and logs of the four roles as separate processes.
package telemetry

import (
	"context"
	"encoding/hex"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	collectorv1 "go.opentelemetry.io/proto/otlp/collector/trace/v1"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"
)

// span is what the tests need of an exported span. IDs are in hexadecimal.
type span struct{ service, name, trace, id, parent string }

// collector receives OTLP over both gRPC and HTTP.
type collector struct {
	collectorv1.UnimplementedTraceServiceServer
	// overGRPC and overHTTP are the variables that point a process at it.
	overGRPC, overHTTP []string

	mutex sync.Mutex
	spans []span
	// text is everything that arrived.
	text []byte
}

func serveGRPC(t *testing.T, register func(*grpc.Server)) (address string) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	server := grpc.NewServer()
	register(server)
	go server.Serve(listener) //nolint:errcheck // It ends by being stopped.
	t.Cleanup(server.Stop)
	return listener.Addr().String()
}

func startCollector(t *testing.T) *collector {
	t.Helper()
	c := &collector{}
	address := serveGRPC(t, func(server *grpc.Server) { collectorv1.RegisterTraceServiceServer(server, c) })
	web := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		var request collectorv1.ExportTraceServiceRequest
		body, err := io.ReadAll(r.Body)
		if err == nil {
			err = proto.Unmarshal(body, &request)
		}
		if err == nil {
			_, err = c.Export(r.Context(), &request)
		}
		if err != nil {
			t.Error(err)
		}
	}))
	t.Cleanup(web.Close)
	c.overGRPC = []string{"OTEL_EXPORTER_OTLP_ENDPOINT=http://" + address, "OTEL_EXPORTER_OTLP_PROTOCOL=grpc"}
	c.overHTTP = []string{"OTEL_EXPORTER_OTLP_ENDPOINT=" + web.URL}
	return c
}

func (c *collector) Export(_ context.Context, request *collectorv1.ExportTraceServiceRequest) (*collectorv1.ExportTraceServiceResponse, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, process := range request.GetResourceSpans() {
		var service string
		for _, attribute := range process.GetResource().GetAttributes() {
			if attribute.GetKey() == "service.name" {
				service = attribute.GetValue().GetStringValue()
			}
		}
		for _, scope := range process.GetScopeSpans() {
			for _, s := range scope.GetSpans() {
				c.spans = append(c.spans, span{service, s.GetName(), hex.EncodeToString(s.GetTraceId()), hex.EncodeToString(s.GetSpanId()), hex.EncodeToString(s.GetParentSpanId())})
			}
		}
	}
	var err error
	c.text, err = proto.MarshalOptions{}.MarshalAppend(c.text, request)
	return &collectorv1.ExportTraceServiceResponse{}, err
}

// ancestries returns, for each span of a trace, the spans that lead to it, as "service name > service name".
func (c *collector) ancestries(trace string) (lines []string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	byID := map[string]span{}
	for _, s := range c.spans {
		if s.trace == trace {
			byID[s.id] = s
		}
	}
	for _, s := range byID {
		line := s.service + " " + s.name
		for parent, ok := byID[s.parent]; ok; parent, ok = byID[parent.parent] {
			line = parent.service + " " + parent.name + " > " + line
		}
		lines = append(lines, line)
	}
	return lines
}
