package table

import (
	"fmt"
	"io"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/google/uuid"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
	"github.com/shopspring/decimal"
)

// parquetReader streams the rows of a Parquet file, under a header of its columns' names.
type parquetReader struct {
	source  *io.SectionReader
	file    *parquet.File
	writers []valueWriter
	// group counts the row groups begun, and left the rows that the last of them still owes.
	group   int
	left    int64
	rows    parquet.Rows
	buffer  []parquet.Row
	pending []parquet.Row
}

type valueWriter func(*typedText, parquet.Value)

// asDamage turns a panic of the Parquet library, which trusts some of a file's offsets, into an error.
func asDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("its Parquet structure is unsound (%v)", cause)
	}
}

func (c *content) openParquet() (s *stream, err error) {
	defer asDamage(&err)
	if err := checkFooter(c.parquet); err != nil {
		return nil, err
	}
	file, err := parquet.OpenFile(c.parquet, c.parquet.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, err
	}
	return c.typedStream("Parquet", (&parquetReader{source: c.parquet, file: file, buffer: make([]parquet.Row, 256)}).produce), nil
}

func (r *parquetReader) produce(to *typedText) (err error) {
	defer asDamage(&err)
	if r.writers == nil {
		return r.writeHeader(to)
	}
	for len(r.pending) == 0 {
		if err := r.readRows(); err != nil {
			return err
		}
	}
	for _, value := range r.pending[0] {
		if !value.IsNull() {
			if err := to.moveTo(value.Column()); err != nil {
				return err
			}
			r.writers[value.Column()](to, value)
		}
	}
	r.pending = r.pending[1:]
	to.endRow()
	return nil
}

func (r *parquetReader) writeHeader(to *typedText) error {
	r.writers = []valueWriter{}
	for i, column := range r.file.Root().Columns() {
		if err := to.moveTo(i); err != nil {
			return err
		}
		to.writeText([]byte(column.Name()))
		r.writers = append(r.writers, writerOf(column.Type()))
	}
	to.endRow()
	return nil
}

func (r *parquetReader) readRows() error {
	if r.left == 0 {
		if r.rows != nil {
			r.rows.Close()
		}
		if r.group == len(r.file.RowGroups()) {
			return io.EOF
		}
		if err := checkPages(r.source, &r.file.Metadata().RowGroups[r.group]); err != nil {
			return err
		}
		group := r.file.RowGroups()[r.group]
		r.group, r.left, r.rows = r.group+1, max(group.NumRows(), 0), group.Rows()
		return nil
	}
	n, err := r.rows.ReadRows(r.buffer[:min(int64(len(r.buffer)), r.left)])
	r.pending, r.left = r.buffer[:n], r.left-int64(n)
	if n == 0 && (err == nil || isEnd(err)) {
		return io.ErrUnexpectedEOF
	} else if !isEnd(err) {
		return err
	}
	return nil
}

func writerOf(columnType parquet.Type) valueWriter {
	logical := columnType.LogicalType()
	if logical == nil {
		return writePhysical
	}
	switch t := logical.Value.(type) {
	case *format.DateType:
		return func(to *typedText, v parquet.Value) { to.writeTime(time.Unix(int64(v.Int32())*24*60*60, 0)) }
	case *format.TimestampType:
		inSecond := int64(time.Second / t.Unit.Value.Duration())
		return func(to *typedText, v parquet.Value) { to.writeTime(time.Unix(v.Int64()/inSecond, 0)) }
	case *format.DecimalType:
		return func(to *typedText, v parquet.Value) { writeDecimal(to, v, t.Scale) }
	case *format.UUIDType:
		return func(to *typedText, v parquet.Value) { to.writeText([]byte(uuid.UUID(v.ByteArray()).String())) }
	case *format.Float16Type:
		return func(to *typedText, _ parquet.Value) { to.writeText([]byte("#FLOAT16")) }
	case *format.IntType:
		if !t.IsSigned {
			return func(to *typedText, v parquet.Value) {
				to.writeNumber(strconv.FormatUint(v.Uint64()&(math.MaxUint64>>(64-t.BitWidth)), 10))
			}
		}
	}
	return writePhysical
}

func writePhysical(to *typedText, v parquet.Value) {
	switch v.Kind() {
	case parquet.Boolean:
		to.text = strconv.AppendBool(to.text, v.Boolean())
	case parquet.Int32:
		to.writeNumber(strconv.Itoa(int(v.Int32())))
	case parquet.Int64:
		to.writeNumber(strconv.FormatInt(v.Int64(), 10))
	case parquet.Int96:
		// The timestamps of Impala and older Spark: nanoseconds of the day, and a Julian day.
		const julianDayOf1970 = 2440588
		parts := v.Int96()
		to.writeTime(time.Unix((int64(parts[2])-julianDayOf1970)*24*60*60, int64(parts[1])<<32|int64(parts[0])))
	case parquet.Float:
		// Data frames write NaN for a missing number.
		if value := float64(v.Float()); !math.IsNaN(value) {
			to.writeFloat(value, 32)
		}
	case parquet.Double:
		if !math.IsNaN(v.Double()) {
			to.writeFloat(v.Double(), 64)
		}
	default:
		to.writeText(v.ByteArray())
	}
}

func writeDecimal(to *typedText, v parquet.Value, scale int32) {
	unscaled := new(big.Int)
	switch v.Kind() {
	case parquet.Int32:
		unscaled.SetInt64(int64(v.Int32()))
	case parquet.Int64:
		unscaled.SetInt64(v.Int64())
	default:
		// Big-endian two's complement.
		digits := v.ByteArray()
		if len(digits) > longestNumber {
			scale = math.MaxInt32
		} else if unscaled.SetBytes(digits); len(digits) > 0 && digits[0] >= 0x80 {
			unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(digits))))
		}
	}
	if scale < -longestNumber || scale > longestNumber {
		to.writeText([]byte("#DECIMAL"))
		return
	}
	to.writeNumber(decimal.NewFromBigInt(unscaled, -scale).String())
}
