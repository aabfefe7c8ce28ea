package run

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/services/internal/register"
	"github.com/npfval/npfval/services/internal/rpcerror"
	"github.com/npfval/npfval/services/internal/wire"
)

// largestPart keeps one message to a worker small enough to stay in a processor's cache.
const largestPart = 8192

// newPart packs the rows of a batch from first up to end.
func (c *cutter) newPart(batch *register.Batch, first, end int) *aggregationv1.ShardPart {
	contracts := batch.Contracts[first:end]
	var segments []liability.Segment
	if c.segment != nil {
		segments = make([]liability.Segment, len(contracts))
		for i := range contracts {
			segments[i] = c.segment(&contracts[i])
		}
	}
	part := &aggregationv1.ShardPart{
		Contracts: wire.ContractsToProto(contracts, segments), File: batch.File, RowSteps: make([]int64, len(contracts)),
		ContractIds: pack(first, end, batch.ContractID), PersonIds: pack(first, end, batch.PersonID),
	}
	var before int64
	for i, row := range batch.Rows[first:end] {
		part.RowSteps[i], before = row-before, row
	}
	return part
}

func pack(first, end int, text func(int) []byte) *aggregationv1.PackedStrings {
	size := 0
	for i := first; i < end; i++ {
		size += len(text(i))
	}
	if size == 0 {
		return nil
	}
	packed := &aggregationv1.PackedStrings{Text: make([]byte, 0, size), Lengths: make([]uint32, end-first)}
	for i := range packed.Lengths {
		element := text(first + i)
		packed.Text, packed.Lengths[i] = append(packed.Text, element...), uint32(len(element))
	}
	return packed
}

// Unpack returns the strings of a list. They share one allocation.
func Unpack(packed *aggregationv1.PackedStrings) []string {
	if packed == nil {
		return nil
	}
	text, elements := string(packed.GetText()), make([]string, len(packed.GetLengths()))
	for i, length := range packed.GetLengths() {
		elements[i], text = text[:length], text[length:]
	}
	return elements
}

// Rows returns the number of contracts in a shard.
func Rows(shard *aggregationv1.Shard) int64 {
	var rows int64
	for _, part := range shard.GetParts() {
		rows += int64(len(part.GetRowSteps()))
	}
	return rows
}

// placeOf returns the file and row of a part's contract i, counted from 0.
func placeOf(part *aggregationv1.ShardPart, i int) fault.Place {
	place := fault.Place{File: part.GetFile()}
	for _, step := range part.GetRowSteps()[:i+1] {
		place.Row += step
	}
	return place
}

// locate turns a worker's faults, which know a contract by its position in the shard, into faults that name its file and row.
func locate(shard *aggregationv1.Shard, err error) error {
	faults := fault.All(rpcerror.FromStatus(err))
	if len(faults) == 0 {
		return err
	}
	located := make([]error, len(faults))
	for i, f := range faults {
		placed, position := *f, int(f.Place.Row)
		for _, part := range shard.GetParts() {
			if position >= 1 && position <= len(part.GetRowSteps()) {
				place := placeOf(part, position-1)
				placed.Place.File, placed.Place.Row = place.File, place.Row
			}
			position -= len(part.GetRowSteps())
		}
		located[i] = &placed
	}
	return errors.Join(located...)
}

// cutter gathers parts into shards, in the order of the input whatever the order in which batches arrive.
type cutter struct {
	size int64
	emit func(*aggregationv1.Shard) error
	// These are a Plan's Watch and Segment, or nil.
	watch   func([]contract.Contract)
	segment func(*contract.Contract) liability.Segment

	turns turns
	shard *aggregationv1.Shard
	rows  int64
}

func newCutter(size int32, emit func(*aggregationv1.Shard) error) *cutter {
	return &cutter{size: int64(cmp.Or(size, defaultShardSize)), emit: emit, shard: &aggregationv1.Shard{}}
}

// take is a register.Emit.
func (c *cutter) take(ctx context.Context, batch *register.Batch) error {
	if c.watch != nil {
		c.watch(batch.Contracts)
	}
	var parts []*aggregationv1.ShardPart
	for first, size := 0, min(int(c.size), largestPart); first < len(batch.Contracts); first += size {
		parts = append(parts, c.newPart(batch, first, min(first+size, len(batch.Contracts))))
	}
	if err := c.turns.wait(ctx, batch.Sequence); err != nil {
		return err
	}
	for _, part := range parts {
		rows := int64(len(part.GetRowSteps()))
		if c.rows+rows > c.size {
			if err := c.flush(); err != nil {
				return err
			}
		}
		c.shard.Parts, c.rows = append(c.shard.Parts, part), c.rows+rows
	}
	c.turns.pass(batch.Sequence)
	return nil
}

func (c *cutter) flush() error {
	if c.rows == 0 {
		return nil
	}
	full := c.shard
	c.shard, c.rows = &aggregationv1.Shard{Number: full.GetNumber() + 1, RowsBefore: full.GetRowsBefore() + c.rows}, 0
	return c.emit(full)
}

// turns lets goroutines proceed one at a time, in the order of their numbers from 0.
type turns struct {
	mutex sync.Mutex
	gates map[int64]chan struct{}
}

func (t *turns) gate(number int64) chan struct{} {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.gates == nil {
		t.gates = map[int64]chan struct{}{}
	}
	if t.gates[number] == nil {
		t.gates[number] = make(chan struct{})
	}
	return t.gates[number]
}

func (t *turns) wait(ctx context.Context, number int64) error {
	if number == 0 {
		return nil
	}
	select {
	case <-t.gate(number):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (t *turns) pass(number int64) {
	close(t.gate(number + 1))
	t.mutex.Lock()
	defer t.mutex.Unlock()
	delete(t.gates, number)
}
