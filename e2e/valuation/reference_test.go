package valuation

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protojson"

	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
)

func TestReferenceCasesOnTheCommandLine(t *testing.T) {
	eachCase(t, func(t *testing.T, c referenceCase) {
		out := t.TempDir()
		run := harness.MustRun(t, append(c.args, "--sensitivities", "--out", out)...)
		var result aggregationv1.Result
		run.Decode(t, &result)
		c.checkResult(t, &result)
		if saved := string(read(t, filepath.Join(out, "result.json"))); saved != run.Stdout {
			t.Error("result.json differs from the printed result")
		}

		rows := readCSV(t, filepath.Join(out, "contracts.csv"))
		values := map[string]float64{}
		for _, row := range rows[1:] {
			for i, column := range rows[0] {
				if _, isKind := commonv1.FlowKind_value["FLOW_KIND_"+strings.ToUpper(column)]; isKind && row[i] != "" {
					values[row[0]+","+column] += number(t, row[i])
				}
			}
		}
		c.checkTable(t, "expected-contracts.csv", values, contractTolerance)
		checkBreakdowns(t, &result)
	})
}

// checkBreakdowns makes sure that each breakdown adds up to the categories, to within the rounding of its entries.
func checkBreakdowns(t *testing.T, result *aggregationv1.Result) {
	t.Helper()
	var unfloored, solidary float64
	for _, c := range result.GetCategories() {
		unfloored += number(t, c.GetGrossValue()) - number(t, c.GetCapReduction())
		if c.GetCategory() == commonv1.Category_CATEGORY_NPO_SOLIDARY {
			solidary = number(t, c.GetBestEstimate())
		}
	}
	parts := map[string][]string{}
	for _, s := range result.GetSchemes() {
		parts["schemes"] = append(parts["schemes"], s.GetPresentValue())
	}
	for _, k := range result.GetKinds() {
		if k.GetKind() != commonv1.FlowKind_FLOW_KIND_FUND_FEE && k.GetKind() != commonv1.FlowKind_FLOW_KIND_CAP_ALLOWANCE {
			parts["kinds"] = append(parts["kinds"], k.GetPresentValue())
		}
	}
	for _, m := range result.GetMonths() {
		parts["months"] = append(parts["months"], m.GetPresentValue())
	}
	for _, c := range result.GetCurrencies() {
		parts["currencies"] = append(parts["currencies"], c.GetPresentValue())
	}
	for name, want := range map[string]float64{
		"schemes": unfloored - solidary, "kinds": unfloored - solidary, "months": unfloored - solidary, "currencies": unfloored,
	} {
		sum := 0.0
		for _, part := range parts[name] {
			sum += number(t, part)
		}
		near(t, "sum over "+name, sum, want, 0.005*float64(len(parts[name])+len(result.GetCategories())))
	}
}

func TestReferenceCasesThroughSeparateServices(t *testing.T) {
	harness.Shared(t)
	conn := separateServices(t, 2).Dial()
	curves, aggregation := curvev1.NewCurveServiceClient(conn), aggregationv1.NewAggregationServiceClient(conn)
	eachCase(t, func(t *testing.T, c referenceCase) {
		spec := c.spec(t)
		snapshot, err := curves.CreateSnapshot(t.Context(), &curvev1.CreateSnapshotRequest{Date: spec.GetDate(), Market: spec.GetMarket()})
		must(t, err)
		spec.Market = &curvev1.MarketInputs{Snapshot: snapshot.GetName()}

		t.Run("rates", func(t *testing.T) {
			rates := map[string]float64{}
			for _, row := range readCSV(t, filepath.Join(c.dir, "expected-rates.csv"))[1:] {
				response, err := curves.QueryRates(t.Context(), &curvev1.QueryRatesRequest{
					Currency: row[0], Date: spec.GetDate(), Market: spec.GetMarket(), Months: []int32{int32(number(t, row[1]))},
				})
				must(t, err)
				rates[row[0]+","+row[1]] = response.GetRates()[0].GetRate()
			}
			c.checkTable(t, "expected-rates.csv", rates, rateTolerance)
		})
		t.Run("flows", func(t *testing.T) { checkFlows(t, c, aggregation, spec) })
		t.Run("contracts and categories", func(t *testing.T) {
			spec.Sensitivities, spec.ShardSize = true, 17
			stream, err := aggregation.Value(t.Context())
			must(t, err)
			must(t, stream.Send(&aggregationv1.ValueRequest{Spec: spec, Chunks: c.register(t), ContractValues: true}))
			must(t, stream.CloseSend())
			values := map[string]float64{}
			var response *aggregationv1.ValueResponse
			for response.GetOutcome() == nil {
				response, err = stream.Recv()
				must(t, err)
				for _, column := range response.GetContractValues().GetValues().GetKinds() {
					for i, micros := range column.GetMicros() {
						values[response.GetContractValues().GetContractIds()[i]+","+short(column.GetKind(), "FLOW_KIND_")] += float64(micros) / 1e6
					}
				}
			}
			c.checkTable(t, "expected-contracts.csv", values, contractTolerance)
			c.checkResult(t, response.GetOutcome().GetResult())
		})
	})
}

// checkFlows explains each contract that has expected flows. Those are given for terms under 26 months and every 60th month.
func checkFlows(t *testing.T, c referenceCase, aggregation aggregationv1.AggregationServiceClient, spec *aggregationv1.ValuationSpec) {
	contracts := map[string]bool{}
	for _, row := range readCSV(t, filepath.Join(c.dir, "expected-flows.csv"))[1:] {
		contracts[row[0]] = true
	}
	flows := map[string]float64{}
	for id := range contracts {
		stream, err := aggregation.Explain(t.Context())
		must(t, err)
		must(t, stream.Send(&aggregationv1.ExplainRequest{Spec: spec, Chunks: c.register(t), ContractId: id}))
		explanation, err := stream.CloseAndRecv()
		must(t, err)
		for _, obligation := range explanation.GetObligations() {
			for _, f := range obligation.GetFlows() {
				if f.GetMonths() < 26 || f.GetMonths()%60 == 0 {
					flows[strings.Join([]string{id, f.GetDate(), short(f.GetKind(), "FLOW_KIND_"), f.GetCurrency()}, ",")] += number(t, f.GetExpectedAmount())
				}
			}
		}
	}
	c.checkTable(t, "expected-flows.csv", flows, flowTolerance)
}

func TestAReferenceCaseOverREST(t *testing.T) {
	c := openCase(t, "half-year-2025")
	spec := c.spec(t)
	spec.Sensitivities = true
	body, err := protojson.Marshal(&aggregationv1.ValueRequest{Spec: spec, Chunks: c.register(t)})
	must(t, err)
	reply := harness.Serve(t).Post("/v1/fund:value", string(body))
	lines := strings.Split(strings.TrimSpace(reply.Body), "\n")
	var last struct{ Result json.RawMessage }
	must(t, json.Unmarshal([]byte(lines[len(lines)-1]), &last))
	var response aggregationv1.ValueResponse
	if err := protojson.Unmarshal(last.Result, &response); err != nil {
		t.Fatalf("status %d: %.500s", reply.Status, reply.Body)
	}
	c.checkResult(t, response.GetOutcome().GetResult())
}
