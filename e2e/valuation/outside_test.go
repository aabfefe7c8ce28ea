package valuation

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
)

// flatCurve returns a flag for a made-up rouble curve that stands at 10 % in the last days of 2022.
func flatCurve(t *testing.T) string {
	text := "date,1,30\n"
	for day := 20; day <= 30; day++ {
		text += fmt.Sprintf("2022-12-%d,10,10\n", day)
	}
	return "--curve=RUB=" + write(t, "flat.csv", text)
}

const outsideFlows = `contract_id,category,kind,amount,direction,currency,probability,date,period_start,period_end,regime
A,npo_life,life_pension,2200,out,RUB,0.5,2023-12-31,,,legacy
A,npo_life,contribution,110,in,RUB,1,,2023-12-01,2023-12-31,legacy
A,npo_life,direct_expense,55,out,RUB,1,2023-12-31,,,legacy
B,npo_life,life_pension,7,out,RUB,1,2022-11-01,,,legacy
B,npo_life,direct_expense,999,out,RUB,1,2022-11-01,,,legacy
`

func TestOutsideFlowsAlone(t *testing.T) {
	result := value(t, "--date", "2022-12-31", flatCurve(t), "--flows", write(t, "flows.csv", outsideFlows), "--sensitivities", "--monthly")
	// 1000 − 100 + 50 a year ahead, and 7 overdue. The margin is 0.06 / 1.1 × 0.05 × (950 + 7 / 365).
	if result.GetBestEstimate() != "957.00" || result.GetRiskMargin() != "2.59" {
		t.Errorf("got %s and %s, want 957.00 and 2.59", result.GetBestEstimate(), result.GetRiskMargin())
	}
	if c := result.GetCounts(); c.GetOutsideFlows() != 4 || c.GetOutsideFlowsMoved() != 1 || c.GetOutsideFlowsLeftOut() != 1 {
		t.Errorf("counts = %v", c)
	}
	if result.GetExpenseCaps()[0].GetApplied() {
		t.Error("a regime with no allowance is said to be capped")
	}
	for _, reason := range []string{"EXPENSES_NOT_CAPPED", "PAST_FLOWS_LEFT_OUT", "OUTSIDE_FLOWS_NOT_REPROJECTED"} {
		if !slices.ContainsFunc(result.GetWarnings(), func(w *commonv1.Warning) bool { return w.GetReason() == reason }) {
			t.Errorf("no warning %s", reason)
		}
	}
	for _, s := range result.GetSensitivities() {
		// 1045 / 1.11 + 7 with its margin at 11 %; 5 more of expenses with their margin.
		if want, ok := map[string]string{"rate_up": "950.98", "expenses_up": "964.60", "mortality_up": "959.59"}[s.GetName()]; ok && s.GetTotal() != want {
			t.Errorf("%s = %s, want %s", s.GetName(), s.GetTotal(), want)
		}
	}
	checkBreakdowns(t, result)
}

func TestOutsideFlowsJoinARegister(t *testing.T) {
	alone := value(t, exampleInputs()...)
	due := "contract_id,category,kind,amount,direction,currency,probability,date\nX,ops_payable,transfer,1000.25,out,RUB,1,2022-06-01\n"
	args := append(exampleInputs(), "--flows", write(t, "flows.csv", due))
	near(t, "total", number(t, value(t, args...).GetTotal()), number(t, alone.GetTotal())+1000.25, 0.001)
	if got := explain(t, "X", args...).GetPresentValue(); got != "1000.250000" {
		t.Errorf("explained as %s", got)
	}
}

func TestStreamedFlows(t *testing.T) {
	client := aggregationv1.NewAggregationServiceClient(harness.Serve(t).Dial())
	curve := &commonv1.File{Name: "flat.csv", Content: read(t, strings.TrimPrefix(flatCurve(t), "--curve=RUB="))}
	call := func(lastAmount string) (*aggregationv1.Outcome, error) {
		stream, err := client.ValueFlows(t.Context())
		must(t, err)
		must(t, stream.Send(&aggregationv1.ValueFlowsRequest{Spec: &aggregationv1.ValuationSpec{
			Date: "2022-12-31", Market: &curvev1.MarketInputs{CurveFiles: []*curvev1.CurveFile{{Currency: "RUB", File: curve}}},
		}}))
		for _, amount := range []string{"1100", lastAmount} {
			must(t, stream.Send(&aggregationv1.ValueFlowsRequest{Flows: []*aggregationv1.OutsideFlow{{
				ContractId: "A", Category: commonv1.Category_CATEGORY_DS_TERM, Kind: commonv1.FlowKind_FLOW_KIND_TERM_PENSION, Amount: amount,
				Direction: commonv1.Direction_DIRECTION_OUT, Currency: "RUB", Probability: new(1.0), Date: "2023-12-31",
			}}}))
		}
		return stream.CloseAndRecv()
	}
	outcome, err := call("550")
	must(t, err)
	if got := outcome.GetResult(); got.GetBestEstimate() != "1500.00" || got.GetLines()[2].GetContracts() != 1 {
		t.Errorf("got %v", got)
	}
	if _, err = call("-550"); status.Code(err) != codes.InvalidArgument || !strings.Contains(err.Error(), `row 2, amount "-550"`) {
		t.Errorf("a negative amount gave %v", err)
	}
}
