package table

import (
	"bytes"
	"strings"
	"unicode"

	"github.com/npfval/npfval/pkg/fault"
)

// nativeNumber starts a cell of typed text that holds a number of the file's own format, and so has a decimal point.
const nativeNumber = 1

// layout is what the rows of one table share.
type layout struct {
	name     string
	typed    bool
	dayZero  int32
	notation notation
	// labels name the declared columns in faults, and inPercent has the bit of each whose heading says "%".
	labels    []string
	inPercent uint64
}

// Row is one row of a table. Its cells are indexed from 0: by declared column after [Open], by position after [ReadGrid].
// A cell is trimmed; one that is absent or holds NULL or a dash is empty, and parsing an empty cell is a fault.
type Row struct {
	// Number counts from 1, as a spreadsheet does.
	Number int64

	text   []byte
	cells  []span
	layout *layout
	filled uint64
	// extrasAt is where the mapping's values start in text, or zero.
	extrasAt int
	width    int
}

// Len returns the number of cells. In a grid the last of them is not empty.
func (r *Row) Len() int { return len(r.cells) }

// Width returns the cells of a grid's row as written, with the empty ones at its end. It is zero for a workbook or a Parquet file,
// whose cells cannot shift.
func (r *Row) Width() int { return r.width }

// Bytes returns a cell's text without copying it.
func (r *Row) Bytes(i int) []byte {
	if uint(i) >= uint(len(r.cells)) {
		return nil
	}
	return r.text[r.cells[i].start:r.cells[i].end]
}

// Text returns a cell's text.
func (r *Row) Text(i int) string { return string(r.Bytes(i)) }

// Texts returns the text of every cell.
func (r *Row) Texts() []string {
	texts := make([]string, len(r.cells))
	for i := range texts {
		texts[i] = r.Text(i)
	}
	return texts
}

// Empty reports whether a cell holds no value.
func (r *Row) Empty(i int) bool { return len(r.Bytes(i)) == 0 }

// Filled returns a bit for each declared column whose cell is not empty.
func (r *Row) Filled() uint64 { return r.filled }

// Place locates a cell. A negative index stands for the whole row.
func (r *Row) Place(i int) fault.Place {
	place := fault.Place{File: r.layout.name, Row: r.Number, Value: r.Text(i)}
	if i >= 0 && i < len(r.layout.labels) {
		place.Column = r.layout.labels[i]
	} else if i >= 0 {
		place.Column = "column " + columnLetters(i)
	}
	return place
}

func columnLetters(i int) string {
	if i >= 26 {
		return columnLetters(i/26-1) + columnLetters(i%26)
	}
	return string(rune('A' + i))
}

// refuse places a cell's fault. Whatever was expected of an empty cell, the fault is that it is empty.
func (r *Row) refuse(i int, problem *fault.Error) error {
	if r.Empty(i) {
		problem = errMissing
	}
	return problem.At(r.Place(i))
}

var errMissing = fault.Invalid("MISSING_VALUE", "a value is needed here").Fix("fill it in")

func (r *Row) isNative(i int) bool {
	if r.Empty(i) {
		return false
	}
	start := int(r.cells[i].start)
	return start > 0 && r.text[start-1] == nativeNumber && (r.layout.typed || r.extrasAt > 0 && start > r.extrasAt)
}

// needsCleaning has bit 1 for the first bytes, and bit 2 for the last bytes, that clean may have work with.
var needsCleaning = func() (class [256]uint8) {
	for _, b := range []byte(" \t\r\n\x01\xC2\xE2\xE3\xEFNn-(<\\=") {
		class[b] |= 1
	}
	for _, b := range []byte(" \t\r\n\xA0\xAF\x80\x87\x89\x8B\x8E\x8F\xBF") {
		class[b] |= 2
	}
	return class
}()

// isOrdinary spares clean the many cells that only start like NULL or a dash, or end in a Cyrillic letter.
func isOrdinary(cell []byte) bool {
	if len(cell) < 2 {
		return false
	}
	first, last := cell[0], cell[len(cell)-1]
	return (needsCleaning[first]&1 == 0 || first == '-' && isDigit(last) || first|0x20 == 'n' && len(cell) > len("null")) &&
		(needsCleaning[last]&2 == 0 || cell[len(cell)-2]&^1 == 0xD0)
}

func isBlank(r rune) bool {
	return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' || r == '\u200E' || r == '\u200F'
}

// trim takes off white space, the mark of a native number, and the ="…" that keeps Excel from dropping leading zeros.
func (l *layout) trim(text []byte, s span) span {
	cell := bytes.TrimLeftFunc(text[s.start:s.end], isBlank)
	s.start = s.end - uint32(len(cell))
	cell = bytes.TrimRightFunc(cell, isBlank)
	s.end = s.start + uint32(len(cell))
	switch {
	case len(cell) > 0 && cell[0] == nativeNumber && l.typed:
		s.start++
	case len(cell) >= 3 && cell[0] == '=' && cell[1] == '"' && cell[len(cell)-1] == '"':
		s.start, s.end = s.start+2, s.end-1
	}
	return s
}

// clean trims a cell, and empties one that stands for no value.
func (l *layout) clean(text []byte, s span) span {
	s = l.trim(text, s)
	if cell := text[s.start:s.end]; len(cell) <= len("(null)") {
		for _, null := range [...]string{"-", "–", "—", `\N`, "null", "(null)", "<null>"} {
			if len(cell) == len(null) && strings.EqualFold(string(cell), null) {
				s.end = s.start
			}
		}
	}
	return s
}
