package table

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/npfval/npfval/pkg/fault"
)

// span is where a cell lies in its block.
type span struct{ start, end uint32 }

// slack is the spare capacity that lets the splitter read a line in steps of 64 bytes.
const slack = 64

// splitter divides a chunk's records into cells, in place and without allocating. encoding/csv alone takes longer
// than is allowed for reading and checking a row (BenchmarkSplit); FuzzSplit holds the two to the same cells.
type splitter struct {
	text      []byte
	delimiter byte
	at        int
	// row is the number of the record in cells.
	row   int64
	cells []span
	// problem is what is wrong with that record's text, if anything.
	problem *fault.Error

	// multiline says that one of its cells holds a line end.
	multiline bool

	hasQuote, hasLoneCR, hasBadText bool
}

func (s *splitter) reset(text []byte, delimiter byte, firstRow int64) {
	*s = splitter{
		text: slices.Grow(text, slack), delimiter: delimiter, row: firstRow - 1, cells: s.cells,
		hasQuote: bytes.IndexByte(text, '"') >= 0, hasBadText: isBadText(text),
	}
	if returns := bytes.Count(text, []byte("\r")); returns > 0 {
		s.hasLoneCR = returns != bytes.Count(text, []byte("\r\n"))
	}
}

func isBadText(text []byte) bool { return bytes.IndexByte(text, 0) >= 0 || !utf8.Valid(text) }

func (s *splitter) done() bool { return s.at >= len(s.text) }

// next splits one record, and reports whether there was one.
func (s *splitter) next() bool {
	if s.done() {
		return false
	}
	s.row++
	s.cells, s.problem, s.multiline = s.cells[:0], nil, false
	start := s.at
	if s.hasLoneCR || !s.splitPlain() {
		s.splitQuoted()
	}
	if len(s.cells) > mostColumns {
		s.cells = s.cells[:mostColumns]
		s.problem = tooManyColumns()
	} else if s.hasBadText && s.problem == nil {
		s.checkText(start)
	}
	return true
}

func tooManyColumns() *fault.Error {
	return pastLimit("TOO_MANY_COLUMNS", "the row has more than %d cells", mostColumns).Fix("check that the file is a table")
}

func (s *splitter) checkText(start int) {
	if bytes.IndexByte(s.text[start:min(s.at, len(s.text))], 0) >= 0 {
		s.problem = fault.Invalid("NOT_TEXT", "the row holds zero bytes, so the file is damaged or is not text").Fix("export or copy it again")
	} else if slices.ContainsFunc(s.cells, func(c span) bool { return !utf8.Valid(s.text[c.start:c.end]) }) {
		s.problem = fault.Invalid("MIXED_ENCODING", "the file is read as UTF-8, and this row is not").
			Fix("save the whole file in one encoding, or name it with --encoding")
	}
}

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

func word(text []byte) uint64 { return binary.LittleEndian.Uint64(text) }

// matches returns one bit for each of a word's eight bytes that equals the byte repeated in pattern.
func matches(word, pattern uint64) uint64 {
	const gather = 0x0002040810204081
	x := word ^ pattern
	return (^(x&^highBits + ^uint64(highBits) | x) & highBits) * gather >> 56
}

// splitPlain splits a line in which no delimiter, line end or quote is quoted. It returns false, having done nothing, for any other.
func (s *splitter) splitPlain() bool {
	text, start, end := s.text, s.at, len(s.text)
	if i := bytes.IndexByte(text[start:], '\n'); i >= 0 {
		end = start + i
	}
	next := end + 1
	if end > start && text[end-1] == '\r' {
		end--
	}
	cells, from, pattern := s.cells, uint32(start), lowBits*uint64(s.delimiter)
	for at := start; at < end; at += slack {
		step := (*[slack]byte)(text[at : at+slack])
		found := matches(word(step[0:]), pattern) | matches(word(step[8:]), pattern)<<8 |
			matches(word(step[16:]), pattern)<<16 | matches(word(step[24:]), pattern)<<24 |
			matches(word(step[32:]), pattern)<<32 | matches(word(step[40:]), pattern)<<40 |
			matches(word(step[48:]), pattern)<<48 | matches(word(step[56:]), pattern)<<56
		if end-at < slack {
			found &= 1<<(end-at) - 1
		}
		for ; found != 0; found &= found - 1 {
			to := uint32(at + bits.TrailingZeros64(found))
			cells, from = append(cells, span{from, to}), to+1
		}
	}
	cells = append(cells, span{from, uint32(end)})
	if s.hasQuote && !stripQuotes(text, cells, bytes.Count(text[start:end], []byte(`"`))) {
		return false
	}
	s.cells, s.at = cells, next
	return true
}

// stripQuotes takes the quotes off cells that they enclose, and reports whether that accounts for all the line's quotes.
func stripQuotes(text []byte, cells []span, quotes int) bool {
	for i := 0; quotes > 0 && i < len(cells); i++ {
		if cell := &cells[i]; cell.end-cell.start >= 2 && text[cell.start] == '"' && text[cell.end-1] == '"' {
			cell.start, cell.end, quotes = cell.start+1, cell.end-1, quotes-2
		}
	}
	return quotes == 0
}

// splitQuoted splits any record, and takes the quotes off its cells.
func (s *splitter) splitQuoted() {
	text := s.text
	for {
		cell := s.at
		for cell < len(text) && text[cell] == ' ' {
			cell++
		}
		if cell < len(text) && text[cell] == '"' {
			s.cells = append(s.cells, s.unquote(cell+1))
		} else {
			start := s.at
			s.at = s.cellEnd(cell)
			s.cells = append(s.cells, span{uint32(start), uint32(s.at)})
		}
		if s.done() {
			return
		}
		s.at++
		if separator := text[s.at-1]; separator != s.delimiter {
			if separator == '\r' && !s.done() && text[s.at] == '\n' {
				s.at++
			}
			return
		}
	}
}

func (s *splitter) cellEnd(at int) int {
	text, delimiter := s.text, s.delimiter
	for at < len(text) && text[at] != delimiter && text[at] != '\n' && text[at] != '\r' {
		at++
	}
	return at
}

// unquote reads a quoted cell whose text begins at start. Text after the closing quote joins the cell, as in Excel.
func (s *splitter) unquote(start int) span {
	text := s.text
	closing := closingQuote(text, start)
	if closing == len(text) {
		s.at = closing
		s.problem = fault.Invalid("BROKEN_QUOTES", "a quote is opened in this row and never closed").
			Fix("remove or double the quote; if the file is cut short, export it again")
		return span{uint32(start), uint32(start)}
	}
	s.at = s.cellEnd(closing + 1)
	end, multiline := start, false
	for i := start; i < closing; i, end = i+1, end+1 {
		b := text[i]
		if b == '"' {
			i++
		}
		multiline = multiline || b == '\n' || b == '\r'
		text[end] = b
	}
	s.multiline = s.multiline || multiline
	if tail := text[closing+1 : s.at]; len(tail) > 0 {
		if multiline && len(bytes.TrimSpace(tail)) > 0 {
			s.problem = swallowedRows()
		}
		end += copy(text[end:], tail)
	}
	return span{uint32(start), uint32(end)}
}

func swallowedRows() *fault.Error {
	return fault.Invalid("BROKEN_QUOTES", "a quote that is opened in this row takes in the rows after it").Fix("remove or double the quote")
}
