package server

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"
)

const (
	readinessInterval = 2 * time.Second
	readinessTimeout  = 3 * time.Second
)

var errStopping = errors.New("the server is stopping")

// ready asks every role, and passes the answer on to gRPC's health service.
func (s *Server) ready(ctx context.Context) error {
	if s.stopping.Load() {
		return errStopping
	}
	// The probes that arrive together share one check, so that an open endpoint cannot load the database.
	_, err, _ := s.readiness.Do("", func() (any, error) {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), readinessTimeout)
		defer cancel()
		var err error
		for _, role := range s.roles {
			err = errors.Join(err, role.Ready(ctx))
		}
		if wasUnready := s.unready.Swap(err != nil); err != nil && !wasUnready {
			slog.WarnContext(ctx, "not ready", "error", err)
		} else if err == nil && wasUnready {
			slog.InfoContext(ctx, "ready")
		}
		serving := grpc_health_v1.HealthCheckResponse_SERVING
		if err != nil {
			serving = grpc_health_v1.HealthCheckResponse_NOT_SERVING
		}
		for _, service := range s.services {
			s.health.SetServingStatus(service, serving)
		}
		return nil, err
	})
	return err
}

func (s *Server) watchReadiness(ctx context.Context) {
	ticker := time.NewTicker(readinessInterval)
	defer ticker.Stop()
	for {
		_ = s.ready(ctx) // It logs and publishes its own answer.
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
	}
}

// withProbes serves the endpoints that every role has, which need no token, and leaves the rest to next.
func (s *Server) withProbes(next http.Handler) http.Handler {
	if next == nil {
		next = http.NotFoundHandler()
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/healthz":
			fmt.Fprintln(w, "ok")
		case "/readyz":
			// The cause may name a database or a host, so it goes only to the log.
			if err := s.ready(r.Context()); err != nil {
				http.Error(w, "not ready", http.StatusServiceUnavailable)
				return
			}
			fmt.Fprintln(w, "ok")
		case "/metrics":
			s.config.Metrics.ServeHTTP(w, r)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// serviceNames returns the names that the health service answers for. The empty one is the whole server.
func serviceNames(server *grpc.Server) []string {
	names := []string{""}
	for name := range server.GetServiceInfo() {
		names = append(names, name)
	}
	return names
}

// drainingHealth ends the watches of health when the server stops taking calls. They would otherwise hold up the drain to its timeout.
type drainingHealth struct {
	*health.Server
	drained <-chan struct{}
}

func (h drainingHealth) Watch(request *grpc_health_v1.HealthCheckRequest, stream grpc_health_v1.Health_WatchServer) error {
	ctx, cancel := context.WithCancel(stream.Context())
	defer cancel()
	go func() {
		select {
		case <-h.drained:
			cancel()
		case <-ctx.Done():
		}
	}()
	return h.Server.Watch(request, watchStream{stream, ctx})
}

type watchStream struct {
	grpc_health_v1.Health_WatchServer
	ctx context.Context
}

func (s watchStream) Context() context.Context { return s.ctx }
