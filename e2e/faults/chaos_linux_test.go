package faults

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/npfval/npfval/e2e/internal/harness"
)

var (
	kills = flag.Int("kills", 5, "how many processes TestChaos kills on each kind of storage")
	seed  = flag.Uint64("seed", 836, "the seed of TestChaos")
)

// TestChaos kills random processes at random points of valuations. Every valuation must end in the undisturbed digits.
func TestChaos(t *testing.T) {
	t.Parallel()
	t.Run("one aggregator on SQLite", func(t *testing.T) {
		t.Parallel()
		r := newRig(t, 2)
		r.addAggregator()
		r.chaos()
	})
	t.Run("two aggregators on PostgreSQL and S3", func(t *testing.T) {
		t.Parallel()
		r := newRig(t, 2)
		r.share()
		r.addAggregator()
		r.addAggregator()
		r.chaos()
	})
}

func (r *rig) chaos() {
	const killsPerValuation = 5
	random := rand.New(rand.NewPCG(*seed, 0))
	// Aggregators hold the state, so they are the likelier victims.
	victims := slices.Concat(r.aggregators, r.aggregators, r.workers, []*harness.Server{r.curve})
	killed, valuations, byState := 0, 0, map[string]int{}
	for ; killed < *kills && !r.t.Failed(); valuations++ {
		r.allow(0)
		name := r.start()
		read := r.watch(r.aggregators[0], name)
		for range min(killsPerValuation, *kills-killed) {
			victim := victims[random.IntN(len(victims))]
			r.allow(random.Int64N(128 << 10))
			time.Sleep(time.Duration(random.Float64() * random.Float64() * float64(400*time.Millisecond)))
			v := read()
			if v.GetEndTime() != nil {
				break
			}
			victim.Restart()
			killed++
			byState[v.GetState().String()]++
		}
		r.openGates()
		r.expectSuccess(name)
	}
	r.t.Logf("seed %d: %d kills %v in %d valuations", *seed, killed, byState, valuations)
}

func (r *rig) allow(bytes int64) {
	for _, gate := range r.gates {
		gate.Allow(bytes)
	}
}
