package table

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"github.com/npfval/npfval/pkg/fault"
)

const (
	absent = -1
	// mostHeaderFaults and mostResembled bound the work that a header of thousands of cells can cause.
	mostHeaderFaults = 100
	mostResembled    = 2000
)

// headerFinder matches headings to declared columns.
type headerFinder struct {
	columns []Column
	mapping Mapping
	// known and mapped lead from a folded heading to a column: by its own names, and by the mapping.
	known   map[string]int
	mapped  map[string][]int
	ignored map[string]bool
}

func newHeaderFinder(columns []Column, mapping Mapping) *headerFinder {
	f := &headerFinder{columns: columns, mapping: mapping, known: map[string]int{}, mapped: map[string][]int{}, ignored: map[string]bool{}}
	for i, column := range columns {
		for _, name := range append([]string{column.Name}, column.Aliases...) {
			f.known[Fold(name)] = i
		}
		if heading, ok := mapping.Headings[column.Name]; ok {
			f.mapped[foldHeading(heading)] = append(f.mapped[foldHeading(heading)], i)
		}
	}
	for _, heading := range mapping.Ignore {
		f.ignored[foldHeading(heading)] = true
	}
	return f
}

// foldHeading is Fold, but keeps a heading such as "#" apart from no heading.
func foldHeading(heading string) string {
	if folded := Fold(heading); folded != "" {
		return folded
	}
	return strings.TrimSpace(heading)
}

// byOwnName returns the column that a folded heading names, perhaps followed by a unit that changes nothing or by "%".
func (f *headerFinder) byOwnName(folded string) (column int, ok bool) {
	for _, unit := range []string{"", "%", "руб", "рублей", "rub", "₽"} {
		if name, found := strings.CutSuffix(folded, unit); found {
			if column, ok = f.known[name]; ok {
				return column, !f.ignored[folded] && f.mapped[folded] == nil
			}
		}
	}
	return 0, false
}

// score counts the columns that a row's cells name.
func (f *headerFinder) score(headings []string) int {
	named := map[int]bool{}
	for _, heading := range headings {
		folded := foldHeading(heading)
		if column, ok := f.byOwnName(folded); ok {
			named[column] = true
		}
		for _, column := range f.mapped[folded] {
			named[column] = true
		}
	}
	return len(named)
}

// header is a row of headings, matched to the declared columns.
type header struct {
	// lastRow is after row if the next row heads the columns too.
	row, lastRow int64
	headings     []string
	// positions holds each column's place among the headings, or absent.
	positions []int
	unused    []string
}

// match ties the headings to the columns, and returns everything that is wrong with them.
func (f *headerFinder) match(name string, row int64, headings []string) (header, error) {
	h := header{row: row, lastRow: row, headings: headings, positions: slices.Repeat([]int{absent}, len(f.columns))}
	var faults []error
	report := func(problem *fault.Error) { faults = append(faults, problem.At(fault.Place{File: name, Row: row})) }
	used := make([]bool, len(headings))
	take := func(column, position int) {
		if first := h.positions[column]; first != absent && len(faults) < mostHeaderFaults {
			report(fault.Invalid("REPEATED_COLUMN", "columns %s (%q) and %s (%q) both hold it",
				columnLetters(first), headings[first], columnLetters(position), headings[position]).
				Field(f.columns[column].Name, "").Fix("remove or rename one of them, or choose one in a mapping file"))
		}
		h.positions[column], used[position] = position, true
	}
	for position, heading := range headings {
		for _, column := range f.mapped[foldHeading(heading)] {
			take(column, position)
		}
	}
	byMapping := slices.Clone(h.positions)
	for position, heading := range headings {
		if column, ok := f.byOwnName(foldHeading(heading)); ok && byMapping[column] == absent {
			take(column, position)
		}
	}

	misspelt := map[int]bool{}
	for position, heading := range headings {
		if used[position] || heading == "" {
			continue
		}
		h.unused = append(h.unused, heading)
		if len(faults) >= mostHeaderFaults || len(h.unused) > mostResembled {
			continue
		}
		if column, ok := f.resembled(heading, h.positions); ok {
			misspelt[column] = true
			report(fault.Invalid("MISSPELT_COLUMN", "is not a known column, but looks like %s", f.columns[column].Name).
				Field("column "+columnLetters(position), heading).Fix("correct the heading, or list it under columns or ignore in a mapping file"))
		}
	}
	for i, column := range f.columns {
		heading, isMapped := f.mapping.Headings[column.Name]
		_, isConstant := f.mapping.Constants[column.Name]
		switch {
		case h.positions[i] != absent || isConstant || misspelt[i]:
		case isMapped:
			report(fault.Invalid("MISSING_COLUMN", "the mapping ties it to the heading %q, which the header lacks", heading).
				Field(column.Name, "").Fix("correct the mapping"))
		case column.Required:
			report(fault.Invalid("MISSING_COLUMN", "the header lacks this column").Field(column.Name, "").
				Fix("add it, or tie it to a heading or a constant in a mapping file"))
		}
	}
	return h, errors.Join(faults...)
}

// resembled returns the absent column whose name is nearest to an unknown heading, if one is near enough to be meant:
// a letter or two away, or the same but for a note after a comma or in brackets, such as a unit.
func (f *headerFinder) resembled(heading string, positions []int) (column int, ok bool) {
	folded := foldHeading(heading)
	if f.ignored[folded] || len(folded) > 200 {
		return 0, false
	}
	stem := folded
	if end := strings.IndexAny(heading, ",(["); end > 0 {
		stem = Fold(heading[:end])
	}
	if present, isKnown := f.known[stem]; isKnown {
		return present, positions[present] == absent
	}
	nearest := 3
	for i, declared := range f.columns {
		if positions[i] != absent {
			continue
		}
		for _, name := range append([]string{declared.Name}, declared.Aliases...) {
			// Two letters are at most four bytes.
			if name = Fold(name); max(len(name)-len(stem), len(stem)-len(name)) > 4 {
				continue
			}
			distance := typingDistance(stem, name)
			if length := utf8.RuneCountInString(name); distance < nearest && (distance == 1 && length >= 3 || length >= 8) {
				column, nearest, ok = i, distance, true
			}
		}
	}
	return column, ok
}

// typingDistance counts slips of the hand. Two swapped neighbours are one slip.
func typingDistance(typed, name string) int {
	distance := levenshtein.ComputeDistance(typed, name)
	if letters := []rune(typed); distance == 2 {
		for i := 1; i < len(letters); i++ {
			swapped := slices.Clone(letters)
			if swapped[i-1], swapped[i] = letters[i], letters[i-1]; string(swapped) == name {
				return 1
			}
		}
	}
	return distance
}

func (f *headerFinder) noHeader(firstRow []string) *fault.Error {
	var names []string
	for _, column := range f.columns {
		if column.Required {
			names = append(names, column.Name)
		}
	}
	if len(names) == 0 {
		names = []string{f.columns[0].Name}
	}
	return fault.Invalid("NO_HEADER", "none of the first %d rows is a header with the columns %s; the first row holds %s",
		mostTitleRows, strings.Join(names, ", "), quoted(firstRow[:min(len(firstRow), 6)])).
		Fix("add a header, tie the file's own headings to these in a mapping file, or name the encoding with --encoding if the text is garbled")
}
