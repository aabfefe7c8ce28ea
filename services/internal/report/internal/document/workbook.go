package document

import (
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

const (
	longestSheetName = 31
	narrowestColumn  = 13
	widestColumn     = 70
)

// WriteXLSX writes a sheet for each table, with its header in a frozen first row, and last a sheet that lists them.
// Text is only ever stored as text, so none of it can become a formula.
func (d *Document) WriteXLSX(w io.Writer, l Language) error {
	book := workbook{file: excelize.NewFile(), language: l, styles: map[look]int{}, names: map[string]bool{}}
	defer book.file.Close()
	contents := &Table{Sheet: T("Листы", "Sheets"), Columns: []Text{T("Лист", "Sheet"), T("Содержание", "Contents"), T("Примечание", "Note")}}
	for _, section := range d.Sections {
		for _, block := range section.Blocks {
			if block.Table == nil || block.Table.Sheet.IsZero() || len(block.Table.Rows) == 0 {
				continue
			}
			name, err := book.addSheet(block.Table)
			if err != nil {
				return err
			}
			contents.Add(Plain(name), Words(block.Table.Title), Words(block.Table.Note))
		}
	}
	if _, err := book.addSheet(contents); err != nil {
		return err
	}
	return book.file.Write(w)
}

type workbook struct {
	file     *excelize.File
	language Language
	styles   map[look]int
	names    map[string]bool
}

// look is what sets one cell style apart from another.
type look struct {
	format string
	role   Role
	right  bool
}

const header Role = "header"

const textFormat = "@"

func (b *workbook) addSheet(table *Table) (string, error) {
	name := b.freeName(strings.ReplaceAll(table.Sheet.In(b.language), "\n", " | "))
	var err error
	if len(b.names) == 1 {
		err = b.file.SetSheetName(b.file.GetSheetName(0), name)
	} else {
		_, err = b.file.NewSheet(name)
	}
	if err != nil {
		return "", err
	}
	sheet, err := b.file.NewStreamWriter(name)
	if err != nil {
		return "", err
	}
	titles := Row{Role: header}
	for column, title := range table.Columns {
		titles.Cells = append(titles.Cells, Words(title))
		if err := sheet.SetColWidth(column+1, column+1, b.width(table, column)); err != nil {
			return "", err
		}
	}
	if err := sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return "", err
	}
	for i, row := range append([]Row{titles}, table.Rows...) {
		cells := make([]any, len(row.Cells))
		for column, cell := range row.Cells {
			right := cell.IsNumber() || i == 0 && table.IsNumeric(column)
			style, err := b.style(look{format: b.format(cell), role: row.Role, right: right})
			if err != nil {
				return "", err
			}
			cells[column] = b.cell(cell, style)
		}
		if err := sheet.SetRow("A"+strconv.Itoa(i+1), cells); err != nil {
			return "", err
		}
	}
	return name, sheet.Flush()
}

func (b *workbook) freeName(wanted string) string {
	name := wanted
	for n := 2; b.names[name]; n++ {
		suffix, letters := " "+strconv.Itoa(n), []rune(wanted)
		name = string(letters[:min(len(letters), longestSheetName-len(suffix))]) + suffix
	}
	b.names[name] = true
	return name
}

// width fits a column to its longest line, or to the longest word of its header.
func (b *workbook) width(table *Table, column int) float64 {
	longest := narrowestColumn
	for word := range strings.FieldsSeq(table.Columns[column].In(b.language)) {
		longest = max(longest, utf8.RuneCountInString(word))
	}
	for _, row := range table.Rows {
		for line := range strings.Lines(row.Cells[column].In(b.language)) {
			longest = max(longest, utf8.RuneCountInString(line))
		}
	}
	return float64(min(longest, widestColumn) + 3)
}

func (b *workbook) cell(c Cell, style int) excelize.Cell {
	cell := excelize.Cell{StyleID: style}
	switch {
	case c.IsNumber():
		cell.Value = c.number.InexactFloat64()
	case c.kind == kindDate:
		cell.Value = c.date
	case !c.text.IsZero():
		cell.Value = c.In(b.language)
	}
	return cell
}

func (b *workbook) format(c Cell) string {
	switch {
	case c.kind == kindDate && b.language == English:
		return "yyyy-mm-dd"
	case c.kind == kindDate:
		return "dd.mm.yyyy"
	case !c.IsNumber():
		return textFormat
	}
	format := "#,##0"
	if c.ungrouped {
		format = "0"
	}
	if c.places > 0 {
		format += "." + strings.Repeat("0", int(c.places))
	}
	if c.kind == kindPercent {
		format += "%"
	}
	if c.signed {
		format = "+" + format + ";-" + format + ";" + format
	}
	return format
}

func (b *workbook) style(l look) (int, error) {
	if id, ok := b.styles[l]; ok {
		return id, nil
	}
	style := excelize.Style{
		CustomNumFmt: &l.format,
		Font:         &excelize.Font{Family: "Calibri", Size: 11, Bold: l.role != Entry},
		Alignment:    &excelize.Alignment{Horizontal: "left", Vertical: "top", WrapText: l.format == textFormat},
	}
	if l.right {
		style.Alignment.Horizontal = "right"
	}
	switch l.role {
	case header:
		style.Font.Color = "FFFFFF"
		style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"1F4E79"}}
	case Group:
		style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"F2F5F8"}}
	case Total:
		style.Border = []excelize.Border{{Type: "top", Color: "1C2530", Style: 1}}
	}
	id, err := b.file.NewStyle(&style)
	b.styles[l] = id
	return id, err
}
