// Package projection is the role that projects and values contracts. It stores nothing.
package projection

import (
	"cmp"
	"context"
	"errors"
	"io"

	"google.golang.org/grpc"

	"github.com/npfval/npfval/pkg/fault"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/projection"
)

// The values that a zero Config stands for.
const (
	DefaultMaxStreams = 256
	DefaultCacheBytes = 192 << 20
)

// Config bounds a worker.
type Config struct {
	// MaxStreams is how many calls are served at once. One more is refused, so that its caller tries another worker.
	MaxStreams int
	// CacheBytes bounds the tables that calls share. It changes the speed and never a result.
	CacheBytes int
}

// Service is a projection worker.
type Service struct {
	handler handler
}

// New returns a worker.
func New(_ context.Context, config Config) (*Service, error) {
	if config.MaxStreams < 0 || config.CacheBytes < 0 {
		return nil, fault.Invalid("INVALID_CONFIG", "a limit of the projection worker is negative").Fix("write a positive number")
	}
	instruments, err := newInstruments()
	if err != nil {
		return nil, err
	}
	return &Service{handler{
		slots:  make(chan struct{}, cmp.Or(config.MaxStreams, DefaultMaxStreams)),
		cache:  projection.NewCache(cmp.Or(config.CacheBytes, DefaultCacheBytes)),
		plans:  newPlans(),
		record: instruments,
	}}, nil
}

// Register adds the ProjectionService.
func (s *Service) Register(registrar grpc.ServiceRegistrar) {
	projectionv1.RegisterProjectionServiceServer(registrar, &s.handler)
}

// Run waits for ctx to end: a worker has no background work.
func (s *Service) Run(ctx context.Context) error {
	<-ctx.Done()
	return nil
}

// Ready returns nil: a worker depends on nothing.
func (s *Service) Ready(context.Context) error { return nil }

// Close returns nil: a worker holds only memory.
func (s *Service) Close() error { return nil }

type handler struct {
	projectionv1.UnimplementedProjectionServiceServer
	slots  chan struct{}
	cache  *projection.Cache
	plans  *plans
	record instruments
}

var (
	errOverloaded = fault.New(fault.KindLimit, "OVERLOADED", "the worker is serving all the streams that it allows").
			Fix("try again, or try another worker")
	errOrder = fault.Invalid("MESSAGE_OUT_OF_ORDER", "a stream is one setup and then batches of contracts").
			Fix("send the setup first, and only once")
)

func (h *handler) Project(stream projectionv1.ProjectionService_ProjectServer) error {
	ctx := stream.Context()
	select {
	case h.slots <- struct{}{}:
		defer func() { <-h.slots }()
	default:
		h.record.refusals.Add(ctx, 1)
		return errOverloaded
	}
	h.record.streams.Add(ctx, 1)
	defer h.record.streams.Add(ctx, -1)

	first, err := stream.Recv()
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	c, err := h.newCall(stream, first.GetSetup())
	if err != nil {
		return err
	}
	defer c.release()
	for {
		request, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return c.sendTotals()
		}
		if err == nil {
			err = c.answer(request)
		}
		if err != nil {
			return err
		}
	}
}
