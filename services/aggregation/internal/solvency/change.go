package solvency

import (
	"errors"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/change"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/pkg/projection"
	"github.com/npfval/npfval/services/aggregation/internal/run"
	"github.com/npfval/npfval/services/internal/wire"
)

// AnalyseChange implements solvencyv1.SolvencyServiceServer.
func (s *server) AnalyseChange(stream solvencyv1.SolvencyService_AnalyseChangeServer) error {
	ctx := stream.Context()
	upload, err := run.Receive(stream.Recv)
	if err != nil {
		return err
	}
	if upload.First.GetSpec().GetSensitivities() {
		return errNotTaken.Field("spec.sensitivities", "")
	}
	pinned, err := s.pin(ctx, upload.First.GetSpec())
	if err != nil {
		return err
	}
	previous, err := readPrevious(upload.First.GetPrevious())
	if err != nil {
		return err
	}
	current, err := run.New(pinned)
	if err != nil {
		return err
	}
	if previous.snapshot.Date > current.Date {
		return fault.Invalid("PREVIOUS_IS_LATER", "is a valuation of %s, after the date %s", previous.snapshot.Date, current.Date).
			At(fault.Place{File: string(fromPrevious)}).Fix("swap the two valuations")
	}

	// The last step ends at the valuation itself, so it needs no scenario.
	steps, scenarios := previous.stepsTo(current)
	pinned.Scenarios = scenarios[:len(scenarios)-1]
	plan, err := run.New(pinned)
	if err != nil {
		return err
	}
	outcome, err := plan.Value(ctx, s.pool, upload.Files(), run.Observer{})
	if err != nil {
		return err
	}
	analysis, err := previous.analysis(steps, outcome.GetResult())
	if err != nil {
		return err
	}
	if previous.basis != nil && current.Basis != nil {
		for _, d := range change.Settings(previous.basis, current.Basis) {
			analysis.BasisChanges = append(analysis.BasisChanges, &solvencyv1.BasisChange{Path: wire.Text(d.Path), Previous: wire.Text(d.Previous), Current: wire.Text(d.Current)})
		}
	}
	return stream.SendAndClose(analysis)
}

// previousValuation is the earlier of two valuations.
type previousValuation struct {
	// basis is nil if it had only outside flows.
	basis       *basis.Basis
	snapshot    *curve.Snapshot
	liabilities byCategory
	warnings    []fault.Warning
}

// byCategory holds each category's liability. Element 0 holds their sum.
type byCategory [category.Count + 1]decimal.Decimal

func (f *fields) byCategory(total string, categories []*aggregationv1.CategoryResult) (amounts byCategory) {
	for _, c := range category.All() {
		i := slices.IndexFunc(categories, func(r *aggregationv1.CategoryResult) bool { return r.GetCategory() == commonv1.Category(c) })
		if i < 0 {
			f.damaged(fromPrevious, "result.categories")
			continue
		}
		amounts[c] = f.figure(fromPrevious, "result.categories", categories[i].GetLiability()).value
		amounts[0] = amounts[0].Add(amounts[c])
	}
	if !amounts[0].Equal(f.figure(fromPrevious, "result.total", total).value) {
		f.damaged(fromPrevious, "result.total")
	}
	return amounts
}

func readPrevious(outcome *aggregationv1.Outcome) (*previousValuation, error) {
	var f fields
	result, inputs := outcome.GetResult(), outcome.GetInputs()
	if !f.require("previous", outcome != nil, "send the earlier valuation's outcome in the first message") {
		return nil, f.err()
	}
	p := &previousValuation{liabilities: f.byCategory(result.GetTotal(), result.GetCategories())}
	if inputs.GetSnapshot() == nil || inputs.GetSnapshot().GetDate() != result.GetDate() {
		f.damaged(fromPrevious, "inputs.snapshot")
	}
	if inputs.GetBasis() == nil && result.GetCounts().GetValued() > 0 {
		f.damaged(fromPrevious, "inputs.basis")
	}
	if err := f.err(); err != nil {
		return nil, err
	}
	var snapshotErr, basisErr error
	p.snapshot, snapshotErr = wire.SnapshotFromProto(inputs.GetSnapshot())
	if inputs.GetBasis() != nil {
		p.basis, basisErr = wire.BasisFromProto(inputs.GetBasis())
	}
	for _, e := range fault.All(errors.Join(snapshotErr, basisErr)) {
		f.faults = append(f.faults, e.At(fault.Place{File: string(fromPrevious)}))
	}
	if inputs.GetModelVersion() != projection.ModelVersion {
		p.warnings = append(p.warnings, fault.Warn("MODEL_CHANGED", "the previous valuation was made with version %q of the model and this one with %q, "+
			"so the step of the data also holds the change of method; value the previous date again to tell them apart",
			inputs.GetModelVersion(), projection.ModelVersion))
	}
	if excluded := result.GetCounts().GetExcluded(); excluded > 0 {
		p.warnings = append(p.warnings, fault.Warn("ROWS_EXCLUDED", "the previous valuation left out %d rows with errors", excluded))
	}
	return p, f.err()
}

// stepsTo returns the steps, still without figures, and the scenario that each of them ends in.
func (p *previousValuation) stepsTo(current *run.Plan) (steps []*solvencyv1.ChangeStep, scenarios []*projectionv1.Scenario) {
	add := func(cause solvencyv1.ChangeStep_Cause, name string, b *basis.Basis, snapshot *curve.Snapshot) {
		s := &projectionv1.Scenario{Name: name}
		if b != nil {
			s.Basis = wire.BasisToProto(b)
		}
		if snapshot != nil {
			s.Snapshot = wire.SnapshotToProto(snapshot)
		}
		steps, scenarios = append(steps, &solvencyv1.ChangeStep{Cause: cause, Name: name}), append(scenarios, s)
	}
	var start *basis.Basis
	var assumptions []change.Step
	if p.basis != nil && current.Basis != nil {
		start, assumptions = change.Steps(p.basis, current.Basis, p.snapshot.Date == current.Date)
	}
	oldRates, ratesMoved := change.WithExchangeRates(current.Snapshot, p.snapshot)
	oldMarket, curvesMoved := change.WithCurves(oldRates, p.snapshot)

	add(solvencyv1.ChangeStep_CAUSE_DATA, "data", start, oldMarket)
	if curvesMoved {
		add(solvencyv1.ChangeStep_CAUSE_CURVE, "curve", start, oldRates)
	}
	if ratesMoved {
		add(solvencyv1.ChangeStep_CAUSE_EXCHANGE_RATES, "exchange_rates", start, nil)
	}
	for _, step := range assumptions {
		add(solvencyv1.ChangeStep_CAUSE_ASSUMPTION, step.Key, step.Basis, nil)
	}
	return steps, scenarios
}

// analysis gives the steps their figures. Each effect is a difference of rounded liabilities, so they add up exactly.
func (p *previousValuation) analysis(steps []*solvencyv1.ChangeStep, result *aggregationv1.Result) (*solvencyv1.ChangeAnalysis, error) {
	var f fields
	ends := append(slices.Clone(result.GetScenarios()), &aggregationv1.ScenarioResult{Total: result.GetTotal(), Categories: result.GetCategories()})
	before := p.liabilities
	for i, step := range steps {
		after := f.byCategory(ends[i].GetTotal(), ends[i].GetCategories())
		step.Effect, step.Total = money.Text(after[0].Sub(before[0])), money.Text(after[0])
		for _, c := range category.All() {
			step.Categories = append(step.Categories, &solvencyv1.CategoryEffect{Category: commonv1.Category(c), Effect: money.Text(after[c].Sub(before[c]))})
		}
		before = after
	}
	return &solvencyv1.ChangeAnalysis{
		PreviousDate: p.snapshot.Date.String(), Date: result.GetDate(), PreviousTotal: money.Text(p.liabilities[0]), Total: result.GetTotal(),
		Change: money.Text(before[0].Sub(p.liabilities[0])), Steps: steps, Warnings: slices.Concat(result.GetWarnings(), wire.WarningsToProto(p.warnings)),
	}, f.err()
}
