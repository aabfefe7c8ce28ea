package run

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/pkg/liability"
	"github.com/npfval/npfval/services/internal/register"
	"github.com/npfval/npfval/services/internal/wire"
)

// warnings gathers what the reader of a result should know. None names a row, so that they too are
// the same for any order of the rows; the data checks hold the examples.
func (p *Plan) warnings(intake *aggregationv1.Intake, assessment *liability.Assessment) []fault.Warning {
	used := append(slices.Collect(maps.Keys(assessment.ByCurrency())), currency.RUB)
	warnings := p.Snapshot.Warnings(used...)
	if exclusion := register.Exclusion(intake.GetDataChecks()); exclusion != "" {
		warnings = slices.Insert(warnings, 0, fault.Warning{Reason: "ROWS_EXCLUDED", Message: exclusion})
	}
	for i, snapshot := range p.snapshots {
		for _, w := range snapshot.Warnings(used...) {
			if !slices.Contains(warnings, w) {
				warnings = append(warnings, fault.Warn(w.Reason, "in the scenario %q, %s", p.Scenarios[i].Name, w.Message))
			}
		}
	}
	if p.Basis != nil {
		warnings = append(warnings, p.Basis.Warnings()...)
	}
	if assessment.Contracts == 0 {
		warnings = append(warnings, fault.Warn("NOTHING_IN_SCOPE", "no contract or flow is in scope on %s; check the valuation date", p.Date))
	}
	return slices.Concat(warnings, assessment.Warnings, dataWarnings(intake.GetDataChecks()),
		wire.WarningsFromProto(intake.GetWarnings()), p.outsideWarnings(intake.GetOutside()))
}

func dataWarnings(checks *registerv1.DataChecks) []fault.Warning {
	var warnings []fault.Warning
	for _, group := range checks.GetProblems() {
		if group.GetSeverity() != registerv1.Severity_SEVERITY_WARNING {
			continue
		}
		w := fault.Warn(fault.Reason(group.GetReason()), "the data checks found %s: %s",
			counted(group.GetCount(), "case"), strings.ToLower(strings.ReplaceAll(group.GetReason(), "_", " ")))
		if group.GetColumn() != "" {
			w.Message += " (" + group.GetColumn() + ")"
		}
		warnings = append(warnings, w)
	}
	slices.SortFunc(warnings, func(a, b fault.Warning) int {
		return cmp.Or(cmp.Compare(a.Reason, b.Reason), cmp.Compare(a.Message, b.Message))
	})
	return warnings
}

func (p *Plan) outsideWarnings(outside *aggregationv1.OutsideTotals) []fault.Warning {
	var warnings []fault.Warning
	if n := outside.GetCounts().GetOutsideFlowsLeftOut(); n > 0 {
		warnings = append(warnings, fault.Warn("PAST_FLOWS_LEFT_OUT",
			"the result leaves out %s dated on or before the valuation date (836-P 5.3)", counted(n, "outside flow")))
	}
	var unmoved []string
	for _, s := range p.Scenarios {
		if s.Basis != nil || s.MortalityChange != 0 || s.ExitChange != 0 || s.GuaranteedOnly {
			unmoved = append(unmoved, string(s.Name))
		}
	}
	if outside.GetCounts().GetOutsideFlows() > 0 && len(p.Scenarios) > 1 {
		w := fault.Warn("OUTSIDE_FLOWS_NOT_REPROJECTED",
			"outside flows are not projected again in a scenario: only their discounting, expenses and contributions can change")
		if len(unmoved) > 0 {
			w.Message += ", so they miss the changed assumptions of " + strings.Join(unmoved, ", ")
		}
		warnings = append(warnings, w)
	}
	return warnings
}

func counted(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.FormatInt(n, 10) + " " + noun
}
