package run

import (
	"github.com/npfval/npfval/pkg/scenario"
	"github.com/npfval/npfval/services/internal/wire"
)

// Rebase puts a scenario in the place of the valuation itself, so that the result and the monthly totals are that
// scenario's. Call it before the plan is used.
func (p *Plan) Rebase(s scenario.Scenario) {
	p.Scenarios[0], p.messages[0] = s, wire.ScenarioToProto(s)
}
