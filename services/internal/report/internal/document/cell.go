package document

import (
	"math"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

type cellKind uint8

const (
	kindText cellKind = iota
	kindCode
	kindDate
	kindNumber
	kindPercent
)

// Cell is one typed value. The zero Cell is empty.
type Cell struct {
	kind   cellKind
	text   Text
	date   time.Time
	number decimal.Decimal
	places int32
	signed bool
	// ungrouped leaves out the marks between thousands.
	ungrouped bool
}

// Words is a cell of text.
func Words(text Text) Cell { return Cell{text: text} }

// Plain is a cell of text that is not translated.
func Plain(text string) Cell { return Words(Same(text)) }

// Code is an identifier, a key or a hash.
func Code(text string) Cell { return Cell{kind: kindCode, text: Same(text)} }

// Date reads YYYY-MM-DD. Anything else is shown as it stands.
func Date(text string) Cell {
	date, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return Plain(text)
	}
	return Cell{kind: kindDate, date: date}
}

// Decimal is a number shown with the given decimal places.
func Decimal(value decimal.Decimal, places int32) Cell {
	return Cell{kind: kindNumber, number: value, places: places}
}

// Money is an amount, shown to the kopeck.
func Money(amount decimal.Decimal) Cell { return Decimal(amount, 2) }

// Count is a whole number.
func Count(n int64) Cell { return Decimal(decimal.NewFromInt(n), 0) }

// Year is a calendar year.
func Year(year int) Cell {
	cell := Count(int64(year))
	cell.ungrouped = true
	return cell
}

// Exact is a number with all its digits, and at least the given decimal places.
func Exact(value float64, places int32) Cell {
	cell := Number(value, places)
	cell.places = min(max(places, -cell.number.Exponent()), mostPlaces)
	return cell
}

// ExactPercent is a fraction in percent, with all its digits.
func ExactPercent(fraction float64) Cell { return Percent(fraction, Exact(fraction, 2).places-2) }

// mostPlaces is about all that a float holds of a rate.
const mostPlaces = 14

// Number is Decimal for a float. One that is not finite gives an empty cell.
func Number(value float64, places int32) Cell {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Cell{}
	}
	return Decimal(decimal.NewFromFloat(value), places)
}

// Percent is a fraction, shown in percent with the given decimal places.
func Percent(fraction float64, places int32) Cell {
	cell := Number(fraction, places)
	if cell.kind == kindNumber {
		cell.kind = kindPercent
	}
	return cell
}

// Signed returns the number as a change: shown with a plus if it is positive.
func (c Cell) Signed() Cell {
	c.signed = true
	return c
}

// IsNumber reports whether the cell is set flush right.
func (c Cell) IsNumber() bool { return c.kind >= kindNumber }

// Class returns the cell's class in the style sheet.
func (c Cell) Class() string {
	switch {
	case c.IsNumber() && c.number.IsZero():
		return "number zero"
	case c.IsNumber():
		return "number"
	case c.kind == kindCode:
		return "code"
	case c.kind == kindDate:
		return "date"
	case c.text.RU == c.text.EN:
		return "text own"
	}
	return "text"
}

const noBreakSpace = "\u00a0"

// In writes the cell for a reader of the language.
func (c Cell) In(l Language) string {
	switch {
	case c.kind == kindDate && l == English:
		return c.date.Format("2" + noBreakSpace + "Jan" + noBreakSpace + "2006")
	case c.kind == kindDate:
		return c.date.Format("02.01.2006")
	case c.kind == kindNumber:
		return c.digits(c.number, l)
	case c.kind == kindPercent && l == English:
		return c.digits(c.number.Shift(2), l) + "%"
	case c.kind == kindPercent:
		return c.digits(c.number.Shift(2), l) + noBreakSpace + "%"
	}
	return c.text.In(l)
}

func (c Cell) digits(value decimal.Decimal, l Language) string {
	group, point := noBreakSpace, ","
	if l == English {
		group, point = ",", "."
	}
	var text strings.Builder
	value = value.Round(c.places)
	if value.IsNegative() {
		text.WriteString("−")
	} else if c.signed && value.IsPositive() {
		text.WriteString("+")
	}
	whole, fraction, _ := strings.Cut(value.Abs().StringFixed(c.places), ".")
	for i := range len(whole) {
		if i > 0 && !c.ungrouped && (len(whole)-i)%3 == 0 {
			text.WriteString(group)
		}
		text.WriteByte(whole[i])
	}
	if fraction != "" {
		text.WriteString(point + fraction)
	}
	return text.String()
}
