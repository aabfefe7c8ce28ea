// Package oneshot serves valuations that begin and end within one call.
package oneshot

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/aggregation/internal/run"
	"github.com/npfval/npfval/services/aggregation/internal/workers"
	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/wire"
)

// Service implements AggregationService.
type Service struct {
	aggregationv1.UnimplementedAggregationServiceServer
	curves curvev1.CurveServiceClient
	pool   *workers.Pool
}

// New returns the service.
func New(curves curvev1.CurveServiceClient, pool *workers.Pool) *Service {
	return &Service{curves: curves, pool: pool}
}

// Value implements AggregationService.
func (s *Service) Value(stream aggregationv1.AggregationService_ValueServer) error {
	ctx := stream.Context()
	upload, err := run.Receive(stream.Recv)
	if err != nil {
		return err
	}
	if upload.First.GetContractValues() {
		if err := auth.Require(ctx, commonv1.Role_ROLE_SEE_CONTRACTS); err != nil {
			return err
		}
	}
	plan, err := run.Prepare(ctx, s.curves, upload.First.GetSpec())
	if err != nil {
		return err
	}

	// Problems come from the reader and values from the fold, and a stream takes one sender at a time.
	var sending sync.Mutex
	send := func(response *aggregationv1.ValueResponse) error {
		sending.Lock()
		defer sending.Unlock()
		return stream.Send(response)
	}
	lastProgress := time.Now()
	observer := run.Observer{Progress: func(contracts int64) error {
		if time.Since(lastProgress) < progressInterval {
			return nil
		}
		lastProgress = time.Now()
		progress := &aggregationv1.Progress{BytesRead: upload.BytesRead(), ContractsValued: contracts}
		return send(&aggregationv1.ValueResponse{Response: &aggregationv1.ValueResponse_Progress{Progress: progress}})
	}}
	if upload.First.GetContractValues() {
		observer.Values = func(values *aggregationv1.ContractValues) error {
			return send(&aggregationv1.ValueResponse{Response: &aggregationv1.ValueResponse_ContractValues{ContractValues: values}})
		}
	}
	if upload.First.GetAllProblems() {
		plan.Problems = func(problems []*registerv1.RegisterProblem) error {
			batch := &aggregationv1.ProblemBatch{Problems: problems}
			return send(&aggregationv1.ValueResponse{Response: &aggregationv1.ValueResponse_Problems{Problems: batch}})
		}
	}
	outcome, err := plan.Value(ctx, s.pool, upload.Files(), observer)
	if err != nil {
		return err
	}
	return send(&aggregationv1.ValueResponse{Response: &aggregationv1.ValueResponse_Outcome{Outcome: outcome}})
}

// progressInterval is long enough that a client which reads nothing until its upload ends is not stalled by unread progress.
const progressInterval = 250 * time.Millisecond

// Explain implements AggregationService.
func (s *Service) Explain(stream aggregationv1.AggregationService_ExplainServer) error {
	ctx := stream.Context()
	upload, err := run.Receive(stream.Recv)
	if err != nil {
		return err
	}
	finder, err := run.NewFinder(upload.First.GetContractId(), upload.First.GetPersonId())
	if err != nil {
		return err
	}
	plan, err := run.Prepare(ctx, s.curves, upload.First.GetSpec())
	if err != nil {
		return err
	}
	plan.WatchFlow = finder.SearchFlow
	outcome, err := plan.Value(ctx, s.pool, upload.Files(), run.Observer{Shard: finder.Search})
	if err != nil {
		return err
	}
	explanation, err := plan.Explain(ctx, s.pool, finder, outcome.GetResult())
	if err != nil {
		return err
	}
	return stream.SendAndClose(explanation)
}

// Check implements AggregationService.
func (s *Service) Check(stream aggregationv1.AggregationService_CheckServer) error {
	upload, err := run.Receive(stream.Recv)
	if err != nil {
		return err
	}
	var sink run.ProblemSink
	if upload.First.GetAllProblems() {
		sink = func(problems []*registerv1.RegisterProblem) error {
			batch := &aggregationv1.ProblemBatch{Problems: problems}
			return stream.Send(&aggregationv1.CheckResponse{Response: &aggregationv1.CheckResponse_Problems{Problems: batch}})
		}
	}
	intake, err := run.Check(stream.Context(), upload.First.GetSpec(), upload.Files(), sink)
	if err != nil {
		return err
	}
	// Sound outside flows alone leave nothing to report.
	checks := cmp.Or(intake.GetDataChecks(), &registerv1.DataChecks{Passed: true})
	if checks.GetPassed() {
		if err := s.checkMarket(stream.Context(), upload.First.GetSpec(), checks); err != nil {
			return err
		}
	}
	return stream.Send(&aggregationv1.CheckResponse{Response: &aggregationv1.CheckResponse_DataChecks{DataChecks: checks}})
}

// checkMarket makes sure that the curves which came with a spec, if any did, can value the register.
func (s *Service) checkMarket(ctx context.Context, spec *aggregationv1.ValuationSpec, checks *registerv1.DataChecks) error {
	if len(spec.GetMarket().GetCurveFiles()) == 0 && spec.GetMarket().GetSnapshot() == "" {
		return nil
	}
	plan, err := run.Prepare(ctx, s.curves, spec)
	if err != nil {
		return err
	}
	lacking := map[string]error{}
	for _, line := range checks.GetLines() {
		code := currency.Code(line.GetCurrency())
		_, curveErr := plan.Snapshot.Curve(code)
		_, rateErr := plan.Snapshot.ExchangeRate(code)
		lacking[line.GetCurrency()] = errors.Join(curveErr, rateErr)
	}
	var errs []error
	for _, code := range slices.Sorted(maps.Keys(lacking)) {
		errs = append(errs, lacking[code])
	}
	return errors.Join(errs...)
}

// ValueFlows implements AggregationService.
func (s *Service) ValueFlows(stream aggregationv1.AggregationService_ValueFlowsServer) error {
	request, err := stream.Recv()
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	plan, err := run.Prepare(stream.Context(), s.curves, request.GetSpec())
	if err != nil {
		return err
	}
	fold := plan.NewOutsideFold()
	var position int64
	for {
		for _, message := range request.GetFlows() {
			position++
			flow, err := wire.OutsideFlowFromProto(message)
			if err == nil {
				err = fold.Add(flow)
			}
			if err != nil {
				return wire.AtRow(err, position)
			}
		}
		if request, err = stream.Recv(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		} else if request.GetSpec() != nil {
			return run.ErrRepeatedSpec
		}
	}
	if position == 0 {
		return fault.Invalid("NO_FLOWS", "there is nothing to value").Field("flows", "").Fix("send at least one flow")
	}
	outcome, err := plan.Conclude(&aggregationv1.Intake{Outside: fold.Totals()}, &run.Totals{})
	if err != nil {
		return err
	}
	return stream.SendAndClose(outcome)
}
