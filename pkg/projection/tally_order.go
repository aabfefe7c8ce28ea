package projection

import (
	"context"
	"errors"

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
	report := func(index int, valued *Valued, err error) error {
		if err != nil {
			return t.firstFault(contracts, index, err)
		}
		if each != nil {
			each(index, valued)
		}
		return nil
	}
	q := takeQueue(len(contracts))
	defer q.release()
	if err := t.enqueue(q, contracts, segments, report); err != nil {
		return err
	}
	q.sort()

	const betweenLooks = 256
	scout := scout{queue: q, cache: t.valuer.cache}
	for i := range q.turns {
		if i%betweenLooks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		scout.keepAheadOf(i)
		next := q.at(i)
		t.valuer.terms = next.terms
		valued, err := t.addMember(&contracts[next.index], next.group)
		if err := report(next.index, valued, err); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// enqueue checks the contracts, queues those that depend on a life, and adds the others at once.
func (t *Tally) enqueue(q *queue, contracts []contract.Contract, segments []liability.Segment, report func(int, *Valued, error) error) error {
	const ahead = 16
	for i := range contracts {
		if i+ahead < len(contracts) {
			prefetch(&contracts[i+ahead])
		}
		var segment liability.Segment
		if len(segments) > 0 {
			segment = segments[i]
		}
		c := &contracts[i]
		g, err := t.admit(c, segment)
		switch {
		case err != nil:
			return report(i, nil, err)
		case g.dependsOnLife():
			q.push(i, g, c, &t.plan.clock)
		default:
			valued, err := t.addCertain(c, g)
			if err := report(i, valued, err); err != nil {
				return err
			}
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
