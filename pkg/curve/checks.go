package curve

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
)

// oldAfterDays is the age from which a quote is pointed out: more than a long weekend explains.
const oldAfterDays = 5

// tooShort names what is missing when no tenor has ten values: the latest weekdays that the fullest one lacks.
func tooShort(c *Curve, records []record) error {
	var known []Quote
	for _, r := range records {
		if len(r.window) > len(known) {
			known = r.window
		}
	}
	var missing []calendar.Date
	for day := c.Date - 1; day > 0 && len(known)+len(missing) < windowDays; day-- {
		weekday := day.Time().Weekday()
		if weekday != time.Saturday && weekday != time.Sunday && !slices.ContainsFunc(known, func(q Quote) bool { return q.Date == day }) {
			missing = append(missing, day)
		}
	}
	return fault.Precondition("HISTORY_TOO_SHORT",
		"the %s curve has %d of the %d values before %s that a tenor's mean needs; the latest weekdays without one are %s",
		c.Currency, len(known), windowDays, c.Date, listDates(missing)).
		Fix("add the history of the %d trading days before %s", windowDays, c.Date)
}

// checkQuotes refuses what no discount factor can be made from, such as par yields that no zero curve fits.
func checkQuotes(c *Curve, used []Quote) error {
	for _, q := range used {
		if !(q.Rate > -1) || math.IsInf(q.Rate, 1) {
			return fault.Precondition("UNUSABLE_QUOTE", "the %s curve gives no usable %s rate at %s years on %s", c.Currency, c.Yield, years(q.Years), q.Date).
				Fix("check that day's quotes")
		}
	}
	return nil
}

func checkUsable(c *Curve, options Options) error {
	if c.Yield == YieldToMaturity && !options.AllowYieldsToMaturity {
		return fault.Precondition("YIELDS_TO_MATURITY", "the %s curve on %s has only yields to maturity, and 836-P 5.14 asks for spot rates", c.Currency, c.Date).
			Fix("supply the spot curve, or accept these with --allow-yields-to-maturity (allow_yields_to_maturity in the API)")
	}
	if newest := c.QuoteDate(); c.Date-newest > staleAfterDays && !options.AllowStale {
		return fault.Precondition("STALE_CURVE", "the %s curve is stale: %s", c.Currency, age(newest, c.Date)).
			Fix("add the missing days, or accept the old curve with --allow-stale-curve (allow_stale in the API)")
	}
	return nil
}

func age(newest, date calendar.Date) string {
	return fmt.Sprintf("its newest quote, of %s, is %d days old, and there is none from %s to %s", newest, date-newest, newest+1, date)
}

func warnings(c *Curve, used []Quote, dropped []record) []fault.Warning {
	var all []fault.Warning
	warn := func(reason fault.Reason, format string, args ...any) {
		all = append(all, fault.Warn(reason, "the %s curve %s", c.Currency, fmt.Sprintf(format, args...)))
	}
	switch c.Yield {
	case YieldToMaturity:
		warn("YIELDS_TO_MATURITY", "holds yields to maturity, as was allowed, and not the spot rates that 836-P 5.14 asks for")
	case YieldBootstrapped:
		warn("BOOTSTRAPPED", "holds annual zero rates bootstrapped from par yields, as was asked for, and not the published figures")
	}
	newest := c.QuoteDate()
	if c.Date-newest > staleAfterDays {
		warn("STALE_CURVE", "is stale, as was allowed: %s", age(newest, c.Date))
	} else if c.Date-newest > oldAfterDays {
		warn("OLD_QUOTE", "may lack its last days, unless they were holidays: %s", age(newest, c.Date))
	}
	var provisional []calendar.Date
	for _, q := range used {
		if q.Provisional {
			provisional = append(provisional, q.Date)
		}
	}
	if len(provisional) > 0 {
		warn("PROVISIONAL_QUOTE", "is provisional: its quotes of %s were taken during trading, and the close will replace them", listDates(provisional))
	}
	var short []string
	for _, r := range dropped {
		short = append(short, fmt.Sprintf("%s years (%d)", years(r.spot.Years), len(r.window)))
	}
	if len(short) > 0 {
		warn("TENOR_DROPPED", "leaves out tenors with fewer than the %d values before %s that a mean needs: %s", windowDays, c.Date, list(short))
	}
	var lagging []string
	for _, t := range c.Tenors {
		if t.SpotDate < newest {
			lagging = append(lagging, fmt.Sprintf("%s years (%s)", years(t.Years), t.SpotDate))
		}
	}
	if len(lagging) > 0 {
		warn("TENOR_CARRIED_FORWARD", "takes an earlier value for tenors that have none on %s: %s", newest, list(lagging))
	}
	if from, to := widestGap(c); to-from > staleAfterDays {
		warn("GAP_IN_MEAN", "has a mean that reaches back over a gap: there is no value from %s to %s", from+1, to-1)
	}
	for _, t := range c.Tenors {
		if odd, usual, found := outlier(t); found {
			warn("UNUSUAL_QUOTE", "has %.6g %% at %s years on %s, where the days around it have about %.6g %%: check it for a slip",
				100*odd.Rate, years(t.Years), odd.Date, 100*usual)
			break
		}
	}
	return all
}

// outlier finds a value that is over two points from the tenor's median and also under half or over twice it,
// as a misplaced decimal mark or a zero for "no value" would be.
func outlier(t Tenor) (odd Observation, median float64, found bool) {
	values := append(slices.Clone(t.Window), Observation{Date: t.SpotDate, Rate: t.Spot})
	slices.SortStableFunc(values, func(a, b Observation) int { return cmp.Compare(a.Rate, b.Rate) })
	median = values[len(values)/2].Rate
	for _, v := range []Observation{values[0], values[len(values)-1]} {
		if math.Abs(v.Rate-median) > 0.02 && (v.Rate < median/2 || v.Rate > 2*median) {
			return v, median, true
		}
	}
	return Observation{}, median, false
}

// widestGap returns the two successive values of any tenor that lie furthest apart.
func widestGap(c *Curve) (from, to calendar.Date) {
	for _, t := range c.Tenors {
		later := t.SpotDate
		for _, seen := range slices.Backward(t.Window) {
			if later-seen.Date > to-from {
				from, to = seen.Date, later
			}
			later = seen.Date
		}
	}
	return from, to
}

// ExchangeRateOn returns an exchange rate as it stands on a valuation date, with a warning if it is older than
// any holiday explains.
func ExchangeRateOn(date calendar.Date, code currency.Code, rate ExchangeRate) ExchangeRate {
	if date-rate.Date > staleAfterDays {
		rate.Warnings = append(slices.Clip(rate.Warnings), fault.Warn("OLD_EXCHANGE_RATE",
			"the %s exchange rate is that of %s, %d days before %s: later official rates are missing", code, rate.Date, date-rate.Date, date))
	}
	return rate
}

func years(tenor float64) string { return strconv.FormatFloat(tenor, 'g', 4, 64) }

func listDates(dates []calendar.Date) string {
	var texts []string
	for _, date := range slices.Compact(slices.Sorted(slices.Values(dates))) {
		texts = append(texts, date.String())
	}
	return list(texts)
}

func list(items []string) string {
	const longest = 12
	if len(items) > longest {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:longest], ", "), len(items)-longest)
	}
	return strings.Join(items, ", ")
}
