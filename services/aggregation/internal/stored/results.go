package stored

import (
	"bufio"
	"context"
	"io"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/aggregation/internal/run"
)

// finished returns a valuation that has succeeded.
func (s *Service) finished(ctx context.Context, name string) (*aggregationv1.Valuation, error) {
	v, err := s.valuation(ctx, name)
	if err != nil || v.GetState() == succeeded {
		return v, err
	}
	remedy := "wait until it has succeeded"
	if ended(v) {
		remedy = "start a new valuation"
	}
	return nil, fault.Precondition("NO_RESULT", "has no result: its state is %s", stateName(v.GetState())).Field("name", name).Fix("%s", remedy)
}

// outcome returns a valuation's outcome as the caller may see it.
func (s *Service) outcome(ctx context.Context, name string) (*aggregationv1.Outcome, error) {
	if _, err := s.finished(ctx, name); err != nil {
		return nil, err
	}
	outcome := &aggregationv1.Outcome{}
	if err := s.load(ctx, name, outcomePart, outcome); err != nil {
		return nil, err
	}
	concealChecks(ctx, outcome.GetDataChecks())
	return outcome, nil
}

// GetOutcome implements ValuationService.
func (s *Service) GetOutcome(ctx context.Context, request *aggregationv1.GetOutcomeRequest) (*aggregationv1.Outcome, error) {
	outcome, err := s.outcome(ctx, request.GetName())
	if err == nil && request.GetOmitMonthlyFlows() {
		outcome.MonthlyFlows = nil
	}
	return outcome, err
}

// ExplainContract implements ValuationService.
func (s *Service) ExplainContract(ctx context.Context, request *aggregationv1.ExplainContractRequest) (*aggregationv1.Explanation, error) {
	finder, err := run.NewFinder(request.GetContractId(), request.GetPersonId())
	if err != nil {
		return nil, err
	}
	v, err := s.finished(ctx, request.GetName())
	if err != nil {
		return nil, err
	}
	plan, err := s.plan(ctx, v)
	if err != nil {
		return nil, err
	}
	if err := s.search(ctx, v.GetName(), request.GetContractId(), finder); err != nil {
		return nil, err
	}
	searchFlows := func(files run.Files) error { return plan.SearchFlows(ctx, files, finder) }
	if err := s.withFiles(ctx, v.GetPortfolio(), searchFlows, aggregationv1.InputFile_KIND_FLOWS); err != nil {
		return nil, err
	}
	outcome, err := s.outcome(ctx, v.GetName())
	if err != nil {
		return nil, err
	}
	return plan.Explain(ctx, s.config.Pool, finder, outcome.GetResult())
}

// search shows the finder the shards that hold a contract.
func (s *Service) search(ctx context.Context, name, contractID string, finder *run.Finder) error {
	var numbers []int
	if err := s.read(ctx, name, indexPart, func(index io.Reader) (err error) {
		numbers, err = searchIndex(bufio.NewReader(index), contractID)
		return err
	}); err != nil {
		return err
	}
	for _, number := range numbers {
		shard := &aggregationv1.Shard{}
		if err := s.load(ctx, name, shardPart(number), shard); err != nil {
			return err
		}
		if err := finder.Search(shard); err != nil {
			return err
		}
	}
	return nil
}
