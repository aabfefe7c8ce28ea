package table

import (
	"bytes"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
)

func parquetOf[Row any](rows []Row, options ...parquet.WriterOption) []byte {
	var file bytes.Buffer
	must(0, parquet.Write(&file, rows, options...))
	return file.Bytes()
}

func typedParquet() []byte {
	type row struct {
		ID     string   `parquet:"id,dict"`
		Due    int32    `parquet:"due_date,date"`
		Amount int64    `parquet:"amount,decimal(3:18)"`
		Rate   *float32 `parquet:"rate,optional"`
	}
	return parquetOf([]row{{"007", -3560, 1125, new(float32(0.035))}, {"a\n\"b\"", 19786, -50, nil}, {"c", 0, 0, nil}},
		parquet.MaxRowsPerRowGroup(2), parquet.Compression(&parquet.Snappy))
}

func TestParquetTypes(t *testing.T) {
	type frame struct {
		ID     uint32    `parquet:"id"`
		Due    time.Time `parquet:"due_date,timestamp(nanosecond)"`
		Amount [9]byte   `parquet:"amount,decimal(2:20)"`
		Rate   float64   `parquet:"rate"`
	}
	type nested struct {
		ID []string `parquet:"id"`
	}
	minusOne := [9]byte(bytes.Repeat([]byte{0xFF}, 9))
	typed := typedParquet()
	for name, test := range map[string]struct {
		content []byte
		want    string
	}{
		"typed":      {typed, "2: 007 1960-04-03 1.125 0.035 | 3: a\n\"b\" 2024-03-04 -0.05 | 4: c 1970-01-01 0"},
		"data frame": {parquetOf([]frame{{math.MaxUint32, day(1960, 4, 3), minusOne, math.NaN()}}), "2: 4294967295 1960-04-03 -0.01"},
		"nested":     {parquetOf([]nested{{}}), "UNSUPPORTED_FORMAT@0"},
		"cut short":  {typed[:len(typed)-9], "FILE_CUT_SHORT@0"},
	} {
		if got := describe(FromBytes("t", test.content), Options{}); got != test.want {
			t.Errorf("%s: got %s, want %s", name, got, test.want)
		}
	}
}

func TestAParquetPageMayNotStateAnySize(t *testing.T) {
	// The first page's header starts with its type and its unpacked size, as zigzag varints. This one states 1 GiB.
	content := typedParquet()
	copy(content[4:], "\x15\x04\x15\x80\x80\x80\x80\x08\x15\x02\x00")
	if got := describe(FromBytes("t", content), Options{}); got != "UNPACKS_TOO_LARGE@0" {
		t.Errorf("got %s", got)
	}
}

func TestDamagedParquetIsAFault(t *testing.T) {
	sound, refused := typedParquet(), 0
	for i := 5; i < len(sound); i++ {
		content := bytes.Clone(sound)
		content[i] ^= 0x55
		if _, err := ReadGrid(FromBytes("t", content), Options{}); err != nil {
			if refused++; FileFault(err) == nil || !strings.HasPrefix(err.Error(), "t") {
				t.Fatalf("byte %d: %v", i, err)
			}
		}
	}
	if refused == 0 {
		t.Error("no damage was noticed")
	}
}
