package projection

import (
	"cmp"
	"crypto/sha256"
	"math"
	"sync"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/fault"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/services/internal/wire"
)

const (
	mostScenarios = 256
	// plansBytes bounds the estimated size of the plans that are kept. The latest is kept whatever its size.
	plansBytes = 96 << 20
	// These are generous estimates of what one scenario's engine holds: for its periods, curves and regimes,
	// for each scheme, and for each mortality assumption.
	engineBytes, schemeBytes, mortalityBytes = 1 << 20, 8 << 10, 4 << 10
)

// plans keeps the plans of recent setups, by their content, so that the shards of a run share one plan and its tables.
type plans struct {
	mu     sync.Mutex
	recent *simplelru.LRU[[sha256.Size]byte, *keptPlan]
	size   int
}

type keptPlan struct {
	size    int
	compile func() (*projection.Plan, error)
}

func newPlans() *plans {
	p := &plans{}
	// The bound is on bytes, not on the count, and NewLRU fails only for a count that is not positive.
	p.recent, _ = simplelru.NewLRU(math.MaxInt, func(_ [sha256.Size]byte, old *keptPlan) { p.size -= old.size })
	return p
}

func (p *plans) get(setup *projectionv1.ProjectionSetup) (*projection.Plan, error) {
	setup = &projectionv1.ProjectionSetup{Snapshot: setup.GetSnapshot(), Basis: setup.GetBasis(), Scenarios: setup.GetScenarios()}
	if n := len(setup.GetScenarios()); n > mostScenarios {
		return nil, fault.Invalid("TOO_MANY_SCENARIOS", "there are %d scenarios", n).Field("scenarios", "").Fix("send at most %d", mostScenarios)
	} else if n == 0 {
		setup.Scenarios = []*projectionv1.Scenario{{}}
	}
	content, err := proto.MarshalOptions{Deterministic: true}.Marshal(setup)
	if err != nil {
		return nil, err
	}
	hash := sha256.Sum256(content)

	p.mu.Lock()
	kept, known := p.recent.Get(hash)
	if !known {
		kept = &keptPlan{size: 2 * len(content), compile: sync.OnceValues(func() (*projection.Plan, error) { return compile(setup) })}
		for _, s := range setup.GetScenarios() {
			b := cmp.Or(s.GetBasis(), setup.GetBasis())
			kept.size += engineBytes + schemeBytes*len(b.GetSchemes()) + mortalityBytes*len(b.GetMortality())
		}
		p.recent.Add(hash, kept)
		for p.size += kept.size; p.size > plansBytes && p.recent.Len() > 1; {
			p.recent.RemoveOldest()
		}
	}
	p.mu.Unlock()
	return kept.compile()
}

func compile(setup *projectionv1.ProjectionSetup) (*projection.Plan, error) {
	if setup.GetSnapshot() == nil || setup.GetBasis() == nil {
		return nil, fault.Invalid("INCOMPLETE_SETUP", "the setup needs a snapshot and a basis").Field("setup", "").
			Fix("set both; CurveService.CreateSnapshot makes a snapshot")
	}
	snapshot, err := wire.SnapshotFromProto(setup.GetSnapshot())
	if err != nil {
		return nil, err
	}
	b, err := wire.BasisFromProto(setup.GetBasis())
	if err != nil {
		return nil, err
	}
	var engines []*projection.Engine
	for _, message := range setup.GetScenarios() {
		s, err := wire.ScenarioFromProto(message)
		market := snapshot
		if err == nil && message.GetSnapshot() != nil {
			market, err = wire.SnapshotFromProto(message.GetSnapshot())
		}
		if err != nil {
			return nil, err
		}
		if market.Date != snapshot.Date {
			return nil, fault.Invalid("SNAPSHOT_DATE_MISMATCH", "scenario %q has a snapshot of another day than %s", s.Name, snapshot.Date).
				Field("scenarios.snapshot.date", market.Date.String()).Fix("give it a snapshot of the valuation date")
		}
		engine, err := projection.New(b, market, s)
		if err != nil {
			return nil, err
		}
		engines = append(engines, engine)
	}
	return projection.NewPlan(engines...)
}
