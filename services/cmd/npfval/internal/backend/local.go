package backend

import (
	"context"
	"errors"
	"log/slog"

	"google.golang.org/grpc"

	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	"github.com/npfval/npfval/services/aggregation"
	"github.com/npfval/npfval/services/curve"
	"github.com/npfval/npfval/services/internal/database"
	"github.com/npfval/npfval/services/internal/server"
	"github.com/npfval/npfval/services/projection"
)

// startLocal runs every role in this process.
func startLocal(ctx context.Context, dataDir string) (*Conn, error) {
	curves, err := curve.New(ctx, curve.Config{Database: database.Location("", dataDir, "curve")})
	if err != nil {
		return nil, err
	}
	return startWith(ctx, curves, dataDir)
}

// startWith runs the given curve role, and the other roles on it.
func startWith(ctx context.Context, curves server.Role, dataDir string) (_ *Conn, err error) {
	// The roles' accounts of their routine are for a server's log, not for a command's user.
	slog.SetLogLoggerLevel(slog.LevelWarn)
	c := &Conn{}
	defer func() {
		if err != nil {
			err = errors.Join(err, c.Close())
		}
	}()
	c.run(ctx, curves)
	worker, err := projection.New(ctx, projection.Config{})
	if err != nil {
		return nil, err
	}
	c.run(ctx, worker)
	inner := c.connect(curves, worker)
	valuations, err := aggregation.New(ctx, aggregation.Config{
		Curves: curvev1.NewCurveServiceClient(inner), Projection: inner, Storage: aggregation.StorageConfig{DataDir: dataDir, OnDemand: true},
	})
	if err != nil {
		return nil, err
	}
	c.run(ctx, valuations)
	c.ClientConnInterface = c.connect(curves, worker, valuations)
	return c, nil
}

// run does a role's background work until the connection is closed.
func (c *Conn) run(ctx context.Context, role server.Role) {
	ctx, cancel := context.WithCancel(ctx)
	ended := make(chan error)
	go func() { ended <- role.Run(ctx) }()
	c.closers = append(c.closers, func() error {
		cancel()
		return errors.Join(<-ended, role.Close())
	})
}

func (c *Conn) connect(roles ...server.Role) grpc.ClientConnInterface {
	conn, stop := server.InProcess(func(registrar grpc.ServiceRegistrar) {
		for _, role := range roles {
			role.Register(registrar)
		}
	})
	c.closers = append(c.closers, func() error {
		stop()
		return nil
	})
	return conn
}
