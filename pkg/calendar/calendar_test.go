package calendar

import (
	"testing"
	"time"
)

func TestEveryDayAgreesWithTheTimePackage(t *testing.T) {
	day := time.Date(1, time.January, 1, 0, 0, 0, 0, time.UTC)
	for d := Date(1); day.Year() <= 2500; d, day = d+1, day.Add(24*time.Hour) {
		if FromTime(day) != d || !d.Time().Equal(day) {
			t.Fatalf("day %d is %s, want %s", d, d, day)
		}
	}
}

func TestImpossibleDatesAreRefused(t *testing.T) {
	for _, text := range []string{"2023-02-29", "1900-02-29", "2024-13-01", "2024-04-31", "0000-01-01", "31.12.2024", ""} {
		if d, err := Parse(text); err == nil {
			t.Errorf("Parse(%q) = %s, want an error", text, d)
		}
	}
	if _, ok := New(2023, time.February, 29); ok {
		t.Error("New accepted 29 February 2023")
	}
}

func TestAddMonths(t *testing.T) {
	for _, c := range []struct {
		from   string
		months int
		want   string
	}{
		{"2024-01-31", 1, "2024-02-29"},
		{"2023-02-28", 1, "2023-03-31"},
		{"2024-02-28", 1, "2024-03-28"},
		{"2024-01-30", 1, "2024-02-29"},
		{"2024-01-30", 2, "2024-03-30"},
		{"2024-06-30", -1, "2024-05-31"},
		{"2024-12-15", 13, "2026-01-15"},
	} {
		if got := MustParse(c.from).AddMonths(c.months).String(); got != c.want {
			t.Errorf("%s plus %d months = %s, want %s", c.from, c.months, got, c.want)
		}
	}
}

func TestWholeMonthsAndPeriodsMeetTheirDefinitions(t *testing.T) {
	first := MustParse("2023-12-20")
	for from := first; from < first+90; from++ {
		timeline := NewTimeline(from)
		for to := first - 70; to < first+500; to++ {
			if n := WholeMonths(from, to); from.AddMonths(n) > to || from.AddMonths(n+1) <= to {
				t.Fatalf("WholeMonths(%s, %s) = %d", from, to, n)
			}
			if k := timeline.Period(to); to > from && (to < timeline.PeriodStart(k) || to > timeline.PeriodEnd(k)) {
				t.Fatalf("from %s, %s is put in period %d", from, to, k)
			}
		}
	}
}

func TestTermRoundsHalfUp(t *testing.T) {
	timeline := NewTimeline(MustParse("2025-03-31"))
	for date, want := range map[string]int{"2025-03-01": 0, "2025-04-14": 0, "2025-04-15": 1, "2025-05-15": 1, "2025-05-16": 2} {
		if got := timeline.Term(MustParse(date)); got != want {
			t.Errorf("Term(%s) = %d, want %d", date, got, want)
		}
	}
}

func TestYearOfAPeriod(t *testing.T) {
	for _, c := range []struct {
		date    string
		k, want int
	}{
		{"2024-12-31", 0, 2024}, {"2024-12-31", 1, 2025}, {"2024-12-31", 12, 2025}, {"2024-12-31", 13, 2026},
		{"2025-01-10", 0, 2024}, {"2025-01-10", 1, 2025}, {"2025-06-30", 6, 2025}, {"2025-06-30", 7, 2026},
	} {
		if got := NewTimeline(MustParse(c.date)).Year(c.k); got != c.want {
			t.Errorf("from %s, Year(%d) = %d, want %d", c.date, c.k, got, c.want)
		}
	}
}
