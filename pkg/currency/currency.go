// Package currency names currencies.
package currency

import "github.com/npfval/npfval/pkg/fault"

// Code is an ISO 4217 letter code.
type Code string

// The currencies that have a government curve of their own (836-P 5.14).
const (
	RUB Code = "RUB"
	CNY Code = "CNY"
	USD Code = "USD"
)

// Parse accepts three capital letters.
func Parse(text string) (Code, error) {
	valid := len(text) == 3
	for i := range len(text) {
		valid = valid && 'A' <= text[i] && text[i] <= 'Z'
	}
	if !valid {
		return "", fault.Invalid("INVALID_CURRENCY", "not a currency code").Field("currency", text).
			Fix("write three capital letters, such as RUB")
	}
	return Code(text), nil
}

// Curve returns the currency on whose government curve flows in c are discounted (836-P 5.14).
func (c Code) Curve() Code {
	if c == RUB || c == CNY {
		return c
	}
	return USD
}
