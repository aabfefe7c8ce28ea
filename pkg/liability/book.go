package liability

import (
	"iter"

	"github.com/npfval/npfval/pkg/category"
)

// Book is everything that a fund owes, under one scenario.
type Book struct {
	// Projected holds the contracts of the register, and Outside the flows of the fund's own model.
	Projected, Outside Ledger
	// OutsideAllowances lists the regimes for which Outside was given a cap_allowance flow, even one of zero.
	OutsideAllowances []category.Regime
}

// entry is one group of either ledger.
type entry struct {
	Group
	*Sums
	projected bool
}

// entries yields the groups in no fixed order, which exact arithmetic makes harmless.
func (b Book) entries() iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for group, sums := range b.Projected {
			if !yield(entry{group, sums, true}) {
				return
			}
		}
		for group, sums := range b.Outside {
			if !yield(entry{group, sums, false}) {
				return
			}
		}
	}
}
