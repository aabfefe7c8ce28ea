package table

import (
	"bytes"
	"io"
	"slices"

	"github.com/npfval/npfval/pkg/fault"
)

// blockSize keeps a block and the values parsed from it within a core's cache.
const blockSize = 256 << 10

// stream cuts delimited text into blocks of whole records. Workbooks and Parquet files are turned into such text first.
type stream struct {
	reader    io.Reader
	charset   charset
	delimiter byte
	// typed text comes from a format with numbers of its own, which start with nativeNumber.
	typed bool
	// dayZero is the day that a workbook's number 0 stands for; zero for other formats.
	dayZero int32
	// label is the format's name, and sheet the name of a workbook's sheet.
	label, sheet string

	// merged is the lowest of a sheet's cells that span several rows. It is known only at the end.
	merged mergedCells

	rest []byte
	// rows counts the records that have been cut.
	rows int64
	// err is what ended the reader: io.EOF, or a failure that is reported after the records before it.
	err error
}

// chunk is a run of whole records, not yet decoded.
type chunk struct {
	text     []byte
	firstRow int64
	charset  charset
	// unended is set if the text ends the file without a line end.
	unended bool
}

// fill reads until the buffer has the given size or the reader ends.
func (s *stream) fill(buffer []byte, size int) []byte {
	buffer = slices.Grow(buffer, max(size-len(buffer), 0)+slack)
	for len(buffer) < size && s.err == nil {
		var n int
		n, s.err = s.reader.Read(buffer[len(buffer):size])
		buffer = buffer[:len(buffer)+n]
	}
	return buffer
}

// next cuts the next chunk into the buffer. Where it cuts depends on the content only, not on how the reader delivers it.
func (s *stream) next(buffer []byte) (chunk, error) {
	buffer = append(buffer[:0], s.rest...)
	for size := blockSize; ; size *= 2 {
		buffer = s.fill(buffer, size)
		whole := isEnd(s.err) && len(buffer) < size
		if whole {
			// DOS programs end a file with Ctrl-Z.
			buffer = bytes.TrimSuffix(buffer, []byte("\x1A"))
		}
		end, records := wholeRecords(buffer, s.delimiter, whole)
		c := chunk{firstRow: s.rows + 1, unended: whole && end < len(buffer)}
		if c.unended {
			end, records = len(buffer), records+1
		}
		switch {
		case end > 0:
			c.text, s.rest = buffer[:end], append(s.rest[:0], buffer[end:]...)
			if s.charset.name == "" {
				s.charset = detectCharset(c.text)
			}
			s.rows += int64(records)
			c.charset = s.charset
			return c, nil
		case s.err != nil && len(buffer) < size:
			return chunk{}, s.err
		case size >= largestRow:
			return chunk{}, rowTooLong().At(fault.Place{Row: s.rows + 1})
		}
	}
}

func rowTooLong() *fault.Error {
	return pastLimit("ROW_TOO_LONG", "the row is longer than %d MiB", largestRow>>20).
		Fix("check that the file is a table, and look for a quote that is opened here and never closed")
}

// wholeRecords returns where the last whole record of the text ends, and how many records end up to there.
func wholeRecords(text []byte, delimiter byte, isAll bool) (end, records int) {
	if !isAll {
		// A line feed may yet follow.
		text = bytes.TrimSuffix(text, []byte("\r"))
	}
	for at := 0; at < len(text); {
		quote := openingQuote(text, at, delimiter)
		if last, count := lineEnds(text[at:quote]); count > 0 {
			end, records = at+last, records+count
		}
		if quote == len(text) {
			break
		}
		at = closingQuote(text, quote+1) + 1
	}
	return end, records
}

// lineEnds returns the position after the text's last line end, and their number. A line ends in LF, CR LF or CR.
func lineEnds(text []byte) (last, count int) {
	if len(text) > 32 && bytes.IndexByte(text, '\r') < 0 {
		return bytes.LastIndexByte(text, '\n') + 1, bytes.Count(text, []byte("\n"))
	}
	if len(text) > 32 {
		count = bytes.Count(text, []byte("\n")) + bytes.Count(text, []byte("\r")) - bytes.Count(text, []byte("\r\n"))
		return bytes.LastIndexAny(text, "\r\n") + 1, count
	}
	for i, b := range text {
		if b == '\n' || b == '\r' && (i+1 == len(text) || text[i+1] != '\n') {
			last, count = i+1, count+1
		}
	}
	return last, count
}

// openingQuote finds the next quote that starts a cell, or else the text's end. A quote inside a cell is plain text, as in Excel.
func openingQuote(text []byte, from int, delimiter byte) int {
	for ; ; from++ {
		if from = nextQuote(text, from); from == len(text) {
			return from
		}
		before := from - 1
		for before >= 0 && text[before] == ' ' {
			before--
		}
		if before < 0 || text[before] == delimiter || text[before] == '\n' || text[before] == '\r' {
			return from
		}
	}
}

// closingQuote finds the next quote that is not doubled, or else the text's end.
func closingQuote(text []byte, from int) int {
	for ; ; from += 2 {
		if from = nextQuote(text, from); from+1 >= len(text) || text[from+1] != '"' {
			return from
		}
	}
}

func nextQuote(text []byte, from int) int {
	// Where every cell is quoted, the next quote is nearer than a vector search pays for.
	for near := min(from+4, len(text)); from < near; from++ {
		if text[from] == '"' {
			return from
		}
	}
	if i := bytes.IndexByte(text[from:], '"'); i >= 0 {
		return from + i
	}
	return len(text)
}
