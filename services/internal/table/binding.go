package table

import (
	"math/bits"
	"strings"
)

// binding leads from a record's cells to the declared columns.
type binding struct {
	plain []tie
	coded []codedTie
	// extras is the text of the mapping's constants and codes. It is put after a block's own text, so that
	// a cell is a span of the block wherever its value comes from.
	extras    []byte
	constants []span
	// constant has the bit of each column that a constant gives, and filled that of each whose constant is not empty.
	constant, filled uint64
}

type tie struct{ column, position int }

type codedTie struct {
	tie
	values map[string]span
}

func (t *Table) bind(mapping Mapping) {
	b := &t.binding
	b.constants = make([]span, len(t.columns))
	// What a mapping says is written as the clean file would have it, whatever the notation of this one.
	extra := func(text string) span {
		b.extras = append(append(b.extras, nativeNumber), strings.TrimSpace(text)...)
		return span{uint32(len(b.extras) - len(strings.TrimSpace(text))), uint32(len(b.extras))}
	}
	for i, column := range t.columns {
		t.layout.labels = append(t.layout.labels, t.label(i))
		if strings.Contains(t.Heading(i), "%") {
			t.layout.inPercent |= 1 << i
		}
		link, codes := tie{i, t.header.positions[i]}, mapping.Codes[column.Name]
		switch constant, isConstant := mapping.Constants[column.Name]; {
		case link.position == absent && isConstant:
			b.constants[i] = extra(constant)
			b.constant |= 1 << i
			if b.constants[i].start < b.constants[i].end {
				b.filled |= 1 << i
			}
		case link.position == absent:
		case len(codes) > 0:
			values := make(map[string]span, len(codes))
			for code, value := range codes {
				values[strings.TrimSpace(code)] = extra(value)
			}
			b.coded = append(b.coded, codedTie{link, values})
		default:
			b.plain = append(b.plain, link)
		}
	}
}

// gather fills the row with the record's cleaned cells, in the order of the declared columns, and with nothing of the mapping.
func (b *binding) gather(row *Row, record []span) {
	text, cells, filled := row.text, row.cells, uint64(0)
	// Which cells are empty cannot be predicted, so this loop does not branch on it.
	for _, link := range b.plain {
		var cell span
		if link.position < len(record) {
			cell = record[link.position]
		}
		cells[link.column] = cell
		filled |= uint64((cell.start-cell.end)>>31) << (link.column & 63)
	}
	for rest := filled; rest != 0; rest &= rest - 1 {
		cell := &cells[bits.TrailingZeros64(rest)]
		if needsCleaning[text[cell.start]]&1|needsCleaning[text[cell.end-1]]&2 != 0 && !isOrdinary(text[cell.start:cell.end]) {
			if *cell = row.layout.clean(text, *cell); cell.start == cell.end {
				filled &^= rest & -rest
			}
		}
	}
	for _, link := range b.coded {
		cells[link.column] = span{}
		if link.position < len(record) {
			cells[link.column] = row.layout.clean(text, record[link.position])
		}
		if !row.Empty(link.column) {
			filled |= 1 << link.column
		}
	}
	row.filled = filled
}

// translate applies the mapping's codes and constants to a gathered row.
func (b *binding) translate(row *Row, record []span) {
	if b.extras == nil {
		return
	}
	from := uint32(row.extrasAt)
	for _, link := range b.coded {
		var code span
		if link.position < len(record) {
			code = row.layout.trim(row.text, record[link.position])
		}
		if value, ok := link.values[string(row.text[code.start:code.end])]; ok {
			row.cells[link.column] = span{from + value.start, from + value.end}
			if row.filled &^= 1 << link.column; value.start < value.end {
				row.filled |= 1 << link.column
			}
		}
	}
	for column, value := range b.constants {
		if b.filled>>column&1 != 0 {
			row.cells[column] = span{from + value.start, from + value.end}
		}
	}
	row.filled |= b.filled
}
