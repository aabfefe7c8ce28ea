package gateway

import (
	"encoding/json"
	"net/http"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/server"
)

// SignOnCallback is the path to which an OIDC issuer sends the browser back.
const SignOnCallback = "/session/callback"

const (
	// sessionCookie holds the token itself, out of scripts' reach. So a session ends with its token, and any gateway can serve it.
	sessionCookie = "npfval_session"
	signOnCookie  = "npfval_sign_on"
	signOnSeconds = 600
	// Browsers drop a cookie over 4096 bytes without a word.
	longestSessionToken = 4000

	signInAction = "sign in"
)

// tokenOf returns the token of a request's header, or else of the console's session.
func tokenOf(r *http.Request) string {
	if header := r.Header.Get(auth.Header); header != "" {
		return auth.TokenOf(header)
	}
	// SameSite lets the cookie through from sibling domains and other ports.
	if site := r.Header.Get("Sec-Fetch-Site"); site == "same-site" || site == "cross-site" {
		return ""
	}
	if cookie, err := r.Cookie(sessionCookie); err == nil {
		return auth.TokenOf("Bearer " + cookie.Value)
	}
	return ""
}

func (g *gateway) addSessionRoutes(mux *http.ServeMux) {
	mux.HandleFunc("GET /session", g.showSession)
	mux.HandleFunc("POST /session", func(w http.ResponseWriter, r *http.Request) {
		if g.signIn(w, r, tokenOf(r)) {
			g.showSession(w, r)
		}
	})
	mux.HandleFunc("DELETE /session", func(w http.ResponseWriter, r *http.Request) {
		setCookie(w, r, http.Cookie{Name: sessionCookie, MaxAge: -1, SameSite: http.SameSiteStrictMode})
		w.WriteHeader(http.StatusNoContent)
	})
	mux.HandleFunc("GET /session/methods", func(w http.ResponseWriter, _ *http.Request) {
		writeJSON(w, map[string]bool{"single_sign_on": g.SignOn != nil})
	})
	if g.SignOn != nil {
		mux.HandleFunc("GET /session/login", g.startSignOn)
		mux.HandleFunc("GET "+SignOnCallback, g.finishSignOn)
	}
}

func (g *gateway) showSession(w http.ResponseWriter, r *http.Request) {
	token := tokenOf(r)
	identity, err := g.Verifier.Verify(r.Context(), token)
	switch {
	case err != nil && token == "":
		// The console asks this on every visit.
		writeError(w, r, err)
	case err != nil:
		g.deny(w, r, signInAction, err)
	default:
		writeJSON(w, struct {
			Subject        string   `json:"subject"`
			Roles          []string `json:"roles"`
			Authentication bool     `json:"authentication"`
		}{identity.Subject, auth.RoleNames(identity.Roles...), g.Verifier != nil})
	}
}

// signIn starts a session, or answers why not.
func (g *gateway) signIn(w http.ResponseWriter, r *http.Request, token string) bool {
	if g.Verifier == nil {
		return true
	}
	identity, err := g.Verifier.Verify(r.Context(), token)
	if err != nil {
		g.deny(w, r, signInAction, err)
		return false
	}
	if len(token) > longestSessionToken {
		writeError(w, r, fault.Invalid("TOKEN_TOO_LONG", "a browser cannot keep a token of over %d bytes", longestSessionToken).
			Fix("have the issuer put fewer claims in it"))
		return false
	}
	server.AuditEvent{Subject: identity.Subject, Action: signInAction, Peer: r.RemoteAddr}.Write(r.Context(), g.Audit)
	setCookie(w, r, http.Cookie{Name: sessionCookie, Value: token, SameSite: http.SameSiteStrictMode})
	return true
}

func (g *gateway) startSignOn(w http.ResponseWriter, r *http.Request) {
	page, secret, err := g.SignOn.Start(r.Context())
	if err != nil {
		writeError(w, r, err)
		return
	}
	// Lax, because the browser comes back from the issuer's site.
	setCookie(w, r, http.Cookie{Name: signOnCookie, Value: secret, MaxAge: signOnSeconds, SameSite: http.SameSiteLaxMode})
	http.Redirect(w, r, page, http.StatusSeeOther)
}

func (g *gateway) finishSignOn(w http.ResponseWriter, r *http.Request) {
	var secret string
	if cookie, err := r.Cookie(signOnCookie); err == nil {
		secret = cookie.Value
	}
	setCookie(w, r, http.Cookie{Name: signOnCookie, MaxAge: -1, SameSite: http.SameSiteLaxMode})
	token, err := g.SignOn.Finish(r.Context(), secret, r.URL.Query().Get("state"), r.URL.Query().Get("code"))
	if err != nil {
		g.deny(w, r, signInAction, err)
	} else if g.signIn(w, r, token) {
		http.Redirect(w, r, "/", http.StatusSeeOther)
	}
}

func setCookie(w http.ResponseWriter, r *http.Request, cookie http.Cookie) {
	cookie.Path, cookie.HttpOnly = "/", true
	cookie.Secure = r.TLS != nil || r.Header.Get("X-Forwarded-Proto") == "https"
	http.SetCookie(w, &cookie)
}

func writeJSON[T any](w http.ResponseWriter, value T) {
	w.Header().Set("Content-Type", jsonType)
	w.Header().Set("Cache-Control", "no-store")
	_ = json.NewEncoder(w).Encode(value) // A client that has gone needs no answer.
}
