package table

import (
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func splitAll(text []byte, delimiter byte) (records [][]string, rows int64) {
	var s splitter
	for s.reset(slices.Clone(text), delimiter, 1); s.next(); {
		var record []string
		for _, cell := range s.cells {
			record = append(record, string(s.text[cell.start:cell.end]))
		}
		records = append(records, record)
	}
	return records, s.row
}

func withoutBlank(records [][]string) [][]string {
	return slices.DeleteFunc(records, func(record []string) bool { return len(record) == 1 && record[0] == "" })
}

// checkSplit holds the splitter to encoding/csv wherever that accepts the text, and to the cutter everywhere.
func checkSplit(t rapid.TB, text []byte, cut int) {
	got, rows := splitAll(text, ',')
	end, records := wholeRecords(text[:cut], ',', false)
	before, rowsBefore := splitAll(text[:end], ',')
	after, _ := splitAll(text[end:], ',')
	if int64(records) != rowsBefore || !slices.EqualFunc(append(before, after...), got, slices.Equal) {
		t.Fatalf("%q cut at %d, after %d of %d rows: got %q and %q, want %q", text, end, records, rows, before, after, got)
	}

	// encoding/csv does not end a line at a lone CR, and drops a CR before LF even inside quotes.
	if bytes.Count(text, []byte("\r")) != bytes.Count(text, []byte("\r\n")) || len(text) > mostColumns {
		return
	}
	reader := csv.NewReader(bytes.NewReader(text))
	reader.FieldsPerRecord = -1
	want, err := reader.ReadAll()
	same := func(a, b string) bool { return strings.ReplaceAll(a, "\r\n", "\n") == b }
	if err == nil && !slices.EqualFunc(withoutBlank(got), withoutBlank(want), func(a, b []string) bool { return slices.EqualFunc(a, b, same) }) {
		t.Fatalf("%q: got %q, want %q", text, got, want)
	}
}

func TestSplitAgreesWithEncodingCSV(t *testing.T) {
	pieces := rapid.SampledFrom([]string{",", ",", "\n", "\r\n", "\r", `"`, `""`, `,"a,b",`, ",\"\n\",", `,"a",`, " ", "a", "-", "Ь", strings.Repeat("x", 29)})
	rapid.Check(t, func(t *rapid.T) {
		for range 20 {
			text := []byte(strings.Join(rapid.SliceOfN(pieces, 0, 24).Draw(t, "pieces"), ""))
			checkSplit(t, text, rapid.IntRange(0, len(text)).Draw(t, "cut"))
		}
	})
}

func FuzzSplit(f *testing.F) {
	f.Add([]byte(clean), uint(30))
	f.Add([]byte("a,\"b\"\"\r\n,\",\"c\"\r\n \"d\"e,f\"\r"), uint(12))
	f.Fuzz(func(t *testing.T, text []byte, cut uint) { checkSplit(t, text, int(cut%uint(len(text)+1))) })
}

// FuzzOpen asks that no file panics the reader, fails without a fault, or reads differently when it arrives in other pieces.
func FuzzOpen(f *testing.F) {
	for _, seed := range []string{
		clean, russian + "Итого;;1\n", gzipped(clean), zipped("t", clean), string(typedParquet()),
		rawWorkbook(`<row r="2"><c r="B2" s="1"><v>45355</v></c></row>`), "id,due_date,rate\na,4 мая 24 0:00,(1.234,5%)\n",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if _, err := ReadGrids(FromBytes("t", content), Options{}); err != nil && FileFault(err) == nil {
			t.Fatalf("not a fault: %v", err)
		}
		half := len(content) / 2
		inPieces := Source{"t", io.MultiReader(bytes.NewReader(content[:half]), bytes.NewReader(content[half:]))}
		if whole, pieces := describe(FromBytes("t", content), Options{}), describe(inPieces, Options{}); whole != pieces {
			t.Fatalf("got %s, and in pieces %s", whole, pieces)
		}
	})
}

// BenchmarkSplit shows why the package has a splitter of its own.
func BenchmarkSplit(b *testing.B) {
	const row = "C000003,ops,accumulation,female,1994-09-06,2012-09-19,,,,34482.72,,,,,,,34794.85,2022-09-26,,,,,,,\n"
	text := slices.Grow([]byte(strings.Repeat(row, blockSize/len(row))), slack)
	var s splitter
	var cells int
	var own, standard stopwatch
	for b.Loop() {
		own.time(func() {
			for s.reset(text, ',', 1); s.next(); {
				cells += len(s.cells)
			}
		})
		standard.time(func() {
			reader := csv.NewReader(bytes.NewReader(text))
			reader.ReuseRecord = true
			for record, err := reader.Read(); err == nil; record, err = reader.Read() {
				cells -= len(record)
			}
		})
	}
	if cells != 0 {
		b.Fatal("the two count different cells")
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(standard)/float64(own), "encoding-csv/own")
}
