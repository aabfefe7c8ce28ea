package basisfile

import (
	"maps"
	"slices"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/pkg/mortality"
	"github.com/npfval/npfval/services/internal/lifetable"
	"github.com/npfval/npfval/services/internal/yamldoc"
)

type node = yamldoc.Node

// everyName stands, in a patch, for all schemes or all mortality assumptions.
const everyName = "*"

// A reader sets the keys that a document gives and leaves the rest, so reading a whole basis is patching an empty one.
type reader struct {
	result   *basis.Basis
	tables   shelf
	patching bool
}

func newReader(b *basis.Basis, root node, tables []*commonv1.File) *reader {
	return &reader{result: b, tables: shelf{root.Place().File, tables, map[shelved]*lifetable.File{}}}
}

func (r *reader) basis(n node) {
	b, keys := r.result, n.Map()
	yamldoc.Set(&b.Name, keys.Get("name"), node.Text)
	yamldoc.Set(&b.ReturnFrom, keys.Get("return_from"), choice(basis.ReturnSources()))
	yamldoc.Set(&b.Inflation, keys.Get("inflation"), yearly)

	for _, e := range r.named(keys.Get("mortality")) {
		assumptions := e.keys
		if name := basis.MortalityName(e.name); r.patching && name == everyName {
			for _, name := range slices.Sorted(maps.Keys(b.Mortality)) {
				r.mortality(b.Mortality[name], assumptions, false)
			}
		} else if b.Mortality[name] != nil {
			r.mortality(b.Mortality[name], assumptions, false)
		} else {
			b.Mortality[name] = &mortality.Assumption{Multiplier: mortality.Both(1.0)}
			r.mortality(b.Mortality[name], assumptions, true)
		}
	}

	regimes := keys.Get("regimes").Map()
	for _, regime := range category.Regimes() {
		if n := regimes.Get(regime.String()); n.Given() {
			if b.Regimes[regime] == nil {
				b.Regimes[regime] = &basis.Fees{}
			}
			fees := n.Map()
			for key, series := range b.Regimes[regime].All() {
				yamldoc.Set(series, fees.Get(key), yearly)
			}
		}
	}

	for _, e := range r.named(keys.Get("schemes")) {
		switch name := basis.SchemeName(e.name); {
		case !r.patching:
			b.Schemes[name] = basis.NewScheme()
			scheme(b.Schemes[name], e.keys)
		case name == everyName:
			for _, name := range b.SchemeNames() {
				scheme(b.Schemes[name], e.keys)
			}
		case b.Schemes[name] != nil:
			scheme(b.Schemes[name], e.keys)
		default:
			e.node.Fail(fault.Invalid("UNKNOWN_SCHEME", "the basis has no such scheme").Fix("%s", yamldoc.Suggest(e.name, b.SchemeNames())))
			scheme(basis.NewScheme(), e.keys)
		}
	}
	n.Report(b.Validate())
}

type namedKeys struct {
	name string
	node node
	keys *yamldoc.Map
}

// named lists a section's entries. The one for every name comes first, so that the others can make exceptions.
func (r *reader) named(section node) []namedKeys {
	var entries []namedKeys
	for name, n := range section.Entries() {
		at := len(entries)
		if name == everyName {
			at = 0
		}
		entries = slices.Insert(entries, at, namedKeys{name, n, n.Map()})
	}
	return entries
}

func (r *reader) mortality(m *mortality.Assumption, keys *yamldoc.Map, isNew bool) {
	file, sheet := keys.Get("file"), keys.Get("sheet")
	if isNew {
		keys.Require("file")
	}
	switch {
	case file.IsMap():
		files, sheets := file.Map(), mortality.BySex[string]{}
		setBySex(&sheets, sheet, node.Text)
		m.Tables.Male = r.tables.table(files.Require("male"), sheets.Male, mortality.Male, true)
		m.Tables.Female = r.tables.table(files.Require("female"), sheets.Female, mortality.Female, true)
	case file.Given():
		var sheets mortality.BySex[string]
		setBySex(&sheets, sheet, node.Text)
		m.Tables.Male = r.tables.table(file, sheets.Male, mortality.Male, sheet.IsMap())
		m.Tables.Female = r.tables.table(file, sheets.Female, mortality.Female, sheet.IsMap())
	case sheet.Given():
		keys.Require("file")
	}
	setBySex(&m.Multiplier, keys.Get("multiplier"), node.Ratio)
	setBySex(&m.Improvement, keys.Get("improvement"), node.Ratio)
	yamldoc.Set(&m.BaseYear, keys.Get("base_year"), node.Int)
}
