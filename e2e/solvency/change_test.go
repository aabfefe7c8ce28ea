package solvency

import (
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
)

const laterCurve = "examples/solvency/curve-2023.csv"

// moved returns a copy of a curve file with its dates in another year.
func moved(t *testing.T, curve, from, to string) string {
	t.Helper()
	return file(t, "curve.csv", strings.ReplaceAll(string(harness.Read(t, harness.Root(t, curve))), from+"-", to+"-"))
}

func TestEachStepOfAChangeIsAValuationOfItsOwn(t *testing.T) {
	t.Parallel()
	var before, after aggregationv1.Result
	out := t.TempDir()
	example.run(t, &before, "value", "--out", out)

	inflation, expense := []string{"2026: 0.04}", "2026: 0.07}"}, []string{"direct_expense: 260", "direct_expense: 400"}
	later := fund{"2023-12-31", example.basis, example.contracts, laterCurve}
	oldCurve := later
	oldCurve.curve = moved(t, example.curve, "2022", "2023")
	current := later.edited(t, slices.Concat(inflation, expense)...)
	current.run(t, &after, "value")

	var analysis solvencyv1.ChangeAnalysis
	printed := current.run(t, &analysis, "change", out)
	want := [][2]string{
		{"data", oldCurve.total(t)}, {"curve", later.total(t)},
		{"inflation", later.edited(t, inflation...).total(t)}, {"schemes.*.direct_expense", after.GetTotal()},
	}
	var got [][2]string
	total := d(before.GetTotal())
	for _, step := range analysis.GetSteps() {
		total = total.Add(d(step.GetEffect()))
		got = append(got, [2]string{step.GetName(), total.StringFixed(2)})
	}
	if !slices.Equal(got, want) {
		t.Errorf("steps = %v, want %v", got, want)
	}
	for i, category := range after.GetCategories() {
		sum := d(before.GetCategories()[i].GetLiability())
		for _, step := range analysis.GetSteps() {
			sum = sum.Add(d(step.GetCategories()[i].GetEffect()))
		}
		within(t, category.GetCategory().String(), sum, d(category.GetLiability()), "0")
	}
	if changes := analysis.GetBasisChanges(); len(changes) != 2 || changes[1].GetPath() != "schemes.individual.direct_expense" {
		t.Errorf("changes in the basis = %v", changes)
	}

	var roll solvencyv1.RollForward
	harness.MustRun(t, "roll-forward", "examples/solvency/roll-forward.yaml", "--change", file(t, "change.json", printed), "--format", "json").Decode(t, &roll)
	within(t, "the effect of assumptions", d(roll.GetMovements()[3].GetAmount()), d(after.GetTotal()).Sub(d(want[0][1])), "0")
}

func TestNothingChangedAndValuationsTheWrongWayRound(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	harness.MustRun(t, example.args("value", "--out", out)...)
	var analysis solvencyv1.ChangeAnalysis
	example.run(t, &analysis, "change", out)
	if steps := analysis.GetSteps(); len(steps) != 1 || steps[0].GetEffect() != "0.00" || len(analysis.GetBasisChanges()) != 0 {
		t.Errorf("a valuation differs from itself: %v", &analysis)
	}
	earlier := fund{"2021-12-31", example.basis, example.contracts, moved(t, example.curve, "2022", "2021")}
	refused(t, "outcome.json: is a valuation of 2022-12-31", earlier.args("change", out)...)
	refused(t, "result.json: is another kind of result", example.args("change", out+"/result.json")...)
}

func TestAScenarioEqualsARunWithItsInputs(t *testing.T) {
	t.Parallel()
	otherCurve := example
	otherCurve.curve = moved(t, laterCurve, "2023", "2022")
	scenarios := file(t, "scenarios.yaml", `scenarios:
  replaced: {curves: {RUB: {file: `+otherCurve.curve+`}}}
  patched: {basis: {schemes: {individual: {profit_share: 0.2}}, mortality: {fund: {multiplier: 0.8}}}}
  parallel: {rate_shift: {1: 0.01, 30: 0.01}}
  guaranteed: {guaranteed_only: true}
`)
	var result aggregationv1.Result
	example.run(t, &result, "value", "--sensitivities", "--scenarios", scenarios)
	own := result.GetScenarios()
	for i, want := range []string{
		otherCurve.total(t),
		example.edited(t, "profit_share: 0.7", "profit_share: 0.2", "  fund:\n", "  fund:\n    multiplier: 0.8\n").total(t),
		result.GetSensitivities()[1].GetTotal(),
	} {
		if own[i].GetTotal() != want || want == result.GetTotal() {
			t.Errorf("%s = %s, want %s, which is not the valuation's own %s", own[i].GetName(), own[i].GetTotal(), want, result.GetTotal())
		}
	}
	if !d(own[3].GetChange()).LessThan(decimal.Zero) {
		t.Errorf("the non-guaranteed benefits are worth %s", d(own[3].GetChange()).Neg())
	}
}
