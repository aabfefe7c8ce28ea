// Package fee finds the income on which a fund's variable fee is charged, under Bank of Russia Directive 6782-U.
//
//	income    = max(0, (V1 − Fix1) − (V0 − Fix0) − ΣF)           item 2
//	benchmark = SFI × ((V0 − Fix0) + Σ F_t × (T − t) / T)        item 3
//
// Every input covers only the contracts under the fee rules of 2024 (item 4). Money is in roubles.
package fee

import (
	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/money"
)

// Period is a calendar year, or the part of it that item 1 allows. Both days belong to it.
type Period struct{ Start, End calendar.Date }

// Days returns T.
func (p Period) Days() int { return int(p.End-p.Start) + 1 }

// StartsLate reports whether the fund joined the guarantee system during the year.
func (p Period) StartsLate() bool { return p.Start != calendar.YearEnd(p.Start.Year()-1)+1 }

// Reserves are the pension reserves at one end of the period.
type Reserves struct {
	// Assets is V.
	Assets decimal.Decimal
	// Unpaid is Fix: the fixed fee and necessary expenses that are not yet paid out of the assets.
	Unpaid decimal.Decimal
}

func (r Reserves) net() decimal.Decimal { return r.Assets.Sub(r.Unpaid) }

// Rates are the fund's shares of the income up to the benchmark and above it. The pension fund law bounds them, not the directive.
type Rates struct{ UpToBenchmark, AboveBenchmark decimal.Decimal }

// Inputs are one period's figures.
type Inputs struct {
	Period           Period
	Opening, Closing Reserves
	// Indicator is SFI, a yearly fraction.
	Indicator decimal.Decimal
	Flows     []Flow
	// Rates may be nil.
	Rates *Rates
}

// Result holds the directive's two figures, to the kopeck, and the terms behind them.
type Result struct {
	Income, BenchmarkIncome decimal.Decimal
	// VariableFee is set if rates were given.
	VariableFee decimal.NullDecimal

	OpeningNet, ClosingNet decimal.Decimal
	// NetFlow is ΣF.
	NetFlow decimal.Decimal
	// WeightedFlow is Σ F_t × (T − t) / T, rounded for display. The benchmark uses the unrounded sum.
	WeightedFlow decimal.Decimal
	Excluded     []Flow
	Warnings     []fault.Warning
}

// Calculate applies the directive.
func Calculate(in Inputs) (Result, error) {
	if err := in.Validate(); err != nil {
		return Result{}, err
	}
	r := Result{OpeningNet: in.Opening.net(), ClosingNet: in.Closing.net(), Warnings: in.warnings()}
	var roubleDays decimal.Decimal
	for _, flow := range in.Flows {
		if flow.Kind.isExcluded() {
			r.Excluded = append(r.Excluded, flow)
			continue
		}
		r.NetFlow = r.NetFlow.Add(flow.Amount)
		roubleDays = roubleDays.Add(flow.Amount.Mul(decimal.NewFromInt(int64(in.Period.End - flow.Date))))
	}
	r.Income = money.Kopecks(money.Positive(r.ClosingNet.Sub(r.OpeningNet).Sub(r.NetFlow))) // 6782-U 2

	// Dividing last keeps the only rounding at the kopeck.
	days := decimal.NewFromInt(int64(in.Period.Days()))
	r.BenchmarkIncome = in.Indicator.Mul(r.OpeningNet.Mul(days).Add(roubleDays)).DivRound(days, 2) // 6782-U 3
	r.WeightedFlow = roubleDays.DivRound(days, 2)

	if in.Rates != nil {
		lower := decimal.Min(r.Income, money.Positive(r.BenchmarkIncome))
		fee := in.Rates.UpToBenchmark.Mul(lower).Add(in.Rates.AboveBenchmark.Mul(r.Income.Sub(lower)))
		r.VariableFee = decimal.NewNullDecimal(money.Kopecks(fee))
	}
	return r, nil
}
