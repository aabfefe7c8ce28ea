package table

import (
	"bytes"
	"math"
	"strconv"
	"time"
)

const typedDelimiter = '\t'

// typedText writes the rows of a workbook or a Parquet file as delimited text, so that every format meets the same rules.
type typedText struct {
	// produce appends at least one row, or returns an error: io.EOF after the last row.
	produce func(*typedText) error
	text    []byte
	read    int
	// rowStart is where the row being written starts, and column the cell being written.
	rowStart, column int
	err              error
}

func (c *content) typedStream(label string, produce func(*typedText) error) *stream {
	return &stream{reader: c.bounded(&typedText{produce: produce}), charset: utf8Charset, delimiter: typedDelimiter, typed: true, label: label}
}

func (t *typedText) Read(p []byte) (int, error) {
	for t.read == t.rowStart {
		if t.err != nil {
			return 0, t.err
		}
		t.text, t.read, t.rowStart = t.text[:0], 0, 0
		t.err = t.produce(t)
	}
	n := copy(p, t.text[t.read:t.rowStart])
	t.read += n
	return n, nil
}

// moveTo starts the cell at a position, which must lie after those written so far.
func (t *typedText) moveTo(column int) error {
	if column >= mostColumns {
		return tooManyColumns()
	}
	if len(t.text)-t.rowStart > largestRow {
		return rowTooLong()
	}
	for ; t.column < column; t.column++ {
		t.text = append(t.text, typedDelimiter)
	}
	return nil
}

func (t *typedText) endRow() {
	t.text = append(t.text, '\n')
	t.rowStart, t.column = len(t.text), 0
}

func (t *typedText) writeText(text []byte) {
	plain := true
	for _, b := range text {
		plain = plain && b >= ' ' && b != '"'
	}
	if plain {
		t.text = append(t.text, text...)
		return
	}
	t.text = append(t.text, '"')
	for _, b := range text[:min(len(text), largestRow)] {
		switch b {
		case '"':
			t.text = append(t.text, `""`...)
		case 0, nativeNumber:
			t.text = append(t.text, "\uFFFD"...)
		default:
			t.text = append(t.text, b)
		}
	}
	t.text = append(t.text, '"')
}

func (t *typedText) writeNumber(text string) { t.text = append(append(t.text, nativeNumber), text...) }

// writeFloat writes the shortest decimal that gives the number back. One whose last digits are lost gets an exponent, to show it.
func (t *typedText) writeFloat(value float64, bits int) {
	format := byte('f')
	if size := math.Abs(value); size >= 1e15 || size != 0 && size < 1e-20 {
		format = 'E'
	}
	t.text = strconv.AppendFloat(append(t.text, nativeNumber), value, format, -1, bits)
}

func (t *typedText) writeTime(moment time.Time) {
	t.text = bytes.TrimSuffix(moment.UTC().AppendFormat(t.text, time.DateTime), []byte(" 00:00:00"))
}
