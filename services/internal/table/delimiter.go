package table

import (
	"bytes"
	"io"
	"regexp"
	"slices"

	"github.com/npfval/npfval/pkg/fault"
)

// delimiters are in order of trust: a comma is also a decimal mark, and a common sign in names.
var delimiters = []byte{'\t', ';', '|', ','}

var delimiterNames = map[byte]string{'\t': "tabs", ';': "semicolons", '|': "vertical bars", ',': "commas"}

var separatorLine = regexp.MustCompile(`(?i)^"?sep=([\t;|,])"?[\t;,]*(\r\n|\n|\r)`)

// openDelimited starts a stream of text, and tells its delimiter: from a sep= line, the options, the declared header or the rows.
func openDelimited(raw io.Reader, options Options, header *headerFinder) (*stream, error) {
	reader, set, err := openText(raw, options.Encoding)
	if err != nil {
		return nil, err
	}
	s := &stream{reader: reader, charset: set, delimiter: options.Delimiter, label: "CSV"}
	const sampleSize = 64 << 10
	s.rest = s.fill(nil, sampleSize)
	if line := separatorLine.FindSubmatch(s.rest); line != nil {
		// A spreadsheet does not show this line, so it has no row number.
		s.delimiter, s.rest = line[1][0], s.rest[len(line[0]):]
	}
	if err := refuseOtherText(s.rest); err != nil {
		return nil, err
	}
	if s.delimiter == 0 {
		sample := s.rest
		if end := bytes.LastIndexAny(sample, "\r\n"); end > 0 && s.err == nil {
			sample = sample[:end]
		}
		if set.name == "" {
			set = detectCharset(sample)
		}
		s.delimiter = detectDelimiter(set.decode(nil, sample), header)
	}
	return s, nil
}

func refuseOtherText(start []byte) *fault.Error {
	start = bytes.TrimLeft(start[:min(len(start), 512)], " \t\r\n")
	lower := bytes.ToLower(start)
	for _, markup := range []string{"<?xml", "<!doctype", "<html", "<table"} {
		if bytes.HasPrefix(lower, []byte(markup)) {
			return unsupported("an XML or HTML document", "save the table as xlsx or CSV")
		}
	}
	if bytes.Count(start, []byte{0}) > 4 {
		return unsupported("a binary file, such as DBF or tar", "export the table as CSV, xlsx or Parquet")
	}
	return nil
}

func detectDelimiter(sample []byte, header *headerFinder) byte {
	best, bestScore := byte(','), 0
	for _, delimiter := range delimiters {
		var s splitter
		s.reset(slices.Clone(sample), delimiter, 1)
		var rows, divided, headings int
		for s.next() && rows < 2*mostTitleRows {
			if len(s.cells) == 1 && s.cells[0].start == s.cells[0].end {
				continue
			}
			rows++
			if len(s.cells) > 1 {
				divided++
			}
			if header != nil && rows <= mostTitleRows {
				headings = max(headings, header.score(s.texts()))
			}
		}
		// Known headings count before all else. Then any delimiter that divides most rows will do.
		if score := 1000*headings + min(divided, rows/2+1); score > bestScore {
			best, bestScore = delimiter, score
		}
	}
	return best
}

// texts returns the record's cells, trimmed.
func (s *splitter) texts() []string {
	trimmer := layout{typed: true}
	texts := make([]string, len(s.cells))
	for i, cell := range s.cells {
		cell = trimmer.trim(s.text, cell)
		texts[i] = string(s.text[cell.start:cell.end])
	}
	return texts
}
