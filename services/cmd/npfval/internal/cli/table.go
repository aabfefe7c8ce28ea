package cli

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Table lays out text columns on the left and figures on the right.
type Table struct {
	textColumns int
	rows        [][]string
}

// NewTable starts a table whose first textColumns columns are aligned left and the rest right. It may have no heading.
func NewTable(textColumns int, heading ...string) *Table {
	t := &Table{textColumns: textColumns}
	if len(heading) > 0 {
		t.Row(heading...)
		t.Rule()
	}
	return t
}

// Row adds a row.
func (t *Table) Row(cells ...string) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = Plain(cell)
	}
	t.rows = append(t.rows, row)
}

// Rule adds a horizontal line.
func (t *Table) Rule() { t.rows = append(t.rows, nil) }

// Write prints the table.
func (t *Table) Write(w io.Writer) {
	const gap = "  "
	var widths []int
	for _, row := range t.rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range t.rows {
		var cells []string
		for i, width := range widths {
			switch {
			case row == nil:
				cells = append(cells, strings.Repeat("-", width))
			case i >= len(row):
			case i < t.textColumns:
				cells = append(cells, fmt.Sprintf("%-*s", width, row[i]))
			default:
				cells = append(cells, fmt.Sprintf("%*s", width, row[i]))
			}
		}
		fmt.Fprintln(w, strings.TrimRight(strings.Join(cells, gap), " "))
	}
}

// Plain replaces control characters, so that users' text cannot steer a terminal.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return utf8.RuneError
		}
		return r
	}, text)
}

// Money groups the thousands of a decimal string.
func Money(amount string) string {
	end := strings.IndexByte(amount, '.')
	if end < 0 {
		end = len(amount)
	}
	start := len(amount) - len(strings.TrimPrefix(amount, "-"))
	for i := end - 3; i > start; i -= 3 {
		amount = amount[:i] + "," + amount[i:]
	}
	return amount
}

// Count groups the thousands of a whole number.
func Count(n int64) string { return Money(strconv.FormatInt(n, 10)) }

// Percent writes a fraction as a percentage with the given number of places.
func Percent(fraction float64, places int) string {
	return strconv.FormatFloat(100*fraction, 'f', places, 64) + " %"
}
