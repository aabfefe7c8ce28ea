package register

import (
	"encoding/binary"

	"github.com/zeebo/xxh3"
)

// key is the hash of a row's key or member, with what a message about it needs.
type key struct {
	hash xxh3.Uint128
	row  int64
	id   []byte
}

// hashOf hashes a contract and a person within a class, such as a stage.
func (w *worker) hashOf(id identity, class uint64) xxh3.Uint128 {
	w.scratch = append(append(binary.AppendUvarint(w.scratch[:0], uint64(len(id.contract))<<3|class), id.contract...), id.person...)
	return xxh3.Hash128Seed(w.scratch, w.reader.seed)
}

const (
	pageEntries = 1024
	pageFull    = pageEntries * 3 / 4
	lookAhead   = 32
)

// keySet maps hashes to 32-bit values in 12 bytes an entry, where a Go map takes about twice that and leaves garbage as it grows.
// It grows by splitting one page at a time (extendible hashing). It tells hashes apart by 72 bits: 8 choose a shard, and 64 are stored.
// So among ten million keys, two are mistaken for each other once in a hundred million runs.
type keySet struct {
	shards [256]shard
	// warmed keeps the compiler from dropping the loads of warm.
	warmed uint32
}

// shard finds a page by the top depth bits of a hash.
type shard struct {
	depth uint8
	pages []*page
}

// page holds the entries whose hashes share their top depth bits. The low bits choose the slot.
type page struct {
	entries *[pageEntries]entry
	used    uint16
	depth   uint8
}

// entry is free while its value is zero.
type entry struct{ high, low, value uint32 }

func (s *shard) pageOf(hash uint64) *page { return s.pages[hash>>(64-s.depth)] }

// warm touches the slots of the coming keys, so that their cache misses overlap.
func (k *keySet) warm(keys []key) {
	var sum uint32
	for i := range keys {
		hash := keys[i].hash
		if s := &k.shards[uint8(hash.Hi)]; s.pages != nil {
			entries := s.pageOf(hash.Lo).entries
			sum += entries[hash.Lo%pageEntries].high + entries[(hash.Lo+3)%pageEntries].value
		}
	}
	k.warmed = sum
}

// value returns where a hash's value is kept, until the next call. For a new hash it is zero, and the caller must set it to another.
func (k *keySet) value(hash xxh3.Uint128) *uint32 {
	s := &k.shards[uint8(hash.Hi)]
	if s.pages == nil {
		s.pages = []*page{{entries: new([pageEntries]entry)}}
	}
	p := s.pageOf(hash.Lo)
	for ; p.used >= pageFull; p = s.pageOf(hash.Lo) {
		s.split(p, hash.Lo)
	}
	return &p.slot(uint32(hash.Lo>>32), uint32(hash.Lo)).value
}

func (p *page) slot(high, low uint32) *entry {
	for i := low; ; i++ {
		e := &p.entries[i%pageEntries]
		if e.value == 0 {
			e.high, e.low = high, low
			p.used++
			return e
		}
		if e.low == low && e.high == high {
			return e
		}
	}
}

// split divides the page of a hash by one more bit.
func (s *shard) split(p *page, hash uint64) {
	if p.depth == s.depth {
		doubled := make([]*page, 2*len(s.pages))
		for i := range doubled {
			doubled[i] = s.pages[i/2]
		}
		s.pages, s.depth = doubled, s.depth+1
	}
	old := *p.entries
	*p.entries, p.used, p.depth = [pageEntries]entry{}, 0, p.depth+1
	halves := [2]*page{p, {entries: new([pageEntries]entry), depth: p.depth}}
	for _, e := range &old {
		if e.value != 0 {
			halves[e.high>>(32-p.depth)&1].slot(e.high, e.low).value = e.value
		}
	}
	width := 1 << (s.depth - p.depth)
	first := int(hash>>(64-p.depth)|1) * width
	for i := range width {
		s.pages[first+i] = halves[1]
	}
}
