// Package gateway serves every RPC over REST, with the OpenAPI document and the web console,
// and passes gRPC calls on to the services that run in other processes.
package gateway

import (
	"context"
	"log/slog"
	"net/http"

	"github.com/grpc-ecosystem/grpc-gateway/v2/runtime"
	"google.golang.org/grpc"

	"github.com/npfval/npfval/services/gateway/internal/console"
	"github.com/npfval/npfval/services/gateway/internal/openapi"
	"github.com/npfval/npfval/services/internal/auth"
)

// Config describes the REST side of a gateway.
type Config struct {
	// Conn reaches every service. It is what checks roles, applies limits and audits the calls.
	Conn grpc.ClientConnInterface
	// Verifier, if not nil, turns away callers without a valid token before their requests are read.
	Verifier *auth.Verifier
	// SignOn, if not nil, lets the console sign in through the OIDC issuer.
	SignOn *auth.SignOn
	// AllowedHosts are the names that the gateway answers to, besides localhost and IP addresses.
	AllowedHosts []string
	Audit        *slog.Logger
}

type gateway struct {
	Config
	observer *observer
}

// New returns the handler of the REST API and the console.
func New(ctx context.Context, config Config) (http.Handler, error) {
	observer, err := newObserver()
	if err != nil {
		return nil, err
	}
	g := &gateway{config, observer}
	api, err := g.api(ctx)
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.Handle("/", console.Handler())
	mux.Handle("/v1/", api)
	document := openapi.Document()
	mux.HandleFunc("GET /openapi.json", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", jsonType)
		_, _ = w.Write(document) // A client that has gone needs no answer.
	})
	g.addSessionRoutes(mux)
	return g.protect(mux), nil
}

func (g *gateway) api(ctx context.Context) (http.Handler, error) {
	mux := runtime.NewServeMux(
		runtime.WithMarshalerOption(runtime.MIMEWildcard, newMarshaler()),
		runtime.WithMiddlewares(g.observer.observe, g.admit),
		runtime.WithErrorHandler(func(_ context.Context, _ *runtime.ServeMux, _ runtime.Marshaler, w http.ResponseWriter, r *http.Request, err error) {
			writeError(w, r, err)
		}),
		runtime.WithRoutingErrorHandler(writeRoutingError),
		runtime.WithIncomingHeaderMatcher(noHeader),
		runtime.WithOutgoingHeaderMatcher(noHeader),
		runtime.WithDisablePathLengthFallback(),
		runtime.WithDisableHTTPMethodOverride(),
		runtime.WithDisableChunkedEncoding(),
	)
	conn := callerConn{g.Conn}
	// Later routes take precedence, and that of a valuation's files would match its outcome too.
	if err := addFileRoutes(mux, conn); err != nil {
		return nil, err
	}
	if err := addServiceRoutes(ctx, mux, strictConn{conn}); err != nil {
		return nil, err
	}
	return mux, nil
}

func noHeader(string) (string, bool) { return "", false }
