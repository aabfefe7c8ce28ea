// Package scenariofile reads the YAML file in which users name their own scenarios. docs/scenarios.md describes it.
package scenariofile

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/change"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/scenario"
	"github.com/npfval/npfval/services/internal/basisfile"
	"github.com/npfval/npfval/services/internal/wire"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

const mostScenarios = 64

// Parse reads scenarios as changes to a run's basis, which may be nil, and its snapshot. Without files there are none.
// The curve service reads the curve files that they name.
func Parse(
	ctx context.Context, curves curvev1.CurveServiceClient, files *aggregationv1.ScenarioFiles, base *basis.Basis, snapshot *curvev1.Snapshot,
) ([]*projectionv1.Scenario, error) {
	if files == nil {
		return nil, nil
	}
	if files.GetDocument() == nil {
		return nil, fault.Invalid("MISSING_SCENARIOS", "is required").Field("scenario_files.document", "").Fix("give the scenarios' YAML document")
	}
	doc, err := yamldoc.Parse(files.GetDocument().GetName(), files.GetDocument().GetContent())
	if err != nil {
		return nil, err
	}
	r := reader{curves: curves, attachments: files.GetAttachments(), basis: base}
	if r.snapshot, err = wire.SnapshotFromProto(snapshot); err != nil {
		return nil, err
	}
	var scenarios []*projectionv1.Scenario
	all := doc.Root().Map().Require("scenarios")
	for name, node := range all.Entries() {
		if len(scenarios) == mostScenarios {
			all.Fail(fault.New(fault.KindLimit, "TOO_MANY_SCENARIOS", "holds more than %d scenarios", mostScenarios).Fix("split them over several runs"))
			break
		}
		s, err := r.scenario(ctx, name, node)
		if err != nil {
			return nil, err
		}
		scenarios = append(scenarios, s)
	}
	if err := doc.Err(); err != nil {
		return nil, err
	}
	// Only now, since a slip in a scenario's only key would also make it look empty.
	if len(scenarios) == 0 {
		all.Fail(fault.Invalid("MISSING_SCENARIOS", "is empty").Fix("name at least one scenario"))
	}
	for _, node := range r.idle {
		node.Fail(fault.Invalid("INVALID_SCENARIO", "changes nothing").Fix("give it a shock, or remove it"))
	}
	if err := doc.Err(); err != nil {
		return nil, err
	}
	return scenarios, nil
}

type reader struct {
	curves      curvev1.CurveServiceClient
	attachments []*commonv1.File
	basis       *basis.Basis
	snapshot    *curve.Snapshot
	// idle holds the scenarios that change nothing.
	idle []yamldoc.Node
}

// scenario notes its faults in the document. Its error is a failure of the curve service.
func (r *reader) scenario(ctx context.Context, name string, node yamldoc.Node) (*projectionv1.Scenario, error) {
	keys := node.Map()
	s := scenario.Scenario{
		Name:                 scenario.Name(name),
		RateShifts:           shifts(keys.Get("rate_shift")),
		MortalityChange:      keys.Get("mortality_change").Fraction(),
		ExitChange:           keys.Get("exit_change").Fraction(),
		ExpenseChange:        keys.Get("expense_change").Fraction(),
		ContributionsStopped: keys.Get("contributions_stopped").Bool(),
		GuaranteedOnly:       keys.Get("guaranteed_only").Bool(),
	}
	patch := keys.Get("basis")
	if patch.Given() && r.basis == nil {
		patch.Fail(fault.Invalid("INVALID_SCENARIO", "the run has no basis to change").Fix("give a basis and a register, or remove the key"))
	} else if patch.Given() {
		if patched := basisfile.Patch(r.basis, patch, r.attachments); len(change.Settings(r.basis, patched)) > 0 {
			s.Basis = patched
		}
	}
	for _, e := range fault.All(s.Validate()) {
		keys.Get(strings.Replace(e.Place.Column, "rate_shifts", "rate_shift", 1)).Fail(fault.Invalid(e.Reason, "%s", e.Message).Fix("%s", e.Remedy))
	}
	message := wire.ScenarioToProto(s)
	var err error
	if message.Snapshot, err = r.market(ctx, keys.Get("curves"), keys.Get("exchange_rates")); err != nil {
		return nil, err
	}

	if strings.TrimSpace(name) == "" || slices.ContainsFunc(scenario.Sensitivities(), func(o scenario.Scenario) bool { return o.Name == s.Name }) {
		node.Fail(fault.Invalid("INVALID_SCENARIO", "the name is empty or is that of a standard sensitivity").Fix("rename the scenario"))
	} else if proto.Equal(message, &projectionv1.Scenario{Name: message.GetName()}) {
		r.idle = append(r.idle, node)
	}
	return message, nil
}

// shifts reads rates: one for every term, or a set of them keyed by the term in years.
func shifts(node yamldoc.Node) []scenario.Shift {
	if !node.Given() {
		return nil
	}
	if !node.IsMap() {
		return []scenario.Shift{{Rate: node.Fraction()}}
	}
	const longestTerm = 200
	var points []scenario.Shift
	seen := map[float64]bool{}
	for term, rate := range node.Entries() {
		years, err := strconv.ParseFloat(term, 64)
		if err != nil || !(years >= 0 && years <= longestTerm) || seen[years] {
			rate.Fail(fault.Invalid("INVALID_TERM", "the key is not a term in years, or repeats one").
				Fix("write terms from 0 to %d with a decimal point, such as {0.5: 0.01, 10: 0.02}", longestTerm))
			continue
		}
		seen[years] = true
		points = append(points, scenario.Shift{Years: years, Rate: rate.Fraction()})
	}
	if len(points) == 0 {
		node.Fail(fault.Invalid("MISSING_VALUE", "has no terms").Fix("write a rate, or rates by term such as {1: 0.01, 10: 0.02}"))
	}
	slices.SortFunc(points, func(a, b scenario.Shift) int { return cmp.Compare(a.Years, b.Years) })
	return points
}
