package servecmd

import (
	"context"
	"errors"

	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/aggregation"
	"github.com/npfval/npfval/services/curve"
	"github.com/npfval/npfval/services/gateway"
	"github.com/npfval/npfval/services/internal/server"
	"github.com/npfval/npfval/services/projection"
)

// addRoles gives the server the services of a role, and proxies for those that it passes on.
func (f *serveFlags) addRoles(ctx context.Context, s *server.Server, r role) error {
	switch r {
	case curveRole:
		return f.addCurve(ctx, s)
	case projectionRole:
		return f.addProjection(ctx, s)
	case gatewayRole:
		// A caller's own projection is one stream, so the gateway needs only one of the workers' targets.
		var workers string
		if len(f.aggregation.workers) > 0 {
			workers = f.aggregation.workers[0]
		}
		return errors.Join(f.addProxy(s, gateway.Curve, f.peers.curveAddr),
			f.addProxy(s, gateway.Aggregation, f.peers.aggregationAddr), f.addProxy(s, gateway.Projection, workers))
	}
	var err error
	if f.peers.curveAddr == "" {
		err = f.addCurve(ctx, s)
	} else {
		err = f.addProxy(s, gateway.Curve, f.peers.curveAddr)
	}
	if err == nil && (r == everyRole || len(f.aggregation.workers) == 0) {
		err = f.addProjection(ctx, s)
	}
	if err != nil {
		return err
	}
	return f.addAggregation(ctx, s)
}

func (f *serveFlags) addCurve(ctx context.Context, s *server.Server) error {
	service, err := curve.New(ctx, f.curve.config(f.common))
	if err == nil {
		s.Add(service)
	}
	return err
}

func (f *serveFlags) addProjection(ctx context.Context, s *server.Server) error {
	service, err := projection.New(ctx, f.projection.config())
	if err == nil {
		s.Add(service)
	}
	return err
}

// addAggregation calls the roles added before it in memory, unless it has addresses for them.
func (f *serveFlags) addAggregation(ctx context.Context, s *server.Server) (err error) {
	config := f.aggregation.config(f.common)
	if config.DialOptions, err = f.peers.asService(f.server.TLS); err != nil {
		return err
	}
	config.Projection = s.Internal()
	curves := config.Projection
	if f.peers.curveAddr != "" {
		conn, err := dial(f.peers.curveAddr, config.DialOptions)
		if err != nil {
			return err
		}
		s.Hold(conn)
		curves = conn
	}
	config.Curves = curvev1.NewCurveServiceClient(curves)
	service, err := aggregation.New(ctx, config)
	if err == nil {
		s.Add(service)
	}
	return err
}

func (f *serveFlags) addProxy(s *server.Server, r gateway.Role, target string) error {
	proxy := &gateway.Proxy{Role: r}
	if target != "" {
		options, err := f.peers.asCaller(f.server.TLS)
		if err != nil {
			return err
		}
		if proxy.Conn, err = dial(target, options); err != nil {
			return err
		}
	}
	s.Add(proxy)
	return nil
}
