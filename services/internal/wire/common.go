// Package wire converts between the domain's types and the API's messages.
//
// The domain's enumerations have the same numbers as the API's, so a value goes out by a plain conversion.
// What comes in is checked, because a caller can send any number.
package wire

import (
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
)

// Enum converts a required enumeration field to its domain type.
func Enum[E interface {
	~uint8
	String() string
}, P ~int32](field string, value P) (E, error) {
	if converted := E(value); P(converted) == value && converted.String() != "" {
		return converted, nil
	}
	return 0, fault.Invalid("INVALID_ENUM", "missing or unknown value").Field(field, strconv.Itoa(int(value))).
		Fix("set one of the values that the API lists")
}

// Date reads a required date field.
func Date(field, text string) (calendar.Date, error) {
	date, err := calendar.Parse(text)
	if err != nil {
		return 0, fault.Invalid("INVALID_DATE", "missing or not a calendar date").Field(field, text).Fix("write it as YYYY-MM-DD")
	}
	return date, nil
}

// OptionalDate reads a date field that may be empty.
func OptionalDate(field, text string) (calendar.Date, error) {
	if text == "" {
		return 0, nil
	}
	return Date(field, text)
}

// These bounds keep a short text such as 1e999999999 from costing gigabytes in later arithmetic.
const longestDecimal, largestExponent = 64, 64

// Decimal reads a required decimal field.
func Decimal(field, text string) (decimal.Decimal, error) {
	if len(text) <= longestDecimal {
		if value, err := decimal.NewFromString(text); err == nil && max(value.Exponent(), -value.Exponent()) <= largestExponent {
			return value, nil
		}
	}
	return decimal.Zero, fault.Invalid("INVALID_NUMBER", "missing or not a decimal number").Field(field, text).
		Fix("write digits with a decimal point, such as 1250.50")
}

// WarningsToProto converts warnings.
func WarningsToProto(warnings []fault.Warning) []*commonv1.Warning {
	var messages []*commonv1.Warning
	for _, w := range warnings {
		messages = append(messages, &commonv1.Warning{Reason: string(w.Reason), Message: w.Message})
	}
	return messages
}

// WarningsFromProto is the inverse of WarningsToProto.
func WarningsFromProto(messages []*commonv1.Warning) []fault.Warning {
	var warnings []fault.Warning
	for _, m := range messages {
		warnings = append(warnings, fault.Warning{Reason: fault.Reason(m.GetReason()), Message: m.GetMessage()})
	}
	return warnings
}

// ProblemToProto converts a fault.
func ProblemToProto(e *fault.Error) *commonv1.Problem {
	return &commonv1.Problem{
		Reason: string(e.Reason), File: Text(e.Place.File), Row: e.Place.Row, Column: Text(e.Place.Column), Value: Text(e.Place.Value),
		Message: Text(e.Message), Remedy: Text(e.Remedy),
	}
}

// ProblemFromProto is the inverse of ProblemToProto. A message does not hold the fault's kind.
func ProblemFromProto(kind fault.Kind, p *commonv1.Problem) *fault.Error {
	return &fault.Error{
		Kind: kind, Reason: fault.Reason(p.GetReason()), Message: p.GetMessage(), Remedy: p.GetRemedy(),
		Place: fault.Place{File: p.GetFile(), Row: p.GetRow(), Column: p.GetColumn(), Value: p.GetValue()},
	}
}

// Text makes users' text fit a string field, which must be valid UTF-8.
func Text(text string) string { return strings.ToValidUTF8(text, "\uFFFD") }
