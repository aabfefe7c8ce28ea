package telemetry

import (
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// cluster is the four roles, each a process that logs all it can and sends its spans to one collector.
type cluster struct {
	collector *collector
	gateway   *harness.Server
	servers   []*harness.Server
}

func startCluster(t *testing.T) *cluster {
	t.Helper()
	c := &cluster{collector: startCollector(t)}
	serve := func(env []string, args ...string) *harness.Server {
		s := harness.Command{Args: append([]string{"serve", "--log-level", "debug", "--data-dir", t.TempDir()}, args...), Env: env}.Start(t)
		c.servers = append(c.servers, s)
		return s
	}
	curve, projection := serve(c.collector.overGRPC, "curve"), serve(c.collector.overHTTP, "projection")
	aggregation := serve(c.collector.overGRPC, "aggregation", "--curve-addr", curve.GRPCAddr, "--projection-addr", projection.GRPCAddr)
	c.gateway = serve(c.collector.overHTTP, "gateway", "--curve-addr", curve.GRPCAddr, "--aggregation-addr", aggregation.GRPCAddr)
	c.gateway.ImportExampleCurve()
	return c
}

func (c *cluster) metrics() (text string) {
	for _, s := range c.servers {
		text += s.Get("/metrics").Body
	}
	return text
}

// stop ends the servers, which sends their last spans, and returns their logs.
func (c *cluster) stop(t *testing.T) (logs string) {
	t.Helper()
	for _, s := range slices.Backward(c.servers) {
		if status := s.Stop(); status != 0 {
			t.Errorf("a server ended with status %d", status)
		}
		logs += s.Log()
	}
	return logs
}

func exampleRegister(t *testing.T) []byte {
	t.Helper()
	return harness.Read(t, harness.Root(t, harness.ExampleContracts))
}

func TestOneTraceLeadsFromRESTThroughTheJobsToTheCurveServiceAndTheWorkers(t *testing.T) {
	t.Parallel()
	const trace = "4bf92f3577b34da6a3ce929d0e0e4736"
	c := startCluster(t)
	if got := c.gateway.ValueStored(exampleRegister(t), "traceparent: 00-"+trace+"-00f067aa0ba902b7-01"); got.GetTotal() == "" {
		t.Fatal(got)
	}
	logs := c.stop(t)

	ancestries := c.collector.ancestries(trace)
	const toJob = `^npfval-gateway POST /v1/valuations > npfval-gateway \S+/CreateValuation > npfval-aggregation \S+/CreateValuation > npfval-aggregation job .*`
	for _, want := range []string{toJob + `> npfval-curve \S+/CreateSnapshot$`, toJob + `> npfval-projection \S+/Project$`} {
		if !slices.ContainsFunc(ancestries, regexp.MustCompile(want).MatchString) {
			t.Errorf("nothing like %s in\n%s", want, strings.Join(ancestries, "\n"))
		}
	}
	for line := range strings.Lines(logs) {
		var entry struct{ Time, Level, Msg string }
		if err := json.Unmarshal([]byte(line), &entry); err != nil || entry.Time == "" || entry.Level == "ERROR" {
			t.Errorf("a sound run logged %s", line)
		}
	}
	for _, s := range c.servers[1:] {
		if !strings.Contains(s.Log(), `"trace_id":"`+trace) {
			t.Errorf("no line of this log has the trace:\n%s", s.Log())
		}
	}
}

func TestNoPersonalDataReachesTracesMetricsOrLogs(t *testing.T) {
	t.Parallel()
	const (
		contract, person, snils = "MARKED-CONTRACT", "MARKED-PERSON", "112-233-445 95"
		birth, balance          = "1971-11-02", "612480.15"
	)
	header := "contract_id,person_id,snils,scheme,stage,sex,birth_date,start_date,balance\n"
	row := fmt.Sprintf("%s,%s,%s,mandatory,accumulation,male,%s,2009-03-30,%s\n", contract, person, snils, birth, balance)
	c := startCluster(t)
	s := c.gateway
	// answers holds what the callers got, which shows that the data did pass through the services.
	var answers string
	ask := func(want int, got harness.Response) {
		t.Helper()
		if answers += got.Body; got.Status != want {
			t.Errorf("got %d %s, want %d", got.Status, got.Body, want)
		}
	}
	oneShot := func(register string) string {
		return harness.JSON(t, &aggregationv1.ValueRequest{Spec: harness.ExampleSpec(t), Chunks: harness.Register(person+".csv", []byte(register)), ContractValues: true})
	}

	name := "/v1/" + s.ValueStored([]byte(header+row)).GetName()
	ask(http.StatusOK, s.Post("/v1/fund:value", oneShot(header+row)))
	ask(http.StatusOK, s.Get(name+"/contracts.csv"))
	ask(http.StatusOK, s.Post(name+":explain", `{"contract_id": "`+contract+`"}`))
	ask(http.StatusNotFound, s.Post(name+":explain", `{"contract_id": "`+contract+`-2"}`))
	ask(http.StatusBadRequest, s.Post(name+":explain", `{"`+contract+`": 1}`))
	ask(http.StatusBadRequest, s.Get(name+"?"+contract+"="+person))
	ask(http.StatusBadRequest, s.Post("/v1/fund:value", `{"chunks": [{"role": "`+person+`"}]}`))
	ask(http.StatusBadRequest, s.Post("/v1/fund:valueFlows", `{"flows": [{"amount": `+balance+`}]}`))
	ask(http.StatusNotFound, s.Get(name+"/contracts/"+contract))
	answers += s.Get("/v1/valuations/"+contract).Body + s.Get(name+"/"+contract).Body + s.Get("/v1/curves/"+contract).Body + s.Get("/"+contract).Body
	for _, bad := range []string{
		row + row,
		strings.Replace(row, "male", snils, 1),
		strings.Replace(row, balance, "-"+balance, 1),
		strings.Replace(row, "2009-03-30", "1960-01-01", 1),
		strings.Replace(row, "mandatory", person, 1),
	} {
		failed := s.ValueStored([]byte(header + bad))
		if failed.GetState() != aggregationv1.Valuation_STATE_FAILED {
			t.Errorf("%s: got %v", bad, failed)
		}
		answers += failed.String() + s.Post("/v1/fund:value", oneShot(header+bad)).Body
	}

	metrics := c.metrics()
	logs := c.stop(t)
	for _, secret := range []string{contract, person, snils, birth, balance} {
		if !strings.Contains(answers, secret) {
			t.Errorf("no answer holds %s, so its absence elsewhere shows nothing", secret)
		}
		for place, text := range map[string]string{"metrics": metrics, "logs": logs, "traces": string(c.collector.text)} {
			if at := strings.Index(text, secret); at >= 0 {
				t.Errorf("the %s hold %s: %q", place, secret, text[max(0, at-300):at+len(secret)])
			} else if !strings.Contains(text, "ExplainContract") {
				t.Errorf("the %s did not see the calls", place)
			}
		}
	}
}
