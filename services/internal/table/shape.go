package table

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/npfval/npfval/pkg/fault"
)

// shape says how many cells a row may have. A row with one cell more or less has every later value in the wrong column,
// so another width than the header's is accepted only where the whole file is written that way.
type shape struct{ least, most int }

// widthSurvey counts rows by how their width compares with the header's.
type widthSurvey struct {
	rows int
	// trimmed rows are short and end in a value; padded rows have the header's width and end in an empty cell.
	trimmed, padded int
	// trailing rows have one cell more, which is empty, and lacking rows one cell less.
	trailing, lacking int
}

func (w *widthSurvey) add(split *splitter, width int) {
	last := split.cells[len(split.cells)-1]
	endsEmpty, cells := last.start == last.end, len(split.cells)
	w.rows++
	switch {
	case cells < width && !endsEmpty:
		w.trimmed++
	case cells == width && endsEmpty:
		w.padded++
	case cells == width+1 && endsEmpty:
		w.trailing++
	}
	if cells == width-1 {
		w.lacking++
	}
}

func (t *Table) settleShape(w widthSurvey) {
	width := len(t.header.headings)
	t.shape = shape{width, width}
	switch {
	case t.stream.typed:
		t.shape = shape{0, mostColumns}
	case w.rows == 0:
	case w.lacking == w.rows && t.header.headings[width-1] == "":
		// Only the header ends in a delimiter.
		t.shape.least--
	case w.trailing == w.rows:
		t.shape = shape{width + 1, width + 1}
		t.warn(0, fault.Invalid("EXTRA_DELIMITER", "every row has one cell more than the header, and that cell is empty").
			Fix("check that no value holds the delimiter, as a decimal comma would"))
	case w.trimmed >= 2 && w.padded == 0:
		t.shape.least = 0
		t.warn(0, fault.Invalid("SHORT_ROWS", "rows end at their last value, so that one which has lost a cell cannot be told from a whole one").
			Fix("export every cell of every row, if you can"))
	}
}

func (t *Table) wrongWidth(cells int, isLast bool) *fault.Error {
	if isLast && cells < t.shape.least {
		return cutShort("its last row breaks off")
	}
	problem := fault.Invalid("WRONG_CELL_COUNT", "the table has %d cells in a row, and this row has %d", t.shape.most, cells)
	if cells > t.shape.most {
		return problem.Fix("put quotes around any value that holds the delimiter, such as a number with a decimal comma")
	}
	return problem.Fix("restore the missing cells; if this is the last row, the file may be cut short")
}

var (
	totalsLabel = regexp.MustCompile(`(?i)^(итого|итог|всего|общий итог|total|totals|subtotal|grand total|sum)($|[\s:.,(])`)
	// rowCount is the last line of Oracle's, PostgreSQL's and SQL Server's exports.
	rowCount = regexp.MustCompile(`(?i)^\(?(?:(\d{1,12}) (?:rows?(?: selected| affected)?|строк[аи]?(?: выбран[оаы])?)|(?:выбрано|всего) (?:строк|записей):? (\d{1,12}))\.?\)?$`)
)

// mayStartLabel is a quick test for the first letter of a totalsLabel.
func mayStartLabel(cell []byte) bool {
	if len(cell) < 3 {
		return false
	}
	if cell[0] == 0xD0 {
		return bytes.IndexByte([]byte("\x98\xB8\x92\xB2\x9E\xBE"), cell[1]) >= 0
	}
	first, second := cell[0]|0x20, cell[1]|0x20
	return first == 't' && second == 'o' || first == 's' && second == 'u' || first == 'g' && second == 'r'
}

// firstValue returns the record's first cell that is not empty, and its position.
func (t *Table) firstValue(split *splitter) (cell []byte, position int) {
	for i, s := range split.cells {
		if s.start < s.end && needsCleaning[split.text[s.start]]&1 != 0 {
			s = t.layout.clean(split.text, s)
		}
		if s.start < s.end {
			return split.text[s.start:s.end], i
		}
	}
	return nil, len(split.cells)
}

// isTotals reports whether a gathered row starts with a word for "total". A row with a date is data, whatever it is called.
func (t *Table) isTotals(split *splitter, row *Row) bool {
	if first, _ := t.firstValue(split); !mayStartLabel(first) || !totalsLabel.Match(first) {
		return false
	}
	for i := range row.cells {
		if looksLikeDate(row.Bytes(i)) {
			return false
		}
	}
	return true
}

// looksLikeDate takes eight digits for a date only if they are a day of these centuries, and not for the start of an amount.
func looksLikeDate(cell []byte) bool {
	date, ok := scanDate(cell)
	if len(cell) < 8 || slices.ContainsFunc(cell[:8], func(b byte) bool { return !isDigit(b) }) {
		return ok
	}
	return len(cell) == 8 && date.year >= 1900 && date.year < 2100 && date.month >= 1 && date.month <= 12 && date.day >= 1 && date.day <= 31
}

// repeatsHeader recognises the header again, as in joined files and paged reports.
func (t *Table) repeatsHeader(split *splitter) bool {
	for _, link := range t.binding.plain {
		if link.position >= len(split.cells) {
			return false
		}
		cell, heading := split.cells[link.position], t.header.headings[link.position]
		if int(cell.end-cell.start) < len(heading) || !bytes.Contains(split.text[cell.start:cell.end], []byte(heading)) {
			return false
		}
	}
	return slices.Equal(split.texts(), t.header.headings)
}

// isRuled recognises a line of dashes under a header.
func isRuled(split *splitter) bool {
	return !slices.ContainsFunc(split.cells, func(s span) bool { return len(bytes.Trim(split.text[s.start:s.end], "-=+_ ")) > 0 })
}

// remark returns the text of a record that is a sentence rather than data, such as a signature or a source.
func (t *Table) remark(split *splitter) []byte {
	first, position := t.firstValue(split)
	if len(first) == 0 || len(t.binding.plain)+len(t.binding.coded) < 2 {
		return nil
	}
	if first[0] == '#' && len(split.cells) < t.shape.least {
		return first
	}
	for _, s := range split.cells[position+1:] {
		if s = t.layout.clean(split.text, s); s.start < s.end {
			return nil
		}
	}
	// A row with another delimiter is data gone wrong.
	for _, delimiter := range delimiters {
		if bytes.Count(first, []byte{delimiter})-bytes.Count(first, []byte{delimiter, ' '}) >= 2 {
			return nil
		}
	}
	if first[0] == '#' || bytes.Contains(first, []byte(": ")) || len(bytes.Fields(first)) >= 3 || rowCount.Match(first) {
		return first
	}
	return nil
}

// swallowsRows reports whether a quoted cell holds line ends and a row's worth of delimiters: two stray quotes did that.
func (t *Table) swallowsRows(split *splitter) bool {
	return !t.stream.typed && slices.ContainsFunc(split.cells, func(s span) bool {
		cell := split.text[s.start:s.end]
		return len(cell) >= t.shape.most && bytes.ContainsAny(cell, "\r\n") && bytes.Count(cell, []byte{split.delimiter}) >= max(t.shape.most-1, 3)
	})
}
