package solvency

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/e2e/internal/harness"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
)

// table5 holds the forwards of the opinion's Table 5, in percent.
var table5 = []float64{
	7.25, 8.66, 9.66, 10.39, 10.91, 11.17, 11.27, 11.28, 11.28, 11.27, 11.28, 11.29, 11.29, 11.30, 11.31,
	11.32, 11.34, 11.37, 11.39, 11.42, 11.44, 11.46, 11.47, 11.48, 11.49, 11.49, 11.49, 11.48, 11.48, 11.47,
}

func forwardsMatchTable5(t *testing.T, f fund, points float64) *solvencyv1.StandardValuation {
	t.Helper()
	var valuation solvencyv1.StandardValuation
	f.run(t, &valuation, "standard")
	if len(valuation.GetYears()) != len(table5) {
		t.Fatalf("%d years, want %d", len(valuation.GetYears()), len(table5))
	}
	for i, year := range valuation.GetYears() {
		if math.Abs(100*year.GetForward()-table5[i]) > points {
			t.Errorf("year %d: forward %.4f %%, Table 5 has %.2f %%", year.GetYear(), 100*year.GetForward(), table5[i])
		}
	}
	return &valuation
}

func TestForwardsOfTable5FromItsPrintedSpots(t *testing.T) {
	t.Parallel()
	valuation := forwardsMatchTable5(t, example, 0.2)
	if got, want := valuation.GetYears()[0].GetDiscountFactor(), math.Pow(1.0725, -0.5); math.Abs(got-want) > 1e-14 {
		t.Errorf("v_1 of section III = %g, want %g", got, want)
	}
}

func TestForwardsOfTable5FromTheExchangesFormula(t *testing.T) {
	t.Parallel()
	_, rest, found := strings.Cut(string(harness.Read(t, harness.Shared(t, "market/moex/dynamic.csv"))), "\n30.12.2022;")
	if !found {
		t.Fatal("the archive has no 2022-12-30")
	}
	line, _, _ := strings.Cut(rest, "\n")
	var p []float64
	for _, cell := range strings.Split(strings.TrimSpace(line), ";")[1:] {
		p = append(p, d(strings.Replace(cell, ",", ".", 1)).InexactFloat64())
	}
	header, row := "date", ""
	for years := 1.0; years <= 30; years++ {
		decay := math.Exp(-years / p[3])
		g := p[0] + (p[1]+p[2])*p[3]/years*(1-decay) - p[2]*decay
		centre, width := 0.0, 0.6
		for _, bump := range p[4:] {
			g += bump * math.Exp(-(years-centre)*(years-centre)/(width*width))
			centre, width = centre+width, 1.6*width
		}
		header, row = header+fmt.Sprintf(",%g", years), row+fmt.Sprintf(",%.8f", 100*math.Expm1(g/10000))
	}
	for day := 21; day <= 30; day++ {
		header += "\n2022-12-" + strconv.Itoa(day) + row
	}
	unrounded := example
	unrounded.curve = file(t, "curve.csv", header+"\n")
	forwardsMatchTable5(t, unrounded, 0.005)
}

// Nobody dies before 99 and nothing is charged, so every figure can be worked out by hand.
func TestAPensionAndAnAccountByHand(t *testing.T) {
	t.Parallel()
	table := "age,male,female\n"
	for age := range 100 {
		table += fmt.Sprintf("%d,1000,1000\n", age)
	}
	f := example
	f.basis = file(t, "basis.yaml", `return_from: spot
mortality: {m: {file: `+file(t, "table.csv", table)+`}}
regimes: {legacy: {}}
schemes:
  s:
    line: npo
    mortality: m
    profit_share: 0
    exits: [{flow: surrender, rate: 0, pays: shares, contributions_share: 2}]
    payouts: [{form: lump_sum}]
`)
	f.contracts = file(t, "contracts.csv", `contract_id,scheme,stage,sex,birth_date,start_date,pension,payout_end_date,balance,planned_payout_date
P,s,term,female,1962-06-15,2010-01-01,1000,2024-12-31,,
A,s,accumulation,male,1980-06-15,2010-01-01,,,100000,2023-12-31
`)
	var valuation solvencyv1.StandardValuation
	f.run(t, &valuation, "standard")

	// Section III. The account earns one year's return, and is paid at the start of the second.
	v1, v2 := math.Pow(1.0725, -0.5), 1/1.0725/math.Sqrt(1.0795*1.0795/1.0725)
	pension, account := 12000*(v1+v2), 107250*v2
	line, pensioners := valuation.GetLines()[1], valuation.GetBands()[0]
	for what, c := range map[string]struct {
		got  string
		want float64
	}{
		"value":                   {line.GetValues().GetValue(), pension + account},
		"guaranteed claims":       {line.GetGuaranteedClaims(), 200000},
		"reported value":          {line.GetValues().GetReportedValue(), pension + 200000},
		"non-guaranteed benefits": {line.GetNonGuaranteedBenefits(), 7250 * v2},
		"payments in a year":      {line.GetPayments().GetUnderOneYear(), 12000},
		"payments in three":       {line.GetPayments().GetOneToThreeYears(), 112000},
		"pensioners' value":       {pensioners.GetValue(), pension},
		"pensioners' next year":   {pensioners.GetNextYearPayments(), 12000},
	} {
		within(t, what, d(c.got), decimal.NewFromFloat(c.want), "0.01")
	}
	if pensioners.GetSex() != commonv1.Sex_SEX_FEMALE || pensioners.GetFirstAge() != 55 || pensioners.GetMeanRemainingYears() != 2 {
		t.Errorf("the pensioners' band is %v", pensioners)
	}
}

func TestTheTablesAgreeWithEachOther(t *testing.T) {
	t.Parallel()
	var valuation solvencyv1.StandardValuation
	printed := example.run(t, &valuation, "standard")
	for _, line := range valuation.GetLines() {
		var schemes decimal.Decimal
		bands := d(line.GetSolidaryValue()).Add(d(line.GetDueValue()))
		for _, s := range valuation.GetSchemes() {
			if s.GetLine() == line.GetLine() {
				schemes = schemes.Add(d(s.GetValue()))
			}
		}
		for _, b := range valuation.GetBands() {
			if b.GetLine() == line.GetLine() {
				bands = bands.Add(d(b.GetValue()))
			}
		}
		within(t, "the sum of the schemes", schemes, d(line.GetValues().GetValue()), "0.02")
		within(t, "the sum of the bands", bands, d(line.GetValues().GetValue()), "0.1")
	}
	// As in Table 21: pensions in payment are fully funded, and only a scheme that counts on contributions is not.
	for _, s := range valuation.GetSchemes() {
		if s.GetOwnFundingLevelInPayment() != 1 || (s.GetOwnFundingLevel() < 1) != (s.GetScheme() == "corporate") {
			t.Errorf("own funding of %s: %g, and %g in payment", s.GetScheme(), s.GetOwnFundingLevel(), s.GetOwnFundingLevelInPayment())
		}
	}

	rows := strings.Split(strings.TrimSpace(string(harness.Read(t, harness.Root(t, example.contracts)))), "\n")
	slices.Reverse(rows[1:])
	reversed := example
	reversed.contracts = file(t, "contracts.csv", strings.Join(rows, "\n")+"\n")
	if reversed.run(t, &valuation, "standard", "--shard-size", "3") != printed {
		t.Error("the order of the rows or the shard size changed the result")
	}
}

func TestASensitivityEqualsARunWithItsInputs(t *testing.T) {
	t.Parallel()
	var shocked, edited solvencyv1.StandardValuation
	example.run(t, &shocked, "standard", "--sensitivities")
	example.edited(t, "direct_expense: 110", "direct_expense: 121", "indirect_expense: 30", "indirect_expense: 33").run(t, &edited, "standard")
	ops := shocked.GetLines()[0]
	got := ops.GetSensitivities()[7]
	within(t, got.GetName(), d(got.GetValues().GetValue()), d(edited.GetLines()[0].GetValues().GetValue()), "0.01")
	// As in Table 46: while the fee is above the expenses, they do not move the reported value.
	if got.GetValues().GetValue() == ops.GetValues().GetValue() || got.GetValues().GetReportedValue() != ops.GetValues().GetReportedValue() {
		t.Errorf("%v, against %v", got, ops.GetValues())
	}
}
