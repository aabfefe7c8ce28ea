package fee

import (
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/fault"
)

// Month is a calendar month.
type Month struct {
	Year  int
	Month time.Month
}

// ParseMonth reads YYYY-MM.
func ParseMonth(text string) (Month, error) {
	t, err := time.Parse("2006-01", text)
	if err != nil {
		return Month{}, fault.Invalid("INVALID_DATE", "not a month").At(fault.Place{Value: text}).Fix("write it as YYYY-MM")
	}
	return Month{t.Year(), t.Month()}, nil
}

// String writes the month as YYYY-MM.
func (m Month) String() string { return fmt.Sprintf("%04d-%02d", m.Year, m.Month) }

// Indicator picks a reporting year's SFI from the Bank of Russia's monthly rates on three-year rouble deposits:
// that of the December before the year, or failing that of the nearest earlier month (6782-U 5).
func Indicator(year int, depositRates map[Month]decimal.Decimal) (decimal.Decimal, Month, error) {
	var latest Month
	for m := range depositRates {
		if m.Year < year && (m.Year > latest.Year || m.Year == latest.Year && m.Month > latest.Month) {
			latest = m
		}
	}
	rate, found := depositRates[latest]
	if !found {
		return decimal.Zero, Month{}, fault.Invalid("NO_DEPOSIT_RATE", "holds no month before %d", year).Field("deposit_rates", "").
			Fix("add the rate of %s", Month{year - 1, time.December})
	}
	return rate, latest, nil
}
