package lifetable

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/services/internal/table"
)

// These bound the work on a file that is some other, large table.
const (
	tallestHeader = 6
	mostRows      = 5000
)

// collect gathers a sheet's values, or returns nil if it holds no life table. A header may come again, as on each page of a report.
func collect(grid *table.Grid) *collector {
	var c collector
	var blocks []block
	var above []*table.Row
	for i, row := range grid.Rows {
		if i == mostRows && blocks != nil {
			c.fail(fault.New(fault.KindLimit, "FILE_TOO_LARGE", "has more than %d rows", mostRows).At(row.Place(none)).Fix("keep one life table in the file"))
		}
		if i == mostRows {
			break
		}
		if !hasNumber(row) || slices.ContainsFunc(row.Texts(), isAge) {
			above = append(above[max(0, len(above)-tallestHeader):], row)
			continue
		}
		headed := c.layout(above, row.Len())
		above = nil
		if headed != nil {
			blocks = headed
		}
		if headed != nil && numbersColumns(row) {
			continue
		}
		for _, b := range blocks {
			c.take(row, b)
		}
	}
	if blocks == nil {
		return nil
	}
	return &c
}

func hasNumber(row *table.Row) bool {
	for i := range row.Len() {
		if _, err := row.Percent(i); err == nil {
			return true
		}
	}
	return false
}

// numbersColumns reports whether a row is the 1, 2, 3, … that Russian forms put under their headings.
func numbersColumns(row *table.Row) bool {
	for i, text := range row.Texts() {
		if text != strconv.Itoa(i+1) {
			return false
		}
	}
	return row.Len() >= 3
}

func (c *collector) take(row *table.Row, b block) {
	if row.Empty(b.age) && !slices.ContainsFunc(b.columns, func(c column) bool { return !row.Empty(c.index) }) {
		return
	}
	age, err := ageAt(row, b.age)
	if err != nil {
		c.fail(err)
		return
	}
	for _, column := range b.columns {
		// One sex's table may end before the other's. A cell missed before the end shows as a gap in the ages.
		if row.Empty(column.index) {
			continue
		}
		p := point{age: age, measure: column.measure, place: row.Place(column.index)}
		p.place.Column = column.heading
		if p.value, err = row.Fraction(column.index); err == nil && b.sex != none {
			column.sex, err = row.Sex(b.sex)
		}
		if err != nil {
			c.fail(err)
			continue
		}
		if divisor := divisorOf(column.heading); divisor != 1 && p.measure == probabilities && !strings.HasSuffix(row.Text(column.index), "%") {
			p.value /= divisor
		} else if divisor != 1 && p.measure == unlabelled {
			c.fail(fault.Invalid("INVALID_LIFE_TABLE", "the heading does not say what is counted").At(p.place).Fix("add lx or qx to it"))
		}
		c.series[column.sex] = append(c.series[column.sex], p)
	}
}

var openAge = regexp.MustCompile(`(?i)^(\d{2,3}) ?(\+|(лет )?и (старше|более)|(and|or) (over|older))$`)

func ageAt(row *table.Row, i int) (int, error) {
	age, err := row.Int(i)
	if parts := openAge.FindStringSubmatch(row.Text(i)); parts != nil {
		age, err = strconv.Atoi(parts[1])
	}
	if err != nil || age < 0 || age > mortality.OldestAge {
		place := row.Place(i)
		place.Column = "age"
		return 0, errNotAge.At(place)
	}
	return age, nil
}

var errNotAge = fault.Invalid("INVALID_AGE", "is not an age").Fix("give single ages in whole years, from 0 to %d", mortality.OldestAge)
