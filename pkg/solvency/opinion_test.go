package solvency

import (
	"math"
	"testing"

	"github.com/shopspring/decimal"
)

// The figures in this file are those of the actuarial opinion on JSC NPF Sberbank at 2022-12-31.

var d = decimal.RequireFromString

func equal(t *testing.T, what string, got decimal.Decimal, want string) {
	t.Helper()
	if !got.Equal(d(want)) {
		t.Errorf("%s = %s, want %s", what, got, want)
	}
}

func TestAdequacyOfTables29And41And35(t *testing.T) {
	const npoBooks, opsBooks = "85072093144.23", "674026071521.99"
	for name, c := range map[string]struct{ value, book, excess string }{
		"Table 29 row а": {"74244057645.39", npoBooks, "0"},
		"Table 29 row в": {"80896935054.45", npoBooks, "0"},
		"Table 29 row г": {"80977049935.30", npoBooks, "0"},
		"Table 41 row а": {"496396294018.64", opsBooks, "0"},
		"Table 41 row в": {"665339208784.31", opsBooks, "0"},
		"Table 35 row а": {"80715723064.04", npoBooks, "0"},
		"Table 35 row в": {"88057449190.77", npoBooks, "2985356046.54"},
	} {
		test := Adequacy{d(c.value), d(c.book), d("0.05")}
		equal(t, name+": excess", test.Excess(), c.excess)
		if !test.Adequate() {
			t.Errorf("%s is not adequate at 5 %%", name)
		}
	}
	stricter := Adequacy{d("88057449190.77"), d(npoBooks), d("0.03")}
	if share, _ := Ratio(stricter.Excess(), stricter.Book); math.Round(1000*share) != 35 || stricter.Adequate() {
		t.Errorf("Table 35 row в: the excess is %g of the books, and adequate at 3 %% is %t; want 3.5 %% and false", share, stricter.Adequate())
	}
}

func TestBalanceOfSection2(t *testing.T) {
	npo, ops := d("80896935054.45"), d("665339208784.31")
	capped, uncapped := Balance(Pool{Payables: d("1773287345.75"), Assets: d("18805039868.30")},
		Pool{Value: npo, Net: npo, Assets: d("86763717334.60")}, Pool{Value: ops, Net: ops, Assets: d("691625582627.59")})
	// The opinion prints 748,009,431,184.52, a kopeck more than the parts that it lists.
	equal(t, "liabilities", uncapped.Liabilities, "748009431184.51")
	equal(t, "assets", uncapped.Assets, "797194339830.49")
	equal(t, "deficit", uncapped.Deficit(), "0")
	equal(t, "deficit under the cap", capped.Deficit(), "0")
}

func TestMaturitiesOfTables2To4(t *testing.T) {
	bands := func(a, b, c int64, total string) ByTerm {
		return ByTerm{decimal.New(a, 0), decimal.New(b, 0), decimal.New(c, 0)}.WithRest(d(total).Shift(-3))
	}
	npo := Maturity{bands(16944773, 38547967, 22239092, "86763717334.60"), bands(6551752, 13476123, 13771304, "85072093144.23"), d("1359")}
	ops := Maturity{bands(101819770, 239617196, 133487301, "691625582627.59"), bands(10212785, 24902155, 29798753, "674026071521.99"), d("19506")}
	own := Maturity{Receipts: bands(18805040, 0, 0, "18805040000"), Payables: d("1752422.3661")}
	for name, c := range map[string]struct {
		maturity            Maturity
		surplus, cumulative [4]int64
	}{
		"Table 2": {npo, [4]int64{10393021, 25071844, 8467788, -42241029}, [4]int64{10391661, 35463506, 43931294, 1690265}},
		"Table 3": {ops, [4]int64{91606985, 214715040, 103688547, -392411062}, [4]int64{91587479, 306302520, 409991067, 17580005}},
		"Table 4": {npo.Plus(ops).Plus(own), [4]int64{120805045, 239786885, 112156336, -434652091}, [4]int64{119031758, 358818643, 470974978, 36322888}},
	} {
		// Inputs and results are each printed to the nearest thousand, so a sum of them can be out by two.
		near := func(what string, got ByTerm, want [4]int64) {
			for i := range got {
				if got[i].Sub(decimal.New(want[i], 0)).Abs().GreaterThan(d("2")) {
					t.Errorf("%s: %s of band %d = %s, want %d", name, what, i+1, got[i], want[i])
				}
			}
		}
		near("surplus", c.maturity.Surplus(), c.surplus)
		near("cumulative surplus", c.maturity.Cumulative(), c.cumulative)
		if !c.maturity.Matched() {
			t.Errorf("%s is not matched", name)
		}
	}
}

func TestSufficiencyOfSection3(t *testing.T) {
	for _, c := range []struct {
		funds, liabilities string
		want, printedTo    float64
	}{{"6815343", "6557967", 1.04, 0.01}, {"829016", "770285", 1.076, 0.001}} {
		check := Sufficiency{d(c.funds), d(c.liabilities), d("1")}
		if ratio, _ := check.Ratio(); math.Abs(ratio-c.want) > c.printedTo/2 || !check.Met() {
			t.Errorf("%s / %s = %g, met %t; want %g", c.funds, c.liabilities, ratio, check.Met(), c.want)
		}
	}
}

// Section V.17 has 35 % of signed contracts come into force, and XIII.10 values them. The number signed is made up.
func TestSignedContractsOfSections5And13(t *testing.T) {
	signed := Signed{Count: d("1000"), ShareInForce: d("0.35"), InForce: d("8350154"), Value: d("494725579409.89"), Book: d("674026071521.99")}
	equal(t, "expected", signed.Expected(), "350")
	equal(t, "addition while the books are higher", signed.Addition(), "0")
	signed.Book = d("490000000000")
	equal(t, "addition", signed.Addition(), "20736617.89")
}
