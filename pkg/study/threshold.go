package study

import (
	"errors"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/money"
)

// Threshold finds the account under which mandatory savings are paid at once, because the pension from them would be too small.
// The share and the period are set by law and change, so neither has a default.
type Threshold struct {
	// Monthly is the amount, in roubles a month, that the pension is compared with.
	Monthly decimal.Decimal
	// Share is the part of it below which the pension is too small.
	Share decimal.Decimal
	// Months is the expected payout period.
	Months int
}

// OfWholePension applies the old rule, in which Monthly is the state pension and the share is of both pensions together:
//
//	monthly × months × share / (1 − share)
func (t Threshold) OfWholePension() (decimal.Decimal, error) {
	return t.over(decimal.NewFromInt(1).Sub(t.Share))
}

// OfMinimum applies the current rule, in which Monthly is a pensioner's subsistence minimum:
//
//	monthly × months × share
func (t Threshold) OfMinimum() (decimal.Decimal, error) { return t.over(decimal.NewFromInt(1)) }

func (t Threshold) over(divisor decimal.Decimal) (decimal.Decimal, error) {
	errs := []error{within("months", float64(t.Months), 1, 1200)}
	if !t.Monthly.IsPositive() {
		errs = append(errs, fault.Invalid("OUT_OF_RANGE", "the monthly amount must be positive"))
	}
	if !t.Share.IsPositive() || t.Share.GreaterThanOrEqual(decimal.NewFromInt(1)) {
		errs = append(errs, fault.Invalid("OUT_OF_RANGE", "must be between 0 and 1").Field("share", t.Share.String()).Fix("write a fraction: 0.1 for 10 %%"))
	}
	if err := errors.Join(errs...); err != nil {
		return decimal.Zero, err
	}
	return t.Monthly.Mul(decimal.NewFromInt(int64(t.Months))).Mul(t.Share).DivRound(divisor, 2), nil
}

// ThresholdFragment returns the line for a scheme of a basis.
func ThresholdFragment(threshold decimal.Decimal) string {
	return "lump_sum_below: " + money.Text(threshold) + "\n"
}
