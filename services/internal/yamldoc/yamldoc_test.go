package yamldoc

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/npfval/npfval/pkg/fault"
)

func mustParse(t *testing.T, text string) *Document {
	t.Helper()
	doc, err := Parse("f.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func places(err error) (found []string) {
	for _, e := range fault.All(err) {
		found = append(found, fmt.Sprintf("%d %s %s", e.Place.Row, e.Place.Column, e.Reason))
	}
	return found
}

func TestValues(t *testing.T) {
	readers := map[string]func(Node) string{
		"decimal":  func(n Node) string { return n.Decimal().String() },
		"fraction": func(n Node) string { return n.DecimalFraction().String() },
		"int":      func(n Node) string { return fmt.Sprint(n.Int()) },
		"bool":     func(n Node) string { return fmt.Sprint(n.Bool()) },
		"date":     func(n Node) string { return n.Date().String() },
		"text":     Node.Text,
	}
	for _, c := range [][3]string{
		{"decimal", "748009431184.5200000001", "748009431184.5200000001"},
		{"decimal", `"1 000 000.50"`, "1000000.5"}, {"decimal", "1_000", "1000"}, {"decimal", "6.5e-05", "0.000065"},
		{"decimal", "−5", "-5"}, {"decimal", "+.5", "0.5"}, {"decimal", "5.", "5"},
		{"decimal", ".nan", "INVALID_NUMBER"}, {"decimal", "-.inf", "INVALID_NUMBER"}, {"decimal", "1e999999999", "INVALID_NUMBER"},
		{"decimal", "010", "INVALID_NUMBER"}, {"decimal", "0x10", "INVALID_NUMBER"}, {"decimal", "0,5", "INVALID_NUMBER"},
		{"decimal", "12 34", "INVALID_NUMBER"}, {"decimal", "5%", "INVALID_NUMBER"}, {"decimal", "", "MISSING_VALUE"}, {"decimal", "[1]", "WRONG_TYPE"},
		{"fraction", "0.09", "0.09"}, {"fraction", "7.5 %", "0.075"}, {"fraction", "9", "OUT_OF_RANGE"},
		{"int", "12.0", "12"}, {"int", "12.5", "INVALID_NUMBER"}, {"int", "1e12", "INVALID_NUMBER"},
		{"bool", "True", "true"}, {"bool", "нет", "false"}, {"bool", "maybe", "INVALID_BOOLEAN"},
		{"date", "2024-02-29", "2024-02-29"}, {"date", "01.03.2025", "2025-03-01"}, {"date", "2025-03-01 00:00:00", "2025-03-01"},
		{"date", "2025-02-29", "INVALID_DATE"}, {"date", "03/04/2025", "INVALID_DATE"}, {"date", "2025-03-01T21:00:00Z", "INVALID_DATE"},
		{"text", "007", "007"}, {"text", "no", "no"},
	} {
		doc := mustParse(t, "key: "+c[1])
		got := readers[c[0]](doc.Root().Map().Get("key"))
		if faults := fault.All(doc.Err()); len(faults) > 0 {
			got = string(faults[0].Reason)
		}
		if got != c[2] {
			t.Errorf("%s %q: got %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestEveryFaultIsPlacedInOnePass(t *testing.T) {
	doc := mustParse(t, "amout: 1\nrate: 1\nrate: 2\nflows:\n  - {date: soon}\n  - 5\n")
	keys := doc.Root().Map()
	keys.Require("amount")
	keys.Get("rate")
	for _, item := range keys.Get("flows").Items() {
		item.Map().Require("date").Date()
	}
	err := doc.Err()
	want := []string{"1 amount MISSING_KEY", "1 amout UNKNOWN_KEY", "3 rate REPEATED_KEY", "5 flows[0].date INVALID_DATE", "6 flows[1] WRONG_TYPE"}
	if diff := cmp.Diff(want, places(err)); diff != "" || !strings.Contains(err.Error(), "f.yaml, row 1, amout: unknown key; did you mean amount?") {
		t.Errorf("%s\n%v", diff, err)
	}
}

func TestADecimalCommaInBracketsIsNotTwoNumbers(t *testing.T) {
	doc := mustParse(t, "list: [0,01]\nmap: {rate: 0,5}")
	keys := doc.Root().Map()
	for _, item := range keys.Get("list").Items() {
		item.Fraction()
	}
	keys.Get("map").Map().Get("rate")
	if err := doc.Err(); len(fault.All(err)) != 2 || strings.Count(err.Error(), "decimal point") != 2 {
		t.Error(err)
	}
}

func TestOwnKeysWinOverMergedOnes(t *testing.T) {
	doc := mustParse(t, "a: &a {x: 1, y: 2}\nb: &b {y: 3, z: 4}\nc: {<<: [*a, *b], x: 5}")
	var got []string
	for name, n := range doc.Root().Entries() {
		keys := n.Map()
		got = append(got, fmt.Sprint(name, keys.Get("x").Int(), keys.Get("y").Int(), keys.Get("z").Int()))
	}
	if diff := cmp.Diff([]string{"a1 2 0", "b0 3 4", "c5 2 4"}, got); diff != "" || doc.Err() != nil {
		t.Error(diff, doc.Err())
	}
}

func TestReportFindsTheLine(t *testing.T) {
	doc := mustParse(t, "a:\n  b: 1\n  b.c:\n    list:\n      - 1\n      - 2\n")
	bad := func(path string) error { return fault.Invalid("BAD", "bad").Field(path, "") }
	doc.Root().Report(errors.Join(bad("a.b.c.list[1]"), bad("a.b.male"), bad("a.b.female"), bad("a.absent")))
	if diff := cmp.Diff([]string{"1 a.absent BAD", "2 a.b BAD", "6 a.b.c.list[1] BAD"}, places(doc.Err())); diff != "" {
		t.Error(diff)
	}
}

func TestEncodings(t *testing.T) {
	for _, e := range []encoding.Encoding{
		unicode.UTF8BOM, charmap.Windows1251, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		text, err := e.NewEncoder().String("name: Фонд\r\n")
		if err != nil {
			t.Fatal(err)
		}
		if got := mustParse(t, text).Root().Map().Get("name").Text(); got != "Фонд" {
			t.Errorf("%v: got %q", e, got)
		}
	}
}

func TestNoBreakSpacesIndentButStayInText(t *testing.T) {
	doc := mustParse(t, "a:\n\u00a0\u00a0b:\u00a0x\u00a0y\n")
	if got := doc.Root().Map().Get("a").Map().Get("b").Text(); got != "x\u00a0y" || doc.Err() != nil {
		t.Errorf("got %q; %v", got, doc.Err())
	}
}

func TestRefusedFiles(t *testing.T) {
	expanding := "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for i := range 12 {
		expanding += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 10))
	}
	for name, c := range map[string]struct {
		text   string
		reason fault.Reason
	}{
		"empty":         {"# nothing\n", "EMPTY_FILE"},
		"tabs":          {"a:\n\tb: 1", "INVALID_YAML"},
		"two documents": {"a: 1\n---\na: 2", "INVALID_YAML"},
		"tag":           {"a: !include b.yaml", "INVALID_YAML"},
		"binary":        {"PK\x03\x04\x00\x00a", "INVALID_YAML"},
		"list as key":   {"[a]: 1", "INVALID_YAML"},
		"large":         {"a: " + strings.Repeat("x", largestFile), "YAML_TOO_LARGE"},
		"deep":          {strings.Repeat("[", 40) + strings.Repeat("]", 40), "YAML_TOO_LARGE"},
		"very deep":     {strings.Repeat("[", 100_000), "YAML_TOO_LARGE"},
		"circular":      {"a: &a [*a]", "YAML_TOO_LARGE"},
		"expanding":     {expanding, "YAML_TOO_LARGE"},
	} {
		_, err := Parse("f.yaml", []byte(c.text))
		if faults := fault.All(err); len(faults) != 1 || faults[0].Reason != c.reason || faults[0].Place.File != "f.yaml" {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestTheListOfFaultsIsBounded(t *testing.T) {
	doc := mustParse(t, "["+strings.Repeat("x, ", 5000)+"]")
	for _, item := range doc.Root().Items() {
		item.Float()
	}
	if faults := fault.All(doc.Err()); len(faults) != mostFaults+1 || faults[mostFaults].Reason != "TOO_MANY_PROBLEMS" {
		t.Errorf("got %d faults", len(faults))
	}
}
