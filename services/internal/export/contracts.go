package export

import (
	"encoding/binary"
	"io"
	"runtime"
	"slices"
	"sync"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// ContractsCSV writes one row a contract, with a column for each kind of flow, in roubles before the expense cap.
// It is for one goroutine, and encodes each batch on every core.
type ContractsCSV struct {
	w      io.Writer
	style  Style
	header []byte
	batch  contracts
	parts  [][]byte
}

// NewContractsCSV starts a table. It needs no buffer in front of w.
func NewContractsCSV(w io.Writer, style Style) *ContractsCSV {
	return &ContractsCSV{
		w: w, style: style, header: style.header(slices.Concat(textColumns, moneyColumns())),
		parts: make([][]byte, runtime.GOMAXPROCS(0)),
	}
}

// rowsInPart keeps each core's text within its cache.
const rowsInPart = 2048

// Write appends a batch.
func (c *ContractsCSV) Write(batch *aggregationv1.ContractValues) error {
	if err := c.batch.load(batch); err != nil {
		return err
	}
	if err := c.writeHeader(); err != nil {
		return err
	}
	for next, rows := 0, len(c.batch.ids); next < rows; {
		var encoding sync.WaitGroup
		parts := c.parts[:min(len(c.parts), (rows-next+rowsInPart-1)/rowsInPart)]
		for i := range parts {
			from, to := next, min(next+rowsInPart, rows)
			encoding.Go(func() { parts[i] = c.appendRows(parts[i][:0], from, to) })
			next = to
		}
		encoding.Wait()
		for _, part := range parts {
			if _, err := c.w.Write(part); err != nil {
				return err
			}
		}
	}
	return nil
}

// Close ends the table, which has its header even with no rows. It leaves the underlying writer open.
func (c *ContractsCSV) Close() error { return c.writeHeader() }

func (c *ContractsCSV) writeHeader() (err error) {
	if c.header != nil {
		_, err = c.w.Write(c.header)
		c.header = nil
	}
	return err
}

func (c *ContractsCSV) appendRows(dst []byte, from, to int) []byte {
	separator, point, lineEnd := c.style.marks()
	for row := from; row < to; row++ {
		text := c.batch.text(row)
		for _, usersText := range text[:3] {
			dst = append(c.style.appendText(dst, usersText), separator)
		}
		dst = append(append(append(dst, text[3]...), separator), text[4]...)
		for _, column := range &c.batch.micros {
			if len(column) == 0 || column[row] == 0 {
				dst = append(dst, separator, '0')
			} else {
				dst = appendMicros(append(dst, separator), column[row], point)
			}
		}
		dst = append(dst, lineEnd...)
	}
	return dst
}

// threeDigits holds "000" to "999", the first digit in the lowest byte.
var threeDigits = func() (table [1000]uint32) {
	for n := range uint32(len(table)) {
		table[n] = ('0' + n/100) | ('0'+n/10%10)<<8 | ('0'+n%10)<<16
	}
	return table
}()

// appendMicros writes millionths as a decimal with six places. It takes most of the time of a large export,
// so it works three digits at a step.
func appendMicros(dst []byte, micros int64, point byte) []byte {
	size := uint64(micros)
	if micros < 0 {
		dst, size = append(dst, '-'), -size
	}
	dst = appendWhole(dst, size/1e6)
	fraction := size % 1e6
	dst = binary.LittleEndian.AppendUint64(dst, uint64(point)|uint64(threeDigits[fraction/1000])<<8|uint64(threeDigits[fraction%1000])<<32)
	return dst[:len(dst)-1]
}

func appendWhole(dst []byte, n uint64) []byte {
	leadingZeros := 0
	switch {
	case n >= 1000:
		dst, n = appendWhole(dst, n/1000), n%1000
	case n < 10:
		leadingZeros = 2
	case n < 100:
		leadingZeros = 1
	}
	dst = binary.LittleEndian.AppendUint32(dst, threeDigits[n]>>(8*leadingZeros))
	return dst[:len(dst)-1-leadingZeros]
}
