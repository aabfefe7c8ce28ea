package scenariofile

import (
	"context"
	"os"
	"slices"
	"testing"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	projectionv1 "github.com/npfval/npfval/pkg/gen/npfval/projection/v1"
	"github.com/npfval/npfval/pkg/scenario"
	"github.com/npfval/npfval/services/internal/basisfile"
	"github.com/npfval/npfval/services/internal/testfiles"
	"github.com/npfval/npfval/services/internal/wire"
)

func readFile(path string) (*commonv1.File, error) {
	content, err := os.ReadFile(path)
	return &commonv1.File{Name: path, Content: content}, err
}

func parser(tb testing.TB) func(text string) ([]*projectionv1.Scenario, error) {
	files, err := basisfile.Collect(testfiles.Root(tb, "examples/fund/basis.yaml"), readFile)
	if err != nil {
		tb.Fatal(err)
	}
	base, err := basisfile.Parse(files)
	if err != nil {
		tb.Fatal(err)
	}
	date := calendar.YearEnd(2022)
	snapshot := curve.NewSnapshot(date, curve.Flat(currency.RUB, date, 0.1))
	snapshot.ExchangeRates[currency.USD] = curve.ExchangeRate{Date: date, Roubles: 70}
	return func(text string) ([]*projectionv1.Scenario, error) {
		document := &commonv1.File{Name: "s.yaml", Content: []byte(text)}
		return Parse(context.Background(), nil, &aggregationv1.ScenarioFiles{Document: document}, base, wire.SnapshotToProto(snapshot))
	}
}

const everyKind = `scenarios:
  twist: {rate_shift: {10: 1%, 0.5: -0.02}, mortality_change: -0.2, guaranteed_only: true}
  market:
    curves: {usd: {1: 0.03, 3: 0.05}}
    exchange_rates: {USD: 120}
  dearer:
    basis: {schemes: {"*": {direct_expense: 999}}}
`

func TestParse(t *testing.T) {
	messages, err := parser(t)(everyKind)
	if err != nil {
		t.Fatal(err)
	}
	twist, err := wire.ScenarioFromProto(messages[0])
	if want := []scenario.Shift{{Years: 0.5, Rate: -0.02}, {Years: 10, Rate: 0.01}}; err != nil ||
		!slices.Equal(twist.RateShifts, want) || twist.MortalityChange != -0.2 || !twist.GuaranteedOnly || messages[0].GetSnapshot() != nil {
		t.Errorf("twist = %+v, %v", twist, err)
	}
	market, err := wire.SnapshotFromProto(messages[1].GetSnapshot())
	if err != nil {
		t.Fatal(err)
	}
	if dollar := market.Curves[currency.USD]; dollar.Spot(36) != 0.05 || dollar.AddOn != 0.02 ||
		market.ExchangeRates[currency.USD].Roubles != 120 || market.Curves[currency.RUB].Rate(12) != 0.1 {
		t.Errorf("market = %v", messages[1].GetSnapshot())
	}
	dearer, err := wire.ScenarioFromProto(messages[2])
	if err != nil || dearer.Basis.Schemes["corporate"].DirectExpense != 999 || dearer.Basis.Schemes["corporate"].IndirectExpense != 70 {
		t.Errorf("dearer = %+v, %v", dearer, err)
	}
}

func TestRefusals(t *testing.T) {
	parse := parser(t)
	for text, want := range map[string]struct {
		reason fault.Reason
		column string
	}{
		"{}":                                           {"MISSING_SCENARIOS", "scenarios"},
		"{a: {}}":                                      {"INVALID_SCENARIO", "scenarios.a"},
		"{a: {basis: {return_from: forward}}}":         {"INVALID_SCENARIO", "scenarios.a"},
		"{rate_up: {rate_shift: 0.02}}":                {"INVALID_SCENARIO", "scenarios.rate_up"},
		"{a: {rate_shfit: 0.01}}":                      {"UNKNOWN_KEY", "scenarios.a.rate_shfit"},
		"{a: {rate_shift: 1}}":                         {"INVALID_SCENARIO", "scenarios.a.rate_shift"},
		"{a: {rate_shift: {1: 0.01, 1.0: 0.02}}}":      {"INVALID_TERM", "scenarios.a.rate_shift.1.0"},
		"{a: {rate_shift: {NaN: 0.01}}}":               {"INVALID_TERM", "scenarios.a.rate_shift.NaN"},
		"{a: {exit_change: 10}}":                       {"OUT_OF_RANGE", "scenarios.a.exit_change"},
		"{a: {curves: {EUR: 0.01}}}":                   {"UNKNOWN_CURVE", "scenarios.a.curves.EUR"},
		"{a: {curves: {RUB: 1}}}":                      {"OUT_OF_RANGE", "scenarios.a.curves.RUB"},
		"{a: {curves: {RUB: {file: /etc/curve.csv}}}}": {"MISSING_CURVE", "scenarios.a.curves.RUB.file"},
		"{a: {exchange_rates: {CNY: 12}}}":             {"UNKNOWN_CURRENCY", "scenarios.a.exchange_rates.CNY"},
		"{a: {exchange_rates: {USD: 0}}}":              {"OUT_OF_RANGE", "scenarios.a.exchange_rates.USD"},
	} {
		_, err := parse("scenarios: " + text)
		faults := fault.All(err)
		if !slices.ContainsFunc(faults, func(e *fault.Error) bool {
			return e.Reason == want.reason && e.Place.Column == want.column && e.Place.Row == 1
		}) {
			t.Errorf("%s: got %v, want %s at %s", text, err, want.reason, want.column)
		}
	}
}

func TestCollectReadsEachFileOnceFromTheDocumentsFolder(t *testing.T) {
	var asked []string
	files, err := Collect("shocks/all.yaml", func(path string) (*commonv1.File, error) {
		asked = append(asked, path)
		return &commonv1.File{Name: path, Content: []byte(`scenarios:
  a: {curves: {RUB: {file: low.csv}}, basis: {mortality: {fund: {file: ../table.csv}}}}
  b: {curves: {RUB: {file: low.csv}, USD: 0.01}}`)}, nil
	})
	if want := []string{"shocks/all.yaml", "table.csv", "shocks/low.csv"}; err != nil || !slices.Equal(asked, want) || len(files.GetAttachments()) != 2 {
		t.Errorf("read %v, %v; want %v", asked, err, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(everyKind)
	parse := parser(f)
	f.Fuzz(func(t *testing.T, text string) {
		messages, err := parse(text)
		if err != nil && len(fault.All(err)) == 0 {
			t.Fatalf("not a fault: %v", err)
		}
		for _, message := range messages {
			_, err := wire.ScenarioFromProto(message)
			if err == nil && message.GetSnapshot() != nil {
				_, err = wire.SnapshotFromProto(message.GetSnapshot())
			}
			if err != nil {
				t.Fatalf("a scenario was accepted that a worker refuses: %v", err)
			}
		}
	})
}
