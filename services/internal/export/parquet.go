package export

import (
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
)

// ContractsParquet writes the columns of ContractsCSV as Parquet, with money as DECIMAL(18, 6) and identifiers exactly
// as they came. It is for one goroutine.
type ContractsParquet struct {
	writer   *parquet.GenericWriter[struct{}]
	batch    contracts
	values   []parquet.Value
	buffered int
}

// rowsInGroup bounds memory, since a row group is held until it is whole.
const rowsInGroup = 1 << 18

// NewContractsParquet starts a file.
func NewContractsParquet(w io.Writer) *ContractsParquet {
	// A schema made from a struct keeps its columns in order.
	var fields []reflect.StructField
	add := func(name, options string, kind reflect.Type) {
		fields = append(fields, reflect.StructField{Name: strings.ToUpper(name), Type: kind, Tag: reflect.StructTag(`parquet:"` + name + options + `"`)})
	}
	for _, name := range textColumns {
		add(name, ",plain", reflect.TypeFor[string]())
	}
	for _, name := range moneyColumns() {
		add(name, ",decimal(6:18)", reflect.TypeFor[int64]())
	}
	schema := parquet.NewSchema("contracts", parquet.SchemaOf(reflect.New(reflect.StructOf(fields)).Interface()))
	return &ContractsParquet{writer: parquet.NewGenericWriter[struct{}](w, schema, parquet.Compression(&parquet.Snappy))}
}

// Write appends a batch.
func (p *ContractsParquet) Write(batch *aggregationv1.ContractValues) error {
	if err := p.batch.load(batch); err != nil {
		return err
	}
	rows := len(p.batch.ids)
	if rows == 0 {
		return nil
	}
	p.values = slices.Grow(p.values[:0], rows)[:rows]
	for column, writer := range p.writer.ColumnWriters() {
		for row := range p.values {
			p.values[row] = p.value(row, column).Level(0, 0, column)
		}
		if _, err := writer.WriteRowValues(p.values); err != nil {
			return err
		}
	}
	if p.buffered += rows; p.buffered < rowsInGroup {
		return nil
	}
	p.buffered = 0
	return p.writer.Flush()
}

func (p *ContractsParquet) value(row, column int) parquet.Value {
	if column < len(textColumns) {
		return parquet.ByteArrayValue([]byte(p.batch.text(row)[column]))
	}
	if micros := p.batch.micros[column-len(textColumns)]; len(micros) > 0 {
		return parquet.Int64Value(micros[row])
	}
	return parquet.Int64Value(0)
}

// Close writes the file's footer. It leaves the underlying writer open.
func (p *ContractsParquet) Close() error { return p.writer.Close() }
