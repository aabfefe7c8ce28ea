// Package export writes a valuation's long tables: each contract's values, and the monthly cash flows.
package export

import (
	"strings"
	"unicode"

	"github.com/npfval/npfval/pkg/fault"
)

// Style is a dialect of CSV. It implements pflag.Value.
type Style uint8

// The values of Style.
const (
	// Plain is for programs: UTF-8, commas, decimal points and ISO dates.
	Plain Style = iota
	// RussianExcel opens with a double click under Russian regional settings: UTF-8 with a byte-order mark,
	// semicolons, decimal commas and DD.MM.YYYY.
	RussianExcel
)

// ParseStyle is the inverse of String. An empty name means Plain.
func ParseStyle(name string) (Style, error) {
	switch name {
	case "", Plain.String():
		return Plain, nil
	case RussianExcel.String():
		return RussianExcel, nil
	}
	return 0, fault.Invalid("INVALID_CSV_STYLE", "unknown style").Field("csv_style", name).Fix("write plain or excel-ru")
}

// String returns the style's name in flags and requests.
func (s Style) String() string {
	if s == RussianExcel {
		return "excel-ru"
	}
	return "plain"
}

// Set implements pflag.Value.
func (s *Style) Set(name string) (err error) {
	*s, err = ParseStyle(name)
	return err
}

// Type implements pflag.Value.
func (*Style) Type() string { return "style" }

func (s Style) marks() (separator, point byte, lineEnd string) {
	if s == RussianExcel {
		return ';', ',', "\r\n"
	}
	return ',', '.', "\n"
}

func (s Style) header(columns []string) []byte {
	separator, _, lineEnd := s.marks()
	header := strings.Join(columns, string(separator)) + lineEnd
	if s == RussianExcel {
		header = "\ufeff" + header
	}
	return []byte(header)
}

// longestLiteral is the longest string that Excel takes within a formula.
const longestLiteral = 255

// appendText appends users' text so that a spreadsheet takes it as text.
//
// Text that begins like a formula gets an apostrophe in front. So does text that begins with an apostrophe, so that
// dropping one always gives the original. Excel would turn 007 into 7 and 1-2 into a date, so in its style
// text that begins with a digit is written as the constant ="007".
func (s Style) appendText(dst []byte, text string) []byte {
	var found byteClass
	for i := range len(text) {
		found |= byteClasses[text[i]]
	}
	switch {
	case text == "":
		return dst
	case s == RussianExcel && text[0] >= '0' && text[0] <= '9' && found&breaksLiteral == 0 && len(text) <= longestLiteral:
		return append(append(append(dst, `"=""`...), text...), `"""`...)
	case byteClasses[text[0]]&doubtfulStart != 0 && needsApostrophe(text):
		text = "'" + text
	}
	if found&needsQuotes == 0 {
		return append(dst, text...)
	}
	return append(append(append(dst, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

func needsApostrophe(text string) bool {
	if text[0] < ' ' || text[0] == '\'' {
		return true
	}
	for _, first := range strings.TrimLeftFunc(text, unicode.IsSpace) {
		return strings.ContainsRune("=+-@＝＋－＠", first)
	}
	return false
}

type byteClass uint8

const (
	needsQuotes byteClass = 1 << iota
	breaksLiteral
	doubtfulStart
)

var byteClasses = func() (classes [256]byteClass) {
	for b := range classes {
		switch letter := rune(b); {
		case letter < ' ' || letter == '"':
			classes[b] = needsQuotes | breaksLiteral | doubtfulStart
		case letter == ',' || letter == ';':
			classes[b] = needsQuotes
		case letter > unicode.MaxASCII || !unicode.IsLetter(letter) && !unicode.IsDigit(letter):
			classes[b] = doubtfulStart
		}
	}
	return classes
}()
