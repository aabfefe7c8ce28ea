package stored

import (
	"cmp"
	"context"
	"errors"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/aggregation/internal/catalog"
	"github.com/npfval/npfval/services/aggregation/internal/jobs"
	"github.com/npfval/npfval/services/aggregation/internal/run"
	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/wire"
)

// CreateValuation implements ValuationService.
func (s *Service) CreateValuation(ctx context.Context, request *aggregationv1.CreateValuationRequest) (*aggregationv1.Valuation, error) {
	fingerprint, err := inline("", request)
	if err != nil {
		return nil, err
	}
	v, spec, err := s.newValuation(ctx, request)
	if err != nil {
		return nil, err
	}
	content, err := inline(specPart, spec)
	if err != nil {
		return nil, err
	}
	var basis *aggregationv1.BasisVersion
	var basisContent catalog.Part
	if given := basisOf(request.GetSpec()); given != nil {
		if basis, basisContent, err = newBasis(ctx, given); err != nil {
			return nil, err
		}
	}
	err = s.catalog.Change(ctx, func(tx catalog.Tx) error {
		if basis != nil {
			if err := tx.AddBasis(ctx, basis, basisContent); err != nil {
				return err
			}
			v.Basis = basis.GetName()
		}
		if added, err := tx.AddValuation(ctx, v, fingerprint.SHA256); !added {
			return err
		}
		if err := tx.AddParts(ctx, v.GetName(), content); err != nil {
			return err
		}
		return s.queue.Add(ctx, tx.SQL, jobs.Task{Step: jobs.Prepare, Owner: v.GetName()})
	})
	return shown(ctx, v), err
}

// newValuation checks a request, and returns the record and the complete spec of its valuation.
func (s *Service) newValuation(ctx context.Context, request *aggregationv1.CreateValuationRequest) (*aggregationv1.Valuation, *aggregationv1.ValuationSpec, error) {
	if err := checkRequest(request); err != nil {
		return nil, nil, err
	}
	spec := proto.CloneOf(request.GetSpec())
	spec.Monthly = true
	portfolio, err := s.useInputs(ctx, spec, request.GetPortfolio(), request.GetBasis())
	if err != nil {
		return nil, nil, err
	}
	if err := run.Validate(spec); err != nil {
		return nil, nil, err
	}
	if spec.GetAssumptions() == nil && portfolio.GetFiles()[0].GetKind() == aggregationv1.InputFile_KIND_CONTRACTS {
		return nil, nil, fault.Invalid("MISSING_BASIS", "a register needs a basis").Field("basis", "").Fix("name a stored basis, or give one in the spec")
	}
	return &aggregationv1.Valuation{
		Name: catalog.Valuations.NewName(), DisplayName: cmp.Or(request.GetDisplayName(), portfolio.GetDisplayName()),
		State: preparing, Date: spec.GetDate(), Portfolio: portfolio.GetName(), Basis: request.GetBasis(),
		Progress: &aggregationv1.ValuationProgress{},
		Creator:  auth.Subject(ctx), CreateTime: timestamppb.Now(), RequestId: request.GetRequestId(),
	}, spec, nil
}

func checkRequest(request *aggregationv1.CreateValuationRequest) error {
	faults := []error{
		checkLabel("display_name", request.GetDisplayName(), longestLabel), checkLabel("request_id", request.GetRequestId(), longestLabel),
	}
	if request.GetPortfolio() == "" {
		faults = append(faults, fault.Invalid("MISSING_VALUE", "no portfolio is named").Field("portfolio", "").Fix("upload one, and give its name"))
	}
	if request.GetSpec() == nil {
		faults = append(faults, fault.Invalid("MISSING_SPEC", "is missing").Field("spec", "").Fix("give one, with at least the date"))
	}
	if request.GetBasis() != "" && request.GetSpec().GetAssumptions() != nil {
		faults = append(faults, fault.Invalid("TWO_BASES", "the spec holds a basis as well").Field("basis", request.GetBasis()).Fix("give only one of them"))
	}
	return errors.Join(faults...)
}

func (s *Service) valuation(ctx context.Context, name string) (*aggregationv1.Valuation, error) {
	v := &aggregationv1.Valuation{}
	return v, s.catalog.Get(ctx, catalog.Valuations, name, v)
}

// GetValuation implements ValuationService.
func (s *Service) GetValuation(ctx context.Context, request *aggregationv1.GetValuationRequest) (*aggregationv1.Valuation, error) {
	v, err := s.valuation(ctx, request.GetName())
	return shown(ctx, v), err
}

// ListValuations implements ValuationService.
func (s *Service) ListValuations(ctx context.Context, request *aggregationv1.ListValuationsRequest) (*aggregationv1.ListValuationsResponse, error) {
	if _, err := wire.OptionalDate("date", request.GetDate()); err != nil {
		return nil, err
	}
	valuations, next, err := catalog.List[aggregationv1.Valuation](ctx, s.catalog.View, catalog.Valuations, request,
		catalog.Filter{State: request.GetState(), Date: request.GetDate()})
	for _, v := range valuations {
		shown(ctx, v)
	}
	return &aggregationv1.ListValuationsResponse{Valuations: valuations, NextPageToken: next}, err
}

// CancelValuation implements ValuationService.
func (s *Service) CancelValuation(ctx context.Context, request *aggregationv1.CancelValuationRequest) (*aggregationv1.Valuation, error) {
	v, err := s.advance(ctx, request.GetName(), func(_ catalog.Tx, v *aggregationv1.Valuation) error {
		v.State = cancelled
		return nil
	})
	if err == nil && v.GetState() != cancelled {
		err = fault.Precondition("ALREADY_ENDED", "has already %s", stateName(v.GetState())).Field("name", v.GetName()).Fix("there is nothing to cancel")
	}
	return v, err
}
