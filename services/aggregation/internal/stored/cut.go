package stored

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/services/aggregation/internal/catalog"
	"github.com/npfval/npfval/services/aggregation/internal/run"
	"github.com/npfval/npfval/services/internal/version"
)

const (
	// mostShards bounds the jobs that one transaction adds.
	mostShards = 20_000
	// shardWriters is how many shards are written while the register is still being read.
	shardWriters = 3
)

// writeShards runs cut, and writes the shards that it emits, their index and the intake.
func writeShards(ctx context.Context, draft *draft, cut func(emit func(*aggregationv1.Shard) error) (*aggregationv1.Intake, error)) (*aggregationv1.Intake, error) {
	index, err := draft.create(ctx, indexPart)
	if err != nil {
		return nil, err
	}
	defer index.Abort()
	writers, writing := errgroup.WithContext(ctx)
	writers.SetLimit(shardWriters)
	intake, err := cut(func(shard *aggregationv1.Shard) error {
		if shard.GetNumber() == mostShards {
			return fault.New(fault.KindLimit, "TOO_MANY_SHARDS", "a stored valuation has at most %d shards", mostShards).
				Field("shard_size", "").Fix("give a larger size")
		}
		writers.Go(func() error { return draft.put(writing, shardPart(int(shard.GetNumber())), shard) })
		return cmp.Or(writeIndex(index, shard), writing.Err())
	})
	if err := cmp.Or(writers.Wait(), err); err != nil {
		return nil, err
	}
	if _, err := draft.commit(indexPart, index); err != nil {
		return nil, err
	}
	return intake, draft.put(ctx, intakePart, intake)
}

// cut reads a portfolio into a valuation's own shards.
func (s *Service) cut(ctx context.Context, portfolio string, plan *run.Plan, draft *draft) (*aggregationv1.Intake, error) {
	return writeShards(ctx, draft, func(emit func(*aggregationv1.Shard) error) (intake *aggregationv1.Intake, err error) {
		err = s.withFiles(ctx, portfolio, func(files run.Files) (err error) {
			intake, err = plan.Cut(ctx, files, emit)
			return err
		})
		return intake, err
	})
}

// cutAhead checks an upload and cuts it in the same pass. The draft gains a cutPart only if a valuation could use the shards.
func cutAhead(ctx context.Context, spec *aggregationv1.ValuationSpec, files run.Files, draft *draft) (*aggregationv1.Intake, error) {
	if spec.GetDate() == "" || spec.GetAssumptions() == nil {
		return nil, fault.Invalid("MISSING_VALUE", "needs a date and a basis").Field("cut_ahead", "true").Fix("give both, or leave it out")
	}
	intake, err := writeShards(ctx, draft, func(emit func(*aggregationv1.Shard) error) (*aggregationv1.Intake, error) {
		return run.CheckAndCut(ctx, spec, files, emit)
	})
	hasFlows := slices.ContainsFunc(intake.GetFiles(), func(f *aggregationv1.InputFile) bool { return f.GetKind() == aggregationv1.InputFile_KIND_FLOWS })
	if err != nil || hasFlows || !intake.GetDataChecks().GetPassed() {
		return intake, err
	}
	terms, err := cutTerms(spec)
	draft.add(terms)
	return intake, err
}

// cutTerms returns a fingerprint of all that a register's shards and data checks depend on.
// It starts from the whole spec, so that a field added later counts unless it is cleared here.
func cutTerms(spec *aggregationv1.ValuationSpec) (catalog.Part, error) {
	terms := proto.CloneOf(spec)
	terms.Market, terms.Sensitivities, terms.Scenarios, terms.ScenarioFiles, terms.Monthly = nil, false, nil, nil, false
	terms.ReadOptions = cmp.Or(terms.GetReadOptions(), &registerv1.ReadOptions{})
	terms.CheckOptions = cmp.Or(terms.GetCheckOptions(), &registerv1.CheckOptions{})
	encoded, err := inline(cutPart, terms)
	return catalog.Inline(cutPart, []byte(encoded.SHA256+" "+version.Engine()+" "+projection.ModelVersion)), err
}

// borrowShards makes the portfolio's own shards parts of a valuation too, if they were cut on its terms. Otherwise it
// returns no intake. The blobs stay the portfolio's, which cannot be deleted before the valuation is.
func (s *Service) borrowShards(ctx context.Context, portfolio string, spec *aggregationv1.ValuationSpec, draft *draft) (*aggregationv1.Intake, error) {
	if cut, err := s.catalog.Has(ctx, portfolio, cutPart); !cut {
		return nil, err
	}
	then, thenErr := s.catalog.Part(ctx, portfolio, cutPart)
	now, err := cutTerms(spec)
	if err := cmp.Or(thenErr, err); err != nil || then.SHA256 != now.SHA256 {
		return nil, err
	}
	intake := &aggregationv1.Intake{}
	if err := s.load(ctx, portfolio, intakePart, intake); err != nil {
		return nil, err
	}
	names := []catalog.PartName{intakePart, indexPart}
	for shard := range int(intake.GetShards()) {
		names = append(names, shardPart(shard))
	}
	for _, name := range names {
		part, err := s.catalog.Part(ctx, portfolio, name)
		if err != nil {
			return nil, err
		}
		draft.add(part)
	}
	return intake, nil
}

// checkLender reads through the files of a portfolio whose shards a valuation has borrowed. They are not parsed again,
// but a result is never kept beside a register that is already damaged. The job of the first shard does this, while the others go on.
func (s *Service) checkLender(ctx context.Context, v *aggregationv1.Valuation) error {
	first, err := s.catalog.Part(ctx, v.GetName(), shardPart(0))
	if err != nil || !strings.HasPrefix(first.Key, v.GetPortfolio()+"/") {
		return err
	}
	return s.withFiles(ctx, v.GetPortfolio(), func(files run.Files) error {
		for _, err := range files {
			if err != nil {
				return err
			}
		}
		return nil
	})
}
