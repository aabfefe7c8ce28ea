// Package table reads tables as people and their systems export them: CSV and TSV in any common encoding, xlsx and
// Parquet, plain or in gzip or zip. The form is told from the content, never from the name.
//
// There are two ways in. [ReadGrid] returns every row of a small file, for tables whose layout is not known in advance.
// [Open] finds the header among declared columns and streams the rows below it. Either way a [Row] parses its cells
// and returns faults that name the file, the row as a spreadsheet numbers it, the column and the value.
package table

import (
	"bytes"
	"io"

	"github.com/npfval/npfval/pkg/fault"
)

// The limits of a table. docs/registers.md lists them.
const (
	largestRow     = 1 << 20
	mostColumns    = 1 << 14
	mostTitleRows  = 100
	mostWrappers   = 3
	largestArchive = 8 << 30
	// Compressed data may unpack to largestUnpacked; past freelyUnpacked, only to largestRatio times its own size.
	largestUnpacked = 64 << 30
	freelyUnpacked  = 64 << 20
	largestRatio    = 200
)

// Source is one file. The name is only a label for messages.
type Source struct {
	Name   string
	Reader io.Reader
}

// FromBytes returns the source of a file that is in memory.
func FromBytes(name string, content []byte) Source {
	return Source{Name: name, Reader: bytes.NewReader(content)}
}

// DateOrder says which comes first in a date such as 03/04/1960.
type DateOrder uint8

// The values of DateOrder.
const (
	DayFirst DateOrder = iota + 1
	MonthFirst
)

// Options settle what a file leaves open. The zero value tells everything from the file, and refuses what it does not tell.
type Options struct {
	// Sheet is the name of a workbook's sheet, or its position from 1.
	Sheet string
	// Encoding names the encoding of text that has no byte-order mark.
	Encoding  string
	Delimiter byte
	DateOrder DateOrder
	// DecimalMark is '.' or ','.
	DecimalMark byte
	// BirthYearsFrom is the first of the hundred years in which [Row.BirthDate] places a two-digit year.
	BirthYearsFrom int
	// Mapping applies to [Open] only.
	Mapping Mapping
}

// Mapping ties a file's own headings and codes to declared columns. Its maps are keyed by [Column.Name].
type Mapping struct {
	Headings  map[string]string
	Codes     map[string]map[string]string
	Constants map[string]string
	// Ignore lists headings to pass over.
	Ignore []string
}

// Column declares a column for [Open]. Headings match whatever their case, spaces and punctuation.
type Column struct {
	Name    string
	Aliases []string
	// Required makes a file without the column an error.
	Required bool
	// Text marks identifiers and names, which say nothing about how the file writes numbers and dates.
	Text bool
	// Summed makes [Table.Rows] reconcile the column with a totals row.
	Summed bool
}

func pastLimit(reason fault.Reason, format string, args ...any) *fault.Error {
	return fault.New(fault.KindLimit, reason, format, args...)
}

func cutShort(sign string) *fault.Error {
	return fault.Invalid("FILE_CUT_SHORT", "the file is cut short: %s", sign).Fix("export or copy it again")
}

// sourceError is a failure of the stream or of this machine, as opposed to a fault in the file's content.
type sourceError struct{ error }

func (e sourceError) Unwrap() error { return e.error }

type sourceReader struct{ io.Reader }

func (r sourceReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != nil && !isEnd(err) {
		err = sourceError{err}
	}
	return n, err
}

// isEnd reports the plain end of data. A failure that only wraps io.EOF must not pass for it, or a part would be taken for the whole.
func isEnd(err error) bool {
	return err == io.EOF //nolint:errorlint // As said above.
}
