package table

import (
	"testing"

	"github.com/npfval/npfval/pkg/calendar"
)

func TestDates(t *testing.T) {
	const day = "2024-03-04"
	for cell, want := range map[string]string{
		"2024-03-04": day, "04.03.2024": day, "4.3.2024": day, "2024/03/04": day, "2024.3.4": day, "20240304": day, "04.03.24": day,
		"04.03.2024 0:00:00": day, "2024-03-04T00:00:00Z": day, "2024-03-04 00:00:00.000000+03:00": day, "04-MAR-24 12.00.00.000000 AM": day,
		"04-МАР-2024": day, "4 марта 2024 г.": day, "March 4, 2024": day, "4 Mar 2024": day,
		"31/12/2024": "2024-12-31", "12/31/24": "2024-12-31", "03/03/1960": "1960-03-03", "31-12-2024": "2024-12-31", "01.01.90": "1990-01-01",

		"03/04/1960": "AMBIGUOUS_DATE", "24-03-04": "AMBIGUOUS_DATE", "2024-03-04 21:00:00": "DATE_WITH_TIME", "4.3.2024 12:00:00 PM": "DATE_WITH_TIME",
		"2023-02-29": "INVALID_DATE", "12.31.2024": "INVALID_DATE", "13/13/2024": "INVALID_DATE", "45355": "INVALID_DATE", "2024-03": "INVALID_DATE",
		"2024-03-0": "INVALID_DATE", "04.03.202": "INVALID_DATE", "2024-03-04x": "INVALID_DATE", "2024-0:-04": "INVALID_DATE", "": "MISSING_VALUE",
	} {
		if got := outcome(firstCell(t, Options{}, cell).Date(0)); got != want {
			t.Errorf("%q: got %s, want %s", cell, got, want)
		}
	}
}

func TestTheFileSettlesAnOpenDate(t *testing.T) {
	for _, test := range []struct {
		cells []string
		order DateOrder
		want  string
	}{
		{[]string{"03/04/1960", "13/04/1960"}, 0, "1960-04-03"},
		{[]string{"03/04/1960", "04/13/1960"}, 0, "1960-03-04"},
		{[]string{"03/04/1960", "13/04/1960", "04/13/1960"}, 0, "AMBIGUOUS_DATE"},
		{[]string{"03/04/1960", "13.04.1960"}, 0, "AMBIGUOUS_DATE"},
		{[]string{"03/04/1960"}, MonthFirst, "1960-03-04"},
		{[]string{"03.04.1960"}, MonthFirst, "1960-04-03"},
		{[]string{"13/04/1960"}, MonthFirst, "MIXED_DATE_ORDERS"},
	} {
		if got := outcome(firstCell(t, Options{DateOrder: test.order}, test.cells...).Date(0)); got != test.want {
			t.Errorf("%q in order %d: got %s, want %s", test.cells, test.order, got, test.want)
		}
	}
}

func TestTwoDigitYearsWithTwoReadings(t *testing.T) {
	placed := firstCell(t, Options{BirthYearsFrom: 1925}, "01.02.25;01.02.24;31.12.99")
	for _, test := range [][2]string{
		{outcome(firstCell(t, Options{}, "01.02.25").BirthDate(0)), "AMBIGUOUS_YEAR"},
		{outcome(placed.BirthDate(0)), "1925-02-01"},
		{outcome(placed.BirthDate(1)), "2024-02-01"},
		{outcome(placed.Date(0)), "2025-02-01"},
		{outcome(placed.EndDate(2)), "AMBIGUOUS_YEAR"},
	} {
		if test[0] != test[1] {
			t.Errorf("got %s, want %s", test[0], test[1])
		}
	}
}

func TestPlainDateReadsEveryDay(t *testing.T) {
	for want := calendar.YearEnd(1880); want < calendar.YearEnd(2120); want++ {
		for _, format := range []string{"2006-01-02", "02.01.2006"} {
			if got, ok := plainDate([]byte(want.Time().Format(format))); got != want || !ok {
				t.Fatalf("%s as %s: got %s", want, format, got)
			}
		}
	}
}
