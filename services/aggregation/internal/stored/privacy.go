package stored

import (
	"context"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/internal/auth"
	"github.com/npfval/npfval/services/internal/wire"
)

// A problem in a row quotes its cells. The right to read results is not the right to see those.

func seesContracts(ctx context.Context) bool {
	return auth.Require(ctx, commonv1.Role_ROLE_SEE_CONTRACTS) == nil
}

// conceal leaves only the reason and the place of each problem in a row, and tells whether there was any.
func conceal(problems []*commonv1.Problem) (concealed bool) {
	for _, problem := range problems {
		if problem.GetRow() > 0 {
			problem.Value, problem.Remedy, concealed = "", "", true
			problem.Message = problem.GetReason() + " (the details need the role see_contracts)"
		}
	}
	return concealed
}

func concealChecks(ctx context.Context, checks *registerv1.DataChecks) {
	if seesContracts(ctx) {
		return
	}
	for _, group := range checks.GetProblems() {
		conceal(group.GetExamples())
	}
}

// shown returns a valuation as the caller may see it.
func shown(ctx context.Context, v *aggregationv1.Valuation) *aggregationv1.Valuation {
	failure := v.GetFailure()
	if failure == nil || seesContracts(ctx) || !conceal(failure.GetProblems()) {
		return v
	}
	var lines []string
	for _, problem := range failure.GetProblems() {
		lines = append(lines, wire.ProblemFromProto(fault.KindInvalid, problem).Error())
	}
	failure.Message = strings.Join(lines, "\n")
	return v
}
