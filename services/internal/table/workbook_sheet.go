package table

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strconv"
	"strings"
	"unicode"
)

// mostSheetRows is sixteen times what Excel allows.
const mostSheetRows = 1 << 24

var errCellOrder = errors.New("the sheet's rows or cells are out of order")

// sheetReader streams the rows of one worksheet. It never trusts the size that the sheet states for itself.
type sheetReader struct {
	*part
	workbook *workbook
	merged   *mergedCells
	// written counts the rows so far, and upcoming is the number of a row whose start has been read.
	written, upcoming int
	ended             bool
}

func (w *workbook) openSheet(name, target string) (*stream, error) {
	p, err := w.openPart(target)
	if err != nil {
		return nil, err
	}
	reader := &sheetReader{part: p, workbook: w}
	s := w.content.typedStream("xlsx", reader.produce)
	s.sheet, s.dayZero, reader.merged = name, int32(w.dayZero), &s.merged
	return s, nil
}

func (s *sheetReader) produce(to *typedText) error {
	if s.upcoming <= s.written {
		if err := s.findRow(); err != nil {
			return err
		}
	}
	if s.written++; s.written == s.upcoming {
		if err := s.readRow(to); err != nil {
			return err
		}
	}
	to.endRow()
	return nil
}

// findRow reads on to the next row. After the last it reads to the part's end, where the archive's checksum is verified.
func (s *sheetReader) findRow() error {
	for {
		token, err := s.next()
		if isEnd(err) && !s.ended {
			return io.ErrUnexpectedEOF
		} else if err != nil {
			return err
		}
		if end, ok := token.(xml.EndElement); ok && (end.Name.Local == "sheetData" || end.Name.Local == "worksheet") {
			s.ended = true
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "mergeCell" {
			s.merged.note(attribute(start, "ref"))
		} else if ok && start.Name.Local == "row" && !s.ended {
			s.upcoming = s.written + 1
			if stated := attribute(start, "r"); stated != "" {
				s.upcoming, err = strconv.Atoi(stated)
			}
			if err != nil || s.upcoming <= s.written || s.upcoming > mostSheetRows {
				return errCellOrder
			}
			return nil
		}
	}
}

// mergedCells is a range such as B5:B9, and its first row.
type mergedCells struct {
	reference string
	row       int64
}

func (m *mergedCells) note(reference string) {
	rowOf := func(cell string) int64 {
		row, _ := strconv.ParseInt(strings.TrimLeftFunc(cell, unicode.IsLetter), 10, 64)
		return row
	}
	if first, last, _ := strings.Cut(reference, ":"); rowOf(last) > rowOf(first) && rowOf(first) > m.row {
		*m = mergedCells{reference, rowOf(first)}
	}
}

func (s *sheetReader) readRow(to *typedText) error {
	for column := -1; ; {
		token, err := s.within()
		if err != nil {
			return err
		}
		if end, ok := token.(xml.EndElement); ok && end.Name.Local == "row" {
			return nil
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "c" {
			previous := column
			if column = columnOf(attribute(start, "r"), previous+1); column <= previous {
				return errCellOrder
			}
			if err := s.readCell(to, start, column); err != nil {
				return err
			}
		}
	}
}

// columnOf returns the position that a reference such as AB12 names, or else the fallback.
func columnOf(reference string, fallback int) int {
	number := 0
	for i := 0; i < len(reference) && i < 4 && !isDigit(reference[i]); i++ {
		number = 26*number + int(reference[i]&0x1F)
	}
	if number == 0 {
		return fallback
	}
	return number - 1
}

func (s *sheetReader) readCell(to *typedText, cell xml.StartElement, column int) error {
	kind := attribute(cell, "t")
	value, uncalculated, err := s.cellValue(kind == "str")
	if uncalculated {
		// Read as empty, it would pass for a value that was not given.
		value, kind = []byte("#FORMULA NOT CALCULATED"), "e"
	}
	if err != nil || len(value) == 0 {
		return err
	}
	if err := to.moveTo(column); err != nil {
		return err
	}
	switch kind {
	case "s":
		value, err = s.workbook.shared(bytes.TrimSpace(value))
	case "b":
		value = strconv.AppendBool(nil, string(value) == "1" || string(value) == "true")
	case "", "n":
		if number, err := strconv.ParseFloat(string(bytes.TrimSpace(value)), 64); err == nil {
			var style numberStyle
			if i, _ := strconv.Atoi(attribute(cell, "s")); i >= 0 && i < len(s.workbook.styles) {
				style = s.workbook.styles[i]
			}
			s.workbook.writeNumber(to, number, style)
			return nil
		}
	}
	to.writeText(value)
	return err
}

// cellValue reads up to the cell's end, and returns its stored value or inline text.
// A formula is uncalculated if it has no result; an empty one counts only where the result is text.
func (s *sheetReader) cellValue(isText bool) (value []byte, uncalculated bool, err error) {
	s.text = s.text[:0]
	var hasFormula, hasValue bool
	for inValue := false; ; {
		token, err := s.within()
		if err != nil {
			return nil, false, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			inValue, hasFormula = t.Name.Local == "v", hasFormula || t.Name.Local == "f"
			if hasValue = hasValue || inValue; t.Name.Local == "is" {
				if s.text, err = s.richText("is"); err != nil {
					return nil, false, err
				}
			}
		case xml.CharData:
			if inValue {
				s.text = append(s.text, t...)
			}
		case xml.EndElement:
			if inValue = false; t.Name.Local == "c" {
				return s.text, hasFormula && len(s.text) == 0 && (!hasValue || !isText), nil
			}
		}
	}
}
