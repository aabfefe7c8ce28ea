package basisfile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

// yearly reads a number, or a map from calendar year to number.
func yearly(n node) basis.Yearly {
	if n.IsList() {
		n.Fail(fault.Invalid("WRONG_TYPE", "must be a number or a map by calendar year").Fix("write, for example, {2025: 0.05, 2026: 0.04}"))
		return nil
	}
	if !n.IsMap() {
		return basis.Constant(n.Ratio())
	}
	var series basis.Yearly
	for key, value := range n.Entries() {
		year, err := strconv.Atoi(key)
		if err != nil || len(key) != len("2025") || year < 1000 {
			value.Fail(fault.Invalid("INVALID_YEAR", "the key is not a calendar year").
				Fix("write years in full and numbers with a decimal point, as in {2025: 0.05}"))
			continue
		}
		series = append(series, basis.Step{Year: year, Value: value.Ratio()})
	}
	slices.SortFunc(series, func(a, b basis.Step) int { return cmp.Compare(a.Year, b.Year) })
	return series
}

// byContractYear reads a number, or a list of them.
func byContractYear(n node) basis.ByContractYear {
	if n.IsMap() {
		n.Fail(fault.Invalid("WRONG_TYPE", "must be a number or a list by contract year").Fix("write, for example, [0.05, 0.03, 0.02]"))
		return nil
	}
	var values basis.ByContractYear
	for _, item := range n.OneOrMore() {
		values = append(values, item.Ratio())
	}
	if len(values) == 0 {
		n.Fail(fault.Invalid("MISSING_VALUE", "the list is empty").Fix("write at least one number"))
	}
	return values
}

// setBySex reads one value for both sexes, or {male, female}. A sex that is left out keeps what it has.
func setBySex[T any](field *mortality.BySex[T], n node, read func(node) T) {
	if n.IsMap() {
		keys := n.Map()
		yamldoc.Set(&field.Male, keys.Get("male"), read)
		yamldoc.Set(&field.Female, keys.Get("female"), read)
	} else if n.Given() {
		*field = mortality.Both(read(n))
	}
}

// optional lets null stand for "not given".
func optional(read func(node) float64) func(node) basis.Optional {
	return func(n node) basis.Optional {
		if n.IsNull() {
			return basis.Optional{}
		}
		return basis.Given(read(n))
	}
}

func choice[E fmt.Stringer](values []E) func(node) E {
	return func(n node) E { return yamldoc.Choice(n, values) }
}

func list[T any](read func(node) T) func(node) []T {
	return func(n node) []T {
		var values []T
		for _, item := range n.Items() {
			values = append(values, read(item))
		}
		return values
	}
}
