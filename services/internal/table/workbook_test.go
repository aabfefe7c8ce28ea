package table

import (
	"bytes"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

type sheetRows = [][]any

var workbookHeader = []any{"id", "due_date", "amount", "rate"}

func day(year int, month time.Month, day int) time.Time {
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

func setRows(book *excelize.File, sheet string, rows sheetRows) {
	must(book.NewSheet(sheet))
	for i, row := range rows {
		must(0, book.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row))
	}
}

func setFormat(book *excelize.File, cell, format string) {
	must(0, book.SetCellStyle("Sheet1", cell, cell, must(book.NewStyle(&excelize.Style{CustomNumFmt: &format}))))
}

func saved(book *excelize.File) string { return must(book.WriteToBuffer()).String() }

func TestWorkbookCells(t *testing.T) {
	for _, is1904 := range []bool{false, true} {
		book := excelize.NewFile()
		must(0, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &is1904}))
		setRows(book, "Sheet1", sheetRows{
			{"Реестр"}, {}, workbookHeader,
			{7, day(1960, 4, 3), 1.125, 0.035},
			{"0\t8", "04.03.2024", "1 250,50", "3,5 %"},
			{1e16, day(2024, 3, 4).Add(21 * time.Hour), true},
			{"f", day(2024, 3, 4)},
		})
		setFormat(book, "A4", "000")
		setFormat(book, "B4", `[$-419]d\ mmmm\ yyyy\ "г."`)
		setFormat(book, "C4", `#,##0.0\ "days %"`)
		setFormat(book, "D4", "0.0%")
		setFormat(book, "B7", "General")
		must(0, book.SetCellFormula("Sheet1", "C7", "1+1"))
		want := "4: 007 1960-04-03 1.125 0.035 | 5: 0\t8 2024-03-04 1250.5 0.035 | 6: 1E+16 DATE_WITH_TIME INVALID_NUMBER | 7: f 2024-03-04 INVALID_NUMBER"
		if got := describeText(saved(book), Options{}); got != want {
			t.Errorf("1904 dates %t:\ngot  %s\nwant %s", is1904, got, want)
		}
	}
}

func TestChoosingASheet(t *testing.T) {
	book := excelize.NewFile()
	setRows(book, "Sheet1", sheetRows{{"Notes"}})
	setRows(book, "ОПС", sheetRows{workbookHeader, {"a", "2024-03-04"}})
	setRows(book, "Old", sheetRows{workbookHeader, {"old", "2024-03-04"}})
	must(0, book.SetSheetVisible("Old", false))
	if got := describeText(zipped("r.xlsx", saved(book)), Options{}); got != "2: a 2024-03-04 | sheets_not_read" {
		t.Errorf("one sheet with the header: got %s", got)
	}
	setRows(book, "НПО", sheetRows{workbookHeader, {"b", "2024-03-04"}})
	for sheet, want := range map[string]string{
		"": "SEVERAL_SHEETS@0", "нпо": "2: b 2024-03-04", "3": "2: b 2024-03-04", "Old": "2: old 2024-03-04", "ДС": "NO_SUCH_SHEET@0",
	} {
		if got := describeText(saved(book), Options{Sheet: sheet}); got != want {
			t.Errorf("sheet %q: got %s, want %s", sheet, got, want)
		}
	}
}

// rawWorkbook returns the least that a program may write: a header of inline strings, then the given rows.
func rawWorkbook(rows string) string {
	return zipped(
		"xl/workbook.xml", `<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/S.xml"/></Relationships>`,
		"xl/SharedStrings.xml", `<sst><si><r><t>a_x0041_</t></r><rPh><t>hint</t></rPh><r><t>&amp;</t></r></si></sst>`,
		"xl/S.xml", `<x:worksheet><x:dimension ref="A1"/><x:sheetData><x:row><x:c t="inlineStr"><x:is><x:t>id</x:t></x:is></x:c>`+
			`<x:c t="str"><x:v>due_date</x:v></x:c></x:row>`+rows)
}

func TestUnusualWorkbooks(t *testing.T) {
	const end = "</x:sheetData></x:worksheet>"
	for name, test := range map[string][2]string{
		"rich text":     {`<row r="9"><c t="s"><v>0</v></c><c t="d"><v>2024-03-04T00:00:00</v></c></row>` + end, "9: aA& 2024-03-04"},
		"merged cells":  {`</x:sheetData><mergeCell ref="A1:A2"/><mergeCell ref="C2:C3"/></x:worksheet>`, "merged_cells"},
		"year as date":  {`<row><c><v>1</v></c><c><v>1960</v></c></row>` + end, "2: 1 INVALID_DATE"},
		"cut short":     {`<row><c><v>1</v></c>`, "FILE_CUT_SHORT@0"},
		"lost text":     {`<row><c t="s"><v>5</v></c></row>` + end, "DAMAGED_FILE@0"},
		"rows reversed": {`<row r="1"/>` + end, "DAMAGED_FILE@0"},
		"far column":    {`<row><c r="ZZZZ2"><v>1</v></c></row>` + end, "TOO_MANY_COLUMNS@0"},
		"huge cell":     {`<row><c><v>` + strings.Repeat("1", 2*largestRow), "ROW_TOO_LONG@0"},
	} {
		if got := describeText(rawWorkbook(test[0]), Options{}); got != test[1] {
			t.Errorf("%s: got %s, want %s", name, got, test[1])
		}
	}
}

func TestASpooledFileHasNoName(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot unlink an open file")
	}
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	var c content
	defer c.close()
	text := bytes.Repeat([]byte("12345"), 1<<20)
	spooled := must(c.spool(bytes.NewReader(text)))
	last := make([]byte, 5)
	must(spooled.ReadAt(last, int64(len(text)-5)))
	if left := must(os.ReadDir(dir)); len(c.spools) != 1 || len(left) > 0 || string(last) != "12345" {
		t.Errorf("%d spools, %d named files, and the end reads %q", len(c.spools), len(left), last)
	}
}

type stopwatch time.Duration

func (s *stopwatch) time(work func()) {
	start := time.Now()
	work()
	*s += stopwatch(time.Since(start))
}

// BenchmarkWorkbook compares the memory held while a sheet is read: here, and by the excelize calls that tell a cell's type and format.
func BenchmarkWorkbook(b *testing.B) {
	const rows = 100_000
	book := excelize.NewFile()
	w := must(book.NewStreamWriter("Sheet1"))
	must(0, w.SetRow("A1", workbookHeader))
	for i := 2; i <= rows; i++ {
		must(0, w.SetRow(fmt.Sprint("A", i), []any{i, day(2024, 3, 4), 1.5 * float64(i), 0.04}))
	}
	must(0, w.Flush())
	content := []byte(saved(book))
	heap := func() float64 {
		var stats runtime.MemStats
		// Pools let go only at the second collection.
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	var own, library float64
	for b.Loop() {
		before := heap()
		t := must(Open(FromBytes("t", content), Options{}, testColumns))
		for row, err := range t.Rows() {
			if must(row, err).Number == rows {
				own = heap() - before
			}
		}
		t.Close()
		before = heap()
		opened := must(excelize.OpenReader(bytes.NewReader(content)))
		must(opened.GetCellType("Sheet1", "B2"))
		must(opened.GetCellStyle("Sheet1", "B2"))
		library = heap() - before
		must(0, opened.Close())
	}
	runtime.KeepAlive(content)
	b.ReportMetric(own/(1<<20), "MiB")
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(library/own, "excelize-memory/own")
}
