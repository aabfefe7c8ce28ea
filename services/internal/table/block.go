package table

import (
	"cmp"
	"io"
	"iter"
	"math/bits"
	"slices"
	"strconv"

	"github.com/npfval/npfval/pkg/fault"
)

// Kind says what a record below the header is.
type Kind uint8

// The values of Kind.
const (
	Data Kind = iota
	// Totals is a row that starts with a word for "total". Its cells are those of the declared columns.
	Totals
	// Count is a line such as "120 rows selected".
	Count
	// Remark is a line of prose.
	Remark
	// Misshapen is a row with the wrong number of cells. The rows around it are sound.
	Misshapen
	// Broken is text that cannot be trusted to be one row, or to be followed by all the others.
	Broken
)

// Record is a row, or something else below the header. Only Data and Totals have cells that can be relied on.
type Record struct {
	Row
	Kind Kind
	// Fault is the error of a Misshapen or Broken record, the warning about a Remark, and the place of a Count.
	// With Data it is a warning, or nil.
	Fault *fault.Error
	// Rows is the number that a Count states.
	Rows int64
}

// Block is a run of records that can be parsed apart from all others. It is reused from one [Table.Next] to another.
type Block struct {
	table   *Table
	chunk   chunk
	decoded []byte
	split   splitter
	record  Record
}

// Next fills the block with the next records, or returns io.EOF. Calls must not overlap, but blocks may be parsed at once.
func (t *Table) Next(b *Block) error {
	b.table = t
	if len(t.ahead) > 0 {
		b.chunk, t.ahead[0] = t.ahead[0], chunk{}
		t.ahead = t.ahead[1:]
		return nil
	}
	if t.aheadErr == nil {
		if b.chunk, t.aheadErr = t.stream.next(b.chunk.text); t.aheadErr == nil {
			return nil
		}
	}
	if isEnd(t.aheadErr) {
		if merged := t.stream.merged; merged.row > t.header.lastRow {
			t.warn(merged.row, fault.Invalid("MERGED_CELLS", "merged cells give their value to their first row only").
				Field("", merged.reference).Fix("unmerge them, and fill in every row"))
			t.stream.merged = mergedCells{}
		}
		return io.EOF
	}
	return placed(t.aheadErr, t.layout.name)
}

// Records yields the block's records, once, without blank rows, ruled lines and repeated headers. The Record is reused,
// but what its Bytes return holds until the block is filled again.
func (b *Block) Records() iter.Seq[*Record] {
	return func(yield func(*Record) bool) {
		t, text := b.table, b.chunk.text
		if b.chunk.charset.narrow != nil {
			b.decoded = b.chunk.charset.decode(b.decoded[:0], text)
			text = b.decoded
		}
		b.split.reset(slices.Grow(text, len(t.binding.extras)+slack), t.stream.delimiter, b.chunk.firstRow)
		r := &b.record
		*r = Record{Row: Row{text: append(b.split.text, t.binding.extras...), extrasAt: len(text), layout: &t.layout, cells: make([]span, len(t.columns))}}
		for b.split.next() {
			if b.split.row > t.header.lastRow && b.classify(r) && !yield(r) {
				return
			}
		}
	}
}

// classify fills r from the splitter's record, and reports whether it is worth yielding.
func (b *Block) classify(r *Record) bool {
	t, split := b.table, &b.split
	r.Number, r.Kind, r.Fault = split.row, Data, nil
	t.binding.gather(&r.Row, split.cells)
	isLast := b.chunk.unended && split.done()
	fits := len(split.cells) >= t.shape.least && len(split.cells) <= t.shape.most
	if split.problem == nil && split.multiline && t.swallowsRows(split) {
		split.problem = swallowedRows()
	}
	first, _ := t.firstValue(split)
	switch {
	case split.problem != nil:
		r.Kind, r.Fault = Broken, split.problem
	case len(first) == 0, first[0] < '0' && isRuled(split), first[0] == '=' && isRuled(split), t.repeatsHeader(split):
		return false
	case (!fits || bits.OnesCount64(r.filled) <= 1) && b.classifyRemark(r):
	case len(split.cells) <= t.shape.most && mayStartLabel(first) && t.isTotals(split, &r.Row):
		r.Kind = Totals
	case !fits:
		r.Kind, r.Fault = Misshapen, t.wrongWidth(len(split.cells), isLast)
		if isLast && len(split.cells) < t.shape.least {
			r.Kind = Broken
		}
	default:
		t.binding.translate(&r.Row, split.cells)
		if isLast && t.mayBreakOff(split) {
			r.Fault = fault.Invalid("NO_FINAL_LINE_END", "the last row has no line end, so its last value may be cut short").
				Fix("check that the file is whole")
		}
	}
	if r.Fault != nil {
		r.Fault = r.Fault.At(r.Place(-1))
	}
	return true
}

func (b *Block) classifyRemark(r *Record) bool {
	text := b.table.remark(&b.split)
	if text == nil {
		return false
	}
	r.Kind = Remark
	r.Fault = fault.Invalid("REMARK_SKIPPED", "the row holds only a remark, and is passed over").Field("", string(text)).Fix("check that it is no data")
	if count := rowCount.FindSubmatch(text); count != nil {
		r.Kind = Count
		r.Rows, _ = strconv.ParseInt(cmp.Or(string(count[1]), string(count[2])), 10, 64)
	}
	return true
}

// mayBreakOff reports whether a last row of the right width could still have lost something that is read.
func (t *Table) mayBreakOff(split *splitter) bool {
	last := len(split.cells) - 1
	return last < t.shape.most-1 || split.cells[last].start < split.cells[last].end && slices.Contains(t.header.positions, last)
}
