package stored

import (
	"context"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/aggregation/internal/catalog"
	"github.com/npfval/npfval/services/aggregation/internal/run"
	"github.com/npfval/npfval/services/internal/auth"
)

// CreateBasis implements BasisService.
func (s *Service) CreateBasis(ctx context.Context, request *aggregationv1.CreateBasisRequest) (*aggregationv1.BasisVersion, error) {
	basis, content, err := newBasis(ctx, request)
	if err != nil {
		return nil, err
	}
	return basis, s.catalog.Change(ctx, func(tx catalog.Tx) error { return tx.AddBasis(ctx, basis, content) })
}

// newBasis checks a basis, and returns its record and its content.
func newBasis(ctx context.Context, request *aggregationv1.CreateBasisRequest) (*aggregationv1.BasisVersion, catalog.Part, error) {
	spec := &aggregationv1.ValuationSpec{}
	setBasis(spec, request)
	assumptions, files, err := run.ReadBasis(spec)
	if err == nil && assumptions == nil {
		err = fault.Invalid("MISSING_VALUE", "no basis is given").Field("basis_files", "").Fix("send the basis and its life tables")
	}
	if err != nil {
		return nil, catalog.Part{}, err
	}
	content, err := inline(basisPart, request)
	return &aggregationv1.BasisVersion{
		Name: catalog.Bases.NewName(), DisplayName: assumptions.Name, Files: files, CreateTime: timestamppb.Now(), Creator: auth.Subject(ctx),
	}, content, err
}

func setBasis(spec *aggregationv1.ValuationSpec, content *aggregationv1.CreateBasisRequest) {
	switch form := content.GetAssumptions().(type) {
	case *aggregationv1.CreateBasisRequest_BasisFiles:
		spec.Assumptions = &aggregationv1.ValuationSpec_BasisFiles{BasisFiles: form.BasisFiles}
	case *aggregationv1.CreateBasisRequest_Basis:
		spec.Assumptions = &aggregationv1.ValuationSpec_Basis{Basis: form.Basis}
	}
}

// basisOf is the inverse of setBasis. It returns nil for a spec without a basis.
func basisOf(spec *aggregationv1.ValuationSpec) *aggregationv1.CreateBasisRequest {
	switch form := spec.GetAssumptions().(type) {
	case *aggregationv1.ValuationSpec_BasisFiles:
		return &aggregationv1.CreateBasisRequest{Assumptions: &aggregationv1.CreateBasisRequest_BasisFiles{BasisFiles: form.BasisFiles}}
	case *aggregationv1.ValuationSpec_Basis:
		return &aggregationv1.CreateBasisRequest{Assumptions: &aggregationv1.CreateBasisRequest_Basis{Basis: form.Basis}}
	}
	return nil
}

func (s *Service) loadBasis(ctx context.Context, name string) (*aggregationv1.BasisVersion, *aggregationv1.CreateBasisRequest, error) {
	basis, content := &aggregationv1.BasisVersion{}, &aggregationv1.CreateBasisRequest{}
	if err := s.catalog.Get(ctx, catalog.Bases, name, basis); err != nil {
		return nil, nil, err
	}
	return basis, content, s.load(ctx, name, basisPart, content)
}

// useBasis puts a stored basis into a spec. An empty name changes nothing.
func (s *Service) useBasis(ctx context.Context, spec *aggregationv1.ValuationSpec, name string) error {
	if name == "" {
		return nil
	}
	_, content, err := s.loadBasis(ctx, name)
	setBasis(spec, content)
	return err
}

// GetBasis implements BasisService.
func (s *Service) GetBasis(ctx context.Context, request *aggregationv1.GetBasisRequest) (*aggregationv1.BasisVersion, error) {
	basis, content, err := s.loadBasis(ctx, request.GetName())
	if err != nil {
		return nil, err
	}
	if files := content.GetBasisFiles(); files != nil {
		basis.Assumptions = &aggregationv1.BasisVersion_BasisFiles{BasisFiles: files}
	} else {
		basis.Assumptions = &aggregationv1.BasisVersion_Basis{Basis: content.GetBasis()}
	}
	return basis, nil
}

// ListBases implements BasisService.
func (s *Service) ListBases(ctx context.Context, request *aggregationv1.ListBasesRequest) (*aggregationv1.ListBasesResponse, error) {
	bases, next, err := catalog.List[aggregationv1.BasisVersion](ctx, s.catalog.View, catalog.Bases, request, catalog.Filter{})
	return &aggregationv1.ListBasesResponse{Bases: bases, NextPageToken: next}, err
}
