package curve_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
)

// valuation is a Friday.
var valuation = calendar.MustParse("2024-12-20")

// quotes returns a tenor's rate on each of the days from first to last days before the valuation date.
func quotes(years, rate float64, first, last int) []curve.Quote {
	var all []curve.Quote
	for before := first; before >= last; before-- {
		all = append(all, curve.Quote{Date: valuation.AddDays(-before), Years: years, Rate: rate})
	}
	return all
}

func history(code currency.Code, yield curve.Yield, parts ...[]curve.Quote) curve.History {
	all := slices.Concat(parts...)
	slices.SortStableFunc(all, func(a, b curve.Quote) int { return int(b.Date - a.Date) })
	return curve.History{Currency: code, Yield: yield, Quotes: slices.Values(all)}
}

func roubles(parts ...[]curve.Quote) curve.History {
	return history(currency.RUB, curve.YieldSpot, parts...)
}

func mustCurve(t *testing.T, h curve.History, options curve.Options) *curve.Curve {
	t.Helper()
	c, err := h.On(valuation, options)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func reasons(warnings []fault.Warning) string {
	var all []string
	for _, w := range warnings {
		all = append(all, string(w.Reason))
	}
	return strings.Join(all, " ")
}

func TestTheMeanIsOfTenValuesStrictlyBeforeTheDate(t *testing.T) {
	h := roubles(quotes(1, 0.5, 15, 11), quotes(1, 0.10, 10, 6), quotes(1, 0.12, 5, 1), quotes(1, 0.13, 0, 0), quotes(1, 0.9, -1, -5))
	c := mustCurve(t, h, curve.Options{})
	tenor := c.Tenors[0]
	if tenor.Spot != 0.13 || tenor.Mean != 0.11 || tenor.Window[0].Date != valuation-10 || tenor.Window[9].Date != valuation-1 || len(c.Warnings) > 0 {
		t.Errorf("got %+v with %v", tenor, c.Warnings)
	}
}

func TestWithoutAQuoteOnTheDateTheSpotIsAlsoInTheMean(t *testing.T) {
	tenor := mustCurve(t, roubles(quotes(1, 0.10, 12, 3), quotes(1, 0.11, 2, 2)), curve.Options{}).Tenors[0]
	if tenor.Spot != 0.11 || tenor.SpotDate != valuation-2 || tenor.Mean != 0.101 {
		t.Errorf("got %+v", tenor)
	}
}

func TestSpotAndMeanAreInterpolatedSeparately(t *testing.T) {
	h := history(currency.CNY, curve.YieldSpot, quotes(1, 0.04, 10, 1), quotes(1, 0.03, 0, 0), quotes(3, 0.04, 10, 1), quotes(3, 0.06, 0, 0))
	c := mustCurve(t, h, curve.Options{})
	// At 18 months the line between the two minima would give 0.0325.
	for months, want := range map[int]float64{0: 0.03, 12: 0.03, 18: 0.0375, 24: 0.04, 36: 0.04, 600: 0.04} {
		if got := c.Rate(months); math.Abs(got-want-0.02) > 1e-15 || c.At(months).MeanApplies() != (months >= 24) {
			t.Errorf("%d months: got %+v, want %v and the add-on", months, c.At(months), want)
		}
	}
	if got, want := c.DiscountFactor(18), math.Pow(1.0575, -1.5); math.Abs(got-want) > 1e-15 {
		t.Errorf("the discount factor is %v, want %v", got, want)
	}
	if got, want := c.Forward(12, 24), 1.06*1.06/1.05-1; math.Abs(got-want) > 1e-15 {
		t.Errorf("the forward is %v, want %v", got, want)
	}
	if got, want := c.SpotForward(12, 36), math.Sqrt(1.06*1.06*1.06/1.03)-1; math.Abs(got-want) > 1e-15 {
		t.Errorf("the spot forward is %v, want %v", got, want)
	}
}

func TestWhichTenorsCount(t *testing.T) {
	steady := quotes(1, 0.1, 500, 0)
	for name, c := range map[string]struct {
		other    []curve.Quote
		tenors   int
		warnings string
	}{
		"last quoted on the tenth date":    {quotes(5, 0.1, 30, 9), 2, "TENOR_CARRIED_FORWARD"},
		"last quoted on the eleventh date": {quotes(5, 0.1, 30, 10), 1, ""},
		"nine values before the date":      {quotes(5, 0.1, 9, 0), 1, "TENOR_DROPPED"},
		"ten values before the date":       {quotes(5, 0.1, 10, 0), 2, ""},
		"the tenth value a year back":      {slices.Concat(quotes(5, 0.1, 400, 400), quotes(5, 0.1, 9, 0)), 2, "GAP_IN_MEAN"},
		"a misplaced decimal mark":         {slices.Concat(quotes(5, 0.1, 20, 2), quotes(5, 0.01, 1, 1), quotes(5, 0.1, 0, 0)), 2, "UNUSUAL_QUOTE"},
	} {
		got := mustCurve(t, roubles(steady, c.other), curve.Options{})
		if len(got.Tenors) != c.tenors || reasons(got.Warnings) != c.warnings {
			t.Errorf("%s: got %d tenors and %v", name, len(got.Tenors), got.Warnings)
		}
	}
}

func TestAHistoryThatGivesNoCurveSaysWhatItLacks(t *testing.T) {
	for name, c := range map[string]struct {
		history curve.History
		reason  fault.Reason
		says    string
	}{
		"nine days":       {roubles(quotes(1, 0.1, 9, 0)), "HISTORY_TOO_SHORT", "9 of the 10 values before 2024-12-20 that a tenor's mean needs; the latest weekdays without one are 2024-12-10;"},
		"only later days": {roubles(quotes(1, 0.1, -1, -20)), "HISTORY_TOO_SHORT", "are 2024-12-06, 2024-12-09, 2024-12-10, "},
		"no full tenor":   {roubles(quotes(1, 0.1, 12, 7), quotes(2, 0.1, 6, 0)), "HISTORY_TOO_SHORT", "has 6 of the 10"},
		"15 days old":     {roubles(quotes(1, 0.1, 30, 15)), "STALE_CURVE", "from 2024-12-06 to 2024-12-20"},
		"not spot rates":  {history(currency.CNY, curve.YieldToMaturity, quotes(1, 0.1, 10, 0)), "YIELDS_TO_MATURITY", "--allow-yields-to-maturity"},
	} {
		_, err := c.history.On(valuation, curve.Options{})
		if f := fault.All(err); len(f) != 1 || f[0].Kind != fault.KindPrecondition || f[0].Reason != c.reason || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestWhatChangesAFiguresMeaningIsAWarning(t *testing.T) {
	provisional := []curve.Quote{{Date: valuation, Years: 1, Rate: 0.1, Provisional: true}}
	for want, c := range map[string]struct {
		history curve.History
		options curve.Options
	}{
		"":                   {roubles(quotes(1, 0.1, 30, 5)), curve.Options{AllowStale: true, AllowYieldsToMaturity: true, BootstrapParYields: true}},
		"OLD_QUOTE":          {roubles(quotes(1, 0.1, 30, 14)), curve.Options{}},
		"STALE_CURVE":        {roubles(quotes(1, 0.1, 30, 15)), curve.Options{AllowStale: true}},
		"PROVISIONAL_QUOTE":  {roubles(quotes(1, 0.1, 10, 1), provisional), curve.Options{}},
		"YIELDS_TO_MATURITY": {history(currency.CNY, curve.YieldToMaturity, quotes(1, 0.1, 10, 0)), curve.Options{AllowYieldsToMaturity: true}},
		"BOOTSTRAPPED":       {history(currency.USD, curve.YieldPar, quotes(1, 0.1, 10, 0)), curve.Options{BootstrapParYields: true}},
	} {
		if got := reasons(mustCurve(t, c.history, c.options).Warnings); got != want {
			t.Errorf("got the warnings %q, want %q", got, want)
		}
	}
}

// The par yields are made up. The zero rates are QuantLib 1.29's: PiecewiseLogLinearDiscount over deposits under six
// months and a par bond at every half year, with linearly interpolated coupons, 30/360 and no calendar.
func TestTheBootstrapAgreesWithQuantLib(t *testing.T) {
	points := []struct{ months, par, zero float64 }{
		{1, 5.10, 0.052209176037}, {2, 5.05, 0.051574604476}, {3, 4.95, 0.050426447663}, {4, 4.90, 0.049804690704},
		{6, 4.70, 0.047552250000}, {12, 4.30, 0.043418413174}, {24, 3.90, 0.039270372442}, {36, 3.85, 0.038777464733},
		{60, 4.00, 0.040445885291}, {84, 4.25, 0.043292441319}, {120, 4.50, 0.046244317519}, {240, 5.05, 0.053903150161},
		{360, 4.90, 0.050047671488},
	}
	var parts [][]curve.Quote
	for _, p := range points {
		parts = append(parts, quotes(p.months/12, p.par/100, 10, 0))
	}
	c := mustCurve(t, history(currency.USD, curve.YieldPar, parts...), curve.Options{BootstrapParYields: true})
	const tolerance = 1e-11 // QuantLib solves to 1e-12 in the discount factor.
	for i, p := range points {
		if got := c.Tenors[i]; math.Abs(got.Spot-p.zero) > tolerance || math.Abs(got.Mean-p.zero) > tolerance {
			t.Errorf("%v months: got %.12f and a mean of %.12f, want %.12f", p.months, got.Spot, got.Mean, p.zero)
		}
	}
}

func TestParYieldsThatNoZeroCurveFitsAreRefused(t *testing.T) {
	h := history(currency.USD, curve.YieldPar, quotes(20, 0.01, 10, 0), quotes(30, 0.5, 10, 0))
	if _, err := h.On(valuation, curve.Options{BootstrapParYields: true}); len(fault.All(err)) != 1 || fault.All(err)[0].Reason != "UNUSABLE_QUOTE" {
		t.Errorf("got %v", err)
	}
}
