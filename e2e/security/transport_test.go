package security

import (
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
)

func TestRefusesToListenBeyondLoopbackWithoutAuthentication(t *testing.T) {
	t.Parallel()
	for _, flag := range []string{"--grpc-addr", "--http-addr"} {
		// The missing certificate would stop the server before it listened, even if the refusal did not.
		absent := filepath.Join(t.TempDir(), "absent")
		got := harness.Run(t, "serve", flag, "0.0.0.0:0", "--tls-cert", absent, "--tls-key", absent)
		if got.ExitCode != 2 || !strings.Contains(got.Stderr, flag) || !strings.Contains(got.Stderr, "--allow-unauthenticated") {
			t.Errorf("%s: got %+v", flag, got)
		}
	}
}

func TestMutualTLSWithRotation(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	files, strangers := harness.WriteCertificates(t, dir), harness.WriteCertificates(t, t.TempDir())
	own := []string{"--tls-cert", files.Cert, "--tls-key", files.Key}
	curve := harness.Serve(t, append([]string{"curve", "--tls-client-ca", files.CA}, own...)...)
	gateway := harness.Serve(t, append([]string{"gateway", "--curve-addr", curve.GRPCAddr, "--peer-ca", files.CA}, own...)...)
	answers := func(s *harness.Server, flags ...string) bool {
		return harness.Run(t, append([]string{
			"rate", "--date", harness.ExampleDate, "--currency", "RUB", "--months", "12", "--curve", "RUB=" + harness.ExampleCurve, "--server", s.GRPCAddr,
		}, flags...)...).ExitCode == 0
	}
	trusting := []string{"--tls-ca", files.CA}
	for name, c := range map[string]struct {
		server *harness.Server
		flags  []string
		want   bool
	}{
		"with a certificate":           {curve, slices.Concat(trusting, own), true},
		"by another of its names":      {curve, slices.Concat(trusting, own, []string{"--tls-server-name", "npfval"}), true},
		"through the gateway":          {gateway, trusting, true},
		"by a name it does not have":   {curve, slices.Concat(trusting, own, []string{"--tls-server-name", "other"}), false},
		"without a certificate":        {curve, trusting, false},
		"with a stranger's":            {curve, slices.Concat(trusting, []string{"--tls-cert", strangers.Cert, "--tls-key", strangers.Key}), false},
		"trusting only a stranger":     {gateway, []string{"--tls-ca", strangers.CA}, false},
		"without TLS":                  {curve, nil, false},
		"without TLS, via the gateway": {gateway, nil, false},
	} {
		if got := answers(c.server, c.flags...); got != c.want {
			t.Errorf("%s: answered is %v", name, got)
		}
	}

	// A new authority, certificate and key reach running servers, on their listening and their dialling sides.
	harness.WriteCertificates(t, dir)
	harness.Eventually(t, "the curve service to take the new files", func() bool { return answers(curve, slices.Concat(trusting, own)...) })
	curve.Restart()
	harness.Eventually(t, "the gateway to take the new files", func() bool { return answers(gateway, trusting...) })
	expect(t, "a probe", harness.Do(t, files.HTTPClient(t), http.MethodGet, curve.URL+"/readyz", nil), http.StatusOK, "ok")
	expect(t, "a stream over HTTP/2", harness.Do(t, files.HTTPClient(t), http.MethodPost, gateway.URL+"/v1/fund:value", strings.NewReader("{}")),
		http.StatusNotImplemented, "--aggregation-addr")
}

func TestAGatewayWithTokensRefusesAServiceWithout(t *testing.T) {
	t.Parallel()
	tokens := filepath.Join(t.TempDir(), "tokens.yaml")
	token := harness.Token(t, tokens, "reader", "read_results")
	open := harness.Serve(t, "aggregation", "--data-dir", t.TempDir())
	gateway := harness.Serve(t, "gateway", "--aggregation-addr", open.GRPCAddr, "--tokens-file", tokens)
	expect(t, "a list", gateway.Get("/v1/valuations", harness.Bearer(token)), http.StatusBadRequest, "give every role the same --tokens-file")
}
