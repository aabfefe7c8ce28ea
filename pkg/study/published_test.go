package study

import (
	"encoding/csv"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/examples"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/mortality"
)

// The figures in this file are those of the actuarial opinion for 2022 that examples/fund/README.md names.

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %v, want %v ± %v", what, got, want, tolerance)
	}
}

func table9(t *testing.T) mortality.BySex[mortality.Table] {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(examples.LifeTable)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	column := func(j int) (table mortality.Table) {
		for i := 2; i < len(rows); i++ {
			before, _ := strconv.ParseFloat(rows[i-1][j], 64)
			after, _ := strconv.ParseFloat(rows[i][j], 64)
			table.Q = append(table.Q, 1-after/before)
		}
		table.Q = append(table.Q, 1)
		return table
	}
	return mortality.BySex[mortality.Table]{Male: column(1), Female: column(2)}
}

func TestTable9GivesTheLifeExpectanciesOfTable8(t *testing.T) {
	near(t, "men of 60", table9(t).Male.LifeExpectancy(60, 1), 22.0, 0.05)
	near(t, "women of 55", table9(t).Female.LifeExpectancy(55, 1), 29.8, 0.05)
}

func TestTheMultipliersOfSectionV4(t *testing.T) {
	result, err := Mortality{
		Tables: mortality.Both(mortality.Table{FirstAge: 50, Q: []float64{0.01, 1}}), Confidence: 0.95,
		Experience:   []Experience{{mortality.Male, 50, 8321, 1e6, true}, {mortality.Female, 50, 8368, 1e6, true}},
		FutureFactor: mortality.BySex[float64]{Male: 0.5389, Female: 0.5677},
	}.Estimate()
	if err != nil {
		t.Fatal(err)
	}
	near(t, "men", result[0].Multiplier, 0.45, 0.005)
	near(t, "women", result[1].Multiplier, 0.48, 0.005)
}

func TestTheLineOfTable11(t *testing.T) {
	observed := []float64{25, 36, 20, 10, 25, 15, 18, 27, 21, 23, 17, 16, 23, 9, 11} // in 10,000
	assumed := []float64{25, 24, 24, 23, 22, 21, 21, 20, 19, 18, 17, 17, 16, 15, 14}
	exits := Exits{Flow: cashflow.Transfer, Fit: FitLine}
	for i, count := range observed {
		exits.Cohorts = append(exits.Cohorts, Cohort{i + 1, 10_000, count})
	}
	r, err := exits.Estimate()
	if err != nil {
		t.Fatal(err)
	}
	near(t, "slope", r.Slope, -0.00008, 0.000005)
	near(t, "intercept", r.Intercept, 0.0026, 0.00005)
	// Both columns are printed to 0.01 point, and each rounding may cost half of that.
	for i, y := range r.Years {
		near(t, "year "+strconv.Itoa(i+1), y.Assumed, assumed[i]/10_000, 0.0001)
	}
}

// Table 15's k is the share that is not at fair value.
func TestTheGuaranteeCostsOfTables15And16(t *testing.T) {
	for _, c := range []struct{ k, volatility, cost float64 }{{0.450, 0.0424, 0.000837}, {0.636, 0.0280, 0.000055}} {
		r, err := Guarantee{OneYearRate: 0.0725, IndexVolatility: 0.077, FairValueShare: 1 - c.k}.Price()
		if err != nil {
			t.Fatal(err)
		}
		near(t, "rate", r.ContinuousRate, 0.07, 0.00005)
		near(t, "volatility", r.Volatility, c.volatility, 0.0001)
		near(t, "cost", r.Cost, c.cost, 0.000002)
	}
}

// The first is section V.16's. The other two follow the current rule as the press reports it for 2025 and 2026.
func TestLumpSumThresholds(t *testing.T) {
	for _, c := range []struct {
		rule    func(Threshold) (decimal.Decimal, error)
		monthly int64
		share   string
		months  int
		want    string
	}{
		{Threshold.OfWholePension, 21862, "0.05", 264, "303767"},
		{Threshold.OfMinimum, 15250, "0.1", 270, "411750"},
		{Threshold.OfMinimum, 16288, "0.1", 270, "439776"},
	} {
		got, err := c.rule(Threshold{decimal.NewFromInt(c.monthly), decimal.RequireFromString(c.share), c.months})
		if err != nil || got.StringFixed(0) != c.want {
			t.Errorf("got %s, want %s; %v", got, c.want, err)
		}
	}
}
