package table

import (
	"bytes"
	"cmp"
	"math"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/fault"
)

const (
	longestNumber   = 80
	largestExponent = 200
	// A whole number of exactDigits digits, and a power of ten up to exactPowers, are exact in a float64,
	// so that their quotient is rounded once, as strconv would round it.
	exactDigits = 15
	exactPowers = 22
)

var (
	errNotNumber = fault.Invalid("INVALID_NUMBER", "is not a number").Fix("write digits with a decimal point or comma, such as 1250.50")
	errPercent   = fault.Invalid("INVALID_NUMBER", "is a percentage, which has no meaning here").Fix("write a plain number")
	errNotWhole  = fault.Invalid("INVALID_NUMBER", "is not a whole number").Fix("write digits only")
	errOpenMark  = fault.Invalid("AMBIGUOUS_NUMBER", "may have a decimal mark or a sign between thousands, and the file does not show which").
			Fix("settle it with --decimal-mark comma or --decimal-mark point, or write it without a sign between thousands and with a decimal point")
	errOtherMark = fault.Invalid("MIXED_DECIMAL_MARKS", "has another decimal mark than the rows before it, or than --decimal-mark says").
			Fix("use one decimal mark in the whole file")
)

// numeral is a number as written: digits × 10^exponent.
type numeral struct {
	digits            [longestNumber]byte
	length            int
	exponent          int
	negative, percent bool
	signs             sign
}

// scan reads any common way to write a number. With openPoint or openComma, the exponent is that of a decimal mark.
func (n *numeral) scan(cell []byte) bool {
	if len(cell) > longestNumber {
		return false
	}
	cell = n.takeAffixes(cell)
	hasExponent := false
	if e := bytes.LastIndexAny(cell, "eE"); e > 0 {
		exponent, err := strconv.Atoi(string(cell[e+1:]))
		if err != nil || exponent > largestExponent || exponent < -largestExponent {
			return false
		}
		cell, n.exponent, hasExponent = cell[:e], exponent, true
	}

	// The digits fall into runs. group is the separator between thousands, and last the one before the run being read.
	var group, last byte
	var run, firstRun, separators int
	for len(cell) > 0 {
		if isDigit(cell[0]) {
			n.digits[n.length] = cell[0]
			n.length, run, cell = n.length+1, run+1, cell[1:]
			continue
		}
		separator, size := leadingSeparator(cell)
		if separators == 0 {
			firstRun = run
		} else if group = cmp.Or(group, last); last != group || run != 3 {
			return false
		}
		if size == 0 {
			return false
		}
		last, separators, run, cell = separator, separators+1, 0, cell[size:]
	}
	if n.length == 0 || separators == 0 {
		return n.length > 0
	}
	canGroup := firstRun >= 1 && firstRun <= 3 && n.digits[0] != '0'
	if last == ' ' || last == group {
		n.signs = groupSigns(last)
		return canGroup && run == 3 && last == cmp.Or(group, last)
	}
	n.exponent -= run
	mark, open := decimalPoint, openPoint
	if last == ',' {
		mark, open = decimalComma, openComma
	}
	n.signs = mark | groupSigns(group)
	if separators == 1 && canGroup && run == 3 && !hasExponent && !n.percent {
		n.signs = open
	}
	return separators == 1 || canGroup
}

func isDigit(b byte) bool { return b-'0' <= 9 }

func groupSigns(separator byte) sign {
	switch separator {
	case '.':
		return pointGroups | decimalComma
	case ',':
		return commaGroups | decimalPoint
	}
	return 0
}

// leadingSeparator returns a point, a comma, or a space for anything else that stands between thousands.
func leadingSeparator(cell []byte) (separator byte, size int) {
	switch cell[0] {
	case '.', ',', ' ':
		return cell[0], 1
	}
	for _, space := range [...]string{"\u00A0", "\u202F", "\u2009", "\u2007", "'", "’"} {
		if bytes.HasPrefix(cell, []byte(space)) {
			return ' ', len(space)
		}
	}
	return 0, 0
}

// takeAffixes takes off a percent or rouble sign, and the forms of plus and minus.
func (n *numeral) takeAffixes(cell []byte) []byte {
	if len(cell) == 0 || isDigit(cell[0]) && isDigit(cell[len(cell)-1]) {
		return cell
	}
	for _, unit := range [...]string{"%", "₽", "руб.", "руб", "р."} {
		if rest, found := bytes.CutSuffix(cell, []byte(unit)); found {
			cell, n.percent = bytes.TrimRightFunc(rest, isBlank), unit == "%"
			break
		}
	}
	if len(cell) > 2 && cell[0] == '(' && cell[len(cell)-1] == ')' {
		n.negative = true
		return cell[1 : len(cell)-1]
	}
	for _, minus := range [...]string{"-", "−", "–"} {
		if rest, found := bytes.CutPrefix(cell, []byte(minus)); found {
			n.negative = true
			return rest
		}
	}
	return bytes.TrimPrefix(cell, []byte("+"))
}

// resolve applies the file's notation to a number that was written as text.
func (n *numeral) resolve(file *notation) *fault.Error {
	switch {
	case n.signs&decimalPoint != 0 && file.mark == ',', n.signs&decimalComma != 0 && file.mark == '.':
		return errOtherMark
	case n.signs == openPoint && file.mark == ',', n.signs == openComma && file.mark == '.':
		if !file.grouped {
			return errOpenMark
		}
		n.exponent = 0
	case n.signs == openComma && file.mark == 0, n.signs == openPoint && file.mark == 0 && file.seen&pointGroups != 0:
		return errOpenMark
	}
	return nil
}

func (n *numeral) text() string {
	text := string(n.digits[:n.length]) + "e" + strconv.Itoa(n.exponent)
	if n.negative {
		return "-" + text
	}
	return text
}

func (n *numeral) float() float64 {
	if n.length > exactDigits || n.exponent > 0 || n.exponent < -exactPowers {
		// The limits on length and exponent keep the text within range.
		value, _ := strconv.ParseFloat(n.text(), 64)
		return value
	}
	var whole int64
	for _, digit := range n.digits[:n.length] {
		whole = 10*whole + int64(digit-'0')
	}
	if n.negative {
		whole = -whole
	}
	return float64(whole) / math.Pow10(-n.exponent)
}

// unsettled is the notation of a number that owes nothing to the text around it.
var unsettled notation

func (r *Row) numeral(i int, n *numeral) error {
	if !n.scan(r.Bytes(i)) {
		return r.refuse(i, errNotNumber)
	}
	notation := &r.layout.notation
	if r.isNative(i) {
		notation = &unsettled
	}
	if problem := n.resolve(notation); problem != nil {
		return r.refuse(i, problem)
	}
	return nil
}

// plainFloat reads digits with at most one of the given decimal mark: nearly every number of a large file.
func plainFloat(cell []byte, mark byte) (float64, bool) {
	if len(cell) == 0 || len(cell) > exactDigits {
		return 0, false
	}
	var whole int64
	places := -1
	for i, b := range cell {
		if isDigit(b) {
			whole = 10*whole + int64(b-'0')
		} else if b == mark && places < 0 && i > 0 {
			places = len(cell) - 1 - i
		} else {
			return 0, false
		}
	}
	// Three places may be a thousand.
	return float64(whole) / powersOfTen[max(places, 0)], places != 3
}

var powersOfTen = [exactDigits]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14}

// Float parses a number. It refuses a percent sign.
func (r *Row) Float(i int) (float64, error) {
	if value, ok := plainFloat(r.Bytes(i), cmp.Or(r.layout.notation.mark, '.')); ok {
		return value, nil
	}
	var n numeral
	if err := r.numeral(i, &n); err != nil {
		return 0, err
	}
	if n.percent {
		return 0, r.refuse(i, errPercent)
	}
	return n.float(), nil
}

// Decimal is Float without rounding.
func (r *Row) Decimal(i int) (decimal.Decimal, error) {
	var n numeral
	if err := r.numeral(i, &n); err != nil {
		return decimal.Zero, err
	}
	if n.percent {
		return decimal.Zero, r.refuse(i, errPercent)
	}
	return decimal.NewFromString(n.text())
}

// Fraction parses a rate or a probability: 0.05 and 5% are both 0.05, and so is 5 under a declared heading that ends in "%".
func (r *Row) Fraction(i int) (float64, error) {
	var n numeral
	if err := r.numeral(i, &n); err != nil {
		return 0, err
	}
	if n.percent || r.layout.inPercent>>i&1 != 0 {
		n.exponent -= 2
	}
	return n.float(), nil
}

// Percent parses a value that is given in percent: 5 and 5% are both 5.
func (r *Row) Percent(i int) (float64, error) {
	var n numeral
	if err := r.numeral(i, &n); err != nil {
		return 0, err
	}
	return n.float(), nil
}

// Int parses a whole number, which may be written as 12.0.
func (r *Row) Int(i int) (int, error) {
	value, err := r.Float(i)
	if err == nil && (value != math.Trunc(value) || math.Abs(value) > math.MaxInt32) {
		return 0, r.refuse(i, errNotWhole)
	}
	return int(value), err
}
