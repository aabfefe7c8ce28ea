package marketfile

import (
	"slices"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/services/internal/table"
)

// sheet is a table whose header has been found.
type sheet struct {
	format Format
	// headings are the header's cells, and folded their comparable forms. title is the text above them.
	headings, folded []string
	title            string
	header           *table.Row
	date             int
	rows             []*table.Row
	unended          bool
}

// column returns the position of the first of the headings that the sheet has, or −1.
func (s *sheet) column(headings ...string) int {
	for _, heading := range headings {
		if i := slices.Index(s.folded, table.Fold(heading)); i >= 0 {
			return i
		}
	}
	return -1
}

// readTable reads any curve that comes as rows and columns.
func (r *reader) readTable(content []byte) error {
	var options table.Options
	for {
		s, err := r.findSheet(content, options)
		if err != nil {
			return err
		}
		err = r.readSheet(s)
		// What is open in any table is settled in a curve: no rate reaches a thousand, and the Treasury puts the month first.
		switch faults := fault.All(err); {
		case len(faults) == 0:
			return err
		case faults[0].Reason == "AMBIGUOUS_NUMBER" && options.DecimalMark == 0 && strings.Contains(faults[0].Place.Value, ","):
			options.DecimalMark = ','
		case faults[0].Reason == "AMBIGUOUS_DATE" && options.DateOrder == 0 && s.format == TreasuryCSV:
			options.DateOrder = table.MonthFirst
		default:
			return err
		}
		clear(r.entries)
	}
}

func (r *reader) findSheet(content []byte, options table.Options) (*sheet, error) {
	grids, err := table.ReadGrids(table.FromBytes(r.name, content), options)
	if err != nil {
		return nil, err
	}
	var found []*sheet
	var names []string
	for _, grid := range grids {
		if s := findHeader(grid); s != nil {
			found, names = append(found, s), append(names, grid.Sheet)
		}
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return nil, fault.Invalid("SEVERAL_SHEETS", "has a curve on each of the sheets %s", strings.Join(names, ", ")).Fix("save each as a file of its own")
	case !r.claim.Date.IsZero() && len(grids) == 1:
		s := newSheet(grids[0], 0)
		s.format = ChinaBondDay
		return s, nil
	}
	first := grids[0].Rows[0]
	place := fault.Place{Row: first.Number, Value: strings.Join(first.Texts(), ",")}
	if strings.Contains(place.Value, "期限") {
		return nil, fault.Invalid("MISSING_DATE", "looks like ChinaBond's one-day download, which has no date inside").At(place).
			Fix("say which day it is: --curve CNY@YYYY-MM-DD=FILE, or curve import --file-date YYYY-MM-DD")
	}
	return nil, notACurve("has no date column, so it is no curve, or an error saved in place of one").At(place).
		Fix("give a publisher's own file, or a table with a date column and one column for each tenor in years")
}

func newSheet(grid *table.Grid, header int) *sheet {
	s := &sheet{header: grid.Rows[header], rows: grid.Rows[header+1:], unended: grid.Unended}
	s.setHeadings(s.header.Texts())
	for _, row := range grid.Rows[:header] {
		s.title += strings.Join(row.Texts(), " ") + " "
	}
	return s
}

func (s *sheet) setHeadings(headings []string) {
	s.headings, s.folded = headings, nil
	for _, heading := range headings {
		s.folded = append(s.folded, table.Fold(heading))
	}
}

var dateHeadings = []string{"date", "tradedate", "дата", "дата торгов", "日期", "new_date"}

const mostTitleRows = 30

// findHeader returns the table below the first row that has a date heading, or nil. A row with no more than that
// heading and one other cell, such as "Date: | 31.12.2024", is taken only if there is no better one.
func findHeader(grid *table.Grid) *sheet {
	var fallback *sheet
	for i := range min(len(grid.Rows), mostTitleRows) {
		s := newSheet(grid, i)
		if s.date = s.column(dateHeadings...); s.date < 0 {
			continue
		}
		s.joinSecondHeaderRow()
		if s.format = formatOf(s); s.format != Plain || slices.ContainsFunc(s.headings, isTenor) {
			return s
		}
		if fallback == nil {
			fallback = s
		}
	}
	return fallback
}

// joinSecondHeaderRow takes the tenors from the row below a heading that spans them, as in the Bank of Russia's table.
func (s *sheet) joinSecondHeaderRow() {
	if len(s.rows) == 0 || slices.ContainsFunc(s.headings, isTenor) {
		return
	}
	below := s.rows[0].Texts()
	first := slices.IndexFunc(below, isTenor)
	if first < 0 || first > s.date+1 || slices.ContainsFunc(below[first:], func(cell string) bool { return !isTenor(cell) }) {
		return
	}
	if first > s.date && below[s.date] != "" && below[s.date] != s.headings[s.date] {
		return
	}
	s.title += strings.Join(s.headings, " ")
	s.setHeadings(slices.Concat(s.headings[:s.date+1], below[first:]))
	s.header, s.rows = s.rows[0], s.rows[1:]
}

func formatOf(s *sheet) Format {
	var styles []tenorStyle
	for _, heading := range s.headings {
		if _, style := parseTenor(heading); style != noTenor {
			styles = append(styles, style)
		}
	}
	switch styles = slices.Compact(styles); {
	case s.column("B1") >= 0 && s.column("T1") >= 0:
		return MOEXArchive
	case s.column(chinaBondTenorHeading) >= 0:
		return ChinaBondYear
	case s.column(curveNameHeadings...) >= 0, slices.Contains(styles, chineseTenor):
		return ChinaBondHistory
	case slices.Equal(styles, []tenorStyle{treasuryTenor}):
		return TreasuryCSV
	case len(styles) == 0:
		return Plain
	case strings.Contains(table.Fold(s.title), table.Fold("срок до погашения")), slices.Equal(styles, []tenorStyle{prefixedTenor}) && s.column("y0.75") >= 0:
		return CBRYields
	}
	return Plain
}

func (r *reader) readSheet(s *sheet) error {
	if s.format == Plain {
		if err := refuseOtherData(s); err != nil {
			return err
		}
	}
	if err := r.recognise(s.format); err != nil {
		return err
	}
	// Yearly files pasted together repeat their header.
	s.rows = slices.DeleteFunc(s.rows, func(row *table.Row) bool {
		return row.Text(0) == s.header.Text(0) && slices.Equal(row.Texts(), s.header.Texts())
	})
	if err := checkShape(s); err != nil {
		return err
	}
	switch s.format {
	case MOEXArchive:
		return r.readMOEXArchive(s)
	case ChinaBondYear, ChinaBondDay:
		return r.readChinaBondTerms(s)
	}
	return r.readTenorColumns(s)
}

// refuseOtherData names the files that are most often taken for a curve.
func refuseOtherData(s *sheet) error {
	place := fault.Place{Row: s.header.Number}
	switch all := strings.Join(s.folded, " "); {
	case strings.Contains(all, "bankdiscount"), strings.Contains(all, "couponequivalent"):
		return fault.Invalid("BILL_RATES", "holds the Treasury's bill rates, which download under the same name as its yield curve").At(place).
			Fix("download \"Daily Treasury Par Yield Curve Rates\"")
	case s.column("secid", "isin") >= 0:
		return notACurve("holds single bonds' prices, and no curve").At(place).Fix("from MOEX take dynamic.csv, the archive of the curve's parameters")
	case s.column("currency", "валюта") >= 0 && s.column("rate", "курс") >= 0:
		return notACurve("holds exchange rates, and no curve").At(place).Fix("give it with --fx")
	}
	return nil
}

// checkShape refuses rows whose cells cannot be matched to the headings.
func checkShape(s *sheet) error {
	for i, row := range s.rows {
		place := fault.Place{Row: row.Number}
		switch short := row.Width() > 0 && row.Width() < len(s.headings); {
		case row.Len() > len(s.headings):
			return shifted("has %d cells under %d headings", row.Len(), len(s.headings)).At(place)
		case short && s.unended && i == len(s.rows)-1 && !isRemark(row):
			return fault.Invalid("DAMAGED_FILE", "ends in the middle of a row").At(place).Fix("download it again")
		case short && row.Len() > 1:
			return shifted("has only %d cells under %d headings", row.Width(), len(s.headings)).At(place)
		}
	}
	return nil
}

func shifted(format string, args ...any) *fault.Error {
	return fault.Invalid("SHIFTED_COLUMNS", format, args...).
		Fix("give each download by itself, since columns differ from year to year, and leave an empty cell for a missing value")
}

// cellFault names a cell's column by its heading.
func (s *sheet) cellFault(err error, column int) error {
	faults := fault.All(err)
	if len(faults) != 1 || column >= len(s.headings) || s.headings[column] == "" {
		return err
	}
	named := *faults[0]
	named.Place.Column = "column " + s.headings[column]
	return &named
}
