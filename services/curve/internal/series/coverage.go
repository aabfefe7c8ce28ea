package series

import (
	"time"

	"github.com/npfval/npfval/pkg/calendar"
)

// Gap is a run of days without a value, both ends included.
type Gap struct {
	First, Last calendar.Date
	Weekdays    int
}

// Coverage says which days of a range have values.
type Coverage struct {
	First, Last calendar.Date
	Days        int
	// Tenors are those of the last day.
	Tenors []float64
	Gaps   []Gap
}

// Coverage surveys the days from start to end, either of which may be no date. A gap has at least shortestGap weekdays.
func (s Series) Coverage(start, end calendar.Date, shortestGap int) Coverage {
	if !end.IsZero() {
		s = s.Until(end)
	}
	s = s.Since(start)
	var c Coverage
	next := start
	noteGap := func(last calendar.Date) {
		if next.IsZero() {
			return
		}
		if n := weekdays(next, last); n >= shortestGap {
			c.Gaps = append(c.Gaps, Gap{First: next, Last: last, Weekdays: n})
		}
	}
	for _, v := range s {
		if v.Date != c.Last {
			noteGap(v.Date - 1)
			c.Days, c.Last, c.Tenors, next = c.Days+1, v.Date, c.Tenors[:0], v.Date+1
		}
		c.Tenors = append(c.Tenors, v.Years)
	}
	if !end.IsZero() {
		noteGap(end)
	}
	if len(s) > 0 {
		c.First = s[0].Date
	}
	return c
}

func weekdays(first, last calendar.Date) int {
	weeks := max(0, int(last-first+1)/7)
	n := 5 * weeks
	for day := first.AddDays(7 * weeks); day <= last; day++ {
		if weekday := day.Time().Weekday(); weekday != time.Saturday && weekday != time.Sunday {
			n++
		}
	}
	return n
}
