package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/singleflight"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/reflection"

	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/version"
)

// Config describes a process's two listeners.
type Config struct {
	GRPCAddr, HTTPAddr string
	// TLS turns both listeners to TLS when it has a Cert. Its CA asks for client certificates on the gRPC one alone,
	// since probes and browsers have none.
	TLS auth.TLSFiles
	// Verifier is nil for a server that checks no tokens.
	Verifier *auth.Verifier
	Limits   Limits
	Audit    *slog.Logger
	Metrics  http.Handler
	// DrainDelay is how long a stopping server still takes calls while it reports that it is not ready.
	DrainDelay time.Duration
	// DrainTimeout is how long it then waits for the calls in progress.
	DrainTimeout time.Duration
}

// Server runs roles. Add them, take the in-memory connections that they need, then Run; and always Close.
type Server struct {
	config Config
	// guard runs around the calls from outside the process, and internal around those between its roles.
	guard, internal []interceptor
	roles           []Role
	stops           []func()

	health            *health.Server
	services          []string
	readiness         singleflight.Group
	unready, stopping atomic.Bool
	// drained is closed when the server stops taking calls.
	drained chan struct{}
}

// New returns a server without roles.
func New(config Config) (*Server, error) {
	observer, err := newObserver()
	if err != nil {
		return nil, err
	}
	limiter, err := newLimiter(config.Limits)
	if err != nil {
		return nil, err
	}
	return &Server{
		config:   config,
		guard:    []interceptor{observer.intercept, audit(config.Audit), authorize(config.Verifier), limiter.intercept},
		internal: []interceptor{observer.intercept, trust},
		health:   health.NewServer(),
		drained:  make(chan struct{}),
	}, nil
}

// Add gives the server a role to run and to close. A role is added after those that it calls.
func (s *Server) Add(role Role) { s.roles = append(s.roles, role) }

func (s *Server) register(registrar grpc.ServiceRegistrar) {
	for _, role := range s.roles {
		role.Register(registrar)
	}
}

// Internal returns a connection to the roles added so far, for another role of this process. It needs no token and meets no limit.
func (s *Server) Internal() grpc.ClientConnInterface { return s.connect(s.internal) }

// Guarded returns a connection to the roles added so far that checks, limits and audits calls just as the gRPC listener does.
func (s *Server) Guarded() grpc.ClientConnInterface { return s.connect(s.guard) }

func (s *Server) connect(interceptors []interceptor) grpc.ClientConnInterface {
	conn, stop := inMemory(s.register, interceptors, grpc.WithPerRPCCredentials(tracePropagation{}))
	s.stops = append(s.stops, stop)
	return conn
}

// Hold has Close close a role's connection to another process.
func (s *Server) Hold(conn *grpc.ClientConn) { s.stops = append(s.stops, func() { conn.Close() }) }

// Close releases the connections and the roles.
func (s *Server) Close() error {
	for _, stop := range slices.Backward(s.stops) {
		stop()
	}
	var err error
	for _, role := range slices.Backward(s.roles) {
		err = errors.Join(err, role.Close())
	}
	return err
}

// Run serves until ctx ends or a role fails, and then drains. web, which may be nil, gets the HTTP requests that are not probes.
func (s *Server) Run(ctx context.Context, web http.Handler) error {
	grpcServer, httpServer, err := s.build(web)
	if err != nil {
		return err
	}
	grpcListener, err := net.Listen("tcp", s.config.GRPCAddr)
	if err != nil {
		return fmt.Errorf("%w; choose another --grpc-addr", err)
	}
	defer grpcListener.Close()
	httpListener, err := net.Listen("tcp", s.config.HTTPAddr)
	if err != nil {
		return fmt.Errorf("%w; choose another --http-addr", err)
	}
	if httpServer.TLSConfig != nil {
		httpListener = tls.NewListener(httpListener, httpServer.TLSConfig)
	}

	group, ctx := errgroup.WithContext(ctx)
	for _, role := range s.roles {
		group.Go(func() error { return role.Run(ctx) })
	}
	group.Go(func() error { return ignoring(grpc.ErrServerStopped, grpcServer.Serve(grpcListener)) })
	group.Go(func() error { return ignoring(http.ErrServerClosed, httpServer.Serve(httpListener)) })
	group.Go(func() error {
		s.watchReadiness(ctx)
		s.drain(grpcServer, httpServer)
		return nil
	})
	slog.Info("serving", "grpc_addr", grpcListener.Addr().String(), "http_addr", httpListener.Addr().String(),
		"tls", s.config.TLS.Cert != "", "tokens", s.config.Verifier != nil, "version", version.Engine())
	return group.Wait()
}

func ignoring(expected, err error) error {
	if errors.Is(err, expected) {
		return nil
	}
	return err
}

const (
	largestHeaders = 64 << 10
	headerTimeout  = 10 * time.Second
	idleTimeout    = 2 * time.Minute
	// streamWorkers are goroutines kept for calls, whose stacks have already grown. Further calls get new ones.
	streamWorkers = 64
)

func (s *Server) build(web http.Handler) (*grpc.Server, *http.Server, error) {
	options := []grpc.ServerOption{
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: 3 * pingAfter, Timeout: pingTimeout}),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: pingAfter / 2, PermitWithoutStream: true}),
		grpc.ConnectionTimeout(headerTimeout),
		grpc.MaxHeaderListSize(largestHeaders),
		grpc.NumStreamWorkers(streamWorkers),
	}
	// Bodies have no deadline: a register may take an hour to upload.
	httpServer := &http.Server{
		Handler: s.withProbes(web), ReadHeaderTimeout: headerTimeout, IdleTimeout: idleTimeout, MaxHeaderBytes: largestHeaders,
		ErrorLog: slog.NewLogLogger(slog.Default().Handler(), slog.LevelWarn),
	}
	if files := s.config.TLS; files.Cert != "" {
		config, err := files.Server("h2")
		if err != nil {
			return nil, nil, err
		}
		options = append(options, grpc.Creds(credentials.NewTLS(config)))
		files.CA = ""
		if httpServer.TLSConfig, err = files.Server("h2", "http/1.1"); err != nil {
			return nil, nil, err
		}
	}
	grpcServer := newGRPC(s.guard, options...)
	s.register(grpcServer)
	s.services = serviceNames(grpcServer.Server)
	for _, service := range s.services {
		s.health.SetServingStatus(service, grpc_health_v1.HealthCheckResponse_SERVING)
	}
	grpc_health_v1.RegisterHealthServer(grpcServer, drainingHealth{s.health, s.drained})
	reflection.Register(grpcServer)
	return grpcServer.Server, httpServer, nil
}

// drain stops taking calls, waits for those in progress, and cuts off what is left at the timeout.
func (s *Server) drain(grpcServer *grpc.Server, httpServer *http.Server) {
	slog.Info("draining")
	s.stopping.Store(true)
	s.health.Shutdown()
	time.Sleep(s.config.DrainDelay)
	close(s.drained)

	ctx, cancel := context.WithTimeout(context.Background(), s.config.DrainTimeout)
	defer cancel()
	keepCalls := context.AfterFunc(ctx, func() {
		slog.Warn("calls were still in progress at the drain timeout, and were cut off")
		httpServer.Close()
		grpcServer.Stop()
	})
	var both sync.WaitGroup
	both.Go(grpcServer.GracefulStop)
	both.Go(func() { _ = httpServer.Shutdown(ctx) }) // Its only error is the timeout.
	both.Wait()
	keepCalls()
}
