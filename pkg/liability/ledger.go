// Package liability turns present values into the liability of 836-P item 5: expense caps, floors and risk margins.
package liability

import (
	"cmp"
	"maps"
	"slices"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/currency"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/money"
)

// Values are one contract's present values in roubles, before the expense cap.
type Values struct {
	PresentValue cashflow.ByKind[float64]
	// CappedYears is Σ present value × days from the valuation date / 365 over the kinds that the contract's regime caps,
	// and UncappedYears the same over the other kinds, memo items apart (836-P 5.5).
	CappedYears, UncappedYears float64
	// Solidary is a solidary account's value, and SolidaryGuarantee that value × its guaranteed rate (836-P 5.2, 5.4).
	Solidary, SolidaryGuarantee float64
}

// Sums are exact totals of Values, each rounded to a micro-rouble before it is added.
type Sums struct {
	Contracts                   int64
	PresentValue                cashflow.ByKind[money.Sum]
	CappedYears, UncappedYears  money.Sum
	Solidary, SolidaryGuarantee money.Sum
}

var errTooLarge = fault.Invalid("VALUE_OUT_OF_RANGE", "a present value is not a number or exceeds %g roubles", money.Largest).
	Fix("check the row's amounts and the rates in the basis")

// Add counts one contract and adds its values. After an error the sums are of no use.
func (s *Sums) Add(v *Values) error {
	s.Contracts++
	return s.AddPart(v)
}

// AddPart is Add for values that are only part of a contract, which it does not count.
func (s *Sums) AddPart(v *Values) error {
	fits := true
	add := func(sum *money.Sum, amount float64) {
		if amount != 0 {
			micro, ok := money.Round(amount)
			sum.Add(micro)
			fits = fits && ok
		}
	}
	for kind := range v.PresentValue {
		add(&s.PresentValue[kind], v.PresentValue[kind])
	}
	add(&s.CappedYears, v.CappedYears)
	add(&s.UncappedYears, v.UncappedYears)
	add(&s.Solidary, v.Solidary)
	add(&s.SolidaryGuarantee, v.SolidaryGuarantee)
	if !fits {
		return errTooLarge
	}
	return nil
}

// Merge adds other sums.
func (s *Sums) Merge(other *Sums) {
	s.Contracts += other.Contracts
	for kind := range other.PresentValue {
		s.PresentValue[kind].Merge(other.PresentValue[kind])
	}
	s.CappedYears.Merge(other.CappedYears)
	s.UncappedYears.Merge(other.UncappedYears)
	s.Solidary.Merge(other.Solidary)
	s.SolidaryGuarantee.Merge(other.SolidaryGuarantee)
}

// Segment is a label by which a caller keeps contracts apart in a Ledger, such as a sex and age band.
type Segment uint32

// Group is the finest division of a Ledger.
type Group struct {
	Scheme   basis.SchemeName
	Category category.Category
	Regime   category.Regime
	// Currency is that of the contracts. Their projected direct and indirect expenses are in roubles all the same.
	Currency currency.Code
	Segment  Segment
}

// Ledger holds the sums of any number of contracts. Adding and merging in any order gives the same digits.
type Ledger map[Group]*Sums

// At returns a group's sums, adding the group if it is new.
func (l Ledger) At(group Group) *Sums {
	sums := l[group]
	if sums == nil {
		sums = new(Sums)
		l[group] = sums
	}
	return sums
}

// Merge adds another ledger.
func (l Ledger) Merge(other Ledger) {
	for group, sums := range other {
		l.At(group).Merge(sums)
	}
}

// Groups returns the ledger's groups in a fixed order.
func (l Ledger) Groups() []Group {
	return slices.SortedFunc(maps.Keys(l), func(a, b Group) int {
		return cmp.Or(cmp.Compare(a.Scheme, b.Scheme), cmp.Compare(a.Category, b.Category), cmp.Compare(a.Regime, b.Regime),
			cmp.Compare(a.Currency, b.Currency), cmp.Compare(a.Segment, b.Segment))
	})
}
