package basisfile

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/npfval/npfval/examples"
	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/fault"
	basisv1 "github.com/npfval/npfval/pkg/gen/npfval/basis/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/testfiles"
	"github.com/npfval/npfval/services/internal/wire"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

func files(document string) *basisv1.BasisFiles {
	return &basisv1.BasisFiles{
		Document: &commonv1.File{Name: "basis.yaml", Content: []byte(document)},
		Tables: []*commonv1.File{
			{Name: "table.csv", Content: []byte("age,male,female\n98,0.3,0.2\n99,0.4,0.3\n100,1,1\n")},
			{Name: "one.csv", Content: []byte("age,qx\n99,0.5\n100,1\n")},
			{Name: "rising.csv", Content: []byte("age,male,female\n0,100,100\n1,101,99\n")},
		},
	}
}

func everyKey(t testing.TB) string { return string(testfiles.Read(t, "testdata/every-key.yaml")) }

func mustParse(t *testing.T, document string) *basis.Basis {
	t.Helper()
	b, err := Parse(files(document))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func lines(b *basis.Basis) (settings []string) {
	for _, s := range b.Settings() {
		settings = append(settings, s.Path+" = "+s.Value)
	}
	return settings
}

func places(err error) (found []string) {
	for _, e := range fault.All(err) {
		found = append(found, fmt.Sprintf("%s:%d %s %s", e.Place.File, e.Place.Row, e.Place.Column, e.Reason))
	}
	return found
}

// Every value in the file differs from the others and from its default, so a key read into the wrong field shows.
func TestEveryKeyReachesItsSetting(t *testing.T) {
	settings := map[string]string{}
	for _, s := range mustParse(t, everyKey(t)).Settings() {
		settings[s.Path] = s.Value
	}
	doc, _ := yamldoc.Parse("", []byte(everyKey(t)))
	var walk func(n yamldoc.Node)
	walk = func(n yamldoc.Node) {
		path := n.Place().Column
		switch {
		case strings.HasSuffix(path, ".file"), strings.HasSuffix(path, ".sheet"):
		case n.IsMap():
			for _, child := range n.Entries() {
				walk(child)
			}
		case n.IsList():
			for _, item := range n.Items() {
				walk(item)
			}
		case settings[path] != n.Text():
			t.Errorf("%s: got %q, want %q", path, settings[path], n.Text())
		}
	}
	walk(doc.Root())
}

func TestABasisSurvivesTheWire(t *testing.T) {
	for _, document := range []string{everyKey(t), small} {
		b := mustParse(t, document)
		back, err := wire.BasisFromProto(wire.BasisToProto(b))
		if diff := cmp.Diff(b, back); err != nil || diff != "" {
			t.Error(err, diff)
		}
	}
}

const small = `return_from: forward
inflation: {2027: 4%, 2025: 0.05}
mortality: {fund: {file: table.csv}}
regimes: {ops: }
schemes:
  a:
    line: npo
    mortality: fund
    guaranteed_rate: 0
    retirement_age: {male: 60}
    exits: [{flow: surrender, rate: [0.1, 0.05], pays: shares}]
    payouts: [{form: life, divisor_months: 270}]
  b: {line: ds, mortality: fund}
`

func TestDefaultsAndShortForms(t *testing.T) {
	got := lines(mustParse(t, small))
	for _, want := range []string{
		"inflation = {2025: 0.05, 2027: 0.04}", "mortality.fund.multiplier.female = 1", "regimes.ops.fixed_fee = 0",
		"schemes.a.guaranteed_rate = 0", "schemes.a.profit_share = 1", "schemes.a.heirs_in_payout = true",
		"schemes.a.exits[0].rate = [0.1, 0.05]", "schemes.a.exits[0].income_share = 1",
		"schemes.a.payouts[0].share = 1", "schemes.a.payouts[0].divisor_months.female = 270",
	} {
		if !slices.Contains(got, want) {
			t.Errorf("no %q", want)
		}
	}
	for _, absent := range []string{"schemes.b.guaranteed_rate", "schemes.a.retirement_age.female", "ytd_return", "regimes.legacy"} {
		if strings.Contains(strings.Join(got, "\n"), absent) {
			t.Errorf("%s was not given, but is set", absent)
		}
	}
}

func TestEveryFaultComesOnceWithItsLine(t *testing.T) {
	_, err := Parse(files(`inflation: {25: 0.04}
mortality:
  a: {file: rising.csv, multiplier: 107}
  b: {file: absent.csv}
  c: {file: one.csv}
regimes:
  opps: {}
  ops: {variable_fee: {2025: 15}, fixed_fee: .nan}
schemes:
  s:
    line: ops
    mortality: fund
    fund_may_reprice: true
    tecnical_rate: 0.03
    exits:
      - {flow: heirs, rate: [0.1, -0.1]}
    payouts:
      - {form: term, share: 0.5}
      - {form: life, share: 0.4}
`))
	want := []string{
		"basis.yaml:1 inflation.25 INVALID_YEAR", "basis.yaml:1 return_from MISSING_KEY",
		"basis.yaml:3 mortality.a.multiplier OUT_OF_RANGE", "basis.yaml:4 mortality.b.file MISSING_TABLE",
		"basis.yaml:5 mortality.c.file INVALID_LIFE_TABLE", "basis.yaml:7 regimes.opps UNKNOWN_KEY",
		"basis.yaml:8 regimes.ops.fixed_fee INVALID_NUMBER", "basis.yaml:8 regimes.ops.variable_fee.2025 OUT_OF_RANGE",
		"basis.yaml:12 schemes.s.mortality UNKNOWN_MORTALITY", "basis.yaml:13 schemes.s.fund_may_reprice REPRICING_NOT_ALLOWED",
		"basis.yaml:14 schemes.s.tecnical_rate UNKNOWN_KEY",
		"basis.yaml:16 schemes.s.exits[0].flow UNKNOWN_VALUE", "basis.yaml:16 schemes.s.exits[0].rate[1] OUT_OF_RANGE",
		"basis.yaml:17 schemes.s.payouts SHARES_DO_NOT_ADD_UP", "basis.yaml:18 schemes.s.payouts[0].months MISSING_KEY",
		"rising.csv:3 male RISING_SURVIVORS",
	}
	if diff := cmp.Diff(want, places(err)); diff != "" {
		t.Error(diff)
	}
	for _, remedy := range []string{"did you mean technical_rate?", "write a fraction: 0.15 for 15 %"} {
		if !strings.Contains(err.Error(), remedy) {
			t.Errorf("no %q in\n%v", remedy, err)
		}
	}
}

func patch(t *testing.T, base *basis.Basis, fragment string) (*basis.Basis, error) {
	t.Helper()
	doc, err := yamldoc.Parse("patch.yaml", []byte(fragment))
	if err != nil {
		t.Fatal(err)
	}
	patched := Patch(base, doc.Root(), files("").GetTables())
	return patched, doc.Err()
}

func TestAPatchChangesOnlyWhatItNames(t *testing.T) {
	base := mustParse(t, small)
	before := lines(base)
	patched, err := patch(t, base, `
inflation: 0.08
mortality: {"*": {multiplier: {male: 0.8}}}
schemes:
  b: {direct_expense: 2}
  "*": {direct_expense: 1, guaranteed_rate: null}
`)
	if err != nil {
		t.Fatal(err)
	}
	changed := slices.DeleteFunc(lines(patched), func(line string) bool { return slices.Contains(before, line) })
	want := []string{"inflation = 0.08", "mortality.fund.multiplier.male = 0.8", "schemes.a.direct_expense = 1", "schemes.b.direct_expense = 2"}
	if diff := cmp.Diff(want, changed); diff != "" || patched.Schemes["a"].GuaranteedRate.Given || !slices.Equal(before, lines(base)) {
		t.Error(diff, patched.Schemes["a"].GuaranteedRate)
	}

	_, err = patch(t, base, "schemes: {aa: {profit_share: 0}}\nmortality: {fnd: {multiplier: 2}}")
	want = []string{"patch.yaml:1 schemes.aa UNKNOWN_SCHEME", "patch.yaml:2 mortality.fnd.file MISSING_KEY"}
	if diff := cmp.Diff(want, places(err)); diff != "" {
		t.Error(diff)
	}
}

func TestCollectFindsTablesBesideTheDocument(t *testing.T) {
	disk := map[string]string{
		"q4/basis.yaml": "return_from: spot\nmortality: {m: {file: {male: 'men\\t.csv', female: ../t.csv}}}",
		"q4/men/t.csv":  "age,qx\n99,0.5\n100,1\n", "t.csv": "age,qx\n99,0.25\n100,1\n",
	}
	read := func(path string) (*commonv1.File, error) {
		if content, ok := disk[filepath.ToSlash(path)]; ok {
			return &commonv1.File{Name: path, Content: []byte(content)}, nil
		}
		return nil, fs.ErrNotExist
	}
	collected, err := Collect("q4/basis.yaml", read)
	if err != nil {
		t.Fatal(err)
	}
	b, err := Parse(collected)
	if err != nil || b.Mortality["m"].Tables.Male.Q[0] != 0.5 || b.Mortality["m"].Tables.Female.Q[0] != 0.25 {
		t.Fatal(b, err)
	}

	delete(disk, "t.csv")
	disk["q4/basis.yaml"] += "\ninflation: 4"
	_, err = Collect("q4/basis.yaml", read)
	want := []string{"q4/basis.yaml:2 mortality.m.file.female UNREADABLE_FILE", "q4/basis.yaml:3 inflation OUT_OF_RANGE"}
	if diff := cmp.Diff(want, places(err)); diff != "" {
		t.Error(diff)
	}
}

func TestTheExampleRaisesNoWarning(t *testing.T) {
	collected, err := Collect("fund/basis.yaml", func(path string) (*commonv1.File, error) {
		content, err := examples.Fund.ReadFile(filepath.ToSlash(path))
		return &commonv1.File{Name: path, Content: content}, err
	})
	if err != nil {
		t.Fatal(err)
	}
	if b, err := Parse(collected); err != nil || len(b.Warnings()) > 0 {
		t.Error(b, err)
	}
}

func TestLikelySlipsAreWarnedOf(t *testing.T) {
	b, err := patch(t, mustParse(t, small), `
regimes: {ops: {fixed_fee: 0.75, own_funds_share: 0.15}}
schemes:
  a: {exits: [{flow: surrender, income_share: 0.5}], payouts: [{form: life, months: 60}]}
  b: {line: ops, technical_rate: 0.03}
`)
	if err != nil {
		t.Fatal(err)
	}
	b.Mortality["fund"].Tables.Male.FirstAge = 60
	var got []string
	for _, w := range b.Warnings() {
		got = append(got, strings.Fields(w.Message)[1])
	}
	want := []string{
		"mortality.fund.file.male", "regimes.ops.fixed_fee", "regimes.ops.own_funds_share",
		"schemes.a.exits[0].income_share", "schemes.a.payouts[0].months", "schemes.b",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(small)
	f.Add(everyKey(f))
	f.Add("mortality: {m: {multiplier: 0.85}, n: {file: {male: one.csv}}, o: 1, p: }")
	f.Add("schemes: {a: &a {line: ops}, b: {<<: [*a, 1, ~]}}\nmortality: {m: {file: [], sheet: {male: 1}}}")
	f.Fuzz(func(t *testing.T, document string) {
		collected, err := Collect("basis.yaml", func(path string) (*commonv1.File, error) {
			for _, file := range append(files("").GetTables(), files(document).GetDocument()) {
				if file.GetName() == path {
					return file, nil
				}
			}
			return nil, fs.ErrNotExist
		})
		var b *basis.Basis
		if err == nil {
			b, err = Parse(collected)
		}
		if err != nil {
			if len(fault.All(err)) == 0 {
				t.Fatalf("not a fault: %v", err)
			}
			return
		}
		back, err := wire.BasisFromProto(wire.BasisToProto(b))
		if err != nil || !slices.Equal(lines(b), lines(back)) {
			t.Fatalf("changed on the wire: %v", err)
		}
	})
}
