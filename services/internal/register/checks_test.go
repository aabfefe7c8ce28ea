package register

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/npfval/npfval/pkg/fault"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/internal/table"
)

const (
	header = "contract_id,scheme,stage,sex,birth_date,start_date,balance\n"
	sound  = "a,ops,accumulation,male,1980-01-01,2020-01-01,100\n"
)

// with returns a register of one sound row with more columns.
func with(headings, cells string) string {
	return strings.TrimSpace(header) + "," + headings + "\n" + strings.TrimSpace(sound) + "," + cells + "\n"
}

func account(id, scheme string, balance any) string {
	return fmt.Sprintf("%s,%s,accumulation,male,1980-01-01,2020-01-01,%v\n", id, scheme, balance)
}

func TestFindings(t *testing.T) {
	for name, test := range map[string][2]string{
		"sound": {header + sound, ""},
		"all in one pass": {header + "a,ops,accumulation,x,1980-13-01,2020-01-01,1O0\n,opz,life,,1980-01-01,2020-01-01,\n" + account("c", "ops", "abc"),
			"UNKNOWN_CODE sex ×1 @2; INVALID_DATE birth_date ×1 @2; INVALID_NUMBER balance ×2 @2; " +
				"MISSING_VALUE sex ×1 @3; MISSING_VALUE pension ×1 @3; UNKNOWN_SCHEME scheme ×1 @3; MISSING_VALUE contract_id ×1 @3"},
		"repeated key":      {header + sound + account("b", "ops", 1) + "\n" + account("a", "npo", 2), "REPEATED_KEY contract_id ×1 @5"},
		"another stage":     {header + sound + "a,ops,payable,,,2020-01-01,5\n", ""},
		"leading zeros":     {header + account("7", "ops", 1) + account("007", "ops", 1), ""},
		"another person":    {"person_id," + header + "1," + sound + "2," + sound + "," + account("a1", "ops", 1), ""},
		"rounded id":        {header + account("1.23457E+17", "ops", 1), "rounded_id contract_id ×1 @2"},
		"long id":           {header + account(strings.Repeat("x", 300), "ops", 1), "ID_TOO_LONG contract_id ×1 @2"},
		"two-digit birth":   {header + "a,ops,accumulation,male,01.01.80,01.01.20,1\n", "AMBIGUOUS_YEAR birth_date ×1 @2; two_digit_year ×1 @0"},
		"1C's empty date":   {with("end_date", "01.01.0001 0:00:00"), ""},
		"frequency":         {with("payments_per_year", "12.0"), ""},
		"bad frequency":     {with("payments_per_year", "1.2"), "UNKNOWN_CODE payments_per_year ×1 @2"},
		"bad currency":      {with("currency", "RUS"), "INVALID_CURRENCY currency ×1 @2"},
		"bad checksum":      {with("СНИЛС", "112-233-445 96"), "INVALID_SNILS snils ×1 @2"},
		"dead":              {with("death_date", "2024-12-31"), "DEAD_IN_FORCE death_date ×1 @2"},
		"dies later":        {with("death_date", "2025-01-01"), ""},
		"dead before birth": {with("death_date", "1970-01-01"), "DEATH_BEFORE_BIRTH death_date ×1 @2"},
		"ended with money":  {with("death_date,end_date", "2024-01-01,2024-02-01"), "ENDED_WITH_MONEY balance ×1 @2"},
		"unused columns":    {with("branch,ФИО", "x,y"), "unused_columns ×1 @1"},
		"misspelt column":   {with("acrued_income", "5"), "MISSPELT_COLUMN ×1 @1"},
		"no rows":           {header, "NOTHING_TO_VALUE ×1 @0; no_rows ×1 @0"},
		"none in scope":     {header + "a,ops,accumulation,male,1980-01-01,2025-01-01,1\n", "nothing_in_scope ×1 @0"},
		"cut short":         {header + sound + "b,ops,accumulation,male,19", "FILE_CUT_SHORT ×1 @3"},

		"total":             {header + sound + account("b", "ops", 0.25) + "Итого,,,,,,100.25\n", ""},
		"subtotals":         {header + sound + "Total ops,,,,,,100\n" + account("b", "npo", 5) + "Total npo,,,,,,5\nTotal,,,,,,105\n", ""},
		"total on top":      {header + "Всего,,,,,,101\n" + sound, "TOTAL_MISMATCH balance ×1 @2"},
		"total, no label":   {header + sound + ",,,,,,100\n", ""},
		"wrong total":       {header + sound + "Total,,,,,,100.02\n", "TOTAL_MISMATCH balance ×1 @3"},
		"total, no figure":  {header + sound + "Total,100\n", "total_not_reconciled ×1 @3"},
		"total of bad cell": {header + account("a", "ops", "x") + "Total,,,,,,100\n", "INVALID_NUMBER balance ×1 @2; total_not_reconciled balance ×1 @3"},
		"wrong count":       {header + sound + "2 rows selected.\n", "ROW_COUNT_MISMATCH ×1 @3"},
	} {
		checks, _ := read(t, plainOptions(), test[0])
		if got := summary(checks); got != test[1] || checks.GetPassed() != (checks.GetErrors() == 0) {
			t.Errorf("%s: passed is %t\ngot  %s\nwant %s", name, checks.GetPassed(), got, test[1])
		}
	}
}

func TestRefusalNamesPlacesCountsAndRemedies(t *testing.T) {
	bad := header
	for i := range 7 {
		bad += account(fmt.Sprint("x", i), "opz", 1)
	}
	checks, rows := read(t, plainOptions(), "\n"+header+sound, "nothing\n", bad+sound)
	want := []string{
		`b.csv: none of the first 100 rows is a header with the columns contract_id, scheme, stage, start_date; the first row holds "nothing"; add a header`,
		`c.csv, row 2, scheme "opz": the basis has no such scheme (7 in all; also row 3 "opz", row 4 "opz", row 5 "opz", row 6 "opz", …); did you mean ops?`,
		`c.csv, row 9, contract_id "a": has the same contract_id, person_id and stage as row 3 of a.csv; remove one`,
	}
	faults := fault.All(Refusal(checks))
	if len(faults) != len(want) || len(rows) != 1 {
		t.Fatalf("%d rows were emitted, and the refusal is %v", len(rows), faults)
	}
	for i, got := range faults {
		if !strings.HasPrefix(got.Error(), want[i]) {
			t.Errorf("got  %s\nwant %s", got, want[i])
		}
	}
	if Refusal(nil) == nil {
		t.Error("a register that was never checked is accepted")
	}
}

func TestExclusion(t *testing.T) {
	options := plainOptions()
	options.Checks = &registerv1.CheckOptions{ExcludeInvalidRows: true}
	const text = "contract_id,scheme,stage,sex,birth_date,start_date,balance,pension,currency\n" +
		"a,ops,accumulation,male,1980-01-01,2020-01-01,100,,\n" +
		"b,ops,accumulation,,1980-01-01,2020-01-01,20.5,,\n" +
		"c,npo,life,x,1950-01-01,2020-01-01,,10,USD\n" +
		"d,ops,accumulation,male,1980-01-01,2020-01-01,many,,\n" +
		"e,ops,accumulation,male,1980-01-01,2020-01-01,7,5,,\n"
	checks, rows := read(t, options, text)
	const want = "excluded for errors, and not valued: 4 of 5 rows; balance 20.50 RUB, pensions 0.00 RUB a year; " +
		"balance 0.00 USD, pensions 120.00 USD a year; the money of 2 of them could not be read in full"
	if Refusal(checks) != nil || len(rows) != 1 || rows[0].ID != "a" || Exclusion(checks) != want {
		t.Errorf("emitted %v, with %v and %v", rows, Exclusion(checks), Refusal(checks))
	}
	for name, text := range map[string]string{
		"a repeated key": header + sound + sound,
		"a cut file":     header + sound + "b,ops",
		"a wrong total":  header + sound + "Total,,,,,,5\n",
		"no sound row":   header + account("a", "?", 1),
	} {
		if checks, _ := read(t, options, text); checks.GetPassed() {
			t.Errorf("%s is excluded", name)
		}
	}
}

func TestSummaries(t *testing.T) {
	checks, _ := read(t, plainOptions(), header+account("a", "npo", 0.1)+account("b", "npo", 0.2)+
		"c,ops,accumulation,female,1994-12-31,2020-01-01,5\nd,ops,payable,,,2020-01-01,6\ne,ds,payable,,,2025-01-01,7\n")
	var got []string
	for _, line := range checks.GetLines() {
		got = append(got, fmt.Sprint(line.GetLine(), " ", line.GetCount(), " ", line.GetBalance()))
	}
	for _, band := range checks.GetAgeBands() {
		got = append(got, fmt.Sprintf("%d-%d %d/%d", band.GetFirstAge(), band.GetLastAge(), band.GetMale(), band.GetFemale()))
	}
	for _, check := range checks.GetChecks() {
		if !check.GetPerformed() {
			got = append(got, check.GetName())
		}
	}
	const want = "LINE_OPS 2 11.00, LINE_NPO 2 0.30, 30-34 0/1, 35-39 0/0, 40-44 2/0, snils, deaths, totals_rows, control_totals, previous_register"
	if strings.Join(got, ", ") != want {
		t.Errorf("got %s", strings.Join(got, ", "))
	}
}

func TestControlTotals(t *testing.T) {
	const register = header + "a,ops,payable,,,2020-01-01,103\nb,npo,payable,,,2020-01-01,50\n"
	for ledger, want := range map[string]string{
		"line,count,balance\nops,1,100\nnpo,1,50\nTotal,2,150\n": "",
		"Направление;Остаток\nОПС;99,99\nНПО;50\n":               "CONTROL_TOTAL_MISMATCH ×1 @0",
		"line,count\nops,1\nnpo,0\nds,1\n":                       "CONTROL_TOTAL_MISMATCH ×2 @0",
		"line,currency,balance\nops,RUB,103\nnpo,USD,0\n":        "no_control_total ×1 @0",
		"line,count\nops,1\nops,1\n":                             "INVALID_CONTROL_TOTAL",
		"line,count\nops,\n":                                     "INVALID_CONTROL_TOTAL",
		"line,count,money\nops,1,5\n":                            "UNKNOWN_COLUMN",
		"line,count\n":                                           "NO_ROWS",
	} {
		totals, err := ParseControlTotals(table.FromBytes("ledger", []byte(ledger)), table.Options{})
		var got string
		if err != nil {
			got = string(fault.All(err)[0].Reason)
		} else {
			options := plainOptions()
			options.Checks = &registerv1.CheckOptions{ControlTotals: totals}
			checks, _ := read(t, options, register)
			got = summary(checks)
		}
		if got != want {
			t.Errorf("%q: got %s, want %s", ledger, got, want)
		}
	}
}

func TestPreviousRegister(t *testing.T) {
	const heading = "contract_id,scheme,stage,sex,birth_date,start_date,balance,pension,end_date\n"
	options := plainOptions()
	options.Previous = filesOf(heading +
		"same,ops,accumulation,male,1980-01-01,2020-01-01,100,,\n" +
		"retired,ops,accumulation,male,1960-01-01,2020-01-01,100,,\n" +
		"changed,ops,life,female,1960-01-02,2020-01-01,,1,\n" +
		"gone,ops,accumulation,male,1980-01-01,2020-01-01,100,,\n" +
		"paid,ops,payable,,,2020-01-01,1,,\n" +
		"ended,ops,accumulation,male,1980-01-01,2020-01-01,0,,2023-01-01\n" +
		"bad,ops,?,male,1980-01-01,2020-01-01,0,,\n")
	checks, rows := read(t, options, heading+
		"same,ops,accumulation,male,1980-01-01,2020-01-01,110,,\n"+
		"retired,ops,payable,,,2020-01-01,1,,\n"+
		"retired,ops,life,male,1960-01-01,2020-01-01,,1,\n"+
		"changed,ops,accumulation,male,1960-01-01,2020-01-01,5,,\n"+
		"new,ops,accumulation,male,1980-01-01,2024-01-01,5,,\n")
	const want = "birth_date_changed birth_date ×1 @4; sex_changed sex ×1 @4; stage_went_back stage ×1 @4; member_gone contract_id ×1 @5; " +
		"previous_rows_unreadable ×1 @0; large_change ×1 @0"
	p := checks.GetPrevious()
	if got := summary(checks); got != want || len(rows) != 5 || p.GetContinuing() != 3 || p.GetJoined() != 1 || p.GetLeft() != 2 {
		t.Errorf("got %s, %d rows and %v", got, len(rows), p)
	}
}

func TestMappingFile(t *testing.T) {
	mapping, err := ParseMapping("m.yaml", []byte(`
columns: {contract_id: NUM, stage: ST, sex: POL, birth_date: DR, start_date: DN, balance: OST}
codes:
  stage: {01: accumulation}
  sex: {1: male, 2: female}
  end_date: {31.12.2999: }
constants: {scheme: ops}
ignore: FIO
`))
	if err != nil {
		t.Fatal(err)
	}
	options := plainOptions()
	_, want := read(t, options, header+sound)
	options.Read = &registerv1.ReadOptions{Mapping: mapping}
	checks, got := read(t, options, "NUM;FIO;ST;POL;DR;DN;OST;end_date\na;x;01;1;01.01.1980;01.01.2020;100,00;31.12.2999\n;;;;;;100,00;\n")
	if summary(checks) != "" || len(got) != 1 || got[0] != want[0] {
		t.Errorf("got %v and %s", got, summary(checks))
	}
	for text, want := range map[string]string{
		"columns: {birthdate: DR}":  "did you mean birth_date?",
		"columns: {DR: birth_date}": "write birth_date: DR",
		"colums: {birth_date: DR}":  "did you mean columns?",
	} {
		if _, err := ParseMapping("m.yaml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestBadOptionsAreRefusedTogether(t *testing.T) {
	mapping := &registerv1.ColumnMapping{Columns: map[string]string{"x": "y", "sex": "POL"}, Constants: map[string]string{"sex": "male"}}
	err := Validate(&registerv1.ReadOptions{Encoding: "ebcdic", Delimiter: "ab", DateOrder: 9, BirthYearsFrom: 25, Mapping: mapping},
		&registerv1.CheckOptions{ControlTolerance: new(3.0), ControlTotals: []*registerv1.ControlTotal{{}}})
	if faults := fault.All(err); len(faults) != 8 {
		t.Errorf("got %v", err)
	}
}

func TestSNILS(t *testing.T) {
	for text, valid := range map[string]bool{
		"112-233-445 95": true, "11223344595": true, "087-654-303 00": true, "087-654-302 00": true, "8765430300": true, "001-001-998 77": true,
		"112-233-445 94": false, "112-233-445": false, "112-233-445 950": false, "000-000-000 00": false, "112.233.445 95": false,
	} {
		if got := checkSNILS([]byte(text)) == nil; got != valid {
			t.Errorf("%s: valid is %t", text, got)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		number, sum := fmt.Sprintf("%09d", rapid.IntRange(1_001_999, 999_999_999).Draw(t, "number")), 0
		for i, digit := range number {
			sum += (9 - i) * int(digit-'0')
		}
		for checksum := range 100 {
			if valid := checkSNILS(fmt.Appendf(nil, "%s%02d", number, checksum)) == nil; valid != (checksum == sum%101%100) {
				t.Fatalf("%s %02d: valid is %t", number, checksum, valid)
			}
		}
	})
}
