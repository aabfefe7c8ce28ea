package marketfile

import (
	"math"
	"slices"
	"strconv"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/curve/internal/series"
)

// entry is a value and its row, which is 0 in a file that has no rows.
type entry struct {
	series.Value
	row int64
}

// No government's curve has been outside these bounds, in percent and years.
const lowestRate, highestRate, longestTenor = -20, 100, 100

// mostValues bounds a file's cost in memory and in the database. A century of days at 50 tenors is below it.
const mostValues = 2_000_000

// mostTenors bounds the size of a snapshot. It allows for a point at every hundredth of a year up to 50 years.
const mostTenors = 6000

func tooManyTenors() error {
	return fault.New(fault.KindLimit, "TOO_MANY_TENORS", "has more than %d tenors on one day", mostTenors).Fix("keep the published tenors only")
}

// quote adds a rate that is given in percent.
func (r *reader) quote(key series.Key, row int64, v series.Value, percent float64) error {
	if !(v.Years >= 0 && v.Years <= longestTenor) {
		return fault.Invalid("INVALID_TENOR", "%v is not a tenor of 0 to %d years", v.Years, longestTenor).
			At(fault.Place{Row: row}).Fix("give the tenors in years")
	}
	if !(percent >= lowestRate && percent <= highestRate) {
		return fault.Invalid("INVALID_RATE", "the rate at %.4g years on %s is not a percentage from %d to %d", v.Years, v.Date, lowestRate, highestRate).
			At(fault.Place{Row: row, Value: strconv.FormatFloat(percent, 'g', -1, 64)}).Fix("write 12.5 for 12.5 %%, and check the decimal mark")
	}
	v.Years, v.Rate = math.Abs(v.Years), fraction(percent)
	return r.add(key, row, v)
}

// fraction divides by 100 as on paper: 18.58 becomes the number nearest to 0.1858, which 18.58/100 is not.
func fraction(percent float64) float64 {
	const places = 1e10
	if whole := math.Round(percent * places); whole/places == percent {
		return whole / (100 * places)
	}
	return percent / 100
}

func (r *reader) add(key series.Key, row int64, v series.Value) error {
	if len(r.entries[key]) >= mostValues {
		return fault.New(fault.KindLimit, "FILE_TOO_LARGE", "holds more than %d values", mostValues).Fix("split it")
	}
	v.Origin = r.origin
	r.entries[key] = append(r.entries[key], entry{v, row})
	return nil
}

// finish puts the values in order once the reading has ended, with err or without.
func (r *reader) finish(err error) (series.File, error) {
	if err == nil && len(r.entries) == 0 {
		err = fault.Invalid(ReasonEmpty, "holds no values").Fix("download it for days on which there was trading")
	}
	if err != nil {
		return series.File{}, r.explain(err)
	}
	file := series.File{Origin: r.origin, Set: series.Set{}, Partial: r.partial}
	for key := range r.entries {
		file.Set[key] = nil
	}
	for _, key := range file.Set.Keys() {
		if file.Set[key], err = settle(key, r.entries[key]); err != nil {
			return series.File{}, r.explain(err)
		}
	}
	return file, nil
}

// settle sorts the entries and keeps one for each day and tenor: a repeat is harmless, and a later time of day wins.
func settle(key series.Key, entries []entry) (series.Series, error) {
	slices.SortFunc(entries, func(a, b entry) int {
		if order := series.Compare(a.Value, b.Value); order != 0 {
			return order
		}
		return int(a.row - b.row)
	})
	values := make(series.Series, 0, len(entries))
	var keptRow int64
	for _, e := range entries {
		last := len(values) - 1
		switch {
		case last < 0 || series.Compare(values[last], e.Value) != 0:
			values, keptRow = append(values, e.Value), e.row
		case series.Standing(e.Value, values[last]) > 0:
			values[last], keptRow = e.Value, e.row
		case series.Standing(e.Value, values[last]) == 0 && e.Rate != values[last].Rate:
			return nil, repeated(key, e, keptRow)
		}
	}
	return values, nil
}

func repeated(key series.Key, e entry, otherRow int64) error {
	what := "the " + string(key.Currency) + " rate"
	if !key.IsExchange() {
		what = "the rate at " + strconv.FormatFloat(e.Years, 'g', 4, 64) + " years"
	}
	where := "elsewhere in the file"
	if otherRow > 0 {
		where = "in row " + strconv.FormatInt(otherRow, 10)
	}
	return fault.Invalid("CONFLICTING_VALUES", "%s on %s has another value %s", what, e.Date, where).
		At(fault.Place{Row: e.row}).Fix("keep only the right one")
}
