package stored

import (
	"sync"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

const (
	// Changes made by this replica are seen at once, and those of others within pollEvery.
	pollEvery = 250 * time.Millisecond
	// calmTime spaces the messages of a watch.
	calmTime = 20 * time.Millisecond
)

// WatchValuation implements ValuationService.
func (s *Service) WatchValuation(request *aggregationv1.WatchValuationRequest, stream aggregationv1.ValuationService_WatchValuationServer) error {
	ctx := stream.Context()
	var sent *aggregationv1.Valuation
	for {
		changed := s.changes.next()
		v, err := s.valuation(ctx, request.GetName())
		if err != nil {
			return err
		}
		if v = shown(ctx, v); !proto.Equal(v, sent) {
			if err := stream.Send(v); err != nil {
				return err
			}
			sent = v
		}
		if ended(v) {
			return nil
		}
		s.noteWatch()
		time.Sleep(calmTime)
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-s.draining.Done():
			return status.Error(codes.Unavailable, "this replica is stopping; watch the valuation again")
		case <-changed:
		case <-time.After(pollEvery):
		}
	}
}

// signal wakes all who wait for the next change.
type signal struct {
	mutex   sync.Mutex
	waiting chan struct{}
}

func (s *signal) next() <-chan struct{} {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.waiting == nil {
		s.waiting = make(chan struct{})
	}
	return s.waiting
}

func (s *signal) raise() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.waiting != nil {
		close(s.waiting)
		s.waiting = nil
	}
}
