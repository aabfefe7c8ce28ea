package deficit

import (
	"math/rand/v2"
	"testing"

	"github.com/shopspring/decimal"
)

var d = decimal.RequireFromString

func position(liabilities, payables, assets string) Position {
	return Position{d(liabilities), d(payables), d(assets)}
}

func TestDeficit(t *testing.T) {
	// Each amount has its own digit, so a wrong sign or a missing term shows: 4 + 20 + 300 − 0.1 − 0.02 − 5.
	own := OwnFunds{Payables: d("4"), ServicingExpenses: d("20"), InvestmentExpenses: d("300"), FeesReserves: d("0.1"), FeesSavings: d("0.02"), Assets: d("5")}
	short, rich := position("9000", "1000", "8000"), position("1000", "0", "50000")
	for name, c := range map[string]struct {
		fund Fund
		want string
	}{
		"own funds alone":                     {Fund{Pooled(rich), rich, own}, "318.88"},
		"both pools short":                    {Fund{Pooled(short), short, own}, "4318.88"},
		"savings do not cover reserves":       {Fund{Pooled(short), rich, own}, "2318.88"},
		"reserves do not cover savings":       {Fund{Pooled(rich), short, own}, "2318.88"},
		"own assets cover both":               {Fund{Pooled(short), short, OwnFunds{Assets: d("4000.01")}}, "0"},
		"half a kopeck goes up":               {Fund{Pooled(position("0.005", "0", "0")), rich, OwnFunds{}}, "0.01"},
		"one scheme does not cover another":   {Fund{ByScheme{Schemes: []Position{short, rich}}, rich, OwnFunds{}}, "2000"},
		"the insurance reserve covers a part": {Fund{ByScheme{[]Position{short, short}, d("30"), d("-1"), d("200"), d("1000")}, rich, OwnFunds{}}, "3229"},
		"but it does not cover the savings":   {Fund{ByScheme{[]Position{short}, d("0"), d("0"), d("0"), d("99999")}, short, OwnFunds{}}, "2000"},
	} {
		if got := c.fund.Deficit(); !got.Equal(d(c.want)) {
			t.Errorf("%s: deficit = %s, want %s", name, got, c.want)
		}
	}
}

func TestKeepingSchemesApartNeverLowersTheDeficit(t *testing.T) {
	random := rand.New(rand.NewPCG(6884, 1))
	amount := func() decimal.Decimal { return decimal.New(random.Int64N(1e14), -2) }
	higher := 0
	for range 500 {
		apart := ByScheme{MarginNPO: amount(), InsurancePayables: amount(), InsuranceAssets: amount()}
		pooled := Pooled{apart.MarginNPO, apart.InsurancePayables, apart.InsuranceAssets}
		for range 1 + random.IntN(4) {
			s := Position{amount(), amount(), amount().Add(amount())}
			apart.Schemes = append(apart.Schemes, s)
			pooled = Pooled{pooled.Liabilities.Add(s.Liabilities), pooled.Payables.Add(s.Payables), pooled.Assets.Add(s.Assets)}
		}
		switch (Fund{Reserves: apart}).Deficit().Cmp(Fund{Reserves: pooled}.Deficit()) {
		case -1:
			t.Fatalf("the deficit is lower with the schemes apart: %+v", apart)
		case 1:
			higher++
		}
	}
	if higher == 0 {
		t.Error("the two forms never differed")
	}
}

func TestASchemeIsFlooredBeforeItsSolidaryAccountsAreAdded(t *testing.T) {
	if got := SchemeLiability(d("-70"), d("100")); !got.Equal(d("100")) {
		t.Errorf("liability = %s, want 100", got)
	}
}
