package wire

import (
	"strconv"

	"github.com/npfval/npfval/pkg/fault"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/scenario"
)

// ScenarioToProto converts a scenario. A replacement snapshot is not part of it: set that on the message.
func ScenarioToProto(s scenario.Scenario) *projectionv1.Scenario {
	m := &projectionv1.Scenario{
		Name: Text(string(s.Name)), MortalityChange: s.MortalityChange, ExitChange: s.ExitChange, ExpenseChange: s.ExpenseChange,
		Convention: projectionv1.Convention(s.Convention), NextYearOnly: s.NextYearOnly,
		ContributionsStopped: s.ContributionsStopped, GuaranteedOnly: s.GuaranteedOnly,
	}
	if s.Basis != nil {
		m.Basis = BasisToProto(s.Basis)
	}
	for _, shift := range s.RateShifts {
		m.RateShifts = append(m.RateShifts, &projectionv1.RateShift{Years: shift.Years, Rate: shift.Rate})
	}
	return m
}

// ScenarioFromProto is the inverse of ScenarioToProto, and validates.
func ScenarioFromProto(m *projectionv1.Scenario) (s scenario.Scenario, err error) {
	s = scenario.Scenario{
		Name: scenario.Name(m.GetName()), MortalityChange: m.GetMortalityChange(), ExitChange: m.GetExitChange(),
		ExpenseChange: m.GetExpenseChange(), Convention: scenario.Convention(m.GetConvention()), NextYearOnly: m.GetNextYearOnly(),
		ContributionsStopped: m.GetContributionsStopped(), GuaranteedOnly: m.GetGuaranteedOnly(),
	}
	if projectionv1.Convention(s.Convention) != m.GetConvention() {
		return s, fault.Invalid("INVALID_ENUM", "unknown value").Field("convention", strconv.Itoa(int(m.GetConvention()))).
			Fix("set one of the values that the API lists")
	}
	for _, shift := range m.GetRateShifts() {
		s.RateShifts = append(s.RateShifts, scenario.Shift{Years: shift.GetYears(), Rate: shift.GetRate()})
	}
	if m.GetBasis() != nil {
		if s.Basis, err = BasisFromProto(m.GetBasis()); err != nil {
			return s, err
		}
	}
	return s, s.Validate()
}
