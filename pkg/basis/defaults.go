package basis

import (
	"maps"
	"slices"

	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/mortality"
)

// New returns a basis that holds nothing yet.
func New() *Basis {
	return &Basis{
		Mortality: map[MortalityName]*mortality.Assumption{},
		Regimes:   map[category.Regime]*Fees{},
		Schemes:   map[SchemeName]*Scheme{},
	}
}

// NewScheme returns a scheme with the defaults that are not zero.
func NewScheme() *Scheme {
	return &Scheme{ProfitShare: 1, HeirsInAccumulation: true, HeirsInPayout: true, ContributionsAffectBenefit: true}
}

// NewExit returns an exit with the defaults that are not zero.
func NewExit() Exit {
	return Exit{Pays: PaysBalance, ContributionsShare: ByContractYear{1}, IncomeShare: ByContractYear{1}}
}

// Clone returns a copy in which any field can be set without touching b. The two share the elements of
// their series and life tables, which are to be replaced whole.
func (b *Basis) Clone() *Basis {
	clone := *b
	clone.Mortality, clone.Regimes, clone.Schemes = cloneValues(b.Mortality), cloneValues(b.Regimes), cloneValues(b.Schemes)
	for _, s := range clone.Schemes {
		s.Exits, s.Payouts = slices.Clone(s.Exits), slices.Clone(s.Payouts)
	}
	return &clone
}

func cloneValues[K comparable, V any](m map[K]*V) map[K]*V {
	clone := make(map[K]*V, len(m))
	for key, value := range m {
		clone[key] = new(*value)
	}
	return clone
}

// SchemeNames returns the names of the schemes, in order.
func (b *Basis) SchemeNames() []SchemeName { return slices.Sorted(maps.Keys(b.Schemes)) }
