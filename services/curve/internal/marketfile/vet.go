package marketfile

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/curve"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/curve/internal/series"
)

// vet refuses a file that reads well and yet is not what it was given as.
func (r *reader) vet(file series.File) error {
	code := r.claim.Currency
	if maturity := (series.Key{Currency: code, Yield: curve.YieldToMaturity}); file.Set[maturity] != nil && !r.claim.AllowYieldsToMaturity {
		if delete(file.Set, maturity); len(file.Set) == 0 {
			return fault.Invalid("YIELDS_TO_MATURITY", "holds ChinaBond's yields to maturity (到期), and 836-P 5.14 asks for spot rates (即期)").
				Fix("download the spot curve, or accept these with --allow-yields-to-maturity (allow_yields_to_maturity in the API)")
		}
	}
	for _, key := range file.Set.Keys() {
		values := file.Set[key]
		for day := range days(values) {
			if len(day) > mostTenors {
				return tooManyTenors()
			}
		}
		reason, doubt := fault.Reason("FRACTIONS_FOR_PERCENTS"), asFractions(code, values)
		if doubt == "" && Format(r.origin.Format) == Plain {
			reason, doubt = "WRONG_CURRENCY", asAnotherCurrency(code, values)
		}
		if doubt != "" && !r.claim.AllowImplausible {
			return fault.Invalid(reason, "%s", doubt).
				Fix("give the %s curve in percent, or accept this file with --allow-implausible-curve (allow_implausible in the API)", code)
		}
		if doubt == "" && Format(r.origin.Format) == Plain && code == currency.CNY && slices.Equal(lastTenors(values), chinaBondHistoryTenors) {
			doubt = "its tenors are those of ChinaBond's table of yields to maturity, which are not spot rates"
		}
		if doubt != "" {
			r.origin.Doubt = doubt
		}
	}
	return nil
}

// days yields each day's values.
func days(values series.Series) iter.Seq[series.Series] {
	return func(yield func(series.Series) bool) {
		for len(values) > 0 {
			day := values.Until(values[0].Date)
			if values = values[len(day):]; !yield(day) {
				return
			}
		}
	}
}

// Between these days the dollar's short rates really were within a few hundredths of a percent.
var zeroRatesFrom, zeroRatesUntil = calendar.MustParse("2008-09-01"), calendar.MustParse("2022-03-31")

// asFractions looks for a day on which every rate is below what the currency has ever paid, but not zero.
func asFractions(code currency.Code, values series.Series) string {
	floor := 0.0015
	if code == currency.RUB {
		floor = 0.005
	}
	for day := range days(values) {
		longest := day[len(day)-1]
		if code == currency.USD && longest.Years < 5 && zeroRatesFrom <= longest.Date && longest.Date <= zeroRatesUntil {
			continue
		}
		highest := 0.0
		for _, v := range day {
			highest = max(highest, math.Abs(v.Rate))
		}
		if 0 < highest && highest < floor {
			return fmt.Sprintf("its rates look like fractions where percents are due: the highest on %s is %.6g %%", longest.Date, 100*highest)
		}
	}
	return ""
}

var (
	chinaBondSpotTenors    = []float64{1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50}
	chinaBondHistoryTenors = []float64{0.25, 0.5, 1, 3, 5, 7, 10, 30}
)

func lastTenors(values series.Series) []float64 {
	var tenors []float64
	for _, v := range values.Since(values.LastDate()) {
		tenors = append(tenors, v.Years)
	}
	return tenors
}

// asAnotherCurrency judges a plain file, which does not say whose it is. It takes both another publisher's tenors and
// a level typical of that publisher to raise a doubt, and a flat curve raises none.
func asAnotherCurrency(code currency.Code, values series.Series) string {
	var rates []float64
	for _, v := range values {
		rates = append(rates, v.Rate)
	}
	slices.Sort(rates)
	median, tenors, lastDay := rates[len(rates)/2], lastTenors(values), values.Since(values.LastDate())
	if !slices.ContainsFunc(lastDay, func(v series.Value) bool { return v.Rate != lastDay[0].Rate }) {
		return ""
	}
	isChinaBond := len(tenors) >= len(chinaBondSpotTenors) && slices.Equal(tenors[len(tenors)-3:], chinaBondSpotTenors[len(chinaBondSpotTenors)-3:])
	isTreasury := len(tenors) >= 10 && tenors[0] < 0.1 && tenors[len(tenors)-1] == 30 && !slices.Contains(tenors, 15)
	var owner currency.Code
	switch {
	case slices.Equal(tenors, moexTenors) && median > 0.065:
		owner = currency.RUB
	case isChinaBond && median < 0.035:
		owner = currency.CNY
	case isTreasury && median < 0.06:
		owner = currency.USD
	}
	if owner == "" || owner == code {
		return ""
	}
	return fmt.Sprintf("its tenors and its level (a median of %.2f %%) are those of the %s curve, and it was given for %s", 100*median, owner, code)
}
