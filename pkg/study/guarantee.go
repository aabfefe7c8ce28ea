package study

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/fault"
)

// Guarantee prices a year's no-loss guarantee as a one-year put at the money, by Black and Scholes:
//
//	cost = exp(−r) × N(−d2) − N(−d1),   d1 = (r + σ²/2) / σ,   d2 = d1 − σ,   r = ln(1 + one-year rate)
type Guarantee struct {
	OneYearRate float64
	// IndexVolatility is the yearly volatility of the market in which the assets are held.
	IndexVolatility float64
	// FairValueShare is the part of the assets that is carried at fair value. The rest does not move with the market.
	FairValueShare float64
}

// GuaranteeResult is the cost, as a yearly fraction of the account, with the r and σ behind it.
type GuaranteeResult struct {
	Cost, ContinuousRate, Volatility float64
}

// Price finds the cost.
func (g Guarantee) Price() (GuaranteeResult, error) {
	if err := errors.Join(within("one_year_rate", g.OneYearRate, -0.5, 0.99), within("volatility", g.IndexVolatility, 0, 0.99),
		within("fair_value_share", g.FairValueShare, 0, 1)); err != nil {
		return GuaranteeResult{}, err
	}
	r, sigma := math.Log1p(g.OneYearRate), g.IndexVolatility*g.FairValueShare
	cost := math.Expm1(-r)
	if sigma > 0 {
		d1 := (r + sigma*sigma/2) / sigma
		cost = math.Exp(-r)*normal(sigma-d1) - normal(-d1)
	}
	return GuaranteeResult{Cost: max(cost, 0), ContinuousRate: r, Volatility: sigma}, nil
}

func normal(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

// Fragment returns the line for a scheme of a basis.
func (r GuaranteeResult) Fragment() string { return "guarantee_cost: " + text(r.Cost, 8) + "\n" }

// Close is an index's closing value on one day.
type Close struct {
	Date  calendar.Date
	Value float64
}

// Validate returns the close's fault, placed at its field.
func (c Close) Validate() error {
	if c.Date.IsZero() {
		return fault.Invalid("MISSING_VALUE", "is required").Field("date", "")
	}
	return within("close", c.Value, 1e-9, largestCount)
}

// Volatility is an index's yearly volatility: √12 times the sample deviation of its monthly log returns.
type Volatility struct {
	Yearly float64
	// Returns is the number of monthly returns between the closes of First and Last.
	Returns     int
	First, Last calendar.Date
	Warnings    []fault.Warning
}

// longestBreak is how many days a month's last close may precede its end, for weekends and holidays.
const longestBreak = 7

// EstimateVolatility takes the last close of each month. The closes may be daily and in any order, but no month may be missing.
func EstimateVolatility(closes []Close) (Volatility, error) {
	if err := validateAll("closes", closes); err != nil {
		return Volatility{}, err
	}
	monthly, err := monthEnds(closes)
	if err != nil {
		return Volatility{}, err
	}
	var v Volatility
	// A history of daily closes that stops within a month would end on a return of a few days.
	early := func(c Close) bool { return monthNumber(c.Date+longestBreak+1) == monthNumber(c.Date) }
	if last := len(monthly) - 1; last > 0 && early(monthly[last]) && !early(monthly[last-1]) {
		v.Warnings = append(v.Warnings, fault.Warn("UNFINISHED_MONTH", "the closes end on %s; that unfinished month is left out", monthly[last].Date))
		monthly = monthly[:last]
	}
	if v.Returns = len(monthly) - 1; v.Returns < 2 {
		return Volatility{}, fault.Invalid("TOO_LITTLE_EXPERIENCE", "a volatility needs the closes of at least three months")
	}
	v.First, v.Last = monthly[0].Date, monthly[v.Returns].Date
	mean, squares := math.Log(monthly[v.Returns].Value/monthly[0].Value)/float64(v.Returns), 0.0
	for i := range v.Returns {
		deviation := math.Log(monthly[i+1].Value/monthly[i].Value) - mean
		squares += deviation * deviation
	}
	v.Yearly = math.Sqrt(12 * squares / float64(v.Returns-1))
	return v, nil
}

func monthNumber(d calendar.Date) int {
	year, month, _ := d.Civil()
	return 12*year + int(month)
}

func monthEnds(closes []Close) ([]Close, error) {
	sorted := slices.SortedFunc(slices.Values(closes), func(a, b Close) int { return cmp.Compare(a.Date, b.Date) })
	monthly := []Close{sorted[0]}
	for _, c := range sorted[1:] {
		switch last := &monthly[len(monthly)-1]; {
		case c.Date == last.Date && c.Value != last.Value:
			return nil, fault.Invalid("REPEATED_KEY", "the index has two closes on %s", c.Date).Fix("keep one")
		case monthNumber(c.Date) == monthNumber(last.Date):
			*last = c
		case monthNumber(c.Date) == monthNumber(last.Date)+1:
			monthly = append(monthly, c)
		default:
			return nil, fault.Invalid("MISSING_MONTH", "the index has no close between %s and %s", last.Date, c.Date).Fix("give a close for every month")
		}
	}
	return monthly, nil
}
