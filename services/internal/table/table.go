package table

import (
	"errors"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
)

// Table streams the rows below a header. Read it either with [Table.Rows] or, in parallel, with [Table.Next].
type Table struct {
	content *content
	stream  *stream
	columns []Column
	header  header
	layout  layout
	binding binding
	shape   shape
	// ahead holds the chunks that were read to survey the file, and aheadErr what stopped that.
	ahead    []chunk
	aheadErr error
	warnings []*fault.Error
}

// Open finds the header of at most 64 declared columns, below any title rows. In a workbook it takes the one visible
// sheet that has such a header, unless the options choose one. Several faults of a header come joined.
func Open(source Source, options Options, columns []Column) (*Table, error) {
	c, err := unpack(source)
	if err != nil {
		return nil, err
	}
	t, err := chooseSheet(c, source.Name, options, newHeaderFinder(columns, options.Mapping))
	if err != nil {
		c.close()
		return nil, err
	}
	t.survey(options)
	return t, nil
}

func chooseSheet(c *content, name string, options Options, finder *headerFinder) (*Table, error) {
	sheets, err := c.sheets(options, finder)
	if err != nil {
		return nil, placed(err, name)
	}
	var chosen *Table
	var candidates, others []string
	nearest, nearestScore := placed(errEmpty, name), -1
	for _, sheet := range sheets {
		t := &Table{content: c, columns: finder.columns, layout: layout{name: name}}
		if t.stream, err = sheet.open(); err != nil {
			return nil, placed(err, name)
		}
		score, err := t.findHeader(finder)
		switch {
		case errors.Is(err, errEmpty):
		case err == nil:
			chosen, candidates = t, append(candidates, sheet.name)
		case score < 0:
			return nil, placed(err, name)
		default:
			others = append(others, sheet.name)
			if score > nearestScore {
				nearest, nearestScore = err, score
			}
		}
	}
	if len(candidates) > 1 {
		return nil, placed(severalSheets(candidates), name)
	}
	if chosen == nil {
		return nil, nearest
	}
	if len(others) > 0 {
		chosen.warn(0, fault.Invalid("SHEETS_NOT_READ", "only the sheet %q is read, and not %s", candidates[0], quoted(others)).
			Fix("if the table goes on there, give that sheet the same header and save it as a file of its own"))
	}
	return chosen, nil
}

// mostAhead bounds the chunks that are held to find the header and settle the notation: about 32 MiB.
const mostAhead = 128

// readAhead reports whether chunk i is at hand, reading it if need be.
func (t *Table) readAhead(i int) bool {
	if i == len(t.ahead) && i < mostAhead && t.aheadErr == nil {
		var c chunk
		if c, t.aheadErr = t.stream.next(nil); t.aheadErr == nil {
			t.ahead = append(t.ahead, c)
		}
	}
	return i < len(t.ahead)
}

// peek splits a copy of a chunk, because splitting changes the text.
func (t *Table) peek(i int) *splitter {
	c, split := t.ahead[i], &splitter{}
	split.reset(c.charset.decode(nil, c.text), t.stream.delimiter, c.firstRow)
	return split
}

// survey settles the shape of rows and the notation from the first MiB, and reads on while a cell has two readings.
func (t *Table) survey(options Options) {
	const leastChunks = (1 << 20) / blockSize
	t.layout.typed, t.layout.dayZero = t.stream.typed, t.stream.dayZero
	t.bind(options.Mapping)
	notation := &t.layout.notation
	notation.settle(options, t.stream.delimiter)
	var widths widthSurvey
	row := Row{layout: &t.layout, cells: make([]span, len(t.columns))}
	for i := 0; (i < leastChunks || notation.isOpen()) && t.readAhead(i); i++ {
		split := t.peek(i)
		for row.text = split.text; split.next(); {
			if split.row <= t.header.lastRow || split.problem != nil {
				continue
			}
			if t.binding.gather(&row, split.cells); row.filled&(row.filled-1) != 0 && !t.isTotals(split, &row) {
				widths.add(split, len(t.header.headings))
			}
			for column, declared := range t.columns {
				if !declared.Text && !row.isNative(column) {
					notation.observe(row.Bytes(column))
				}
			}
		}
		notation.settle(options, t.stream.delimiter)
	}
	t.settleShape(widths)
	t.warnings = append(t.warnings, notation.warnings(t.layout.name)...)
}

func (t *Table) warn(row int64, warning *fault.Error) {
	t.warnings = append(t.warnings, warning.At(fault.Place{File: t.layout.name, Row: row}))
}

// Close releases what the table holds. It does not close the source.
func (t *Table) Close() { t.content.close() }

// Has reports whether the file, or a constant of the mapping, gives a declared column.
func (t *Table) Has(column int) bool {
	return t.header.positions[column] != absent || t.binding.constant>>column&1 != 0
}

// Heading returns a column's heading in the file, or nothing if it has none.
func (t *Table) Heading(column int) string {
	if position := t.header.positions[column]; position != absent {
		return t.header.headings[position]
	}
	return ""
}

// HeaderRow returns the number of the header's row.
func (t *Table) HeaderRow() int64 { return t.header.row }

// Unused returns the headings that are not read.
func (t *Table) Unused() []string { return t.header.unused }

// Form describes the file for people, such as "gzip, CSV, windows-1251, semicolons".
// Text that starts in ASCII shows its encoding only later.
func (t *Table) Form() string { return t.content.form(t.stream.form()...) }

// Warnings returns what a person should know about how the file was read. Reading on can add to them.
func (t *Table) Warnings() []*fault.Error { return t.warnings }

// label names a column in faults: by the file's heading, unless that is only a spelling of its name.
func (t *Table) label(column int) string {
	name, heading := t.columns[column].Name, t.Heading(column)
	if heading == "" || Fold(heading) == Fold(name) {
		return name
	}
	return strings.Join(strings.Fields(heading), " ")
}
