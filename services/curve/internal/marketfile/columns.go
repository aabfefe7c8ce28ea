package marketfile

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/curve/internal/series"
	"github.com/npfval/npfval/services/internal/table"
)

// tenorStyle is the way in which a heading names a tenor, which gives its publisher away.
type tenorStyle uint8

const (
	noTenor tenorStyle = iota
	plainTenor
	// prefixedTenor is "y0.25", treasuryTenor "3 Mo" and chineseTenor "3月".
	prefixedTenor
	treasuryTenor
	chineseTenor
)

var tenorHeading = regexp.MustCompile(`^(y?)(\d{1,4}(?:[.,]\d+)?(?:e[+-]?\d\d?)?)[\s\x{A0}_]*(\pL*)\.?$`)

var tenorUnits = map[string]struct {
	perYear float64
	style   tenorStyle
}{
	"": {1, plainTenor}, "y": {1, plainTenor}, "year": {1, plainTenor}, "years": {1, plainTenor},
	"г": {1, plainTenor}, "год": {1, plainTenor}, "года": {1, plainTenor}, "лет": {1, plainTenor},
	"m": {12, plainTenor}, "months": {12, plainTenor}, "мес": {12, plainTenor},
	"yr": {1, treasuryTenor}, "mo": {12, treasuryTenor}, "month": {12, treasuryTenor},
	"年": {1, chineseTenor}, "月": {12, chineseTenor}, "个月": {12, chineseTenor},
}

func parseTenor(heading string) (years float64, style tenorStyle) {
	parts := tenorHeading.FindStringSubmatch(strings.ToLower(heading))
	if parts == nil {
		return 0, noTenor
	}
	unit, known := tenorUnits[parts[3]]
	number, err := strconv.ParseFloat(strings.Replace(parts[2], ",", ".", 1), 64)
	switch {
	case !known || err != nil || parts[1] != "" && parts[3] != "":
		return 0, noTenor
	case parts[1] != "":
		return number, prefixedTenor
	}
	return number / unit.perYear, unit.style
}

func isTenor(heading string) bool {
	_, style := parseTenor(heading)
	return style != noTenor
}

type tenorColumn struct {
	index int
	years float64
}

// tenorColumns returns the columns of rates. Any other column of numbers to the right of the date may be a mistyped
// tenor, so it is refused; text, and a row counter to the left, are passed over.
func tenorColumns(s *sheet) ([]tenorColumn, error) {
	if len(s.headings) > mostTenors {
		return nil, tooManyTenors()
	}
	var columns []tenorColumn
	for i, heading := range s.headings {
		years, style := parseTenor(heading)
		place := fault.Place{Row: s.header.Number, Column: "heading", Value: heading}
		isNumber := func(row *table.Row) bool {
			if row.Empty(i) {
				return false
			}
			number, err := row.Percent(i)
			if faults := fault.All(err); len(faults) > 0 {
				return faults[0].Reason != "INVALID_NUMBER"
			}
			return i > s.date || number != math.Trunc(number)
		}
		switch {
		case i == s.date:
		case style == noTenor && slices.ContainsFunc(s.rows, isNumber):
			return nil, fault.Invalid("INVALID_TENOR", "stands over numbers, and is not a tenor").At(place).
				Fix("head each column of rates with its tenor in years, such as 0.25 or 10, and remove other columns of numbers")
		case style == noTenor:
		case years > longestTenor:
			return nil, fault.Invalid("INVALID_TENOR", "is more than %d years", longestTenor).At(place).Fix("give the tenors in years")
		case slices.ContainsFunc(columns, func(c tenorColumn) bool { return c.years == years }):
			return nil, fault.Invalid("INVALID_TENOR", "names a tenor for the second time").At(place).Fix("keep one column for each tenor")
		default:
			columns = append(columns, tenorColumn{i, years})
		}
	}
	if len(columns) == 0 {
		return nil, notACurve("has no column of rates").At(fault.Place{Row: s.header.Number}).
			Fix("after the date, give one column for each tenor, headed by its years")
	}
	return columns, nil
}

// readTenorColumns reads a table with a row for each day and a column for each tenor.
func (r *reader) readTenorColumns(s *sheet) error {
	columns, err := tenorColumns(s)
	if err != nil {
		return err
	}
	key, nameColumn := series.CurveKey(r.claim.Currency), s.column(curveNameHeadings...)
	var others otherCurves
	for _, row := range s.rows {
		if s.format == ChinaBondHistory {
			name := governmentCurve
			if nameColumn >= 0 {
				name = row.Text(nameColumn)
			}
			if name == "" {
				return fault.Invalid("MISSING_VALUE", "does not say which curve it is of").At(row.Place(nameColumn)).Fix("fill in the curve's name")
			}
			var wanted bool
			if key, wanted = others.choose(name); !wanted {
				continue
			}
		}
		if err := r.readDay(s, key, row, columns); err != nil {
			return err
		}
	}
	return others.refuseUnless(len(r.entries) > 0)
}

func (r *reader) readDay(s *sheet, key series.Key, row *table.Row, columns []tenorColumn) error {
	date, err := row.Date(s.date)
	if err != nil {
		if isRemark(row) {
			return nil
		}
		return s.cellFault(err, s.date)
	}
	for _, column := range columns {
		if row.Empty(column.index) || s.format == TreasuryCSV && string(row.Bytes(column.index)) == "N/A" {
			continue
		}
		percent, err := row.Percent(column.index)
		if err == nil && s.format == TreasuryCSV {
			err = checkTreasuryTenor(date, column.years, row.Place(column.index))
		}
		if err == nil {
			err = r.quote(key, row.Number, series.Value{Date: date, Years: column.years}, percent)
		}
		if err != nil {
			return s.cellFault(err, column.index)
		}
	}
	return nil
}

var figure = regexp.MustCompile(`\d[.,]\d+[,;\s|]+-?\d+[.,]\d`)

// isRemark reports whether a row is one cell of prose, such as a note on the source, and no row of rates run together.
func isRemark(row *table.Row) bool {
	text := row.Text(0)
	return row.Len() == 1 && len(strings.Fields(text)) > 1 && !unicode.IsDigit(rune(text[0])) && !figure.MatchString(text)
}
