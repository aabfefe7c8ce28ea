package security

import (
	"encoding/json"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

type auditEvent struct {
	Subject, Action, Code, Peer string
	Resources                   []string
}

func TestContractsNeedTheirRoleAndTheAuditLogTellsWhoSawThem(t *testing.T) {
	t.Parallel()
	tokens, log := filepath.Join(t.TempDir(), "tokens.yaml"), filepath.Join(t.TempDir(), "audit.log")
	admin, runner := harness.Token(t, tokens, "admin", "administer"), harness.Token(t, tokens, "runner", "run_valuations", "read_results")
	actuary := harness.Token(t, tokens, "actuary", "read_results", "see_contracts")
	s := harness.Serve(t, "--tokens-file", tokens, "--data-dir", t.TempDir(), "--audit-log", log)
	s.ImportExampleCurve("--token", admin)

	register := harness.Read(t, harness.Root(t, harness.ExampleContracts))
	name := s.ValueStored(register, harness.Bearer(runner)).GetName()
	for _, file := range []string{"contracts.csv", "contracts.parquet", "bundle.zip", "contractValues"} {
		expect(t, file, s.Get("/v1/"+name+"/"+file, harness.Bearer(runner)), http.StatusForbidden, "see_contracts")
	}
	eachContract := &aggregationv1.ValueRequest{Spec: harness.ExampleSpec(t), Chunks: harness.Register("contracts.csv", register), ContractValues: true}
	expect(t, "a one-shot run", s.Post("/v1/fund:value", harness.JSON(t, eachContract), harness.Bearer(runner)), http.StatusForbidden, "see_contracts")
	expect(t, "with the role", s.Get("/v1/"+name+"/contracts.csv", harness.Bearer(actuary)), http.StatusOK, "OPS-001")
	expect(t, "without a token", s.Get("/v1/"+name), http.StatusUnauthorized, "")
	s.Stop()

	text := string(harness.Read(t, log))
	var events []auditEvent
	for line := range strings.Lines(text) {
		var event auditEvent
		check(t, json.Unmarshal([]byte(line), &event))
		events = append(events, event)
	}
	for _, want := range []auditEvent{
		{Subject: "admin", Action: "/ImportMarketData", Code: "OK"},
		{Subject: "runner", Action: "/CreateValuation", Code: "OK", Resources: []string{name}},
		{Subject: "runner", Action: "/DownloadFile", Code: "PermissionDenied"},
		{Subject: "actuary", Action: "/DownloadFile", Code: "OK", Resources: []string{name + "/contracts.csv"}},
		{Action: "GET /v1/{name=valuations/*}", Code: "Unauthenticated"},
	} {
		if !slices.ContainsFunc(events, func(got auditEvent) bool {
			return got.Subject == want.Subject && strings.HasSuffix(got.Action, want.Action) && got.Code == want.Code &&
				strings.HasPrefix(got.Peer, "127.0.0.1:") && (want.Resources == nil || slices.Contains(got.Resources, want.Resources[0]))
		}) {
			t.Errorf("no %+v in\n%s", want, text)
		}
	}
	for _, token := range []string{admin, runner, actuary} {
		if strings.Contains(text+s.Log(), token) {
			t.Error("a token was logged")
		}
	}
}

func TestLimits(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, "--max-uploads", "1", "--max-upload-bytes", "100000", "--data-dir", t.TempDir())
	s.ImportExampleCurve()
	register := harness.Read(t, harness.Root(t, harness.ExampleContracts))
	large := string(register) + strings.Repeat("\n", 100000)
	expect(t, "a large upload", s.Post("/v1/portfolios:upload", large), http.StatusTooManyRequests, "UPLOAD_TOO_LARGE")
	expect(t, "what it left", s.Get("/v1/portfolios"), http.StatusOK, `"portfolios":[]`)

	// Of two uploads that stay open, one is refused without waiting for the other.
	refusals := make(chan error, 2)
	for range cap(refusals) {
		held, err := aggregationv1.NewAggregationServiceClient(s.Dial()).Value(t.Context())
		check(t, err)
		go func() { _, err := held.Recv(); refusals <- err }()
	}
	if err := <-refusals; !strings.Contains(err.Error(), "ResourceExhausted") {
		t.Errorf("a second upload: got %v", err)
	}
	expect(t, "a read meanwhile", s.Get("/v1/portfolios"), http.StatusOK, "")

	s.Restart("--rate-limit", "0.001")
	expect(t, "the first call", s.Get("/v1/portfolios"), http.StatusOK, "")
	expect(t, "the second call", s.Get("/v1/portfolios"), http.StatusTooManyRequests, "RATE_LIMITED")
	expect(t, "a probe", s.Get("/readyz"), http.StatusOK, "")
}
