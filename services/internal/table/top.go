package table

import (
	"slices"
	"strconv"

	"github.com/npfval/npfval/pkg/fault"
)

// topRow is one of a table's first rows that are not blank.
type topRow struct {
	number  int64
	texts   []string
	problem *fault.Error
	// score counts the declared columns that it names.
	score int
}

// convincingScore is how many named columns make a row the header, whatever comes further down.
const convincingScore = 3

// readTop returns the top rows, up to the one after a convincing header, and the position of the first that names the most columns.
// It stops there because a fuller header further down, as in joined files, would turn the rows above it into titles.
func (t *Table) readTop(finder *headerFinder) (rows []topRow, best int) {
	enough := convincingScore
	if required := finder.required(); required > 0 {
		enough = min(enough, max(required, 2))
	}
	for i := 0; t.readAhead(i); i++ {
		for split := t.peek(i); split.next(); {
			row := topRow{number: split.row, texts: split.texts(), problem: split.problem}
			if row.problem == nil && !slices.ContainsFunc(row.texts, func(text string) bool { return text != "" }) {
				continue
			}
			row.score = finder.score(row.texts)
			if rows = append(rows, row); row.score > rows[best].score {
				best = len(rows) - 1
			}
			if len(rows) == mostTitleRows || rows[best].score >= enough && best < len(rows)-1 {
				return rows, best
			}
		}
	}
	return rows, best
}

// findHeader matches the header. It returns the number of columns that it names, or -1 if reading failed.
func (t *Table) findHeader(finder *headerFinder) (score int, err error) {
	rows, best := t.readTop(finder)
	switch {
	case len(rows) > 0 && rows[best].problem != nil:
		return -1, rows[best].problem.At(fault.Place{Row: rows[best].number})
	case (len(rows) == 0 || rows[best].score == 0) && t.aheadErr != nil && !isEnd(t.aheadErr):
		return -1, t.aheadErr
	case len(rows) == 0:
		return 0, errEmpty
	case rows[best].score == 0:
		return 0, placed(finder.noHeader(rows[0].texts), t.layout.name)
	}
	t.header, err = finder.match(t.layout.name, rows[best].number, rows[best].texts)
	if next := best + 1; next < len(rows) && rows[next].problem == nil && rows[next].headsColumns(rows[best].score) {
		t.header.lastRow = rows[next].number
	}
	if i := slices.IndexFunc(rows[:best], topRow.looksLikeData); i >= 0 {
		t.warn(rows[i].number, fault.Invalid("ROWS_ABOVE_HEADER", "looks like data, but is above the header in row %d and is not read", t.header.row).
			Fix("if it is data, move the header to the top"))
	}
	return rows[best].score, err
}

// headsColumns recognises a header's second row: the headings in another language, or the columns' numbers, as official forms have them.
func (r topRow) headsColumns(headerScore int) bool {
	count := 0
	for _, text := range r.texts {
		if text == "" {
			continue
		}
		if count++; text != strconv.Itoa(count) {
			return r.score >= max(2, headerScore/2) && !slices.ContainsFunc(r.texts, startsWithDigit)
		}
	}
	return count >= convincingScore
}

func startsWithDigit(text string) bool { return text != "" && isDigit(text[0]) }

func (r topRow) looksLikeData() bool {
	values, hasDate := 0, false
	for _, text := range r.texts {
		if text != "" {
			values, hasDate = values+1, hasDate || looksLikeDate([]byte(text))
		}
	}
	return values > convincingScore && hasDate
}

// required counts the columns that a header must name.
func (f *headerFinder) required() (count int) {
	for _, column := range f.columns {
		if _, isConstant := f.mapping.Constants[column.Name]; column.Required && !isConstant {
			count++
		}
	}
	return count
}
