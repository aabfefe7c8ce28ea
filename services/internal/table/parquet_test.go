package table

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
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

func TestAParquetFooterMayNotStateAnySize(t *testing.T) {
	for name, footer := range map[string]string{
		"a list of two billion": "\x29\xFC\xFF\xFF\xFF\xFF\x07",
		"endless nesting":       "\x15\x02" + strings.Repeat("\xFC", 1<<20),
	} {
		content := binary.LittleEndian.AppendUint32([]byte("PAR1\x15"+footer), uint32(len(footer)))
		if got := describeText(string(content)+"PAR1", Options{}); got != "DAMAGED_FILE@0" {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestEveryCodecIsReadAndItsDamageIsAFault(t *testing.T) {
	type row struct {
		ID  string `parquet:"id,dict"`
		Due string `parquet:"due_date,optional"`
	}
	for i, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Zstd, &parquet.Lz4Raw, &parquet.Brotli} {
		for version := 1; version <= 2; version++ {
			sound := parquetOf([]row{{"a", "2024-03-04"}}, parquet.Compression(codec), parquet.DataPageVersion(version))
			if got := describe(FromBytes("t", sound), Options{}); got != "2: a 2024-03-04" {
				t.Errorf("%s, version %d: got %s", codec, version, got)
			}
			// Each file has its share of the positions damaged.
			for at := 5 + i%2*2 + version; at < len(sound); at += 4 {
				content := bytes.Clone(sound)
				content[at] ^= 0x55
				if _, err := ReadGrids(FromBytes("t", content), Options{}); err != nil && FileFault(err) == nil {
					t.Fatalf("%s, byte %d: %v", codec, at, err)
				}
			}
		}
	}
}
