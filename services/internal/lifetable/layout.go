package lifetable

import (
	"slices"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/services/internal/table"
)

const none = -1

// A block is a column of ages and the columns of values that go with it. Blocks may stand side by side.
type block struct {
	age int
	// sex is the column that gives each row's sex, or none.
	sex     int
	columns []column
}

type column struct {
	index   int
	heading string
	sex     mortality.Sex
	measure measure
}

// layout reads the text rows above some numbers, and returns nil if none of them heads a column of ages.
func (c *collector) layout(above []*table.Row, width int) []block {
	top := len(above) - 1
	for top >= 0 && !slices.ContainsFunc(above[top].Texts(), isAge) {
		top--
	}
	if top < 0 {
		return nil
	}
	for _, row := range above[top:] {
		width = max(width, row.Len())
	}
	blocks := []block{{age: none, sex: none}}
	for i := range width {
		heading, last := headingAt(above[top:], i), &blocks[len(blocks)-1]
		switch own := above[top].Text(i); {
		case isAge(own) && last.age == none:
			last.age = i
		case isAge(own):
			blocks = append(blocks, block{age: i, sex: none})
		case isSex(own):
			last.sex = i
		case heading != "" && measureOf(heading) != otherMeasure:
			last.columns = append(last.columns, column{i, heading, sexAt(above[top:], i), measureOf(heading)})
		}
	}
	for i := range blocks {
		b := &blocks[i]
		if top > 0 && b.sex == none && !slices.ContainsFunc(b.columns, func(c column) bool { return c.sex != unstated }) {
			for j := range b.columns {
				b.columns[j].sex = sexOf(spanning(above[top-1], b.columns[j].index), above[top-1].Len() == 1)
			}
		}
		b.columns = c.choose(b.columns, above[top])
	}
	return blocks
}

func headingAt(header []*table.Row, i int) string {
	var parts []string
	for _, row := range header {
		parts = append(parts, row.Text(i))
	}
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}

// sexAt looks at a column's own heading, and then at those that span it from the left, as merged cells do.
func sexAt(header []*table.Row, i int) mortality.Sex {
	sex := sexOf(headingAt(header, i), false)
	for _, row := range header[:len(header)-1] {
		if sex == unstated {
			sex = sexOf(spanning(row, i), false)
		}
	}
	return sex
}

func spanning(row *table.Row, i int) string {
	for i > 0 && row.Empty(i) {
		i--
	}
	return row.Text(i)
}

// choose keeps the best column of each sex, and one without a sex only if no column has one.
func (c *collector) choose(columns []column, header *table.Row) []column {
	var chosen []column
	for _, sex := range []mortality.Sex{mortality.Male, mortality.Female, unstated} {
		rivals := slices.DeleteFunc(slices.Clone(columns), func(c column) bool { return c.sex != sex })
		if len(rivals) == 0 || sex == unstated && len(chosen) > 0 {
			continue
		}
		slices.SortStableFunc(rivals, func(a, b column) int { return int(b.measure) - int(a.measure) })
		if len(rivals) > 1 && rivals[0].measure == rivals[1].measure {
			c.fail(fault.Invalid("REPEATED_COLUMN", "cannot tell which of the columns %q and %q to read", rivals[0].heading, rivals[1].heading).
				At(header.Place(none)).Fix("keep one column for each sex, headed male and female"))
		}
		chosen = append(chosen, rivals[0])
	}
	return chosen
}
