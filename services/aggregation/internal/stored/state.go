package stored

import (
	"context"
	"log/slog"
	"strings"
	"time"

	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/timestamppb"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/aggregation/internal/catalog"
	"github.com/npfval/npfval/services/aggregation/internal/jobs"
	"github.com/npfval/npfval/services/internal/rpcerror"
	"github.com/npfval/npfval/services/internal/wire"
)

const (
	preparing = aggregationv1.Valuation_STATE_PREPARING
	running   = aggregationv1.Valuation_STATE_RUNNING
	succeeded = aggregationv1.Valuation_STATE_SUCCEEDED
	failed    = aggregationv1.Valuation_STATE_FAILED
	cancelled = aggregationv1.Valuation_STATE_CANCELLED
)

func ended(v *aggregationv1.Valuation) bool { return v.GetState() >= succeeded }

func stateName(state aggregationv1.Valuation_State) string {
	return strings.ToLower(strings.TrimPrefix(state.String(), "STATE_"))
}

// advance lets change alter a valuation, in a transaction that holds its lock, and returns the valuation as it then is.
// It is the only way in which a valuation changes, and it leaves alone one that has ended.
func (s *Service) advance(ctx context.Context, name string, change func(catalog.Tx, *aggregationv1.Valuation) error) (*aggregationv1.Valuation, error) {
	v, ends := &aggregationv1.Valuation{}, false
	err := s.catalog.Change(ctx, func(tx catalog.Tx) error {
		if err := tx.Lock(ctx, catalog.Valuations, name, v); err != nil || ended(v) {
			return err
		}
		if err := change(tx, v); err != nil {
			return err
		}
		if ends = ended(v); ends {
			if err := s.end(ctx, tx, v); err != nil {
				return err
			}
		}
		return tx.SaveValuation(ctx, v)
	})
	if err != nil {
		return nil, err
	}
	if ends {
		s.metrics.finished.Add(ctx, 1, stateLabel(v.GetState()))
		slog.InfoContext(ctx, "a valuation has ended", "valuation", name, "state", stateName(v.GetState()))
		s.tidyNow(ctx, name)
	}
	s.changes.raise()
	return v, nil
}

// lastSweep is when the blobs of a valuation are tidied again, for those of a replica that died while it was still writing.
const lastSweep = time.Hour

// end starts the retention period of a valuation that has succeeded. Of any other, only the record stays.
func (s *Service) end(ctx context.Context, tx catalog.Tx, v *aggregationv1.Valuation) error {
	v.EndTime = timestamppb.Now()
	if v.GetState() == succeeded {
		v.RetainTime = timestamppb.New(v.GetEndTime().AsTime().AddDate(s.config.RetentionYears, 0, 0))
	} else if err := tx.DeleteParts(ctx, v.GetName()); err != nil {
		return err
	}
	tidy := jobs.Task{Step: jobs.Tidy, Owner: v.GetName()}
	if err := s.queue.Add(ctx, tx.SQL, tidy); err != nil {
		return err
	}
	return s.queue.AddLater(ctx, tx.SQL, tidy, lastSweep)
}

// fail ends a valuation with the error that a call would have ended with.
func (s *Service) fail(ctx context.Context, name string, cause error) error {
	outcome := status.Convert(rpcerror.ToStatus(cause))
	failure := &aggregationv1.ValuationFailure{Code: int32(outcome.Code()), Message: wire.Text(outcome.Message())}
	for _, detail := range outcome.Details() {
		if problem, ok := detail.(*commonv1.Problem); ok {
			failure.Problems = append(failure.Problems, problem)
		}
	}
	_, err := s.advance(ctx, name, func(_ catalog.Tx, v *aggregationv1.Valuation) error {
		v.State, v.Failure = failed, failure
		return nil
	})
	return err
}
