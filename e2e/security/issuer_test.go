// Package security tests who may do what, through the built binary.
package security

import (
	"crypto/rand"
	"crypto/rsa"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/coreos/go-oidc/v3/oidc/oidctest"
	"golang.org/x/oauth2"

	"github.com/npfval/npfval/e2e/internal/harness"
)

const audience = "npfval"

// issuer is an OpenID Connect issuer on loopback. Whoever visits its page is signed in as "actuary".
type issuer struct {
	t    *testing.T
	url  string
	key  *rsa.PrivateKey
	down atomic.Bool
}

func newKey(t *testing.T) *rsa.PrivateKey {
	t.Helper()
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		t.Fatal(err)
	}
	return key
}

func startIssuer(t *testing.T) *issuer {
	t.Helper()
	i := &issuer{t: t, key: newKey(t)}
	discovery := &oidctest.Server{PublicKeys: []oidctest.PublicKey{{PublicKey: i.key.Public(), KeyID: "1", Algorithm: oidc.RS256}}}
	var challenges sync.Map
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case i.down.Load():
			http.Error(w, "down", http.StatusServiceUnavailable)
		case r.URL.Path == "/auth":
			code := rand.Text()
			challenges.Store(code, r.FormValue("code_challenge"))
			http.Redirect(w, r, r.FormValue("redirect_uri")+"?"+url.Values{"code": {code}, "state": {r.FormValue("state")}}.Encode(), http.StatusFound)
		case r.URL.Path == "/token":
			if challenge, _ := challenges.LoadAndDelete(r.FormValue("code")); challenge != oauth2.S256ChallengeFromVerifier(r.FormValue("code_verifier")) {
				http.Error(w, "invalid_grant", http.StatusBadRequest)
				return
			}
			w.Header().Set("Content-Type", "application/json")
			_ = json.NewEncoder(w).Encode(map[string]string{"access_token": "unused", "id_token": i.sign(claims{"roles": []string{"read_results"}})})
		default:
			discovery.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(server.Close)
	i.url = server.URL
	discovery.SetIssuer(i.url)
	return i
}

func (i *issuer) flags() []string {
	return []string{"--oidc-issuer", i.url, "--oidc-audience", audience}
}

type claims map[string]any

// sign returns a sound token with every role, except as the given claims say otherwise.
func (i *issuer) sign(changes claims) string {
	all := claims{"iss": i.url, "aud": audience, "sub": "actuary", "exp": time.Now().Add(time.Hour).Unix(), "roles": harness.Roles}
	maps.Copy(all, changes)
	text, err := json.Marshal(all)
	if err != nil {
		i.t.Error(err)
	}
	return oidctest.SignIDToken(i.key, "1", oidc.RS256, string(text))
}

func TestOIDCTokens(t *testing.T) {
	t.Parallel()
	i := startIssuer(t)
	i.down.Store(true)
	s := harness.Serve(t, append(i.flags(), "--data-dir", t.TempDir())...)
	if got := s.Get("/v1/valuations", harness.Bearer(i.sign(nil))); got.Status != http.StatusServiceUnavailable {
		t.Errorf("while the issuer is down: got %d %s", got.Status, got.Body)
	}
	i.down.Store(false)

	stranger := &issuer{t: t, url: i.url, key: newKey(t)}
	const unsignedHeader = "eyJhbGciOiJub25lIn0" // {"alg":"none"}
	for name, c := range map[string]struct {
		token  string
		status int
	}{
		"sound":            {i.sign(nil), http.StatusOK},
		"roles as a scope": {i.sign(claims{"roles": "openid read_results"}), http.StatusOK},
		"no roles":         {i.sign(claims{"roles": nil}), http.StatusForbidden},
		"expired":          {i.sign(claims{"exp": time.Now().Add(-time.Minute).Unix()}), http.StatusUnauthorized},
		"no expiry":        {i.sign(claims{"exp": nil}), http.StatusUnauthorized},
		"not yet valid":    {i.sign(claims{"nbf": time.Now().Add(time.Hour).Unix()}), http.StatusUnauthorized},
		"no subject":       {i.sign(claims{"sub": ""}), http.StatusUnauthorized},
		"another audience": {i.sign(claims{"aud": "payroll"}), http.StatusUnauthorized},
		"another issuer":   {i.sign(claims{"iss": i.url + "/other"}), http.StatusUnauthorized},
		"another key":      {stranger.sign(nil), http.StatusUnauthorized},
		"unsigned":         {unsignedHeader + "." + strings.Split(i.sign(nil), ".")[1] + ".", http.StatusUnauthorized},
	} {
		if got := s.Get("/v1/valuations", harness.Bearer(c.token)); got.Status != c.status {
			t.Errorf("%s: got %d %s", name, got.Status, got.Body)
		}
	}

	brief := harness.Bearer(i.sign(claims{"exp": time.Now().Add(2 * time.Second).Unix()}))
	harness.Eventually(t, "a token in use to expire", func() bool { return strings.Contains(s.Get("/v1/valuations", brief).Body, "TOKEN_EXPIRED") })
}
