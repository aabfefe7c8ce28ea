package table

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/npfval/npfval/pkg/fault"
)

var testColumns = []Column{
	{Name: "id", Aliases: []string{"номер"}, Required: true, Text: true},
	{Name: "due_date", Aliases: []string{"дата"}, Required: true},
	{Name: "amount", Aliases: []string{"сумма"}, Summed: true},
	{Name: "rate"},
}

// describe reads a table of testColumns, and lists its rows, faults (in capitals) and warnings.
func describe(source Source, options Options) string {
	var lines []string
	list := func(err error) {
		for _, e := range fault.All(err) {
			lines = append(lines, fmt.Sprintf("%s@%d", e.Reason, e.Place.Row))
		}
	}
	t, err := Open(source, options, testColumns)
	if err != nil {
		list(err)
		return strings.Join(lines, " | ")
	}
	defer t.Close()
	for row, err := range t.Rows() {
		if list(err); err == nil {
			line := fmt.Sprintf("%d: %s %s", row.Number, row.Text(0), outcome(row.Date(1)))
			if !row.Empty(2) {
				line += " " + outcome(row.Float(2))
			}
			if !row.Empty(3) {
				line += " " + outcome(row.Fraction(3))
			}
			lines = append(lines, line)
		}
	}
	for _, warning := range t.Warnings() {
		lines = append(lines, strings.ToLower(string(warning.Reason)))
	}
	return strings.Join(lines, " | ")
}

func describeText(text string, options Options) string {
	return describe(FromBytes("t", []byte(text)), options)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func encoded(to encoding.Encoding, text string) string { return must(to.NewEncoder().String(text)) }

func gzipped(text string) string {
	var packed bytes.Buffer
	w := must(gzip.NewWriterLevel(&packed, gzip.BestSpeed))
	must(io.WriteString(w, text))
	must(0, w.Close())
	return packed.String()
}

// zipped takes names and contents by turns.
func zipped(members ...string) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for i := 0; i < len(members); i += 2 {
		must(io.WriteString(must(w.Create(members[i])), members[i+1]))
	}
	must(0, w.Close())
	return packed.String()
}

const (
	clean    = "id,due_date,amount\n007,2024-03-04,1250.5\nЖ-2,2024-12-31,10\n"
	russian  = "Номер;Дата;Сумма, руб.\r\n007;04.03.2024;1\u00A0250,50\r\nЖ-2;31.12.2024;10,00\r\n"
	twoRows  = "2: 007 2024-03-04 1250.5 | 3: Ж-2 2024-12-31 10"
	header3  = "id,due_date,amount\n"
	firstRow = "2: a 2024-03-04 1"
)

func TestEveryFormReadsAsTheCleanFile(t *testing.T) {
	for name, text := range map[string]string{
		"clean":            clean,
		"Russian":          russian,
		"byte-order mark":  "\uFEFF" + clean,
		"Windows-1251":     encoded(charmap.Windows1251, russian),
		"UTF-16":           encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(russian, ";", "\t")),
		"unmarked UTF-16":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), russian),
		"UTF-32":           encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), russian),
		"carriage returns": strings.ReplaceAll(clean, "\n", "\r"),
		"vertical bars":    strings.ReplaceAll(clean, ",", "|"),
		"sep line":         "sep=;\r\n" + russian,
		"spaces":           strings.ReplaceAll(clean, ",", " , "),
		"Ctrl-Z":           clean + "\x1A",
		"blank tail":       clean + "\n,,\n  \n",
		"totals":           russian + "Итого:;;1 260,50\r\n",
		"row count":        clean + "\n2 rows selected.\n",
		"joined files":     clean + "\uFEFF" + header3,
		"other order":      "Amount,note,DUE DATE,Id\n1250.5,\"x\ny\",2024-03-04,007\n10,ООО \"Я\",2024-12-31,Ж-2\n",
		"quoted":           "\"id\",\"due_date\",\"amount\"\n\"=\"\"007\"\"\", \"2024-03-04\",\"1,250.50\"\n\"Ж-2\",\"2024-12-31\",\"10\"",
		"open header":      strings.Replace(clean, "amount", "amount,", 1),
		"gzip":             gzipped(russian),
		"gzip in parts":    gzipped(clean[:30]) + gzipped(clean[30:]),
		"zip from a Mac":   zipped("d/", "", "d/t.csv", clean, "__MACOSX/d/._t.csv", "x", "d/.DS_Store", "x"),
	} {
		got := describe(Source{"t", iotest.OneByteReader(strings.NewReader(text))}, Options{})
		if got = strings.TrimSuffix(got, " | no_final_line_end"); got != twoRows {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestWhatIsNotARow(t *testing.T) {
	const a, b = "a,2024-03-04,1\n", "b,2024-03-04,2\n"
	for name, test := range map[string][2]string{
		"titles":           {"Fund, at the date; 2024\n\nid\n" + header3 + "--,--------,---\n\n" + a, "7: a 2024-03-04 1"},
		"two headers":      {"Номер,Дата,Сумма\n" + header3 + a, "3: a 2024-03-04 1"},
		"numbered":         {header3 + "1,2,3\n" + a, "3: a 2024-03-04 1"},
		"a fuller header":  {"id,due_date,x\n" + a + header3, firstRow[:15] + " | 3: id INVALID_DATE"},
		"data above":       {"z,2024-03-04,1,2\n" + header3 + a, "3: a 2024-03-04 1 | rows_above_header"},
		"subtotals":        {header3 + a + "Total A,,1\n" + b + "Total B,,2\nGrand total,,3\n", firstRow + " | 4: b 2024-03-04 2"},
		"total like a day": {header3 + "a,2024-03-04,20240304.50\nTotal,,20240304.50\n", "2: a 2024-03-04 2.02403045e+07"},
		"wrong total":      {header3 + a + "Итого,,1.02\n", firstRow + " | TOTAL_MISMATCH@3"},
		"wrong count":      {header3 + a + "(2 rows)\n", firstRow + " | ROW_COUNT_MISMATCH@3"},
		"named Total":      {header3 + "Total 1,2024-03-04,1\n", "2: Total 1 2024-03-04 1"},
		"signature":        {header3 + a + "Главный бухгалтер ____\n", firstRow + " | remark_skipped"},
		"other delimiter":  {header3 + a + "b c d;2024-03-04;2\n", firstRow + " | WRONG_CELL_COUNT@3"},
		"lost cell":        {header3 + a + "b,2\n", firstRow + " | WRONG_CELL_COUNT@3"},
		"decimal comma":    {"id,due_date,amount,rate\na,2024-03-04,1,\nb,2024-03-04,2,5,\n", firstRow + " | WRONG_CELL_COUNT@3"},
		"trimmed rows":     {"id,due_date,amount,rate\n" + a + b, firstRow + " | 3: b 2024-03-04 2 | short_rows"},
		"trailing comma":   {header3 + "a,2024-03-04,1,\n", firstRow + " | extra_delimiter"},
		"cut in a row":     {header3 + a + "b,2024-0", firstRow + " | FILE_CUT_SHORT@3"},
		"cut in a cell":    {header3 + "a,2024-03-04,1", firstRow + " | no_final_line_end"},
		"zeros at end":     {header3 + strings.Repeat("\n", 600) + "\x00\x00", "NOT_TEXT@602"},
		"open quote":       {header3 + a + `"` + b + b, firstRow + " | BROKEN_QUOTES@3"},
		"two open quotes":  {header3 + a + `"` + b + b + `"` + b, firstRow + " | BROKEN_QUOTES@3"},
		"stray quotes":     {header3 + a + `"` + b + b + "c\",2024-03-04,2\n", firstRow + " | BROKEN_QUOTES@3"},
		"two encodings":    {header3 + "ЖЖ,2024-03-04,1\n\xC6,2024-03-04,2\n", "2: ЖЖ 2024-03-04 1 | MIXED_ENCODING@3"},
		"no values":        {"id,due_date,amount,rate\na,2024-03-04,NULL,-\n", "2: a 2024-03-04"},
		"percent heading":  {"id;due_date;Rate, %\na;2024-03-04;4,5\n", "2: a 2024-03-04 0.045"},
	} {
		if got := describeText(test[0], Options{}); got != test[1] {
			t.Errorf("%s: got %s, want %s", name, got, test[1])
		}
	}
}

func TestHeaders(t *testing.T) {
	for text, want := range map[string]string{
		"":                         "EMPTY_FILE@0",
		"a,b\n1,2\n":               "NO_HEADER@0",
		"id,amount\n":              "MISSING_COLUMN@1",
		"id,due_date,amuont,rat\n": "MISSPELT_COLUMN@1 | MISSPELT_COLUMN@1",
		"id;due_date;Сумма, тыс. руб.":  "MISSPELT_COLUMN@1",
		"id,due_date,amount,Сумма\n":    "REPEATED_COLUMN@1",
		"id,due_date,amount,amount2\n":  "",
		"id,due_date,doc_date,branch\n": "",
	} {
		if got := describeText(text, Options{}); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestMapping(t *testing.T) {
	const text = "N;id;WHEN;amount;rat\n7;x;never;1,5;z\n8;y;04.03.2024;-;z\n"
	mapping := Mapping{
		Headings:  map[string]string{"id": "n", "due_date": "When"},
		Codes:     map[string]map[string]string{"due_date": {"never": "2099-12-31"}, "amount": {"-": "1.125", "1,5": ""}},
		Constants: map[string]string{"rate": "0.04"},
		Ignore:    []string{"rat"},
	}
	if got, want := describeText(text, Options{Mapping: mapping}), "2: 7 2099-12-31 0.04 | 3: 8 2024-03-04 1.125 0.04"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	mapping.Headings["amount"] = "total"
	if got := describeText("n,when\n", Options{Mapping: mapping}); got != "MISSING_COLUMN@1" {
		t.Errorf("with a heading that the file lacks: got %s", got)
	}
}

func TestEncodings(t *testing.T) {
	dos := encoded(charmap.CodePage866, russian)
	if got := describeText(dos, Options{}); got != "NO_HEADER@0" {
		t.Errorf("unnamed: got %s", got)
	}
	if got := describeText(dos, Options{Encoding: "cp866"}); got != twoRows {
		t.Errorf("named: got %s", got)
	}
	late := header3 + strings.Repeat("a,2024-03-04,1\n", 30_000) + encoded(charmap.Windows1251, "Ж,2024-03-04,1\n")
	if got := describeText(late, Options{}); !strings.HasSuffix(got, "| 30002: Ж 2024-03-04 1") {
		t.Errorf("after a start in ASCII: got %s", got[len(got)-50:])
	}
	if text, err := ReadText(FromBytes("t", []byte(gzipped(encoded(simplifiedchinese.GBK, "日期,1年")))), Options{}); string(text) != "日期,1年" {
		t.Errorf("GBK: got %q, %v", text, err)
	}
}

func TestALateRowSettlesEarlyOnes(t *testing.T) {
	text := header3 + strings.Repeat(strings.Repeat("a", 200)+",03/04/1960,1\n", 8000)
	if got := describeText(text+"b,04/13/1960,1\n", Options{}); !strings.Contains(got[:300], " 1960-03-04 ") {
		t.Errorf("got %s", got[:300])
	}
	if got := describeText(text, Options{}); !strings.Contains(got[:300], "AMBIGUOUS_DATE") {
		t.Errorf("without that row: got %s", got[:300])
	}
}

// endless repeats a text for ever, and counts what is taken.
type endless struct {
	text  string
	taken int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.taken%len(e.text):])
	e.taken += n
	return n, nil
}

func TestLimitsRefuseBeforeReadingOn(t *testing.T) {
	for name, test := range map[string]struct {
		start, repeated, want string
		most                  int
	}{
		"one long row":  {header3, strings.Repeat("x", 4096), "ROW_TOO_LONG@2", 2 * largestRow},
		"an open quote": {header3 + `"`, strings.Repeat("a,b\n", 1024), "ROW_TOO_LONG@2", 2 * largestRow},
		"many columns":  {"", strings.Repeat(",x", mostColumns) + "\n", "TOO_MANY_COLUMNS@1", 8 * largestRow},
		"a gzip bomb":   {gzipped(header3), gzipped(strings.Repeat(strings.Repeat(" ", 50_000)+"\n", 100)), "UNPACKS_TOO_LARGE@0", largestRow},
	} {
		rest := &endless{text: test.repeated}
		got := describe(Source{"t", io.MultiReader(strings.NewReader(test.start), rest)}, Options{})
		if got != test.want || rest.taken > test.most {
			t.Errorf("%s: got %s after %d bytes", name, got, rest.taken)
		}
	}
}

func TestUnreadableFiles(t *testing.T) {
	packed, archive := gzipped(clean), zipped("t.csv", clean)
	var members []string
	for i := range mostMembers + 100 {
		members = append(members, fmt.Sprint(i, "/"), "")
	}
	for name, test := range map[string][2]string{
		"gzip cut short": {packed[:len(packed)-4], twoRows + " | FILE_CUT_SHORT@0"},
		"gzip damaged":   {packed[:len(packed)-5] + "x" + packed[len(packed)-4:], twoRows + " | DAMAGED_FILE@0"},
		"zip cut short":  {archive[:len(archive)-30], "FILE_CUT_SHORT@0"},
		"two files":      {zipped("a.csv", clean, "b.csv", clean), "NOT_ONE_FILE@0"},
		"many files":     {zipped(members...), "TOO_MANY_FILES@0"},
		"nested":         {gzipped(gzipped(gzipped(packed))), "TOO_DEEPLY_PACKED@0"},
		"xls":            {"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", "UNSUPPORTED_FORMAT@0"},
		"DBF":            {"\x03\x18\x0C\x1F\x01\x00\x00\x00A\x00\x0B\x00", "UNSUPPORTED_FORMAT@0"},
		"web page":       {"<!DOCTYPE html><p>id,due_date", "UNSUPPORTED_FORMAT@0"},
	} {
		if got := describeText(test[0], Options{}); got != test[1] {
			t.Errorf("%s: got %s, want %s", name, got, test[1])
		}
	}
}

func TestAFailedReadIsNoFaultOfTheFile(t *testing.T) {
	for _, start := range []string{clean, gzipped(clean)[:20], zipped("t.csv", clean)[:40]} {
		_, err := ReadGrids(Source{"t", io.MultiReader(strings.NewReader(start), iotest.ErrReader(io.ErrUnexpectedEOF))}, Options{})
		if !errors.Is(err, io.ErrUnexpectedEOF) || FileFault(err) != nil {
			t.Errorf("after %q: got %v", start, err)
		}
	}
}
