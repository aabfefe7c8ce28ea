package projection

import (
	"context"
	"errors"
	"slices"

	"github.com/npfval/npfval/pkg/contract"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/liability"
)

// Add values contracts, which must be in scope, and adds them to the totals. There is a segment for each contract,
// or none at all. It is fastest with some tens of thousands of contracts at a time.
//
// each, unless it is nil, is given every contract's index and values, in no set order; the values hold until it returns.
// A fault is that of the first contract that has one, whose place, counted from 1, is its Row.
// After an error the tally is of no use.
func (t *Tally) Add(ctx context.Context, contracts []contract.Contract, segments []liability.Segment, each func(int, *Valued)) error {
	const ahead, betweenLooks = 4, 256
	order := t.byAge(contracts)
	for i, index := range order {
		if i%betweenLooks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if i+ahead < len(order) {
			prefetch(contracts[order[i+ahead]:][:1])
		}
		var segment liability.Segment
		if len(segments) > 0 {
			segment = segments[index]
		}
		valued, err := t.add(&contracts[index], segment)
		if err != nil {
			return t.firstFault(contracts, int(index), err)
		}
		if each != nil {
			each(int(index), valued)
		}
	}
	return nil
}

// firstFault returns the fault of the earliest contract that has one, given one that has.
func (t *Tally) firstFault(contracts []contract.Contract, index int, err error) error {
	for i := range contracts[:index] {
		if _, earlier := t.add(&contracts[i], 0); earlier != nil {
			index, err = i, earlier
			break
		}
	}
	var placed []error
	for _, f := range fault.All(err) {
		placed = append(placed, f.At(fault.Place{Row: int64(index + 1)}))
	}
	if len(placed) == 0 {
		return err
	}
	return errors.Join(placed...)
}

// byAge orders contracts by sex and age. A cohort's tables are then fetched from memory
// once for all its contracts, which otherwise costs more than the arithmetic.
func (t *Tally) byAge(contracts []contract.Contract) []int32 {
	const binsForSex, fewest = 12 * 100, 256
	t.order = slices.Grow(t.order[:0], 2*len(contracts))[:2*len(contracts)]
	order, binOf := t.order[:len(contracts)], t.order[len(contracts):]
	if len(contracts) < fewest {
		for i := range order {
			order[i] = int32(i)
		}
		return order
	}
	t.bins = append(t.bins[:0], make([]int32, 2*binsForSex+1)...)
	starts, clock := t.bins, &t.plan.clock
	for i := range contracts {
		c := &contracts[i]
		binOf[i] = int32(c.Sex%2)*binsForSex + int32(min(uint(clock.since(c.BirthDate)), binsForSex-1))
		starts[binOf[i]+1]++
	}
	for bin := range 2 * binsForSex {
		starts[bin+1] += starts[bin]
	}
	for i, bin := range binOf {
		order[starts[bin]] = int32(i)
		starts[bin]++
	}
	return order
}
