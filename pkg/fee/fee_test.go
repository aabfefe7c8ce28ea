package fee

import (
	"math/big"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/money"
)

var (
	day = calendar.MustParse
	num = decimal.RequireFromString
)

func year2025() Inputs {
	return Inputs{
		Period:  Period{day("2025-01-01"), day("2025-12-31")},
		Opening: Reserves{num("1000000"), num("500")}, Closing: Reserves{num("1300000"), num("700")},
		Indicator: num("0.09"), Rates: &Rates{num("0.2"), num("0.25")},
		Flows: []Flow{{Date: day("2025-03-01"), Amount: num("150000")}, {Date: day("2025-09-10"), Amount: num("-20000")}},
	}
}

func TestCalculate(t *testing.T) {
	for name, c := range map[string]struct {
		change                 func(*Inputs)
		income, benchmark, fee string
	}{
		// 0.09 × (999,500 + 150,000 × 305/365 − 20,000 × 112/365); 0.2 × 100,683.49 + 0.25 × 69,116.51.
		"a whole year":        {func(*Inputs) {}, "169800.00", "100683.49", "37415.83"},
		"a loss":              {func(in *Inputs) { in.Closing.Assets = num("900000") }, "0.00", "100683.49", "0.00"},
		"below the benchmark": {func(in *Inputs) { in.Closing.Assets = num("1180200") }, "50000.00", "100683.49", "10000.00"},
		"excluded flows": {func(in *Inputs) {
			for _, kind := range []Kind{FixedFee, NecessaryExpenses, AssetReceipt, Trade} {
				in.Flows = append(in.Flows, Flow{day("2025-06-01"), num("-777"), kind})
			}
		}, "169800.00", "100683.49", "37415.83"},
		// 0.09 × (999,500 + 366,000 × 365/366).
		"a leap year": {func(in *Inputs) {
			in.Period, in.Flows = Period{day("2024-01-01"), day("2024-12-31")}, []Flow{{Date: day("2024-01-01"), Amount: num("366000")}}
		}, "0.00", "122805.00", "0.00"},
		// 0.09 × 1,000,000 × 9/10: the indicator is not scaled to the period, and the last day's flow weighs nothing.
		"a first, short year": {func(in *Inputs) {
			in.Period.Start, in.Opening = day("2025-12-22"), Reserves{}
			in.Flows = []Flow{{Date: day("2025-12-22"), Amount: num("1000000")}, {Date: day("2025-12-31"), Amount: num("299000")}}
		}, "300.00", "81000.00", "60.00"},
		// 0.09 × (999,500 − 3,650,000 × 364/365); all of the income is then above the benchmark.
		"a negative benchmark": {func(in *Inputs) { in.Flows = []Flow{{Date: day("2025-01-01"), Amount: num("-3650000")}} },
			"3949800.00", "-237645.00", "987450.00"},
		// 0.09 × 0.50 is 0.045.
		"half a kopeck": {func(in *Inputs) {
			in.Opening, in.Closing, in.Flows = Reserves{Assets: num("0.5")}, Reserves{Assets: num("0.525")}, nil
		}, "0.03", "0.05", "0.01"},
	} {
		in := year2025()
		c.change(&in)
		r, err := Calculate(in)
		got := [3]string{money.Text(r.Income), money.Text(r.BenchmarkIncome), money.Text(r.VariableFee.Decimal)}
		if want := [3]string{c.income, c.benchmark, c.fee}; err != nil || got != want {
			t.Errorf("%s: got %v, want %v; %v", name, got, want, err)
		}
	}
}

func TestTheBenchmarkIsExactAtAnySize(t *testing.T) {
	random := rand.New(rand.NewPCG(6782, 3))
	for range 200 {
		in := year2025()
		in.Period.End, in.Flows = in.Period.Start.AddDays(random.IntN(365)), nil
		in.Opening.Assets, in.Indicator = decimal.New(1e15+random.Int64N(1e15), -2), decimal.New(random.Int64N(3000), -4)
		sum, days := in.Opening.net().Rat(), int64(in.Period.Days())
		for range 20 {
			number := 1 + random.Int64N(days)
			flow := Flow{Date: in.Period.Start.AddDays(int(number - 1)), Amount: decimal.New(random.Int64N(2e13)-1e13, -2)}
			in.Flows = append(in.Flows, flow)
			sum.Add(sum, new(big.Rat).Mul(flow.Amount.Rat(), big.NewRat(days-number, days)))
		}
		r, err := Calculate(in)
		if want := sum.Mul(sum, in.Indicator.Rat()).FloatString(2); err != nil || money.Text(r.BenchmarkIncome) != want {
			t.Fatalf("got %s, want %s; %v", r.BenchmarkIncome, want, err)
		}
	}
}

func TestBadInputsAreRefusedByName(t *testing.T) {
	for key, spoil := range map[string]func(*Inputs){
		"period_end":    func(in *Inputs) { in.Period.End = day("2026-01-01") },
		"assets_start":  func(in *Inputs) { in.Period.Start, in.Opening.Unpaid = day("2025-02-01"), decimal.Zero },
		"unpaid_end":    func(in *Inputs) { in.Closing.Unpaid = num("-1") },
		"indicator":     func(in *Inputs) { in.Indicator = num("9") },
		"rate_above":    func(in *Inputs) { in.Rates.AboveBenchmark = num("25") },
		"flows[1].date": func(in *Inputs) { in.Period.End = day("2025-09-09") },
		"flows[0].kind": func(in *Inputs) { in.Flows[0].Kind = 99 },
	} {
		in := year2025()
		spoil(&in)
		if _, err := Calculate(in); len(fault.All(err)) != 1 || fault.All(err)[0].Place.Column != key {
			t.Errorf("%s: got %v", key, err)
		}
	}
}

func TestPensionsWithoutASignAreWarnedOf(t *testing.T) {
	in := year2025()
	in.Flows[0].Kind = Pension
	if r, _ := Calculate(in); len(r.Warnings) != 1 || r.Warnings[0].Reason != "UNUSUAL_SIGN" {
		t.Error(r.Warnings)
	}
}

func TestIndicatorIsDecembersRateOrTheNearestBefore(t *testing.T) {
	rates := map[Month]decimal.Decimal{
		{2023, time.December}: num("0.1"), {2024, time.January}: num("0.11"), {2024, time.October}: num("0.14"), {2025, time.January}: num("0.2"),
	}
	for year, want := range map[int]string{2024: "2023-12", 2025: "2024-10"} {
		if rate, month, err := Indicator(year, rates); err != nil || month.String() != want || !rate.Equal(rates[month]) {
			t.Errorf("%d: got %s of %s; %v", year, rate, month, err)
		}
	}
	if _, _, err := Indicator(2023, rates); err == nil {
		t.Error("a rate from within the year was taken")
	}
}
