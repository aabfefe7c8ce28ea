package projection

import (
	"testing"

	"github.com/npfval/npfval/pkg/calendar"
)

func TestTheClockCountsMonthsAsTheCalendarDoes(t *testing.T) {
	// These valuation dates include every end of a month, and a leap day.
	for date := calendar.MustParse("2023-01-25"); date < calendar.MustParse("2024-04-05"); date++ {
		if _, _, day := date.Civil(); day > 2 && day < 27 {
			continue
		}
		c := newClock(calendar.NewTimeline(date))
		for from := date - 101*daysInYear; from < date+40; from++ {
			if got, want := c.since(from), calendar.WholeMonths(from, date); got != want {
				t.Fatalf("from %s to %s: got %d months, want %d", from, date, got, want)
			}
		}
	}
}
