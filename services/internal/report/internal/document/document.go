package document

import (
	"html/template"
	"slices"
)

// Document is a whole report.
type Document struct {
	Title    Text
	Subtitle Text
	// Headlines are the few figures set large under the title.
	Headlines []Headline
	// Gaps lists what the report should hold and does not.
	Gaps     []Gap
	Sections []*Section
}

// Headline is a labelled figure.
type Headline struct {
	Label Text
	Value Cell
}

// Gap is something missing, with the way to supply it.
type Gap struct {
	SectionID string
	What      Text
	Remedy    Text
}

// Section is a numbered part of the report.
type Section struct {
	ID     string
	Title  Text
	Blocks []Block
}

// Block is one piece of a section. Exactly one field is set.
type Block struct {
	Heading   Text
	Paragraph Text
	List      []Text
	Warnings  []Text
	// Statement holds paragraphs in the actuary's own words.
	Statement []Text
	// Missing marks the place of a Gap.
	Missing Text
	Table   *Table
	Figure  *Figure
	// Blanks are captions of lines to be filled in by hand.
	Blanks []Text
}

// Figure is a chart with its caption.
type Figure struct {
	Caption Text
	// Draw returns SVG that is safe to put in a page.
	Draw func(Language) (template.HTML, error)
}

// Table is a table on the page and a sheet in the workbook.
type Table struct {
	// Sheet is a short name: both languages together fit a sheet's 31 characters.
	// A table without one stays out of the workbook.
	Sheet   Text
	Title   Text
	Columns []Text
	Rows    []Row
	Note    Text
	// Layout says how the page shows the table.
	Layout Layout
}

// Layout is a table's class in the style sheet.
type Layout string

// The values of Layout.
const (
	Grid Layout = ""
	// Dense is for many columns of money.
	Dense Layout = "dense"
	// Facts is a list of labels and values, shown without its header.
	Facts Layout = "facts"
	// Matrix has a label and then values of any kind, all set flush right.
	Matrix Layout = "matrix"
	// Entries is Matrix with columns as wide as they need to be.
	Entries Layout = "entries"
	// Pairs has two labels, and then values of any kind set flush right.
	Pairs Layout = "pairs"
	// Blocks repeats three columns across the page.
	Blocks Layout = "blocks"
	// Long is for a column of terms or years, set closely.
	Long Layout = "long"
	// WorkbookOnly is too long for paper.
	WorkbookOnly Layout = "workbook"
)

// Row is one row of a table.
type Row struct {
	Cells []Cell
	Role  Role
}

// Role is a row's class in the style sheet.
type Role string

// The values of Role.
const (
	Entry Role = ""
	// Group heads or sums the entries that follow it.
	Group Role = "group"
	Total Role = "total"
)

// Add appends an entry.
func (t *Table) Add(cells ...Cell) { t.AddAs(Entry, cells...) }

// AddAs appends a row, filled out with empty cells to the table's width.
func (t *Table) AddAs(role Role, cells ...Cell) {
	t.Rows = append(t.Rows, Row{Role: role, Cells: append(cells, make([]Cell, len(t.Columns)-len(cells))...)})
}

// IsNumeric reports whether a column holds numbers, so that its header is set flush right.
func (t *Table) IsNumeric(column int) bool {
	return slices.ContainsFunc(t.Rows, func(row Row) bool { return row.Cells[column].IsNumber() })
}

// IsShort reports whether the table should be kept on one printed page.
func (t *Table) IsShort() bool { return len(t.Rows) <= 20 || t.Layout == Blocks || t.Layout == Long }

// Section appends a section.
func (d *Document) Section(id string, title Text) *Section {
	section := &Section{ID: id, Title: title}
	d.Sections = append(d.Sections, section)
	return section
}

// Add appends a block.
func (s *Section) Add(block Block) { s.Blocks = append(s.Blocks, block) }

// Heading appends a subheading.
func (s *Section) Heading(text Text) { s.Add(Block{Heading: text}) }

// Paragraph appends a paragraph.
func (s *Section) Paragraph(text Text) { s.Add(Block{Paragraph: text}) }

// Figure appends a chart.
func (s *Section) Figure(caption Text, draw func(Language) (template.HTML, error)) {
	s.Add(Block{Figure: &Figure{Caption: caption, Draw: draw}})
}

// Table appends a table, to be filled by the caller. One that stays empty is not written.
func (s *Section) Table(sheet, title Text, columns ...Text) *Table {
	table := &Table{Sheet: sheet, Title: title, Columns: columns}
	s.Add(Block{Table: table})
	return table
}
