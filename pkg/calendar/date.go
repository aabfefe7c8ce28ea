// Package calendar holds the dates and month arithmetic of a valuation.
package calendar

import (
	"fmt"
	"time"
)

// Date is a day of the Gregorian calendar, counted so that 1 January of year 1 is day 1.
// Dates compare with < and subtract to days. The zero Date means "no date".
type Date int32

// New returns the given day, and false if the calendar has no such day in the years 1 to 9999.
func New(year int, month time.Month, day int) (Date, bool) {
	if year < 1 || year > 9999 || month < time.January || month > time.December || day < 1 || day > daysIn(year, month) {
		return 0, false
	}
	return fromCivil(year, month, day), true
}

// FromTime returns the day on which t falls, in t's own location.
func FromTime(t time.Time) Date { return fromCivil(t.Date()) }

// Parse reads a date written as YYYY-MM-DD.
func Parse(text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil || t.Year() < 1 {
		return 0, fmt.Errorf("%q is not a calendar date written as YYYY-MM-DD", text)
	}
	return FromTime(t), nil
}

// MustParse is Parse for dates written in source code. It panics on a bad date.
func MustParse(text string) Date {
	d, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return d
}

// YearEnd returns 31 December of the year.
func YearEnd(year int) Date { return fromCivil(year, time.December, 31) }

// IsZero reports whether d is "no date".
func (d Date) IsZero() bool { return d == 0 }

// The conversions count years from 1 March, which puts the leap day last.
const (
	daysInFourCenturies = 146097
	marchOfYearZero     = -305
)

func fromCivil(year int, month time.Month, day int) Date {
	y, m := uint32(year), uint32(month)
	if m <= 2 {
		y, m = y-1, m+12
	}
	days := 365*y + y/4 - y/100 + y/400 + (153*(m-3)+2)/5
	return Date(int(days) + day - 1 + marchOfYearZero)
}

// Civil returns d's year, month and day of the month.
func (d Date) Civil() (year int, month time.Month, day int) {
	quarterDays := 4*uint32(d-marchOfYearZero) + 3
	century := quarterDays / daysInFourCenturies
	inCentury := quarterDays%daysInFourCenturies | 3
	y, inYear := 100*century+inCentury/1461, inCentury%1461/4
	m := (5*inYear + 2) / 153
	day = int(inYear-(153*m+2)/5) + 1
	if m >= 10 {
		return int(y) + 1, time.Month(m - 9), day
	}
	return int(y), time.Month(m + 3), day
}

// Year returns d's calendar year.
func (d Date) Year() int {
	year, _, _ := d.Civil()
	return year
}

// Time returns the start of d in UTC.
func (d Date) Time() time.Time {
	year, month, day := d.Civil()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

// String writes d as YYYY-MM-DD, and the zero Date as nothing.
func (d Date) String() string {
	if d.IsZero() {
		return ""
	}
	return d.Time().Format(time.DateOnly)
}

// MarshalText writes d as String does.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (d *Date) UnmarshalText(text []byte) (err error) {
	if len(text) == 0 {
		*d = 0
		return nil
	}
	*d, err = Parse(string(text))
	return err
}

// IsYearEnd reports whether d is 31 December.
func (d Date) IsYearEnd() bool { return d == YearEnd(d.Year()) }

// AddDays returns the date n days after d.
func (d Date) AddDays(n int) Date { return d + Date(n) }

// AddMonths returns the date n months after d. A month's last day maps to the last day;
// any other day is kept, clamped to the month's length.
func (d Date) AddMonths(n int) Date {
	year, month, day := d.Civil()
	index := 12*year + int(month) - 1 + n
	toYear, toMonth := index/12, time.Month(index%12+1)
	return fromCivil(toYear, toMonth, anniversary(year, month, day, daysIn(toYear, toMonth)))
}

// WholeMonths returns the largest n for which from.AddMonths(n) is not after to.
func WholeMonths(from, to Date) int {
	year, month, day := from.Civil()
	toYear, toMonth, toDay := to.Civil()
	n := 12*(toYear-year) + int(toMonth-month)
	if anniversary(year, month, day, daysIn(toYear, toMonth)) > toDay {
		n--
	}
	return n
}

// anniversary returns the day that stands for the given date in a month of the given length.
func anniversary(year int, month time.Month, day, length int) int {
	if day >= 28 && day == daysIn(year, month) {
		return length
	}
	return min(day, length)
}

var monthLengths = [...]uint8{0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}

func daysIn(year int, month time.Month) int {
	if month == time.February && year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		return 29
	}
	return int(monthLengths[month])
}
