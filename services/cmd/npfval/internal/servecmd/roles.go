package servecmd

import (
	"context"

	"github.com/npfval/npfval/services/curve"
	"github.com/npfval/npfval/services/gateway"
	"github.com/npfval/npfval/services/internal/server"
)

// addRoles gives the server the services of a role, and proxies for those that it passes on.
func (f *serveFlags) addRoles(ctx context.Context, s *server.Server, r role) error {
	if r == gatewayRole || r != curveRole && f.peers.curveAddr != "" {
		return f.addProxy(s, gateway.Curve, f.peers.curveAddr)
	}
	return f.addCurve(ctx, s)
}

func (f *serveFlags) addCurve(ctx context.Context, s *server.Server) error {
	service, err := curve.New(ctx, f.curve.config(f.common))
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
