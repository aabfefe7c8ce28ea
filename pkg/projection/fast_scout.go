package projection

import (
	"github.com/npfval/npfval/pkg/category"
)

// scout walks a queue ahead of the valuer and has the processor fetch what that will read. It changes no result.
//
// A table is three reads away, each of which takes about as long as valuing a contract if it has to wait for memory.
// So the scout passes each cohort three times, and goes one read deeper each time.
type scout struct {
	*queue
	cache  *Cache
	member member
	// passed counts the leaders that have been dealt with at each depth, and lastLife is the survival table of the latest.
	passed   [depths]int
	lastLife [depths]key
}

// depth is how far a memo is read.
type depth uint8

const (
	toBucket depth = iota
	toEntry
	toTable
	depths
)

// stride is how many turns lie between one pass of the scout and the next.
const stride = 4

// keepAheadOf does what is due when the valuer has come to a turn.
func (s *scout) keepAheadOf(now int) {
	if ahead := now + stride*(int(depths)+3); ahead < len(s.turns) {
		prefetch(s.at(ahead))
	}
	if now%stride == 0 {
		for d := range depths {
			for end := int32(now + stride*int(depths+1-d)); s.passed[d] < len(s.leaders) && s.leaders[s.passed[d]] < end; s.passed[d]++ {
				s.fetchCohort(d, s.at(int(s.leaders[s.passed[d]])))
			}
		}
	}
	if ahead := now + stride - 1; ahead < len(s.turns) {
		t := s.at(ahead)
		for _, track := range t.group.tracks {
			if track.comingTail != nil {
				track.comingTail.expect(track, t.duration, t.sinceGuarantee)
			}
		}
	}
}

func (s *scout) fetchCohort(d depth, t *ticket) {
	m := &s.member
	m.terms = t.terms
	for _, track := range t.group.tracks {
		m.join(track.class)
		if k := m.lifeKey(track); !k.equals(&s.lastLife[d]) {
			s.lastLife[d] = k
			if life := s.cache.lives.approach(d, k); life != nil {
				life.expect()
			}
		}
		switch m.stage {
		case category.Life:
			s.cache.pensions.approach(d, m.key(track.pensions, lifeInPayment, m.remaining))
		case category.Accumulation:
			s.fetchAccount(d, track)
		default: // The other stages have no table of their own to fetch.
		}
	}
}

func (s *scout) fetchAccount(d depth, t *track) {
	m := &s.member
	last := m.accumulationPeriods()
	if m.sharesTail(last) {
		if tail := s.cache.tails.approach(d, m.key(t.tails, accumulating, last)); d == toTable {
			t.comingTail = tail
		}
	}
	if d < toTable {
		s.cache.pensions.approach(d, m.key(t.pensions, m.payoutSort(), last+1))
	}
}

// expect fetches the early periods of a survival table, which most accounts glide through.
func (s *series) expect() {
	const early, atOnce = 12 * 16, 24
	for k := 0; k < early && k+atOnce <= len(s.values); k += atOnce {
		prefetch((*[atOnce]float64)(s.values[k:]))
	}
}

// expect fetches the parts of a tail that an account will need if it settles as early as its exit rates allow.
func (t *tail) expect(of *track, duration, sinceGuarantee int) {
	k := max(1, of.exits.lastingFrom(duration))
	if k/12 < len(t.from) {
		prefetch(&t.from[k/12])
	}
	if len(t.resets) > 0 {
		if next := k - 1 + of.scheme.monthsToReset(sinceGuarantee+k-1); next < len(t.resets) {
			prefetch(&t.resets[next])
		}
	}
}
