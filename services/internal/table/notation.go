package table

import "github.com/npfval/npfval/pkg/fault"

// sign is something that a cell shows, or leaves open, about how its file writes numbers and dates.
type sign uint16

const (
	decimalPoint sign = 1 << iota
	decimalComma
	// pointGroups and commaGroups are signs between thousands.
	pointGroups
	commaGroups
	dayComesFirst
	monthComesFirst
	// openPoint is a number such as 1.234, openComma one such as 1,234, and openOrder a date such as 03/04/1960.
	openPoint
	openComma
	openOrder
	twoDigitYear
)

// notation is how a file writes numbers and dates. It is fixed, from the options and the file's first rows, before any row
// is parsed, so that a cell reads the same in whichever block and order it is met. A later cell that contradicts it is refused.
type notation struct {
	seen sign
	// mark is '.' or ',', or zero if the file shows neither or both.
	mark byte
	// grouped says that the other sign stands between thousands.
	grouped bool
	order   DateOrder
	// orderGiven says that the order is the caller's.
	orderGiven     bool
	birthYearsFrom int
}

// observe notes what one cell shows.
func (n *notation) observe(cell []byte) {
	if len(cell) < 2 || len(cell) > longestNumber {
		return
	}
	var number numeral
	if number.scan(cell) {
		n.seen |= number.signs
	} else if date, ok := scanDate(cell); ok {
		n.seen |= date.signs()
	}
}

// settle draws the conclusions from what was observed.
func (n *notation) settle(options Options, delimiter byte) {
	*n = notation{
		seen: n.seen, mark: options.DecimalMark, grouped: options.DecimalMark != 0,
		order: options.DateOrder, orderGiven: options.DateOrder != 0, birthYearsFrom: options.BirthYearsFrom,
	}
	if n.mark == 0 {
		switch n.seen & (decimalPoint | decimalComma) {
		case decimalPoint:
			// A program that separates cells with commas does not also write decimal commas.
			n.mark, n.grouped = '.', n.seen&commaGroups != 0 || delimiter == ','
		case decimalComma:
			n.mark, n.grouped = ',', n.seen&pointGroups != 0
		}
	}
	if n.order == 0 {
		switch n.seen & (dayComesFirst | monthComesFirst) {
		case dayComesFirst:
			n.order = DayFirst
		case monthComesFirst:
			n.order = MonthFirst
		}
	}
}

// isOpen reports whether an observed cell has two readings, so that it pays to look further.
func (n *notation) isOpen() bool {
	return n.seen&openOrder != 0 && n.order == 0 || n.seen&openComma != 0 && n.mark == 0
}

func (n *notation) warnings(name string) []*fault.Error {
	if n.seen&twoDigitYear == 0 {
		return nil
	}
	return []*fault.Error{
		fault.Invalid("TWO_DIGIT_YEAR", "two-digit years, other than years of birth, are read as %d to %d", firstShortYear, firstShortYear+99).
			Fix("export four-digit years if any date lies outside").At(fault.Place{File: name}),
	}
}
