package fee

import (
	"errors"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/fault"
)

const mostFaults = 200

// Validate returns the period's fault, if it has one.
func (p Period) Validate() error {
	switch {
	case p.Start.IsZero():
		return fault.Invalid("MISSING_KEY", "is required").Field("period_start", "")
	case p.End.IsZero():
		return fault.Invalid("MISSING_KEY", "is required").Field("period_end", "")
	case p.End < p.Start || p.End.Year() != p.Start.Year():
		return fault.Invalid("INVALID_PERIOD", "must be from %s to %s: the period lies within one calendar year (6782-U 1)",
			p.Start, calendar.YearEnd(p.Start.Year())).Field("period_end", p.End.String())
	}
	return nil
}

// Check returns the fault of a flow's date, or nil if the period holds it.
func (p Period) Check(date calendar.Date) *fault.Error {
	if date >= p.Start && date <= p.End {
		return nil
	}
	return fault.Invalid("DATE_OUTSIDE_PERIOD", "is outside the period %s to %s", p.Start, p.End).
		At(fault.Place{Value: date.String()}).Fix("correct the date, or remove the flow")
}

// Validate returns the faults of the inputs, each placed at its key in a fee file.
func (in Inputs) Validate() error {
	periodErr := in.Period.Validate()
	errs := []error{periodErr}
	for _, amount := range []struct {
		key     string
		value   decimal.Decimal
		opening bool
	}{
		{"assets_start", in.Opening.Assets, true}, {"unpaid_start", in.Opening.Unpaid, true},
		{"assets_end", in.Closing.Assets, false}, {"unpaid_end", in.Closing.Unpaid, false},
	} {
		if amount.value.IsNegative() {
			errs = append(errs, fault.Invalid("OUT_OF_RANGE", "is negative").Field(amount.key, amount.value.String()).
				Fix("write it as a positive amount"))
		} else if periodErr == nil && amount.opening && in.Period.StartsLate() && !amount.value.IsZero() {
			errs = append(errs, fault.Invalid("OPENING_NOT_ZERO", "must be 0 for a period that starts after 1 January (6782-U 2)").
				Field(amount.key, amount.value.String()).Fix("write 0, or start the period on 1 January"))
		}
	}
	errs = append(errs, checkFraction("indicator", in.Indicator))
	if in.Rates != nil {
		errs = append(errs, checkFraction("rate", in.Rates.UpToBenchmark), checkFraction("rate_above", in.Rates.AboveBenchmark))
	}
	for i, flow := range in.Flows {
		if periodErr != nil || len(errs) > mostFaults {
			break
		}
		if e := in.Period.Check(flow.Date); e != nil {
			errs = append(errs, e.Field(fmt.Sprintf("flows[%d].date", i), ""))
		}
		if flow.Kind != 0 && flow.Kind.String() == "" {
			errs = append(errs, fault.Invalid("UNKNOWN_VALUE", "unknown kind").Field(fmt.Sprintf("flows[%d].kind", i), ""))
		}
	}
	return errors.Join(errs...)
}

func checkFraction(key string, value decimal.Decimal) error {
	if value.IsNegative() || value.GreaterThan(decimal.NewFromInt(1)) {
		return fault.Invalid("OUT_OF_RANGE", "must be from 0 to 1").Field(key, value.String()).Fix("write a fraction: 0.09 for 9 %%")
	}
	return nil
}

// warnings points out what usually comes of an export with flows missing or without their signs.
func (in Inputs) warnings() []fault.Warning {
	if len(in.Flows) == 0 {
		return []fault.Warning{fault.Warn("NO_FLOWS", "no flows were given, so the whole change in the reserves counts as income")}
	}
	var totals [Trade + 1]decimal.Decimal
	for _, flow := range in.Flows {
		totals[flow.Kind] = totals[flow.Kind].Add(flow.Amount)
	}
	var warnings []fault.Warning
	for _, kind := range Kinds() {
		if kind.isPayment() && totals[kind].IsPositive() || kind == Contribution && totals[kind].IsNegative() {
			warnings = append(warnings, fault.Warn("UNUSUAL_SIGN",
				"flows of kind %s add up to %s; money that enters the reserves is positive, and money that leaves is negative", kind, totals[kind]))
		}
	}
	return warnings
}
