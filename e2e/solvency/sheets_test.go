package solvency

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
)

const opinion = "examples/solvency/opinion-2022/"

func refused(t *testing.T, message string, args ...string) {
	t.Helper()
	if result := harness.Run(t, args...); result.ExitCode != 2 || result.Stdout != "" || !strings.Contains(result.Stderr, message) {
		t.Errorf("%v: exit status %d, want 2 and %q:\n%s%s", args, result.ExitCode, message, result.Stdout, result.Stderr)
	}
}

func TestDeficit(t *testing.T) {
	t.Parallel()
	// 17,345,000 short in the reserves, and 14,630,000 to spare in the own funds.
	printed := harness.MustRun(t, "deficit", "examples/solvency/deficit.yaml").Stdout
	for _, want := range []string{"2,715,000.00 roubles", "draft amendment", "inferred", "always your own inputs"} {
		if !strings.Contains(printed, want) {
			t.Errorf("the output lacks %q:\n%s", want, printed)
		}
	}
	text := string(harness.Read(t, harness.Root(t, "examples/solvency/deficit.yaml")))
	refused(t, "d.yaml, row 4, own_funds.fees_savings: is required", "deficit", file(t, "d.yaml", strings.Replace(text, "  fees_savings", "#", 1)))
	refused(t, "did you mean fees_savings?", "deficit", file(t, "d.yaml", strings.Replace(text, "fees_savings", "fee_savings", 1)))
	refused(t, "row 3, pension_reserves: is the pooled form", "deficit", file(t, "d.yaml", text+"risk_margin_ds: 0\n"))
	refused(t, "row 3, pension_reserves: is the pooled form", "deficit", file(t, "d.yaml", text+"schemes: [{name: a}]\n"))

	var result aggregationv1.Result
	valuation := file(t, "result.json", example.run(t, &result, "value"))
	var deficit solvencyv1.Deficit
	harness.MustRun(t, "deficit", "examples/solvency/deficit-by-scheme.yaml", "--valuation", valuation, "--format", "json").Decode(t, &deficit)
	if got, want := deficit.GetGaps()[3].GetLiabilities(), result.GetLines()[0].GetLiability(); got != want {
		t.Errorf("the savings' liabilities = %s, want %s", got, want)
	}
	if got, want := deficit.GetReservesTerms()[1].GetAmount(), result.GetLines()[1].GetLineMargin(); got != want {
		t.Errorf("the margin = %s, want %s", got, want)
	}
	refused(t, "pension_savings.liabilities", "deficit", "examples/solvency/deficit.yaml", "--valuation", valuation)
	refused(t, "is another kind of result", "balance", "examples/solvency/balance.yaml", "--valuation", valuation)
}

func TestTheOpinionsBalanceAndRollForwards(t *testing.T) {
	t.Parallel()
	var review solvencyv1.BalanceReview
	harness.MustRun(t, "balance", opinion+"balance.yaml", "--format", "json").Decode(t, &review)
	balance := review.GetBalances()[0]
	if balance.GetLiabilities() != "748009431184.51" || balance.GetUncapped().GetAssets() != "797194339830.49" ||
		balance.GetUncapped().GetDeficit() != "0.00" || !review.GetAdequate() {
		t.Errorf("section 2.1 and Tables 29 and 41: %v", &review)
	}
	within(t, "the last cumulative surplus of Table 4", d(review.GetMaturity()[2].GetCumulativeSurplus().GetFiveYearsAndMore()), d("36322888000"), "500")

	for name, want := range map[string]string{"ops": "The roll-forward closes", "npo": "does NOT close"} {
		if printed := harness.MustRun(t, "roll-forward", opinion+"roll-forward-"+name+".yaml").Stdout; !strings.Contains(printed, want) {
			t.Errorf("Tables 44 and 32: want %q in\n%s", want, printed)
		}
	}
}

func TestBalanceFromAValuation(t *testing.T) {
	t.Parallel()
	var valuation solvencyv1.StandardValuation
	path := file(t, "standard.json", example.run(t, &valuation, "standard"))
	var review solvencyv1.BalanceReview
	harness.MustRun(t, "balance", "examples/solvency/balance.yaml", "--valuation", path, "--format", "json").Decode(t, &review)
	npo, ds := valuation.GetLines()[1], valuation.GetLines()[2]
	within(t, "the reserves' value", d(review.GetAdequacy()[0].GetValue()), d(npo.GetValues().GetValue()).Add(d(ds.GetValues().GetValue())), "0")
	within(t, "their first year's payments", d(review.GetMaturity()[0].GetPayments().GetUnderOneYear()),
		d(npo.GetPayments().GetUnderOneYear()).Add(d(ds.GetPayments().GetUnderOneYear())), "0")
	within(t, "the life pensions", d(review.GetSufficiency()[0].GetLiabilities()), d(valuation.GetOpsLifePensions()), "0")
	if len(review.GetBalances()) != 4 {
		t.Errorf("%d balances, want two measures with and without contributions", len(review.GetBalances()))
	}
}

func TestEveryMethodHasItsRoute(t *testing.T) {
	t.Parallel()
	server := harness.Serve(t, "--data-dir", t.TempDir())
	server.ImportExampleCurve()
	spec, chunks := harness.ExampleSpec(t), harness.Register("contracts.csv", harness.Read(t, harness.Root(t, example.contracts)))

	var overREST, local solvencyv1.StandardValuation
	server.Post("/v1/solvency:valueByStandard", harness.JSON(t, &solvencyv1.ValueByStandardRequest{Spec: spec, Chunks: chunks})).Decode(t, &overREST)
	example.run(t, &local, "standard")
	if !proto.Equal(&overREST, &local) {
		t.Errorf("over REST: %v\nin process: %v", &overREST, &local)
	}

	out := t.TempDir()
	harness.MustRun(t, example.args("value", "--out", out)...)
	var previous aggregationv1.Outcome
	harness.Result{Stdout: string(harness.Read(t, out+"/outcome.json"))}.Decode(t, &previous)
	previous.MonthlyFlows = nil
	var analysis solvencyv1.ChangeAnalysis
	server.Post("/v1/solvency:analyseChange", harness.JSON(t, &solvencyv1.AnalyseChangeRequest{Spec: spec, Chunks: chunks, Previous: &previous})).Decode(t, &analysis)
	var roll solvencyv1.RollForward
	server.Post("/v1/solvency:computeRollForward", fmt.Sprintf(`{"inputs": {"contributions": "5", "payments": "0", "investment_income": "0"}, "analysis": %s}`,
		harness.JSON(t, &analysis))).Decode(t, &roll)
	if got := roll.GetMovements()[4].GetAmount(); got != "-5.00" {
		t.Errorf("experience = %s, want -5.00", got)
	}

	for route, field := range map[string]string{"computeDeficit": "own_funds", "reviewBalance": "materiality", "analyseChange": "spec"} {
		if response := server.Post("/v1/solvency:"+route, "{}"); response.Status != http.StatusBadRequest || !strings.Contains(response.Body, field) {
			t.Errorf("%s with no inputs: status %d, %s", route, response.Status, response.Body)
		}
	}
}
