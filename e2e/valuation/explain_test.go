package valuation

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
)

func explain(t *testing.T, id string, args ...string) *aggregationv1.Explanation {
	t.Helper()
	var explanation aggregationv1.Explanation
	harness.MustRun(t, slices.Concat([]string{"explain", id, "--format", "json"}, args)...).Decode(t, &explanation)
	return &explanation
}

// micros reads an amount that has at most six places.
func micros(t *testing.T, text string) int64 {
	return int64(math.Round(number(t, cmp.Or(text, "0")) * 1e6))
}

func TestExplanationsAddUpToTheFiguresOfTheRun(t *testing.T) {
	out := t.TempDir()
	result := value(t, append(exampleInputs(), "--out", out)...)
	rows := readCSV(t, filepath.Join(out, "contracts.csv"))
	used := map[string]int64{}
	for _, row := range rows[1:] {
		for i, column := range rows[0] {
			if _, isKind := commonv1.FlowKind_value["FLOW_KIND_"+strings.ToUpper(column)]; isKind {
				used[row[0]+","+column] += micros(t, row[i])
			}
		}
	}

	// The explained flows, handed back as a fund's own, must give the same categories.
	flows := "contract_id,category,kind,amount,direction,currency,probability,date,regime\n"
	byCategory := map[commonv1.Category]int64{}
	seen := map[string]bool{}
	for _, row := range rows[1:] {
		id := row[0]
		if seen[id] {
			continue
		}
		seen[id] = true
		for _, o := range explain(t, id, exampleInputs()...).GetObligations() {
			byCategory[o.GetCategory()] += micros(t, o.GetPresentValue())
			listed := map[commonv1.FlowKind]int64{}
			var lines strings.Builder
			for _, f := range o.GetFlows() {
				listed[f.GetKind()] += micros(t, f.GetPresentValue())
				near(t, id+" discount factor", f.GetDiscountFactor(), math.Pow(1+f.GetRate(), -float64(f.GetMonths())/12), rateTolerance)
				fmt.Fprintf(&lines, "%s,%s,%s,%s,%s,%s,%g,%s,%s\n", id, short(o.GetCategory(), "CATEGORY_"), short(f.GetKind(), "FLOW_KIND_"), f.GetAmount(),
					short(f.GetDirection(), "DIRECTION_"), f.GetCurrency(), f.GetProbability(), f.GetDate(), short(o.GetRegime(), "REGIME_"))
			}
			flows += lines.String()
			for _, k := range o.GetKinds() {
				if listed[k.GetKind()]+micros(t, k.GetRounding()) != micros(t, k.GetGrossValue()) {
					t.Errorf("%s: the flows of %s do not add up to %s", id, k.GetKind(), k.GetGrossValue())
				}
				near(t, id+" rounding", number(t, k.GetRounding()), 0, contractTolerance)
				used[id+","+short(k.GetKind(), "FLOW_KIND_")] -= micros(t, k.GetGrossValue())
			}
		}
	}
	for key, rest := range used {
		if rest != 0 {
			t.Errorf("%s: the explanation is %d millionths off the run's figure", key, rest)
		}
	}

	fromFlows := value(t, append(exampleInputs("--basis", "--contracts"), "--flows", write(t, "flows.csv", flows))...)
	for i, c := range result.GetCategories() {
		near(t, c.GetCategory().String(), max(0, float64(byCategory[c.GetCategory()])/1e6), number(t, c.GetBestEstimate()), 0.0051)
		if c.GetCategory() != commonv1.Category_CATEGORY_NPO_SOLIDARY {
			near(t, c.GetCategory().String()+" from flows", number(t, fromFlows.GetCategories()[i].GetLiability()), number(t, c.GetLiability()), categoryTolerance)
		}
	}
}
