package yamldoc

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/shopspring/decimal"
	"go.yaml.in/yaml/v3"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/fault"
)

// scalar returns a single value as it is written. YAML's own typing is ignored: it would read 010 as 8 and no as false.
func (n Node) scalar(what string) (string, bool) {
	switch {
	case !n.Given():
	case n.IsNull():
		n.Fail(fault.Invalid("MISSING_VALUE", "has no value").Fix("write %s, or remove the key", what))
	case n.value.Kind != yaml.ScalarNode:
		n.Fail(fault.Invalid("WRONG_TYPE", "must be %s", what))
	default:
		return strings.TrimSpace(n.value.Value), true
	}
	return "", false
}

// Text reads any single value as text.
func (n Node) Text() string {
	text, _ := n.scalar("text")
	return text
}

// Bool reads true or false.
func (n Node) Bool() bool {
	text, ok := n.scalar("true or false")
	switch strings.ToLower(text) {
	case "true", "yes", "on", "да":
		return true
	case "false", "no", "off", "нет":
		return false
	}
	if ok {
		n.Fail(fault.Invalid("INVALID_BOOLEAN", "is neither true nor false").Fix("write true or false"))
	}
	return false
}

// Date reads YYYY-MM-DD or DD.MM.YYYY.
func (n Node) Date() calendar.Date {
	text, ok := n.scalar("a date")
	if !ok {
		return 0
	}
	for _, layout := range []string{time.DateOnly, "2.1.2006", "2006/01/02", time.DateTime, "2006-01-02T15:04:05", time.RFC3339} {
		if t, err := time.Parse(layout, text); err == nil && t.Year() > 0 && t.Format(time.TimeOnly) == "00:00:00" {
			return calendar.FromTime(t)
		}
	}
	n.Fail(fault.Invalid("INVALID_DATE", "not a calendar date").Fix("write it as YYYY-MM-DD"))
	return 0
}

const longestNumber = 64

var (
	// A leading zero, as in 05, is refused: it is what a decimal comma leaves behind in [0,05].
	plainNumber = regexp.MustCompile(`^[-+]?((0|[1-9]\d*|[1-9]\d{0,2}([ _]\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?0?\d{1,2})?$`)
	typography  = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2212", "-")
	ungroup     = strings.NewReplacer(" ", "", "_", "")
)

// number reads a decimal, and reports whether it had a percent sign.
func (n Node) number(percentAllowed bool) (value decimal.Decimal, percent bool) {
	text, ok := n.scalar("a number")
	if !ok {
		return decimal.Zero, false
	}
	if len(text) <= longestNumber {
		text, percent = strings.CutSuffix(typography.Replace(text), "%")
		text = strings.TrimSpace(text)
		if plainNumber.MatchString(text) && (percentAllowed || !percent) {
			if value, err := decimal.NewFromString(ungroup.Replace(text)); err == nil && percent {
				return value.Shift(-2), true
			} else if err == nil {
				return value, false
			}
		}
	}
	remedy := "write digits with a decimal point, such as 1250.50"
	if percent && !percentAllowed {
		remedy = "this is not a rate: remove the percent sign"
	} else if strings.Contains(text, ",") || strings.HasPrefix(text, "0") {
		remedy = "write a decimal point, not a comma, and no leading zeros"
	}
	n.Fail(fault.Invalid("INVALID_NUMBER", "not a number").Fix("%s", remedy))
	return decimal.Zero, false
}

// Decimal reads a number exactly, as money needs.
func (n Node) Decimal() decimal.Decimal {
	value, _ := n.number(false)
	return value
}

// Float reads a finite number.
func (n Node) Float() float64 { return n.Decimal().InexactFloat64() }

// Ratio reads a number that may also be written with a percent sign: 1.07 or 107%.
func (n Node) Ratio() float64 {
	value, _ := n.number(true)
	return value.InexactFloat64()
}

// DecimalFraction reads a rate or a share exactly: 0.05 or 5%. A bare number beyond ±1 is a fault, since it was meant as percent.
func (n Node) DecimalFraction() decimal.Decimal {
	value, percent := n.number(true)
	if !percent && value.Abs().GreaterThan(decimal.NewFromInt(1)) {
		n.Fail(fault.Invalid("OUT_OF_RANGE", "is too large for a fraction").Fix("write %s or %s%%", value.Shift(-2), value))
		return decimal.Zero
	}
	return value
}

// Fraction is DecimalFraction as a float.
func (n Node) Fraction() float64 { return n.DecimalFraction().InexactFloat64() }

// Int reads a whole number of at most nine digits.
func (n Node) Int() int {
	value := n.Decimal()
	if !value.IsInteger() || value.Abs().GreaterThanOrEqual(decimal.New(1, 9)) {
		n.Fail(fault.Invalid("INVALID_NUMBER", "must be a whole number of at most nine digits"))
		return 0
	}
	return int(value.IntPart())
}

// Choice reads one of the given values by its name, in any case.
func Choice[E fmt.Stringer](n Node, values []E) (choice E) {
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = value.String()
	}
	text, ok := n.scalar("one of " + strings.Join(names, ", "))
	for i, name := range names {
		if ok && strings.EqualFold(text, name) {
			return values[i]
		}
	}
	if ok {
		n.Fail(fault.Invalid("UNKNOWN_VALUE", "unknown value").Fix("%s", Suggest(text, names)))
	}
	return choice
}

// Set reads a value into a field if it is given, and otherwise leaves the field as it is:
//
//	yamldoc.Set(&scheme.ProfitShare, keys.Get("profit_share"), yamldoc.Node.Fraction)
func Set[T any](field *T, n Node, read func(Node) T) {
	if n.Given() {
		*field = read(n)
	}
}
