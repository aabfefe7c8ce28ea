package gateway

import (
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"google.golang.org/grpc/codes"

	"github.com/npfval/npfval/services/internal/auth"
)

var (
	errForeignHost = auth.Refusal(codes.PermissionDenied, "HOST_NOT_ALLOWED", "the server does not answer to this host name; start it with --allowed-host NAME")
	errCrossSite   = auth.Refusal(codes.PermissionDenied, "CROSS_SITE_REQUEST", "a page of another site may not use this API")
)

// protect keeps the pages of other sites from using the API through a visitor's browser.
func (g *gateway) protect(next http.Handler) http.Handler {
	crossOrigin := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("X-Frame-Options", "SAMEORIGIN")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		switch {
		case !g.answersTo(r.Host):
			g.deny(w, r, "HTTP request", errForeignHost)
		case crossOrigin.Check(r) != nil:
			g.deny(w, r, "HTTP request", errCrossSite)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// answersTo stops DNS rebinding, in which a site points its own name at this server and so becomes its origin.
// That gains nothing where a token is needed, as the browser keeps the session under the real name: such a server
// answers to any name unless it is given a list.
func (g *gateway) answersTo(hostAndPort string) bool {
	if g.Verifier != nil && len(g.AllowedHosts) == 0 {
		return true
	}
	host := hostName(hostAndPort)
	_, err := netip.ParseAddr(host)
	return err == nil || host == "localhost" || slices.ContainsFunc(g.AllowedHosts, func(allowed string) bool { return hostName(allowed) == host })
}

func hostName(hostAndPort string) string {
	return strings.ToLower(strings.TrimSuffix((&url.URL{Host: hostAndPort}).Hostname(), "."))
}
