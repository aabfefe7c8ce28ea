package stored

import (
	"context"
	"errors"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/services/aggregation/internal/blobs"
	"github.com/npfval/npfval/services/aggregation/internal/run"
)

// ReadContractValues implements ValuationService.
func (s *Service) ReadContractValues(request *aggregationv1.ReadContractValuesRequest, stream aggregationv1.ValuationService_ReadContractValuesServer) error {
	return s.eachValues(stream.Context(), request.GetName(), stream.Send)
}

func (s *Service) eachValues(ctx context.Context, name string, use func(*aggregationv1.ContractValues) error) error {
	v, err := s.finished(ctx, name)
	if err != nil {
		return err
	}
	for number := range int(v.GetProgress().GetShards()) {
		shard, kept := &aggregationv1.Shard{}, &aggregationv1.ShardValues{}
		if err := errors.Join(s.load(ctx, name, shardPart(number), shard), s.load(ctx, name, valuesPart(number), kept)); err != nil {
			return err
		}
		values := valuesFromKept(kept)
		if !run.Match(shard, values) {
			return blobs.Damaged(name+"/"+string(valuesPart(number)), "does not have the rows of its shard")
		}
		if err := run.Identify(shard, values, use); err != nil {
			return err
		}
	}
	return nil
}

func valuesToKeep(batches []*projectionv1.ValueBatch) *aggregationv1.ShardValues {
	kept := &aggregationv1.ShardValues{}
	for _, batch := range batches {
		part := &aggregationv1.PartValues{Categories: batch.GetCategories(), Regimes: batch.GetRegimes(), SolidaryMicros: batch.GetSolidaryMicros()}
		for _, column := range batch.GetKinds() {
			part.Kinds = append(part.Kinds, &aggregationv1.PartValues_Column{Kind: column.GetKind(), Micros: column.GetMicros()})
		}
		kept.Parts = append(kept.Parts, part)
	}
	return kept
}

func valuesFromKept(kept *aggregationv1.ShardValues) (batches []*projectionv1.ValueBatch) {
	for _, part := range kept.GetParts() {
		batch := &projectionv1.ValueBatch{Categories: part.GetCategories(), Regimes: part.GetRegimes(), SolidaryMicros: part.GetSolidaryMicros()}
		for _, column := range part.GetKinds() {
			batch.Kinds = append(batch.Kinds, &projectionv1.KindColumn{Kind: column.GetKind(), Micros: column.GetMicros()})
		}
		batches = append(batches, batch)
	}
	return batches
}
