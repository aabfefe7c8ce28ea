package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/fault"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

var valuationDate = calendar.MustParse("2022-12-31")

func TestNotesTakeEveryFormOfText(t *testing.T) {
	n, err := readNotes(file("notes.yaml", `
report_date: 15.02.2023
fund: {name: " Фонд ", tax_number: 0000000018}
actuary:
methods: |
  One.

  Two.
events: [a, {ru: б, en: b}, {en: c}, "", ~]
changes: " "
`), valuationDate)
	if err != nil {
		t.Fatal(err)
	}
	want := map[topic][]doc.Text{
		fundName: {doc.Same("Фонд")}, taxNumber: {doc.Same("0000000018")}, whyMethods: {doc.Same("One."), doc.Same("Two.")},
		events: {doc.Same("a"), tr("б", "b"), doc.Same("c")}, whyChanges: nil,
	}
	if diff := cmp.Diff(want, n.texts); diff != "" || n.reportDate.String() != "2023-02-15" {
		t.Errorf("date %s, texts %s", n.reportDate, diff)
	}
}

func TestBadNotesAreRefusedWithTheirPlace(t *testing.T) {
	for _, c := range []struct {
		text   string
		reason fault.Reason
		key    string
	}{
		{"fund: {tax_number: 0000000019}", "INVALID_TAX_NUMBER", "fund.tax_number"},
		{"fund: {tax_number: 000000001}", "INVALID_TAX_NUMBER", "fund.tax_number"},
		{"report_date: 2022-12-30", "REPORT_DATE_TOO_EARLY", "report_date"},
		{"first_valuation_date: 2023-01-01", "FIRST_VALUATION_TOO_LATE", "first_valuation_date"},
		{"recomendations: x", "UNKNOWN_KEY", "recomendations"},
		{"methods: {de: x}", "UNKNOWN_KEY", "methods.de"},
	} {
		_, err := readNotes(file("notes.yaml", c.text), valuationDate)
		mustRefuse(t, err, c.reason)
		if faults := fault.All(err); len(faults) != 1 || faults[0].Place.Column != c.key || faults[0].Place.File != "notes.yaml" {
			t.Errorf("%s: got %v, want one fault at %s", c.text, err, c.key)
		}
	}
}

func TestTheTemplateHasEveryKeyAndSuppliesNothing(t *testing.T) {
	for _, topic := range topics {
		if key := string(topic.key); !strings.Contains(NotesTemplate, key[strings.LastIndex(key, ".")+1:]+":\n") {
			t.Errorf("the template lacks %s", key)
		}
	}
	without := build(t, Input{Outcome: exampleOutcome(t)}).Missing()
	with := build(t, Input{Outcome: exampleOutcome(t), Notes: file("notes.yaml", NotesTemplate)}).Missing()
	// Every topic but the optional one, the report's date and the two comparisons.
	if !slices.Equal(with, without) || len(with) != len(topics)-1+3 {
		t.Errorf("missing with the template: %q; without: %q", with, without)
	}
}

func FuzzNotes(f *testing.F) {
	f.Add(exampleNotes(f))
	f.Add(NotesTemplate)
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := readNotes(file("notes.yaml", text), valuationDate); err != nil && len(fault.All(err)) == 0 {
			t.Errorf("not a fault: %v", err)
		}
	})
}
