package projection

import (
	"slices"
	"sync"

	"github.com/npfval/npfval/pkg/contract"
)

// queue puts contracts in order of sex and age. A cohort's tables are then fetched from memory
// once for all its contracts, which otherwise costs more than the arithmetic.
type queue struct {
	// tickets lie in blocks, each of one bin, so that they are read nearly in sequence without being moved.
	tickets []ticket
	// free holds, for each bin, the next place in its latest block.
	free [bins]int32
	// turns has one for each ticket. They are in the order of their coming until they are sorted.
	turns, spare []turn
	// leaders holds the indexes of the turns that are the first of their group and bin.
	leaders []int32
	starts  [bins + 1]int32
}

// ticket stands for a contract that has been admitted.
type ticket struct {
	terms
	group *group
	// index is the contract's among those that were given.
	index int
}

// turn is what a ticket is sorted by.
type turn struct {
	// place is in queue.tickets.
	place int32
	// bin is of sex and age.
	bin   uint16
	group uint8
}

const binsForSex, bins, blockTickets = 12 * 100, 2 * binsForSex, 8

var spareQueues = sync.Pool{New: func() any { return new(queue) }}

// takeQueue returns an empty queue with room for some contracts.
func takeQueue(contracts int) *queue {
	q := spareQueues.Get().(*queue)
	q.tickets = slices.Grow(q.tickets[:0], contracts+(blockTickets-1)*min(contracts, bins))
	q.turns, q.leaders = slices.Grow(q.turns[:0], contracts), q.leaders[:0]
	clear(q.free[:])
	return q
}

func (q *queue) release() { spareQueues.Put(q) }

// push adds the ticket of a contract that depends on a life.
func (q *queue) push(index int, g *group, c *contract.Contract, timeline *clock) {
	bin := uint16(c.Sex%2)*binsForSex + uint16(min(uint(timeline.since(c.BirthDate)), binsForSex-1))
	place := q.free[bin]
	// Each ticket has the processor fetch the room for a later one, or writing that would have to wait for memory.
	if place%blockTickets == 0 {
		place = int32(len(q.tickets))
		q.tickets = q.tickets[:place+blockTickets]
		if ahead := int(place) + 2*blockTickets; ahead < cap(q.tickets) {
			prefetch(&q.tickets[:ahead+1][ahead])
		}
	}
	if (place+1)%blockTickets != 0 {
		prefetch(&q.tickets[place+1])
	}
	q.free[bin], q.turns = place+1, append(q.turns, turn{place, bin, g.number})
	t := &q.tickets[place]
	t.group, t.index = g, index
	t.read(c, timeline)
}

// at returns the ticket whose turn is the i-th.
func (q *queue) at(i int) *ticket { return &q.tickets[q.turns[i].place] }

// sort orders the turns by bin and then by group, so that like contracts take the same branches, and finds the leaders.
func (q *queue) sort() {
	const fewest = 256
	if len(q.turns) < fewest {
		return
	}
	q.sortBy(func(t turn) uint16 { return uint16(t.group) })
	q.sortBy(func(t turn) uint16 { return t.bin })
	for i, t := range q.turns {
		if i == 0 || t.bin != q.turns[i-1].bin || t.group != q.turns[i-1].group {
			q.leaders = append(q.leaders, int32(i))
		}
	}
}

// sortBy is a stable counting sort.
func (q *queue) sortBy(keyOf func(turn) uint16) {
	clear(q.starts[:])
	for _, t := range q.turns {
		q.starts[keyOf(t)+1]++
	}
	for key := range bins {
		q.starts[key+1] += q.starts[key]
	}
	sorted := slices.Grow(q.spare[:0], len(q.turns))[:len(q.turns)]
	for _, t := range q.turns {
		next := &q.starts[keyOf(t)]
		sorted[*next] = t
		*next++
	}
	q.turns, q.spare = sorted, q.turns
}
