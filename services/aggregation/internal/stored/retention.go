package stored

import (
	"context"
	"log/slog"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/aggregation/internal/catalog"
	"github.com/npfval/npfval/services/aggregation/internal/jobs"
)

// DeletePortfolio implements PortfolioService.
func (s *Service) DeletePortfolio(ctx context.Context, request *aggregationv1.DeletePortfolioRequest) (*emptypb.Empty, error) {
	return s.deleteInput(ctx, catalog.Portfolios, request.GetName(), &aggregationv1.Portfolio{})
}

// DeleteBasis implements BasisService.
func (s *Service) DeleteBasis(ctx context.Context, request *aggregationv1.DeleteBasisRequest) (*emptypb.Empty, error) {
	return s.deleteInput(ctx, catalog.Bases, request.GetName(), &aggregationv1.BasisVersion{})
}

func (s *Service) deleteInput(ctx context.Context, collection catalog.Collection, name string, record proto.Message) (*emptypb.Empty, error) {
	return s.delete(ctx, collection, name, record, func(tx catalog.Tx) error {
		user, err := tx.User(ctx, name)
		switch {
		case user == nil || err != nil:
			return err
		case retained(user):
			return retentionFault(name, user)
		}
		return fault.Precondition("IN_USE", "%s rests on it", user.GetName()).Field("name", name).Fix("delete that valuation first")
	})
}

// DeleteValuation implements ValuationService.
func (s *Service) DeleteValuation(ctx context.Context, request *aggregationv1.DeleteValuationRequest) (*emptypb.Empty, error) {
	v := &aggregationv1.Valuation{}
	return s.delete(ctx, catalog.Valuations, request.GetName(), v, func(catalog.Tx) error {
		switch {
		case !ended(v):
			return fault.Precondition("NOT_ENDED", "is still %s", stateName(v.GetState())).Field("name", v.GetName()).Fix("cancel it first")
		case retained(v):
			return retentionFault(v.GetName(), v)
		}
		return nil
	})
}

// delete reads a resource into record, and deletes it if allow returns nil.
func (s *Service) delete(ctx context.Context, collection catalog.Collection, name string, record proto.Message, allow func(catalog.Tx) error) (*emptypb.Empty, error) {
	err := s.catalog.Change(ctx, func(tx catalog.Tx) error {
		if err := tx.Lock(ctx, collection, name, record); err != nil {
			return err
		}
		if err := allow(tx); err != nil {
			return err
		}
		if err := tx.Delete(ctx, collection, name); err != nil {
			return err
		}
		return s.queue.Add(ctx, tx.SQL, jobs.Task{Step: jobs.Tidy, Owner: name})
	})
	if err == nil {
		s.tidyNow(ctx, name)
	}
	return &emptypb.Empty{}, err
}

// 836-P 1: a fund keeps each result, with its basis and its data.
func retained(v *aggregationv1.Valuation) bool { return time.Now().Before(v.GetRetainTime().AsTime()) }

func retentionFault(name string, v *aggregationv1.Valuation) error {
	why := "must be kept"
	if name != v.GetName() {
		why = "is an input of " + v.GetName() + ", which " + why
	}
	return fault.Precondition("RETAINED", "%s until %s (836-P 1)", why, v.GetRetainTime().AsTime().Format(time.DateOnly)).
		Field("name", name).Fix("delete it after that day")
}

// tidyNow does not wait for the Tidy job in a process that may end before it works any.
func (s *Service) tidyNow(ctx context.Context, owner string) {
	if !s.config.OnDemand {
		return
	}
	if err := s.tidy(context.WithoutCancel(ctx), owner); err != nil {
		slog.WarnContext(ctx, "unused blobs are left for later", "prefix", owner+"/", "error", err)
	}
}

// tidy deletes the blobs of a resource that are not among its parts. It is only ever asked of a resource that can gain no more parts.
func (s *Service) tidy(ctx context.Context, owner string) error {
	keep, err := s.catalog.Keys(ctx, owner)
	if err != nil {
		return err
	}
	return s.config.Blobs.Prune(ctx, owner+"/", keep)
}
