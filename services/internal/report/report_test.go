package report

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/xuri/excelize/v2"
	"golang.org/x/net/html"

	"github.com/npfval/npfval/pkg/category"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

func shown(amount string, language Language) string {
	return strings.ReplaceAll(doc.Money(decimal.RequireFromString(amount)).In(language), "\u00a0", " ")
}

func TestACompleteReportHoldsEveryFigure(t *testing.T) {
	outcome := exampleOutcome(t)
	r := build(t, Input{Outcome: outcome, Notes: file("notes.yaml", exampleNotes(t))})
	if missing := r.Missing(); len(missing) > 0 {
		t.Errorf("missing: %q", missing)
	}
	for _, language := range []Language{ru, en} {
		for _, c := range outcome.GetResult().GetCategories() {
			mustShow(t, r, language, category.Category(c.GetCategory()).Symbol()+"|"+nameOf(categoryNames, c.GetCategory()).In(language)+"|"+
				strconv.FormatInt(c.GetContracts(), 10)+"|"+shown(c.GetBestEstimate(), language)+"|"+shown(c.GetRiskMargin(), language)+"|"+shown(c.GetLiability(), language))
		}
		for _, s := range outcome.GetResult().GetSensitivities() {
			mustShow(t, r, language, shown(s.GetTotal(), language))
		}
		for _, f := range outcome.GetInputs().GetFiles() {
			mustShow(t, r, language, f.GetName()+"|"+f.GetSha256())
		}
		mustShow(t, r, language, shown(outcome.GetResult().GetTotal(), language), outcome.GetInputs().GetSnapshot().GetHash(), "0000000000")
	}
	mustShow(t, r, ru, "Дата составления|15.02.2023", "Данные не корректировались.", "1,00|7,250 %|")
	mustShow(t, r, en, "The date of the report|15 Feb 2023", "The data were not adjusted.", "1.00|7.250%|")
	if first := page(t, r, both); first != page(t, build(t, Input{Outcome: exampleOutcome(t), Notes: file("notes.yaml", exampleNotes(t))}), both) {
		t.Error("the same input gave another page")
	}
}

func TestEveryAssumptionAndCheckHasItsName(t *testing.T) {
	v, err := newValuation("outcome", exampleOutcome(t))
	if err != nil {
		t.Fatal(err)
	}
	list := listAssumptions(v.basis)
	if len(list) != len(v.basis.Settings()) {
		t.Errorf("%d assumptions are listed, of %d", len(list), len(v.basis.Settings()))
	}
	for _, a := range list {
		if a.label() == doc.Same(a.key) {
			t.Errorf("%s has no name", a.path)
		}
	}
	for _, check := range v.outcome.GetDataChecks().GetChecks() {
		if russianChecks[check.GetName()] == "" {
			t.Errorf("the check %s has no Russian name", check.GetName())
		}
	}
}

func TestAssumptionsKeepAllTheirDigits(t *testing.T) {
	for _, c := range []struct{ key, value, want string }{
		{"guarantee_contribution", "{2025: 0.00024375, 2026: 0.000121875}", "from 2025: 0.024375%\nfrom 2026: 0.0121875%"},
		{"exits[0].rate", "[0.0025, 0.0025, 0.0014]", "from year 1: 0.25%\nfrom year 3: 0.14%"},
		{"retirement_age.female", "57.5", "57.5"},
		{"base_year", "2022", "2022"},
		{"name", "[0.5, x]", "[0.5, x]"},
	} {
		if got := strings.ReplaceAll(assumption{key: c.key, value: c.value}.cell().In(en), "\u00a0", " "); got != c.want {
			t.Errorf("%s: got %q, want %q", c.key, got, c.want)
		}
	}
}

func lacks(r *Report, text string) bool {
	return slices.ContainsFunc(r.Missing(), func(missing string) bool { return strings.Contains(missing, text) })
}

func TestSensitivitiesAreMissedOnlyWhereRequired(t *testing.T) {
	for date, required := range map[string]bool{"2023-03-31": true, "2023-06-30": true, "2023-09-30": true, "2022-12-31": true, "2023-01-31": false, "2023-03-30": false} {
		outcome := outcomeAt(t, date)
		outcome.Result.Sensitivities = nil
		if got := lacks(build(t, Input{Outcome: outcome}), "sensitivities"); got != required {
			t.Errorf("%s: missing is %t", date, got)
		}
	}
	outcome, previous := outcomeAt(t, "2023-01-31"), exampleOutcome(t)
	outcome.Result.Sensitivities = nil
	if r := build(t, Input{Outcome: outcome, Previous: previous}); lacks(r, "sensitivities") || lacks(r, "changes") || lacks(r, "comparison") {
		t.Errorf("nothing changed since the year end, and these are missing: %q", r.Missing())
	}
	previous.Inputs.Basis.Schemes[0].DirectExpense = 12345.5
	r := build(t, Input{Outcome: outcome, Previous: previous})
	if !lacks(r, "sensitivities") || !lacks(r, "Grounds for the changes") {
		t.Errorf("an assumption changed, and only these are missing: %q", r.Missing())
	}
	mustShow(t, r, en, "Direct expense per contract, RUB a year|12,345.5|")
}

// lower takes an amount off the first category, its line and the total.
func lower(outcome *aggregationv1.Outcome, amount string) {
	r := outcome.GetResult()
	for _, figure := range []*string{&r.Total, &r.BestEstimate, &r.Lines[0].Liability, &r.Categories[0].Liability, &r.Categories[0].BestEstimate} {
		*figure = decimal.RequireFromString(*figure).Sub(decimal.RequireFromString(amount)).StringFixed(2)
	}
}

func TestComparisons(t *testing.T) {
	current, previous, yearEnd := outcomeAt(t, "2023-06-30"), outcomeAt(t, "2023-03-31"), exampleOutcome(t)
	lower(previous, "1000.01")
	lower(yearEnd, "-2000.02")
	yearEnd.Inputs = nil
	r := build(t, Input{Outcome: current, Previous: previous, PreviousYearEnd: yearEnd})
	now := shown(current.GetResult().GetTotal(), en)
	mustShow(t, r, en, now+"|+1,000.01|", now+"|−2,000.02|", "The change since 31 Mar 2023, by category")
	if lacks(r, "comparison") || !lacks(r, "changes of methods and assumptions since 31") {
		t.Errorf("missing: %q", r.Missing())
	}
	firstYear := build(t, Input{Outcome: current, Previous: previous, Notes: file("notes.yaml", "first_valuation_date: 2023-03-31")})
	if lacks(firstYear, "year end") || !lacks(build(t, Input{Outcome: current, Previous: previous}), "year end") {
		t.Error("the year end should be asked for unless the fund had no valuation then")
	}
	mustRefuse(t, Check(Input{Previous: current}, "2023-06-30"), "PREVIOUS_NOT_EARLIER")
	mustRefuse(t, Check(Input{PreviousYearEnd: previous}, "2023-06-30"), "NOT_PREVIOUS_YEAR_END")
}

func TestAnEditedOutcomeIsRefused(t *testing.T) {
	for _, edit := range []func(*aggregationv1.Result){
		func(r *aggregationv1.Result) { r.Total = "1.00" },
		func(r *aggregationv1.Result) { r.Categories[3].RiskMargin = "5" },
		func(r *aggregationv1.Result) { r.Categories = r.Categories[1:] },
		func(r *aggregationv1.Result) { r.Lines[0], r.Lines[1] = r.Lines[1], r.Lines[0] },
	} {
		outcome := exampleOutcome(t)
		edit(outcome.GetResult())
		_, err := New(Input{Outcome: outcome})
		mustRefuse(t, err, "INCONSISTENT_RESULT")
	}
}

const hostile = `=HYPERLINK("x")</td></style><script>alert(1)</script>%s`

func hostileReport(t *testing.T) *Report {
	outcome := exampleOutcome(t)
	outcome.Result.Schemes[0].Scheme, outcome.Inputs.Basis.Schemes[0].Name, outcome.Inputs.Files[0].Name = hostile, hostile, hostile
	outcome.Result.Scenarios = []*aggregationv1.ScenarioResult{{Name: hostile, Total: "1", Change: "1", Categories: outcome.GetResult().GetCategories()}}
	outcome.Result.Warnings = []*commonv1.Warning{{Reason: "STALE_CURVE", Message: hostile}}
	outcome.Result.Counts.Excluded, outcome.Result.Counts.ExcludedBalance = 3, "4500.10"
	outcome.DataChecks.Problems = []*registerv1.ProblemGroup{{
		Severity: registerv1.Severity_SEVERITY_ERROR, Reason: "INVALID_SNILS", Column: "snils", Count: 3,
		Examples: []*commonv1.Problem{{File: "a.csv", Row: 7, Value: "PERSONAL", Message: "PERSONAL"}, {File: "a.csv", Row: 9}},
	}}
	return build(t, Input{Outcome: outcome, Notes: file("notes.yaml", "fund: {name: '"+hostile+"'}\nevents: '"+hostile+"'")})
}

func TestExclusionsAndFindingsAreStatedWithoutPersonalData(t *testing.T) {
	r := hostileReport(t)
	mustShow(t, r, en, "Rows left out for their errors: 3, with balances of 4,500.10 RUB")
	mustShow(t, r, ru, "ошибка|Неверный СНИЛС|snils|3|a.csv: 7, 9|", "Устаревшая кривая: "+hostile)
	if strings.Contains(page(t, r, both), "PERSONAL") {
		t.Error("the report shows a cell of the register")
	}
}

func TestThePageIsSelfContainedAndUsersTextStaysText(t *testing.T) {
	r := hostileReport(t)
	mustShow(t, r, en, hostile+"\nLiabilities as at")
	count := map[string]int{}
	for node := range parse(t, page(t, r, both)).Descendants() {
		if node.Type != html.ElementNode {
			continue
		}
		count[node.Data]++
		for _, a := range node.Attr {
			if a.Key == "style" || a.Key == "src" || a.Key == "href" && a.Val[0] != '#' && a.Val != "data:," {
				t.Errorf("<%s %s=%q>", node.Data, a.Key, a.Val)
			}
		}
		if node.Data == "style" {
			if sum := sha256.Sum256([]byte(node.FirstChild.Data)); !strings.Contains(ContentSecurityPolicy(), base64.StdEncoding.EncodeToString(sum[:])) {
				t.Error("the policy does not admit the style sheet")
			}
		}
	}
	if count["script"] != 0 || count["style"] != 1 || count["article"] != 2 || count["svg"] != 10 {
		t.Errorf("elements: %v", count)
	}
}

func workbook(t *testing.T, r *Report, language Language) *excelize.File {
	t.Helper()
	var content bytes.Buffer
	if err := r.WriteXLSX(&content, language); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&content)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { book.Close() })
	return book
}

func TestTheWorkbookHasTypedCellsAndNoFormula(t *testing.T) {
	book := workbook(t, hostileReport(t), en)
	total := decimal.RequireFromString(exampleOutcome(t).GetResult().GetTotal())
	for _, c := range []struct{ sheet, cell, raw, formatted string }{
		{"Liability", "F19", total.String(), doc.Money(total).In(en)},
		{"Months", "B2", "44927", "2023-01-01"},
		{"RUB curve", "B2", "0.0725", "7.250%"},
		{"Schemes", "A2", hostile, hostile},
	} {
		raw, _ := book.GetCellValue(c.sheet, c.cell, excelize.Options{RawCellValue: true})
		formatted, _ := book.GetCellValue(c.sheet, c.cell)
		if raw != c.raw || formatted != c.formatted {
			t.Errorf("%s!%s is %q shown as %q, want %q shown as %q", c.sheet, c.cell, raw, formatted, c.raw, c.formatted)
		}
	}
	for _, sheet := range book.GetSheetList() {
		if panes, err := book.GetPanes(sheet); err != nil || !panes.Freeze || panes.YSplit != 1 {
			t.Errorf("%s: panes %v, error %v", sheet, panes, err)
		}
	}
	book.Pkg.Range(func(name, content any) bool {
		if xml, _ := content.([]byte); bytes.Contains(xml, []byte("<f>")) {
			t.Errorf("%s holds a formula", name)
		}
		return true
	})
}

func BenchmarkReport(b *testing.B) {
	in := Input{Outcome: exampleOutcome(b), Notes: file("notes.yaml", exampleNotes(b))}
	for b.Loop() {
		r := build(b, in)
		if r.WriteHTML(io.Discard, both) != nil || r.WriteXLSX(io.Discard, both) != nil {
			b.Fatal("the report was not written")
		}
	}
}
