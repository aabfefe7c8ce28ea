package projection

import (
	"math/bits"
	"sync"
	"sync/atomic"
	"unsafe"
)

// Cache keeps the tables that the fast path works out for cohorts of contracts. Any number of plans and goroutines
// may share one. A table depends on its key alone, so what the cache holds changes the speed and never a digit.
type Cache struct {
	lives    memo[series]
	tails    memo[tail]
	pensions memo[pensions]
}

// NewCache returns a cache that holds about the given number of bytes at most.
func NewCache(bytes int) *Cache {
	c := &Cache{}
	c.lives.init(bytes/4, 4096)
	c.tails.init(bytes*5/8, 2048)
	c.pensions.init(bytes/8, 128)
	return c
}

// series is a number for each period or each month of age.
type series struct{ values []float64 }

// key names a table. Its words are packed because hashing and comparing it is much of what a contract costs.
type key struct {
	// owner stands for the basis, market and scenario, as far as the table depends on them.
	owner uint64
	// floor holds the bits of the guaranteed rate.
	floor uint64
	class uint64
	// The lowest 16 bits of cohort are the age in months.
	cohort uint64
}

// equals is ==, without the call that the compiler makes of that.
func (k key) equals(other *key) bool {
	return (k.owner^other.owner)|(k.floor^other.floor)|(k.class^other.class)|(k.cohort^other.cohort) == 0
}

// hash leaves out the age.
func (k key) hash() uint64 {
	fold := func(a, b uint64) uint64 {
		high, low := bits.Mul64(a, b)
		return high ^ low
	}
	return fold(fold(k.owner^0x9e3779b97f4a7c15, k.cohort>>16^0xd1b54a32d192ed03)^k.floor, k.class^0x8cb92ba72f3d8dd7)
}

// memo is a bounded table whose readers take no lock. A general LRU cache writes under a lock on every read,
// which would cost more than valuing the contract.
type memo[V any] struct {
	buckets []bucket[V]
	budget  int
	crowded atomic.Bool

	mu   sync.Mutex
	size int
	// hand goes round the buckets, emptying them when the budget is spent.
	hand int
}

const ways = 4

// A bucket fills one line of the processor's cache.
type bucket[V any] struct {
	tags [ways]atomic.Uint32
	// missed holds the tags of keys that were lately asked for in vain.
	missed  [ways]atomic.Uint32
	entries [ways]atomic.Pointer[entry[V]]
}

type entry[V any] struct {
	key   key
	size  int
	value V
}

// init makes room for entries of a typical size.
func (m *memo[V]) init(budget, typicalSize int) {
	m.buckets = make([]bucket[V], 1<<bits.Len(uint(budget/typicalSize/ways)))
	m.budget = budget - 64*len(m.buckets)
}

func (m *memo[V]) locate(k key) (b *bucket[V], tag uint32) {
	hash, age := k.hash(), uint64(uint16(k.cohort))
	// Contracts come in order of age, so neighbouring ages get neighbouring buckets.
	return &m.buckets[(hash+age)&uint64(len(m.buckets)-1)], uint32(hash>>32 + age)
}

// get returns a stored value, which must not be changed, or nil.
func (m *memo[V]) get(k key) *V {
	b, tag := m.locate(k)
	for i := range ways {
		if b.tags[i].Load() == tag {
			if e := b.entries[i].Load(); e != nil && k.equals(&e.key) {
				return &e.value
			}
		}
	}
	return nil
}

// approach has the processor fetch a key's bucket, or its entry. At full depth it is get.
func (m *memo[V]) approach(d depth, k key) *V {
	if d == toTable {
		return m.get(k)
	}
	b, tag := m.locate(k)
	if d == toBucket {
		prefetch(b)
		return nil
	}
	for i := range ways {
		if e := b.entries[i].Load(); e != nil && b.tags[i].Load() == tag {
			prefetch(e)
		}
	}
	return nil
}

// wants reports whether a key that get did not find is worth storing, which once the memo is half full it is only
// when it comes a second time. A register in which cohorts seldom repeat then makes little garbage.
func (m *memo[V]) wants(k key) bool {
	if !m.crowded.Load() {
		return true
	}
	b, tag := m.locate(k)
	missed := &b.missed[tag%ways]
	return missed.Swap(tag) == tag
}

// put stores a value that refers to a number of bytes beyond its own.
func (m *memo[V]) put(k key, value *V, extra int) {
	e := &entry[V]{key: k, value: *value}
	e.size = int(unsafe.Sizeof(*e)) + extra
	b, tag := m.locate(k)
	m.mu.Lock()
	defer m.mu.Unlock()
	if e.size > m.budget {
		m.crowded.Store(true)
		return
	}
	for ; m.size+e.size > m.budget; m.hand++ {
		m.replace(&m.buckets[m.hand/ways%len(m.buckets)], m.hand%ways, nil)
	}
	way := int(tag / ways % ways)
	for i := range ways {
		if b.entries[i].Load() == nil {
			way = i
		}
	}
	m.replace(b, way, e)
	b.tags[way].Store(tag)
	m.size += e.size
	m.crowded.Store(m.size > m.budget/2)
}

func (m *memo[V]) replace(b *bucket[V], way int, e *entry[V]) {
	if old := b.entries[way].Swap(e); old != nil {
		m.size -= old.size
	}
}

// recent remembers the last table that a memo gave.
type recent[V any] struct {
	key   key
	value *V
}

func (r *recent[V]) get(m *memo[V], k key) *V {
	if r.value == nil || !k.equals(&r.key) {
		r.key, r.value = k, m.get(k)
	}
	return r.value
}
