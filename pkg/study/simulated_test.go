package study

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
)

// live follows men through one year of age, with deaths uniform within it.
func live(random *rand.Rand, age, people int, q float64) Experience {
	e := Experience{Sex: mortality.Male, Age: age, Exposure: float64(people)}
	for range people {
		if u := random.Float64(); u < q {
			e.Deaths, e.Exposure = e.Deaths+1, e.Exposure-u/q
		}
	}
	return e
}

// At these ages, taking person-years for lives would overstate the ratio by about 3 %.
func TestMortalityRecoversAKnownMultiplier(t *testing.T) {
	const multiplier, histories = 0.8, 400
	random, tables := rand.New(rand.NewPCG(1, 2)), table9(t)
	var mean, covered float64
	for range histories {
		m := Mortality{Tables: tables, Confidence: 0.9, FutureFactor: mortality.Both(1.0)}
		for age := 75; age < 95; age++ {
			m.Experience = append(m.Experience, live(random, age, 500, multiplier*tables.Male.Q[age]))
		}
		r, err := m.Estimate()
		if err != nil {
			t.Fatal(err)
		}
		mean += r[0].Multiplier / histories
		if r[0].Low <= multiplier && multiplier <= r[0].High {
			covered++
		}
	}
	near(t, "mean multiplier", mean, multiplier, 0.006)
	near(t, "coverage of the 90 % interval", covered/histories, 0.9, 0.045)
}

// The exact 95 % limits for a count of 10 are 4.795 and 18.390.
func TestTheIntervalIsNearTheExactOne(t *testing.T) {
	low, high := poissonInterval(10, 0.95)
	near(t, "low", low, 4.795, 0.01)
	near(t, "high", high, 18.390, 0.01)
}

func TestThinAndForeignAgesAreLeftOutAndSaidSo(t *testing.T) {
	r, err := Mortality{
		Tables:          mortality.Both(mortality.Table{FirstAge: 50, Q: []float64{0.01, 0.02, 1}}),
		MinimumExposure: 100, Confidence: 0.95, FutureFactor: mortality.Both(1.0),
		Experience: []Experience{
			{mortality.Female, 49, 9, 500, true}, {mortality.Female, 50, 1, 50, true}, {mortality.Female, 50, 1, 50, true},
			{mortality.Female, 51, 9, 99, true}, {mortality.Female, 52, 9, 500, true},
		},
	}.Estimate()
	if err != nil {
		t.Fatal(err)
	}
	var omitted []Omission
	for _, a := range r[0].Ages {
		omitted = append(omitted, a.Omitted)
	}
	if !slices.Equal(omitted, []Omission{OutsideTable, "", TooLittleExposure, OutsideTable}) || r.Fragment() != "multiplier: {female: 2}\n" {
		t.Error(omitted, r.Fragment())
	}
}

func TestExitsRecoverAKnownLine(t *testing.T) {
	random, exits := rand.New(rand.NewPCG(3, 4)), Exits{Flow: cashflow.Surrender, Fit: FitLine, LastYear: 10}
	for year := 1; year <= 14; year++ {
		for range 3 {
			exits.Cohorts = append(exits.Cohorts, Cohort{year, 50_000, live(random, 0, 50_000, 0.06-0.004*float64(min(year, 10))).Deaths})
		}
	}
	r, err := exits.Estimate()
	if err != nil || len(r.Years) != 10 {
		t.Fatal(r, err)
	}
	near(t, "slope", r.Slope, -0.004, 0.0002)
	near(t, "intercept", r.Intercept, 0.06, 0.0012)
}

func TestEachFitWritesItsRates(t *testing.T) {
	for fit, want := range map[Fit]string{FitLine: "[0.083333, 0.033333, 0]", FitLevel: "0.025", FitObserved: "[0.1, 0]"} {
		r, err := Exits{Flow: cashflow.Hardship, Fit: fit, Cohorts: []Cohort{{1, 100, 10}, {2, 100, 0}, {3, 200, 0}}}.Estimate()
		if err != nil || r.Fragment() != "exits:\n  - flow: hardship\n    rate: "+want+"\n" {
			t.Errorf("%s: got %q; %v", fit, r.Fragment(), err)
		}
	}
}

func TestVolatilityIsRecoveredFromDailyCloses(t *testing.T) {
	random, value := rand.New(rand.NewPCG(5, 6)), 100.0
	var closes []Close
	for date := calendar.MustParse("1824-12-01"); date <= calendar.MustParse("2025-01-10"); date++ {
		value *= math.Exp(0.08 / math.Sqrt(365.25) * random.NormFloat64())
		closes = append(closes, Close{date, value})
	}
	slices.Reverse(closes)
	v, err := EstimateVolatility(closes)
	if err != nil || v.Returns != 2400 || v.Last.String() != "2024-12-31" || len(v.Warnings) != 1 {
		t.Fatal(v, err)
	}
	near(t, "volatility", v.Yearly, 0.08, 0.0035)
}

// Log returns of +0.1 and −0.1 have a sample variance of 0.02.
func TestVolatilityIsTheSampleDeviation(t *testing.T) {
	day := calendar.MustParse
	v, _ := EstimateVolatility([]Close{{day("2024-01-31"), 1}, {day("2024-02-29"), math.Exp(0.1)}, {day("2024-03-29"), 1}})
	near(t, "volatility", v.Yearly, math.Sqrt(12*0.02), 1e-12)
}

func TestTheGuaranteeCostsTheMeanShortfall(t *testing.T) {
	const rate, sigma, draws = 0.03, 0.15, 400_000
	random, shortfall := rand.New(rand.NewPCG(7, 8)), 0.0
	for range draws {
		shortfall += max(0, 1-(1+rate)*math.Exp(sigma*random.NormFloat64()-sigma*sigma/2)) / (1 + rate) / draws
	}
	r, _ := Guarantee{rate, sigma, 1}.Price()
	near(t, "cost", r.Cost, shortfall, 0.0003)
	r, _ = Guarantee{-0.2, sigma, 0}.Price()
	near(t, "a sure loss", r.Cost, 0.25, 1e-12)
}

func errorOf[T any](_ T, err error) error { return err }

func TestRefusals(t *testing.T) {
	day := calendar.MustParse
	deaths := func(e ...Experience) error {
		return errorOf(Mortality{Tables: table9(t), Experience: e, Confidence: 0.95, FutureFactor: mortality.Both(1.0)}.Estimate())
	}
	for i, c := range []struct {
		err    error
		reason fault.Reason
	}{
		{deaths(), "TOO_LITTLE_EXPERIENCE"},
		{deaths(Experience{mortality.Male, 120, 1, 5, false}), "TOO_LITTLE_EXPERIENCE"},
		{deaths(Experience{mortality.Male, 200, 1, 5, false}), "OUT_OF_RANGE"},
		{deaths(Experience{mortality.Male, 60, math.NaN(), 5, false}), "OUT_OF_RANGE"},
		{deaths(Experience{mortality.Male, 60, 6, 5, true}), "DEATHS_EXCEED_EXPOSURE"},
		{errorOf(Exits{cashflow.Transfer, []Cohort{{1, 5, 6}}, 0, FitLine}.Estimate()), "OUT_OF_RANGE"},
		{errorOf(Exits{cashflow.Transfer, []Cohort{{2, 5, 1}}, 0, FitObserved}.Estimate()), "TOO_LITTLE_EXPERIENCE"},
		{errorOf(Exits{cashflow.Heirs, []Cohort{{1, 5, 1}}, 0, FitLine}.Estimate()), "UNKNOWN_VALUE"},
		{errorOf(Guarantee{7.25, 0.077, 1}.Price()), "OUT_OF_RANGE"},
		{errorOf(EstimateVolatility([]Close{{day("2024-01-31"), 1}, {day("2024-03-31"), 1}})), "MISSING_MONTH"},
		{errorOf(EstimateVolatility([]Close{{day("2024-01-31"), 1}, {day("2024-01-31"), 2}})), "REPEATED_KEY"},
		{errorOf(Threshold{decimal.NewFromInt(1), decimal.NewFromInt(1), 270}.OfWholePension()), "OUT_OF_RANGE"},
	} {
		if faults := fault.All(c.err); len(faults) != 1 || faults[0].Reason != c.reason {
			t.Errorf("case %d: got %v, want %s", i, c.err, c.reason)
		}
	}
}
