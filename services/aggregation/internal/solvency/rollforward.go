package solvency

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/change"
	"github.com/npfval/npfval/pkg/fault"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/services/internal/wire"
)

// ComputeRollForward implements solvencyv1.SolvencyServiceServer.
func (*server) ComputeRollForward(_ context.Context, request *solvencyv1.ComputeRollForwardRequest) (*solvencyv1.RollForward, error) {
	in := request.GetInputs()
	var f fields
	opening, assumptions, closing := f.analysed(request.GetAnalysis())
	if err := f.err(); err != nil {
		return nil, err
	}
	roll := change.RollForward{
		Opening: f.either(opening, "opening", in.GetOpening(), f.signed),
		Closing: f.either(closing, "closing", in.GetClosing(), f.signed),
	}
	add := func(name string, amount decimal.Decimal) {
		roll.Movements = append(roll.Movements, change.Movement{Name: name, Amount: amount})
	}
	add("contributions", f.amount("contributions", in.GetContributions()))
	add("payments", f.amount("payments", in.GetPayments()).Neg())
	add("investment_income", f.signed("investment_income", in.GetInvestmentIncome()))
	for i, other := range in.GetOther() {
		path := fmt.Sprintf("other[%d]", i)
		f.require(path+".name", other.GetName() != "", "name the movement")
		add(other.GetName(), f.signed(path+".amount", other.GetAmount()))
	}
	add("assumptions", f.either(assumptions, "assumptions", in.GetAssumptions(), f.signed))
	derived := in.GetExperience() == ""
	if derived {
		add("experience", roll.Difference().Neg())
	} else {
		add("experience", f.signed("experience", in.GetExperience()))
	}
	tolerance := decimal.Zero
	if in.GetTolerance() != "" {
		tolerance = f.amount("tolerance", in.GetTolerance())
	}
	if err := f.err(); err != nil {
		return nil, err
	}

	result := &solvencyv1.RollForward{
		Opening: money.Text(roll.Opening), Rolled: money.Text(roll.Rolled()), Closing: money.Text(roll.Closing),
		Difference: money.Text(roll.Difference()), Closes: roll.Closes(tolerance), ExperienceDerived: derived,
	}
	for _, m := range roll.Movements {
		result.Movements = append(result.Movements, &solvencyv1.Movement{Name: m.Name, Amount: money.Text(m.Amount)})
	}
	if !result.GetCloses() {
		result.Warnings = wire.WarningsToProto([]fault.Warning{fault.Warn("ROLL_FORWARD_OPEN",
			"the movements lead to %s, but the closing liability is %s: a difference of %s", result.GetRolled(), result.GetClosing(), result.GetDifference())})
	}
	return result, nil
}

// analysed returns what an analysis of change supplies. Every step but that of the data counts among the assumptions.
func (f *fields) analysed(analysis *solvencyv1.ChangeAnalysis) (opening, assumptions, closing figure) {
	if analysis == nil {
		return opening, assumptions, closing
	}
	opening, closing = f.figure(fromAnalysis, "previous_total", analysis.GetPreviousTotal()), f.figure(fromAnalysis, "total", analysis.GetTotal())
	assumptions.source = fromAnalysis
	reached := opening
	for _, step := range analysis.GetSteps() {
		effect := f.figure(fromAnalysis, "steps", step.GetEffect())
		reached = reached.plus(effect)
		if step.GetCause() != solvencyv1.ChangeStep_CAUSE_DATA {
			assumptions = assumptions.plus(effect)
		}
	}
	if !reached.value.Equal(closing.value) {
		f.damaged(fromAnalysis, "steps")
	}
	return opening, assumptions, closing
}
