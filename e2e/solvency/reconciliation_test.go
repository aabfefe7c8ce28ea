package solvency

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/npfval/npfval/e2e/internal/harness"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
)

// records reads a CSV file as cells by column name.
func records(t *testing.T, path string) (rows []map[string]string) {
	t.Helper()
	all, err := csv.NewReader(bytes.NewReader(harness.Read(t, harness.Root(t, path)))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, cells := range all[1:] {
		row := map[string]string{}
		for i, name := range all[0] {
			row[name] = cells[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func number(text string) float64 { return d(text).InexactFloat64() }

// ageWithExpectancy returns the age at which Table 9 gives a life expectancy.
func ageWithExpectancy(table []map[string]string, sex string, years float64) float64 {
	lived, older := 0.0, 0.0
	for age := len(table) - 1; ; age-- {
		alive := number(table[age][sex])
		lived += alive
		expectancy := lived/alive - 0.5
		if expectancy >= years {
			return float64(age) + (expectancy-years)/(expectancy-older)
		}
		older = expectancy
	}
}

// pensioners rebuilds the register: every member of a band is its mean member.
func pensioners(t *testing.T, npoScheme string) string {
	t.Helper()
	monthEnd := func(months float64) string {
		return time.Date(2023, time.Month(1+int(math.Round(months))), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	}
	table := records(t, "examples/fund/life-table.csv")
	var register strings.Builder
	register.WriteString("contract_id,scheme,stage,sex,birth_date,start_date,pension,payout_end_date\n")
	for i, band := range records(t, opinion+"pensioners.csv") {
		members, years := number(band["members"]), number(band["remaining_years"])
		age, end := (number(band["first_age"])+number(band["last_age"])+1)/2, monthEnd(12*years)
		if band["stage"] == "life" {
			age, end = ageWithExpectancy(table, band["sex"], years), ""
		}
		scheme := map[string]string{"ops": "ops", "npo": npoScheme}[band["line"]]
		for member := range int(members) {
			fmt.Fprintf(&register, "%d-%d,%s,%s,%s,%s,2015-01-01,%.2f,%s\n",
				i, member, scheme, band["stage"], band["sex"], monthEnd(-12*age), number(band["next_year_payments"])/12/members, end)
		}
	}
	return file(t, "pensioners.csv", register.String())
}

// figures returns a valuation's figures by name, summed over the bands.
func figures(t *testing.T, basis, npoScheme string) map[string]float64 {
	t.Helper()
	var valuation solvencyv1.StandardValuation
	fund{example.date, basis, pensioners(t, npoScheme), example.curve}.run(t, &valuation, "standard")
	sums := map[string]float64{"life pensions": number(valuation.GetOpsLifePensions()), "term pensions": number(valuation.GetOpsTermPensions())}
	for _, band := range valuation.GetBands() {
		name := band.GetLine().String() + " " + band.GetStage().String()
		sums[name] += number(band.GetValue())
		sums[name+" next year"] += number(band.GetNextYearPayments())
		sums[name+" members"] += float64(band.GetContracts())
		sums[name+" years"] += float64(band.GetContracts()) * band.GetMeanRemainingYears()
	}
	return sums
}

// The published figures are from the actuarial opinion on JSC NPF Sberbank at 2022-12-31. The fund's data are not public,
// so the values cannot agree: the test holds the rebuilt register to the opinion's totals, and the manual to our values.
func TestReconciliationWithTheOpinionsPensioners(t *testing.T) {
	t.Parallel()
	// The two lines share nothing, so one more run gives the other reading of each.
	otherBasis := file(t, "basis.yaml", strings.NewReplacer("fixed_fee: 0.0075", "fixed_fee: 0", "../../fund", harness.Root(t, "examples/fund")).
		Replace(string(harness.Read(t, harness.Root(t, opinion+"basis.yaml")))))
	first, second := figures(t, opinion+"basis.yaml", "npo-level"), figures(t, otherBasis, "npo-indexed")

	const opsLife, opsTerm, npoLife, npoTerm = "LINE_OPS STAGE_LIFE", "LINE_OPS STAGE_TERM", "LINE_NPO STAGE_LIFE", "LINE_NPO STAGE_TERM"
	// The mean terms come from the bands, since the 3.35 years that Table 22 prints as its total is not the mean of its own.
	yearsByTable := map[string]float64{}
	for _, band := range records(t, opinion+"pensioners.csv") {
		yearsByTable[band["table"]] += number(band["members"]) * number(band["remaining_years"])
	}
	for _, c := range []struct {
		table, name string
		members     float64
	}{{"22", npoTerm, 20027}, {"25", npoLife, 20429}, {"37", opsLife, 21472}, {"38", opsTerm, 4906}} {
		const halfAMonth = 1.0 / 24
		members, want := first[c.name+" members"], yearsByTable[c.table]/c.members
		if years := first[c.name+" years"] / members; members != c.members || math.Abs(years-want) > halfAMonth {
			t.Errorf("Table %s: %g members with %.2f years left, want %g with %.2f", c.table, members, years, c.members, want)
		}
	}

	page := string(harness.Read(t, harness.Root(t, "docs/reconciliation.md")))
	for _, c := range []struct {
		source, name string
		published    float64
	}{
		{"Table 36", opsLife, 6970125969.70}, {"section III", "life pensions", 6557967000}, {"Table 37", opsLife + " next year", 300202000},
		{"Table 36", opsTerm, 787834216.25}, {"section III", "term pensions", 770285000}, {"Table 38", opsTerm + " next year", 110892865},
		{"Table 26", npoLife, 3811909471}, {"Table 25", npoLife + " next year", 415724282},
		{"Table 24", npoTerm, 1990844329}, {"Table 22", npoTerm + " next year", 619835510},
	} {
		row := fmt.Sprintf("| %s | %.1f |", c.source, c.published/1e6)
		for _, ours := range []float64{first[c.name], second[c.name]} {
			row += fmt.Sprintf(" %.1f | %+.1f %% |", ours/1e6, 100*(ours/c.published-1))
		}
		t.Log(c.name, row)
		if !strings.Contains(page, row) {
			t.Error("docs/reconciliation.md lacks the row above")
		}
	}
}
