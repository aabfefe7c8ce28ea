package generate

import (
	"bytes"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/mortality"
)

var yearEnd = calendar.MustParse("2024-12-31")

func csv(t *testing.T, o Options) []byte {
	t.Helper()
	var text bytes.Buffer
	if err := WriteCSV(&text, o); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func TestTheSeedDecidesTheRegister(t *testing.T) {
	o := Options{Contracts: 500, Seed: 7, Date: yearEnd}
	first, again := csv(t, o), csv(t, o)
	o.Seed++
	if !bytes.Equal(first, again) || bytes.Equal(first, csv(t, o)) {
		t.Error("the same seed must give the same register, and another seed another")
	}
}

func TestTheFirstRowsHoldEveryCategory(t *testing.T) {
	o := Options{Contracts: category.Count, Date: yearEnd}
	b, err := Basis(o)
	if err != nil {
		t.Fatal(err)
	}
	var found []category.Category
	for _, c := range Contracts(o) {
		of, _ := category.Of(b.Schemes[c.Scheme].Line, c.Stage)
		found = append(found, of)
	}
	if slices.Sort(found); !slices.Equal(found, category.All()) {
		t.Errorf("got %v", found)
	}
}

func TestEveryBasisIsSoundAndRaisesNoWarning(t *testing.T) {
	for _, schemes := range []int{0, 7, mostSchemes} {
		b, err := Basis(Options{Date: calendar.MustParse("2025-06-17"), Schemes: schemes})
		if err != nil {
			t.Fatal(err)
		}
		if len(b.Schemes) != max(schemes, len(products)) || len(b.Warnings()) > 0 {
			t.Errorf("asked for %d schemes, got %d and warnings %v", schemes, len(b.Schemes), b.Warnings())
		}
	}
}

// The totals are the opinion's: Tables 22, 25, 27 and 36.
func TestTheBandsAddUpToThePublishedTotals(t *testing.T) {
	published := map[category.Category]int{
		category.NPOTerm: 20027, category.NPOLife: 20429, category.NPOAccumulation: 1825465,
		category.OPSLife: 21472, category.OPSTerm: 4906, category.OPSAccumulation: 8323776,
	}
	for _, g := range groups {
		total := 0
		for _, members := range g.members {
			total += members
		}
		if want, ok := published[g.category]; ok && total != want {
			t.Errorf("%s: got %d, want %d", g.category, total, want)
		}
	}
}

// Table 39 has 2,560,381 women under 40 among 8,323,776 accounts, and Table 40 gives them 67.18 billion roubles.
func TestMandatoryAccountsFollowTheBands(t *testing.T) {
	var accounts, total float64
	var balances []float64
	birthdays := map[int]bool{}
	for _, c := range Contracts(Options{Contracts: 100_000, Date: yearEnd}) {
		if c.Currency != currency.RUB {
			t.Fatalf("a row is in %s without the option", c.Currency)
		}
		if c.Scheme != "ops" || c.Stage != category.Accumulation {
			continue
		}
		accounts++
		birthdays[c.BirthDate.Time().YearDay()] = true
		if c.Sex == mortality.Female && calendar.WholeMonths(c.BirthDate, yearEnd) < 40*12 {
			balances, total = append(balances, c.Balance.Value), total+c.Balance.Value
		}
	}
	slices.Sort(balances)
	share, mean, median := float64(len(balances))/accounts, total/float64(len(balances)), balances[len(balances)/2]
	if math.Abs(share-2560381.0/8323776) > 0.01 || math.Abs(mean/(67181990955.0/2560381)-1) > 0.05 || median > 0.6*mean || len(birthdays) != 366 {
		t.Errorf("share %.3f, mean %.0f, median %.0f, %d birthdays", share, mean, median, len(birthdays))
	}
}

func TestEveryColumnIsUsed(t *testing.T) {
	lines := bytes.Split(bytes.TrimSpace(csv(t, Options{Contracts: 50_000, Date: yearEnd})), []byte("\n"))
	names := bytes.Split(lines[0], []byte(","))
	used := make([]bool, len(names))
	for _, line := range lines[1:] {
		for i, cell := range bytes.Split(line, []byte(",")) {
			used[i] = used[i] || len(cell) > 0
		}
	}
	if i := slices.Index(used, false); i >= 0 {
		t.Errorf("%s is always empty", names[i])
	}
}

func BenchmarkWriteCSV(b *testing.B) {
	if err := WriteCSV(io.Discard, Options{Contracts: b.N, Date: yearEnd}); err != nil {
		b.Fatal(err)
	}
}
