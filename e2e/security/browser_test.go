package security

import (
	"net/http"
	"net/http/cookiejar"
	"path/filepath"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
)

func newBrowser(t *testing.T) *http.Client {
	t.Helper()
	jar, err := cookiejar.New(nil)
	check(t, err)
	return &http.Client{Jar: jar}
}

func expect(t *testing.T, what string, got harness.Response, status int, text string) {
	t.Helper()
	if got.Status != status || !strings.Contains(got.Body, text) {
		t.Errorf("%s: got %d %.300s, want %d %s", what, got.Status, got.Body, status, text)
	}
}

func TestConsoleSession(t *testing.T) {
	t.Parallel()
	tokens := filepath.Join(t.TempDir(), "tokens.yaml")
	token := harness.Token(t, tokens, "actuary", "read_results", "run_valuations")
	s := harness.Serve(t, "--tokens-file", tokens, "--data-dir", t.TempDir())
	browser := newBrowser(t)
	visit := func(route string, headers ...string) harness.Response {
		method, path, _ := strings.Cut(route, " ")
		return harness.Do(t, browser, method, s.URL+path, nil, headers...)
	}

	expect(t, "the page", visit("GET /"), http.StatusOK, "<html")
	expect(t, "before signing in", visit("GET /session"), http.StatusUnauthorized, "TOKEN_MISSING")
	expect(t, "a wrong token", visit("POST /session", harness.Bearer("wrong")), http.StatusUnauthorized, "TOKEN_INVALID")
	signedIn := visit("POST /session", harness.Bearer(token))
	expect(t, "signing in", signedIn, http.StatusOK, `"subject":"actuary"`)
	if cookie := signedIn.Header.Get("Set-Cookie"); !strings.Contains(cookie, "HttpOnly") || !strings.Contains(cookie, "SameSite=Strict") {
		t.Errorf("got the cookie %s", cookie)
	}
	expect(t, "signed in", visit("GET /v1/valuations", "Sec-Fetch-Site: same-origin"), http.StatusOK, "valuations")
	expect(t, "beyond the token's roles", visit("DELETE /v1/valuations/x"), http.StatusForbidden, "administer")
	expect(t, "a read from a sibling site", visit("GET /v1/valuations", "Sec-Fetch-Site: same-site"), http.StatusUnauthorized, "TOKEN_MISSING")
	for _, header := range []string{"Sec-Fetch-Site: cross-site", "Sec-Fetch-Site: same-site", "Origin: https://other.example"} {
		expect(t, header, visit("POST /v1/valuations", header), http.StatusForbidden, "CROSS_SITE_REQUEST")
	}
	expect(t, "signing out", visit("DELETE /session"), http.StatusNoContent, "")
	expect(t, "signed out", visit("GET /v1/valuations"), http.StatusUnauthorized, "TOKEN_MISSING")

	visit("POST /session", harness.Bearer(token))
	harness.Write(t, tokens, nil)
	harness.Eventually(t, "the session to end with its token", func() bool { return visit("GET /v1/valuations").Status == http.StatusUnauthorized })
}

func TestSingleSignOn(t *testing.T) {
	t.Parallel()
	i := startIssuer(t)
	s := harness.Serve(t, i.flags()...)
	s.Restart("--console-url", s.URL)
	expect(t, "the methods", s.Get("/session/methods"), http.StatusOK, `"single_sign_on":true`)

	browser := newBrowser(t)
	expect(t, "the way back", harness.Do(t, browser, http.MethodGet, s.URL+"/session/login", nil), http.StatusOK, "<html")
	expect(t, "the session", harness.Do(t, browser, http.MethodGet, s.URL+"/session", nil), http.StatusOK, `"subject":"actuary","roles":["read_results"]`)

	// The issuer's answer to one browser must not sign another in.
	halfway := func(browser *http.Client) string {
		browser.CheckRedirect = func(r *http.Request, _ []*http.Request) error {
			if r.URL.Path == "/session/callback" {
				return http.ErrUseLastResponse
			}
			return nil
		}
		return harness.Do(t, browser, http.MethodGet, s.URL+"/session/login", nil).Header.Get("Location")
	}
	callback, other := halfway(newBrowser(t)), newBrowser(t)
	halfway(other)
	expect(t, "another browser's answer", harness.Do(t, other, http.MethodGet, callback, nil), http.StatusUnauthorized, "SIGN_IN_FAILED")
}

func TestAServerWithoutTokensIsSafeFromOtherSites(t *testing.T) {
	t.Parallel()
	s := harness.Serve(t, "--allowed-host", "npfval.fund.example", "--data-dir", t.TempDir())
	for _, host := range []string{"localhost:8080", "127.0.0.1", "[::1]:8080", "NPFVAL.fund.example:443"} {
		expect(t, host, s.Get("/v1/valuations", "Host: "+host), http.StatusOK, "valuations")
	}
	for _, host := range []string{"rebound.example:8080", "localhost.rebound.example", "127.0.0.1.rebound.example"} {
		expect(t, host, s.Get("/v1/valuations", "Host: "+host), http.StatusForbidden, "HOST_NOT_ALLOWED")
		expect(t, host, s.Get("/", "Host: "+host), http.StatusForbidden, "HOST_NOT_ALLOWED")
	}
	expect(t, "a form on another site", s.Post("/v1/market:import", "{}", "Content-Type: text/plain", "Origin: https://other.example"), http.StatusForbidden, "CROSS_SITE_REQUEST")
	if allowed := s.Get("/v1/valuations", "Origin: https://other.example").Header.Get("Access-Control-Allow-Origin"); allowed != "" {
		t.Errorf("pages of %s may read the API", allowed)
	}
}
