package table

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/npfval/npfval/pkg/fault"
)

// outcome is a parsed value as text, or the reason of its fault.
func outcome[T any](value T, err error) string {
	if faults := fault.All(err); len(faults) > 0 {
		return string(faults[0].Reason)
	} else if err != nil {
		return err.Error()
	}
	return fmt.Sprint(value)
}

// firstCell reads cells, one a row, and returns the first row.
func firstCell(t rapid.TB, options Options, cells ...string) *Row {
	t.Helper()
	grids, err := ReadGrids(FromBytes("t.csv", []byte(strings.Join(cells, ";x\n")+";x\n")), options)
	if err != nil {
		t.Fatal(err)
	}
	return grids[0].Rows[0]
}

func TestNumbers(t *testing.T) {
	for cell, want := range map[string]string{
		"1250.50": "1250.5", "1250,50": "1250.5", "1 250,5": "1250.5", "1\u00A0250,5": "1250.5", "12\u202F250": "12250", "1'250.5": "1250.5",
		"1,250.50": "1250.5", "1.250,50": "1250.5", "1,250,500": "1.2505e+06", "1.250.500": "1.2505e+06", "1 250,500": "1250.5",
		"0,035": "0.035", "1234,567": "1234.567", "1.234": "1.234", ",5": "0.5", ".5": "0.5", "5.": "5", "+5": "5", "-5,5": "-5.5", "−5": "-5",
		"(5.25)": "-5.25", "1,5E+3": "1500", "1.234e-2": "0.01234", "1 250,50 ₽": "1250.5", "7 руб.": "7", " 7 ": "7", `="007"`: "7",
		"420212.85999999999": "420212.86",

		"1,234": "AMBIGUOUS_NUMBER", "-12,345": "AMBIGUOUS_NUMBER", "": "MISSING_VALUE", "NULL": "MISSING_VALUE", "-": "MISSING_VALUE",
		"5%": "INVALID_NUMBER", "12 34": "INVALID_NUMBER", "1,23,456": "INVALID_NUMBER", "1.2.3": "INVALID_NUMBER", "1,234 567": "INVALID_NUMBER",
		"NaN": "INVALID_NUMBER", "Inf": "INVALID_NUMBER", "1e999": "INVALID_NUMBER", "0x10": "INVALID_NUMBER", "1_000": "INVALID_NUMBER",
		".": "INVALID_NUMBER", "--5": "INVALID_NUMBER", "5 тыс.": "INVALID_NUMBER", "#N/A": "INVALID_NUMBER", "1234 567": "INVALID_NUMBER",
	} {
		if got := outcome(firstCell(t, Options{}, cell).Float(0)); got != want {
			t.Errorf("%q: got %s, want %s", cell, got, want)
		}
	}
}

func TestTheFileSettlesAnOpenNumber(t *testing.T) {
	for _, test := range []struct {
		cells []string
		mark  byte
		want  string
	}{
		{[]string{"1,234", "12,5"}, 0, "1.234"},
		{[]string{"1,234", "1,234.50"}, 0, "1234"},
		{[]string{"1,234", "1,234,567"}, 0, "1234"},
		{[]string{"1,234", "12.5"}, 0, "AMBIGUOUS_NUMBER"},
		{[]string{"1,234", "12.5", "12,5"}, 0, "AMBIGUOUS_NUMBER"},
		{[]string{"1.234", "1.234,50"}, 0, "1234"},
		{[]string{"1.234", "12,5"}, 0, "AMBIGUOUS_NUMBER"},
		{[]string{"1,234"}, ',', "1.234"},
		{[]string{"1,234"}, '.', "1234"},
		{[]string{"12.5"}, ',', "MIXED_DECIMAL_MARKS"},
	} {
		if got := outcome(firstCell(t, Options{DecimalMark: test.mark}, test.cells...).Float(0)); got != test.want {
			t.Errorf("%q with mark %q: got %s, want %s", test.cells, test.mark, got, test.want)
		}
	}
}

func TestPercentagesAndWholeNumbers(t *testing.T) {
	row := firstCell(t, Options{}, "3,7 %;0,037;12,0;12,5;1 234,10")
	got := fmt.Sprint([]string{
		outcome(row.Fraction(0)), outcome(row.Fraction(1)), outcome(row.Percent(0)), outcome(row.Int(2)), outcome(row.Int(3)), outcome(row.Decimal(4)),
	})
	if want := "[0.037 0.037 3.7 12 INVALID_NUMBER 1234.1]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNumbersRoundAsStrconvDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`-?[0-9]{1,12}\.[0-9]{1,9}`).Draw(t, "number")
		want, _ := strconv.ParseFloat(text, 64)
		for mark, cell := range map[byte]string{'.': text, ',': strings.Replace(text, ".", ",", 1)} {
			if got, err := firstCell(t, Options{DecimalMark: mark}, cell).Float(0); got != want || err != nil {
				t.Fatalf("%q: got %v, %v", cell, got, err)
			}
		}
	})
}
