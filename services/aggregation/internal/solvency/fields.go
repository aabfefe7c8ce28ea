package solvency

import (
	"errors"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/money"
	"github.com/npfval/npfval/services/internal/wire"
)

// largestAmount is far above any fund's, in roubles or in kopecks.
var largestAmount = decimal.New(1, 18)

// fields reads a request's decimal fields, and collects what is wrong with them so that the caller hears all of it at once.
// A field that is wrong reads as zero.
type fields struct {
	faults []*fault.Error
	// faulty holds the paths that have a fault. Nothing more is said about them or the fields below them.
	faulty []string
}

func (f *fields) err() error {
	errs := make([]error, len(f.faults))
	for i, e := range f.faults {
		errs[i] = e
	}
	return errors.Join(errs...)
}

func (f *fields) fail(path, value string, e *fault.Error) {
	const mostFaults = 200
	said := func(known string) bool { return path == known || strings.HasPrefix(path, known+".") }
	if len(f.faults) < mostFaults && !slices.ContainsFunc(f.faulty, said) {
		f.faults, f.faulty = append(f.faults, e.Field(path, value)), append(f.faulty, path)
	}
}

func (f *fields) require(path string, given bool, remedy string) bool {
	if !given {
		f.fail(path, "", fault.Invalid("MISSING_INPUT", "is required").Fix("%s", remedy))
	}
	return given
}

func (f *fields) contradict(path, value, message, remedy string) {
	f.fail(path, value, fault.Invalid("CONTRADICTORY_INPUT", "%s", message).Fix("%s", remedy))
}

// signed reads a required amount of either sign.
func (f *fields) signed(path, text string) decimal.Decimal {
	if !f.require(path, text != "", "add it, with 0 if there is none") {
		return decimal.Zero
	}
	value, err := wire.Decimal(path, text)
	if err != nil {
		f.fail(path, text, fault.All(err)[0])
	} else if value.Abs().GreaterThanOrEqual(largestAmount) {
		f.fail(path, text, fault.Invalid("OUT_OF_RANGE", "has more than 18 digits before the point").Fix("check the number"))
		return decimal.Zero
	}
	return value
}

// amount reads a required amount that cannot be negative.
func (f *fields) amount(path, text string) decimal.Decimal {
	value := f.signed(path, text)
	if value.IsNegative() {
		f.fail(path, text, fault.Invalid("OUT_OF_RANGE", "cannot be negative").Fix("write it without the sign: the formula gives it one"))
		return decimal.Zero
	}
	return value
}

// fraction reads a required number from 0 to 1.
func (f *fields) fraction(path, text string) decimal.Decimal {
	f.require(path, text != "", "add it as a fraction, such as 0.05; it has no default")
	value := f.signed(path, text)
	if value.IsNegative() || value.GreaterThan(decimal.New(1, 0)) {
		f.fail(path, text, fault.Invalid("OUT_OF_RANGE", "must be from 0 to 1").Fix("write a fraction: 0.05 for 5 %%"))
		return decimal.Zero
	}
	return value
}

// count reads a required whole number.
func (f *fields) count(path, text string) decimal.Decimal {
	value := f.amount(path, text)
	if !value.IsInteger() {
		f.fail(path, text, fault.Invalid("INVALID_NUMBER", "must be a whole number").Fix("write a number of contracts"))
	}
	return value
}

// A figure is an amount that an earlier result may supply.
type figure struct {
	value decimal.Decimal
	// source names that result. It is empty where there is none.
	source source
}

// A source is the request's field that holds an earlier result. Faults in that result have it as their file.
type source string

const (
	fromValuation source = "valuation"
	fromAnalysis  source = "analysis"
	fromPrevious  source = "previous"
)

// figure reads an amount of an earlier result.
func (f *fields) figure(from source, path, text string) figure {
	value, err := wire.Decimal(path, text)
	if err != nil {
		f.damaged(from, path)
	}
	return figure{value, from}
}

// valuationDate checks the date of a valuation, which the answer repeats.
func (f *fields) valuationDate(text string) {
	if _, err := wire.Date("date", text); err != nil {
		f.damaged(fromValuation, "date")
	}
}

func (f *fields) damaged(from source, path string) {
	if !slices.ContainsFunc(f.faults, func(e *fault.Error) bool { return e.Place.File == string(from) }) {
		f.faults = append(f.faults, fault.Invalid("INVALID_RESULT", "is missing or malformed, or does not agree with the rest of the result").
			At(fault.Place{File: string(from), Column: path}).Fix("give the whole result, as it was written"))
	}
}

func (a figure) plus(b figure) figure { return figure{a.value.Add(b.value), b.source} }

// either returns the figure if there is one, and else reads the field. Given both, they must agree.
func (f *fields) either(known figure, path, text string, read func(path, text string) decimal.Decimal) decimal.Decimal {
	if known.source == "" {
		return read(path, text)
	}
	if text != "" && !money.Kopecks(read(path, text)).Equal(money.Kopecks(known.value)) {
		f.contradict(path, text, "the "+string(known.source)+" gives "+money.Text(known.value), "leave it out, to take that figure")
	}
	return known.value
}

// optional turns the result of solvency.Ratio into an optional field.
func optional(value float64, defined bool) *float64 {
	if !defined {
		return nil
	}
	return &value
}
