// Package valuation tests whole valuations, through the command line, gRPC and REST.
package valuation

import (
	"encoding/json"
	"maps"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/npfval/npfval/e2e/internal/harness"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	basisv1 "github.com/npfval/npfval/pkg/gen/npfval/basis/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	curvev1 "github.com/npfval/npfval/pkg/gen/npfval/curve/v1"
)

// The tolerances that come with the reference cases, in roubles.
const (
	categoryTolerance, relativeTolerance = 0.02, 1e-9
	totalTolerance                       = 0.15
	contractTolerance                    = 0.001
	flowTolerance                        = 1e-5
	rateTolerance                        = 1e-12
)

// referenceCase is a made-up fund with the values of an independent implementation, on the publishers' real curves.
type referenceCase struct {
	dir  string
	args []string
}

func eachCase(t *testing.T, test func(*testing.T, referenceCase)) {
	commands, err := filepath.Glob(harness.Shared(t, "cases", "*", "command.txt"))
	if err != nil || len(commands) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, command := range commands {
		name := filepath.Base(filepath.Dir(command))
		t.Run(name, func(t *testing.T) { test(t, openCase(t, name)) })
	}
}

func openCase(t *testing.T, name string) referenceCase {
	dir := harness.Shared(t, "cases", name)
	return referenceCase{dir, strings.Fields(string(read(t, filepath.Join(dir, "command.txt"))))[1:]}
}

// flag returns the values that the case's command gives to a flag.
func (c referenceCase) flag(name string) []string {
	var values []string
	for i, arg := range c.args {
		if arg == name {
			values = append(values, c.args[i+1])
		}
	}
	return values
}

func (c referenceCase) file(t *testing.T, name string) *commonv1.File {
	return &commonv1.File{Name: name, Content: read(t, filepath.Join(c.dir, name))}
}

func (c referenceCase) spec(t *testing.T) *aggregationv1.ValuationSpec {
	market := &curvev1.MarketInputs{ExchangeRateFiles: []*commonv1.File{c.file(t, "fx.csv")}}
	for _, curve := range c.flag("--curve") {
		code, path, _ := strings.Cut(curve, "=")
		file := &commonv1.File{Name: filepath.Base(path), Content: read(t, harness.Root(t, path))}
		market.CurveFiles = append(market.CurveFiles, &curvev1.CurveFile{Currency: code, File: file})
	}
	files := &basisv1.BasisFiles{Document: c.file(t, "basis.yaml"), Tables: []*commonv1.File{c.file(t, "mortality.csv")}}
	return &aggregationv1.ValuationSpec{
		Date: c.flag("--date")[0], Market: market, Assumptions: &aggregationv1.ValuationSpec_BasisFiles{BasisFiles: files},
	}
}

func (c referenceCase) register(t *testing.T) []*aggregationv1.FileChunk {
	return []*aggregationv1.FileChunk{{
		Role: aggregationv1.FileRole_FILE_ROLE_CONTRACTS, Name: "contracts.csv", Content: c.file(t, "contracts.csv").GetContent(),
	}}
}

type expectedResult struct {
	Total      float64
	Categories map[string]struct {
		Contracts    int64
		BestEstimate float64 `json:"best_estimate"`
		RiskMargin   float64 `json:"risk_margin"`
	}
	LineMargins   map[string]float64                                       `json:"line_margins"`
	ExpenseCaps   map[string]struct{ Expenses, Allowance, Factor float64 } `json:"expense_caps"`
	Sensitivities map[string]float64
}

func (c referenceCase) checkResult(t *testing.T, result *aggregationv1.Result) {
	t.Helper()
	var want expectedResult
	if err := json.Unmarshal(c.file(t, "expected.json").GetContent(), &want); err != nil {
		t.Fatal(err)
	}
	amount := func(what, got string, want float64) {
		t.Helper()
		near(t, what, number(t, got), want, categoryTolerance+relativeTolerance*math.Abs(want))
	}
	near(t, "total", number(t, result.GetTotal()), want.Total, totalTolerance)
	if len(result.GetCategories()) != 14 || len(result.GetLines()) != 3 || len(result.GetExpenseCaps()) != len(want.ExpenseCaps) ||
		len(result.GetSensitivities()) != len(want.Sensitivities) {
		t.Fatalf("the result lacks a part: %v", result)
	}
	for _, got := range result.GetCategories() {
		name := short(got.GetCategory(), "CATEGORY_")
		near(t, name+" contracts", float64(got.GetContracts()), float64(want.Categories[name].Contracts), 0)
		amount(name+" best estimate", got.GetBestEstimate(), want.Categories[name].BestEstimate)
		amount(name+" risk margin", got.GetRiskMargin(), want.Categories[name].RiskMargin)
	}
	for _, got := range result.GetLines() {
		name := short(got.GetLine(), "LINE_")
		amount(name+" margin", got.GetLineMargin(), want.LineMargins[name])
	}
	for _, got := range result.GetExpenseCaps() {
		name := short(got.GetRegime(), "REGIME_")
		amount(name+" expenses", got.GetExpenses(), want.ExpenseCaps[name].Expenses)
		amount(name+" allowance", got.GetAllowance(), want.ExpenseCaps[name].Allowance)
		near(t, name+" factor", got.GetFactor(), want.ExpenseCaps[name].Factor, relativeTolerance)
	}
	for _, got := range result.GetSensitivities() {
		near(t, got.GetName(), number(t, got.GetTotal()), want.Sensitivities[got.GetName()], totalTolerance)
	}
}

// checkTable compares figures, keyed by the other columns joined with commas, with the last column of an expected file.
// A figure that one side lacks counts as zero.
func (c referenceCase) checkTable(t *testing.T, name string, got map[string]float64, tolerance float64) {
	t.Helper()
	got = maps.Clone(got)
	for _, row := range readCSV(t, filepath.Join(c.dir, name))[1:] {
		key := strings.Join(row[:len(row)-1], ",")
		near(t, name+": "+key, got[key], number(t, row[len(row)-1]), tolerance)
		delete(got, key)
	}
	for key, value := range got {
		near(t, name+": "+key, value, 0, tolerance)
	}
}
