package gateway

import (
	"context"
	"net/http"
	"net/url"
	"unicode/utf8"

	"github.com/grpc-ecosystem/grpc-gateway/v2/runtime"
	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/server"
)

// exchange is one REST request, as the gRPC calls made for it need to know it.
type exchange struct {
	writer     http.ResponseWriter
	request    *http.Request
	pathParams map[string]string
	query      url.Values
	token      string
	body       *body
}

type exchangeKey struct{}

// exchangeOf returns an empty exchange outside the routes of the API.
func exchangeOf(ctx context.Context) *exchange {
	if e, ok := ctx.Value(exchangeKey{}).(*exchange); ok {
		return e
	}
	return &exchange{}
}

// admit runs before every route of the API.
func (g *gateway) admit(next runtime.HandlerFunc) runtime.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request, pathParams map[string]string) {
		w.Header().Set("Cache-Control", "no-store")
		token := tokenOf(r)
		if _, err := g.Verifier.Verify(r.Context(), token); err != nil {
			g.deny(w, r, routeOf(r), err)
			return
		}
		query, err := parseURL(r.URL)
		if err != nil {
			writeError(w, r, err)
			return
		}
		e := &exchange{writer: w, pathParams: pathParams, query: query, token: token, body: &body{source: r.Body}}
		e.request = r.WithContext(context.WithValue(r.Context(), exchangeKey{}, e))
		e.request.Body = e.body
		defer e.body.finish(w)
		next(w, e.request, pathParams)
	}
}

// deny answers and audits a request that is refused before it reaches a service.
func (g *gateway) deny(w http.ResponseWriter, r *http.Request, action string, err error) {
	server.AuditEvent{Action: action, Peer: r.RemoteAddr, Err: err}.Write(r.Context(), g.Audit)
	writeError(w, r, err)
}

// parseURL refuses what a protobuf string cannot hold.
func parseURL(u *url.URL) (url.Values, error) {
	query, err := url.ParseQuery(u.RawQuery)
	text, _ := url.QueryUnescape(u.RawQuery)
	if err != nil || !utf8.ValidString(text) || !utf8.ValidString(u.Path) {
		return nil, fault.Invalid("BAD_URL", "the URL is malformed").Fix("separate parameters by &, and percent-encode text as UTF-8")
	}
	return query, nil
}

// callerConn makes calls in the name of a request's caller. No header of the request but the token goes with them.
type callerConn struct{ conn grpc.ClientConnInterface }

func (c callerConn) Invoke(ctx context.Context, method string, request, response any, options ...grpc.CallOption) error {
	return c.conn.Invoke(asCaller(ctx), method, request, response, options...)
}

func (c callerConn) NewStream(ctx context.Context, desc *grpc.StreamDesc, method string, options ...grpc.CallOption) (grpc.ClientStream, error) {
	return c.conn.NewStream(asCaller(ctx), desc, method, options...)
}

func asCaller(ctx context.Context) context.Context {
	e := exchangeOf(ctx)
	headers := metadata.MD{server.ClientHeader: {e.request.RemoteAddr}}
	if e.token != "" {
		headers.Set(auth.Header, "Bearer "+e.token)
	}
	return metadata.NewOutgoingContext(ctx, headers)
}
