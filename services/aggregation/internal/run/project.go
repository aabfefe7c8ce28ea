package run

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/services/aggregation/internal/workers"
	"github.com/npfval/npfval/services/internal/wire"
)

// Projected is a worker's answer for one shard.
type Projected struct {
	Totals *projectionv1.ProjectionTotals
	// Values holds one message for each part of the shard, if they were asked for.
	Values []*projectionv1.ValueBatch
}

func (p *Plan) setup() *projectionv1.ProjectionSetup {
	return &projectionv1.ProjectionSetup{Snapshot: p.pinned.GetSnapshot(), Basis: p.pinned.GetBasis(), ModelVersion: projection.ModelVersion}
}

// Project values a shard on one of the workers. A fault in a row names the row's file and number.
func (p *Plan) Project(ctx context.Context, pool *workers.Pool, shard *aggregationv1.Shard, withValues bool) (*Projected, error) {
	setup := p.setup()
	setup.Scenarios, setup.ReturnLedgers, setup.ReturnTimetable, setup.ReturnValues = p.messages, true, p.pinned.GetMonthly(), withValues
	setup.HoldBatches = true
	responses, err := exchange(ctx, pool, setup, shard)
	if err != nil {
		return nil, err
	}
	projected := &Projected{}
	for _, response := range responses {
		if values := response.GetValues(); values != nil {
			projected.Values = append(projected.Values, values)
		}
		projected.Totals = response.GetTotals()
	}
	if projected.Totals.GetContracts() != Rows(shard) || len(projected.Totals.GetLedgers()) != len(p.Scenarios) ||
		withValues && !Match(shard, projected.Values) {
		return nil, errIncompleteAnswer
	}
	pool.CountValued(ctx, projected.Totals.GetContracts())
	return projected, nil
}

// Match reports whether there are values for each of a shard's parts, row for row.
func Match(shard *aggregationv1.Shard, values []*projectionv1.ValueBatch) bool {
	return slices.EqualFunc(shard.GetParts(), values, func(part *aggregationv1.ShardPart, batch *projectionv1.ValueBatch) bool {
		return len(part.GetRowSteps()) == len(batch.GetCategories())
	})
}

// Identify hands use the values of each of a shard's parts, which they must Match, with their rows' numbers and identifiers.
func Identify(shard *aggregationv1.Shard, values []*projectionv1.ValueBatch, use func(*aggregationv1.ContractValues) error) error {
	next := shard.GetRowsBefore() + 1
	for i, part := range shard.GetParts() {
		values[i].FirstRow, next = next, next+int64(len(part.GetRowSteps()))
		if err := use(&aggregationv1.ContractValues{
			ContractIds: Unpack(part.GetContractIds()), PersonIds: Unpack(part.GetPersonIds()), Values: values[i],
			Schemes: part.GetContracts().GetSchemes(), SchemeIndexes: part.GetContracts().GetSchemeIndexes(),
		}); err != nil {
			return err
		}
	}
	return nil
}

var errIncompleteAnswer = errors.New("a projection worker did not answer for every contract that it was sent")

// exchange sends a shard's contracts to a worker, and returns the whole answer of the attempt that succeeded.
func exchange(
	ctx context.Context, pool *workers.Pool, setup *projectionv1.ProjectionSetup, shard *aggregationv1.Shard,
) ([]*projectionv1.ProjectResponse, error) {
	var responses []*projectionv1.ProjectResponse
	err := pool.Do(ctx, func(ctx context.Context, worker projectionv1.ProjectionServiceClient) error {
		responses = nil
		var sending sync.WaitGroup
		defer sending.Wait()
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		stream, err := worker.Project(ctx)
		if err != nil {
			return err
		}
		// A failure to send ends the stream, and Recv tells its cause.
		sending.Go(func() {
			err := stream.Send(&projectionv1.ProjectRequest{Part: &projectionv1.ProjectRequest_Setup{Setup: setup}})
			for _, part := range shard.GetParts() {
				if err == nil {
					err = stream.Send(&projectionv1.ProjectRequest{Part: &projectionv1.ProjectRequest_Batch{Batch: part.GetContracts()}})
				}
			}
			_ = stream.CloseSend()
		})
		for {
			response, err := stream.Recv()
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
			responses = append(responses, response)
		}
	})
	return responses, locate(shard, err)
}

// Totals are the exact sums of any number of shards. The zero Totals are those of none.
type Totals struct {
	Contracts int64
	ledgers   []liability.Ledger
	timetable projection.Timetable
}

// Add adds the totals of one shard. The order of the shards has no effect.
func (t *Totals) Add(shard *projectionv1.ProjectionTotals) error {
	timetable, err := wire.TimetableFromProto(shard.GetTimetable())
	if err != nil {
		return err
	}
	if t.timetable == nil {
		t.timetable = projection.Timetable{}
	}
	t.timetable.Merge(timetable)
	for i, message := range shard.GetLedgers() {
		ledger, err := wire.LedgerFromProto(message)
		if err != nil {
			return err
		}
		if i == len(t.ledgers) {
			t.ledgers = append(t.ledgers, liability.Ledger{})
		}
		t.ledgers[i].Merge(ledger)
	}
	t.Contracts += shard.GetContracts()
	return nil
}
