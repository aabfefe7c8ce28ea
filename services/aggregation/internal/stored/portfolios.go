package stored

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"google.golang.org/protobuf/proto"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/aggregation/internal/catalog"
	"github.com/npfval/npfval/services/aggregation/internal/run"
	"github.com/npfval/npfval/services/internal/transfer"
)

// GetPortfolio implements PortfolioService.
func (s *Service) GetPortfolio(ctx context.Context, request *aggregationv1.GetPortfolioRequest) (*aggregationv1.Portfolio, error) {
	portfolio, checks := &aggregationv1.Portfolio{}, &registerv1.DataChecks{}
	if err := s.catalog.Get(ctx, catalog.Portfolios, request.GetName(), portfolio); err != nil {
		return nil, err
	}
	if err := s.load(ctx, portfolio.GetName(), checksPart, checks); err != nil {
		return nil, err
	}
	if proto.Size(checks) > 0 {
		portfolio.DataChecks = checks
	}
	concealChecks(ctx, checks)
	return portfolio, nil
}

// ListPortfolios implements PortfolioService.
func (s *Service) ListPortfolios(ctx context.Context, request *aggregationv1.ListPortfoliosRequest) (*aggregationv1.ListPortfoliosResponse, error) {
	portfolios, next, err := catalog.List[aggregationv1.Portfolio](ctx, s.catalog.View, catalog.Portfolios, request, catalog.Filter{})
	return &aggregationv1.ListPortfoliosResponse{Portfolios: portfolios, NextPageToken: next}, err
}

// CheckPortfolio implements PortfolioService.
func (s *Service) CheckPortfolio(request *aggregationv1.CheckPortfolioRequest, stream aggregationv1.PortfolioService_CheckPortfolioServer) error {
	ctx := stream.Context()
	spec := &aggregationv1.ValuationSpec{Date: request.GetDate(), CheckOptions: request.GetCheckOptions()}
	if _, err := s.useInputs(ctx, spec, request.GetName(), request.GetBasis()); err != nil {
		return err
	}
	var intake *aggregationv1.Intake
	if err := s.withFiles(ctx, request.GetName(), func(files run.Files) (err error) {
		intake, err = run.Check(ctx, spec, files, func(problems []*registerv1.RegisterProblem) error {
			return stream.Send(&aggregationv1.CheckResponse{Response: &aggregationv1.CheckResponse_Problems{Problems: &aggregationv1.ProblemBatch{Problems: problems}}})
		})
		return err
	}); err != nil {
		return err
	}
	return stream.Send(&aggregationv1.CheckResponse{Response: &aggregationv1.CheckResponse_DataChecks{DataChecks: intake.GetDataChecks()}})
}

// useInputs completes a spec with what a stored portfolio and basis settle, and returns the portfolio. The basis is optional.
func (s *Service) useInputs(ctx context.Context, spec *aggregationv1.ValuationSpec, name, basis string) (*aggregationv1.Portfolio, error) {
	portfolio := &aggregationv1.Portfolio{}
	if err := errors.Join(s.catalog.Get(ctx, catalog.Portfolios, name, portfolio), s.useBasis(ctx, spec, basis)); err != nil {
		return nil, err
	}
	if proto.Size(spec.GetReadOptions()) == 0 {
		spec.ReadOptions = portfolio.GetReadOptions()
	}
	spec.CompareWithPrevious = slices.ContainsFunc(portfolio.GetFiles(), func(file *aggregationv1.InputFile) bool {
		return file.GetKind() == aggregationv1.InputFile_KIND_PREVIOUS_CONTRACTS
	})
	return portfolio, nil
}

// withFiles hands use the files of a portfolio that have one of the given kinds, or all if none is given.
// Damage to a file outweighs whatever use made of it.
func (s *Service) withFiles(ctx context.Context, name string, use func(run.Files) error, kinds ...aggregationv1.InputFile_Kind) error {
	portfolio := &aggregationv1.Portfolio{}
	if err := s.catalog.Get(ctx, catalog.Portfolios, name, portfolio); err != nil {
		return err
	}
	var failure error
	err := use(func(yield func(run.File, error) bool) {
		for i, file := range portfolio.GetFiles() {
			if len(kinds) > 0 && !slices.Contains(kinds, file.GetKind()) {
				continue
			}
			more, recorded := true, func() (int64, string) { return file.GetSizeBytes(), file.GetSha256() }
			failure = s.read(ctx, name, filePart(i), func(content io.Reader) error {
				more = yield(run.File{Role: transfer.RoleOf(file), Name: file.GetName(), Reader: content, Digest: recorded}, nil)
				return nil
			})
			if !more {
				return
			}
			if failure != nil {
				yield(run.File{}, failure)
				return
			}
		}
	})
	return cmp.Or(failure, err)
}
