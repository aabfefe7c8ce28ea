package table

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/fault"
)

// firstShortYear starts the hundred years in which a two-digit year falls, unless it is a year of birth.
// No pension fund is older.
const firstShortYear = 1990

var (
	errNotDate   = fault.Invalid("INVALID_DATE", "is not a date").Fix("write it as YYYY-MM-DD or DD.MM.YYYY")
	errNoSuchDay = fault.Invalid("INVALID_DATE", "is not a day of the calendar").Fix("correct it, and write it as YYYY-MM-DD or DD.MM.YYYY")
	errDayNumber = fault.Invalid("INVALID_DATE", "is a number, perhaps a spreadsheet's count of days, and not a date").
			Fix("give the column a date format and export it again")
	errTimeOfDay = fault.Invalid("DATE_WITH_TIME", "has a time other than midnight, so a time zone may have moved it to another day").
			Fix("export the date without a time")
	errOpenOrder = fault.Invalid("AMBIGUOUS_DATE", "may have the day or the month first, and the file does not show which").
			Fix("settle it with --date-order dmy or --date-order mdy, or write it as YYYY-MM-DD")
	errOpenCentury = fault.Invalid("AMBIGUOUS_YEAR", "is a birth date with a two-digit year, which leaves the century open").
			Fix("export four-digit years, or give the earliest year of birth with --birth-years-from, such as 1925")
	errLastShortDay = fault.Invalid("AMBIGUOUS_YEAR", "may be the end of 1999, or 31.12.9999 with its year cut to two digits").
			Fix("export four-digit years")
	errOtherOrder = fault.Invalid("MIXED_DATE_ORDERS", "has day and month in another order than the rows before it, or than --date-order says").
			Fix("use one order in the whole file")
)

// writtenDate is a date as written. Unless ordered, day and month are merely its first and second part.
type writtenDate struct {
	year, month, day int
	ordered          bool
	shortYear        bool
	// yearMayLead marks 24-12-31, which has three readings.
	yearMayLead bool
	timeOfDay   []byte
}

func (d *writtenDate) signs() (s sign) {
	if d.shortYear {
		s = twoDigitYear
	}
	switch {
	case d.ordered || d.day == d.month || d.yearMayLead:
	case d.day <= 12 && d.month <= 12:
		s |= openOrder
	case d.day <= 31 && d.month <= 12:
		s |= dayComesFirst
	case d.day <= 12 && d.month <= 31:
		s |= monthComesFirst
	}
	return s
}

// datePart is a number, or a month's name if digits is zero.
type datePart struct{ value, digits int }

// monthNames holds the first three letters of the months: in English, and in Russian in the nominative and genitive.
var monthNames = func() map[string]int {
	names := map[string]int{"мая": 5}
	for i, name := range strings.Fields("jan feb mar apr may jun jul aug sep oct nov dec янв фев мар апр май июн июл авг сен окт ноя дек") {
		names[name] = i%12 + 1
	}
	return names
}()

func cutDatePart(cell []byte) (part datePart, rest []byte, ok bool) {
	for ; part.digits < len(cell) && part.digits < 8 && isDigit(cell[part.digits]); part.digits++ {
		part.value = 10*part.value + int(cell[part.digits]-'0')
	}
	if part.digits > 0 {
		return part, cell[part.digits:], true
	}
	rest = bytes.TrimLeftFunc(cell, unicode.IsLetter)
	if name := []rune(strings.ToLower(string(cell[:len(cell)-len(rest)]))); len(name) >= 3 {
		part.value, ok = monthNames[string(name[:3])]
	}
	return part, rest, ok
}

func scanDate(cell []byte) (d writtenDate, ok bool) {
	var parts [3]datePart
	var separator byte
	for i := range parts {
		if parts[i], cell, ok = cutDatePart(cell); !ok {
			return d, false
		}
		if packed := parts[0].value; parts[0].digits == 8 {
			return writtenDate{year: packed / 10000, month: packed / 100 % 100, day: packed % 100, ordered: true, timeOfDay: cell}, packed >= 1e7
		}
		if i == 2 {
			break
		}
		rest := bytes.TrimLeft(cell, "./-, ")
		if len(rest) == len(cell) || len(cell)-len(rest) > 2 {
			return d, false
		}
		separator, cell = cell[0], rest
	}
	day, month, year := parts[0], parts[1], parts[2]
	switch day.digits {
	case 4:
		day, year, d.ordered = year, day, true
	case 0:
		day, month, d.ordered = month, day, true
	default:
		d.ordered = month.digits == 0 || separator == '.'
		d.yearMayLead = !d.ordered && separator == '-' && year.digits == 2
	}
	d.year, d.month, d.day, d.shortYear, d.timeOfDay = year.value, month.value, day.value, year.digits == 2, cell
	return d, (day.digits == 1 || day.digits == 2) && month.digits <= 2 && (year.digits == 2 || year.digits == 4) &&
		(month.digits == 0 || separator != ' ' && separator != ',')
}

var (
	midnight = regexp.MustCompile(`(?i)^(\s*(г\.?|года))?(,?[\sT]+(0?0([:.]00){1,2}([.,]0+)?|12([:.]00){1,2}([.,]0+)?\s*AM)\s*(Z|UTC|MSK|[+-]\d\d(:?\d\d)?)?)?$`)
	anyTime  = regexp.MustCompile(`^,?[\sT]+\d\d?[:.]\d\d`)
)

func isMidnight(text []byte) bool {
	switch string(text) {
	case "", " 0:00:00", " 00:00:00", "T00:00:00", " 0:00", " 00:00", " 00:00:00.000":
		return true
	}
	return midnight.Match(text)
}

// plainDate reads YYYY-MM-DD and DD.MM.YYYY: nearly every date of a large file.
func plainDate(cell []byte) (calendar.Date, bool) {
	if len(cell) < 10 || len(cell) > 10 && !isMidnight(cell[10:]) {
		return 0, false
	}
	// The eight digits are gathered into one word, as YYYYMMDD, and checked and paired up at once.
	var digits uint64
	switch head, tail := word(cell), word(cell[2:]); {
	case cell[4] == '-' && cell[7] == '-':
		digits = head&0xFFFFFFFF | head>>8&0xFFFF00000000 | tail&0xFFFF000000000000
	case cell[2] == '.' && cell[5] == '.':
		digits = tail>>32 | head<<8&0xFFFF00000000 | head<<48
	default:
		return 0, false
	}
	digits ^= '0' * lowBits
	if (digits+(0x80-10)*lowBits|digits)&highBits != 0 {
		return 0, false
	}
	pairs := 10*digits + digits>>8
	return calendar.New(100*int(pairs&0xFF)+int(pairs>>16&0xFF), time.Month(pairs>>32&0xFF), int(pairs>>48&0xFF))
}

// Date parses a date. A two-digit year falls in 1990 to 2089.
func (r *Row) Date(i int) (calendar.Date, error) {
	if date, ok := plainDate(r.Bytes(i)); ok {
		return date, nil
	}
	return r.date(i, firstShortYear)
}

// BirthDate is Date, but refuses a two-digit year unless the options place it.
func (r *Row) BirthDate(i int) (calendar.Date, error) {
	if date, ok := plainDate(r.Bytes(i)); ok {
		return date, nil
	}
	return r.date(i, r.layout.notation.birthYearsFrom)
}

func (r *Row) date(i, firstYear int) (calendar.Date, error) {
	cell := r.Bytes(i)
	written, ok := scanDate(cell)
	if !ok {
		days, err := strconv.Atoi(string(cell))
		// A smaller number is more likely a year, or an age, than a day before 1906.
		const firstDayNumber, lastDayNumber = 2200, 2958465
		switch {
		case err != nil || days < firstDayNumber || days > lastDayNumber:
			return 0, r.refuse(i, errNotDate)
		case r.layout.dayZero == 0 || !r.isNative(i):
			return 0, r.refuse(i, errDayNumber)
		}
		return calendar.Date(r.layout.dayZero).AddDays(days), nil
	}
	date, problem := written.resolve(&r.layout.notation, firstYear)
	if problem != nil {
		return 0, r.refuse(i, problem)
	}
	return date, nil
}

func (d *writtenDate) resolve(file *notation, firstYear int) (calendar.Date, *fault.Error) {
	if !isMidnight(d.timeOfDay) {
		if anyTime.Match(d.timeOfDay) {
			return 0, errTimeOfDay
		}
		return 0, errNotDate
	}
	switch signs := d.signs(); {
	case d.yearMayLead && !file.orderGiven, signs&openOrder != 0 && file.order == 0:
		return 0, errOpenOrder
	case signs&dayComesFirst != 0 && file.order == MonthFirst, signs&monthComesFirst != 0 && file.order == DayFirst:
		return 0, errOtherOrder
	case signs&monthComesFirst != 0, !d.ordered && file.order == MonthFirst:
		d.day, d.month = d.month, d.day
	}
	if d.shortYear {
		if firstYear == 0 {
			return 0, errOpenCentury
		}
		d.year = firstYear + (d.year+100-firstYear%100)%100
	}
	date, ok := calendar.New(d.year, time.Month(d.month), d.day)
	if !ok {
		return 0, errNoSuchDay
	}
	return date, nil
}

// EndDate is Date for a day that may stand for "never". It refuses 31.12.99, which is as likely 9999 as 1999.
func (r *Row) EndDate(i int) (calendar.Date, error) {
	date, err := r.Date(i)
	if date == calendar.YearEnd(1999) {
		if written, _ := scanDate(r.Bytes(i)); written.shortYear {
			return 0, r.refuse(i, errLastShortDay)
		}
	}
	return date, err
}
