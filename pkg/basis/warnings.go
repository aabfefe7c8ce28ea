package basis

import (
	"maps"
	"slices"

	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	"github.com/npfval/npfval/pkg/mortality"
)

const usualLastAge = 99

// Warnings lists what is allowed but is more likely a slip than a choice: a number far from any fund's,
// or a key that has no effect where it stands.
func (b *Basis) Warnings() []fault.Warning {
	var warnings []fault.Warning
	v := eachNumber(func(path string, value float64, s span) {
		if value >= s.usualLow && value <= s.usualTop {
			return
		}
		hint := ""
		if s.fraction {
			hint = "; it is read as a fraction, not as percent"
		}
		warnings = append(warnings, fault.Warn("UNUSUAL_ASSUMPTION", "basis: %s is %s, outside the usual %s to %s%s",
			path, number(value), number(s.usualLow), number(s.usualTop), hint))
	})
	v.table = func(path string, t mortality.Table) {
		if t.LastAge() < usualLastAge {
			warnings = append(warnings, fault.Warn("SHORT_LIFE_TABLE",
				"basis: %s ends at age %d, so nobody lives longer; check that the file is whole", path, t.LastAge()))
		}
	}
	v.basis(b)

	unused := func(set bool, path, where string) {
		if set {
			warnings = append(warnings, fault.Warn("UNUSED_ASSUMPTION", "basis: %s has no effect %s", path, where))
		}
	}
	for _, regime := range slices.Sorted(maps.Keys(b.Regimes)) {
		for _, f := range b.Regimes[regime].fields() {
			nonZero := slices.ContainsFunc(*f.series, func(s Step) bool { return s.Value != 0 })
			unused(nonZero && !f.appliesTo(regime), "regimes."+regime.String()+"."+f.key, "in this regime")
		}
	}
	partial := func(shares ByContractYear) bool {
		return slices.ContainsFunc(shares, func(share float64) bool { return share != 1 })
	}
	for _, name := range b.SchemeNames() {
		if s := b.Schemes[name]; s.Line == category.OPS && (s.TechnicalRate != 0 || s.ProfitShare != 1) {
			warnings = append(warnings, fault.Warn("OPS_INDEXATION",
				"basis: %s has a technical_rate or a profit_share, but 836-P 5.15 raises mandatory pensions by the whole net return", schemePath(name)))
		}
		for i, e := range b.Schemes[name].Exits {
			path := item(schemePath(name)+".exits", i)
			unused(e.Pays != PaysShares && partial(e.ContributionsShare), path+".contributions_share", "without pays: shares")
			unused(e.Pays != PaysShares && partial(e.IncomeShare), path+".income_share", "without pays: shares")
		}
		for i, p := range b.Schemes[name].Payouts {
			path, where := item(schemePath(name)+".payouts", i), "with form: "+p.Form.String()
			unused(p.Form != FormTerm && p.Form != FormExhaustion && p.Months != 0, path+".months", where)
			unused(p.Form != FormLife && p.DivisorMonths != mortality.Both(0.0), path+".divisor_months", where)
			unused(p.Form != FormLife && p.CertainMonths != 0, path+".certain_months", where)
		}
	}
	return warnings
}
