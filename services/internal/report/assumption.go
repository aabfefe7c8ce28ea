package report

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/npfval/npfval/pkg/basis"
	"github.com/npfval/npfval/pkg/category"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

// part is a top key of a basis whose entries have names. The general assumptions have none.
type part string

const (
	generalPart   part = ""
	mortalityPart part = "mortality"
	regimePart    part = "regimes"
	schemePart    part = "schemes"
)

// assumption is one of a basis's settings, taken apart.
type assumption struct {
	path string
	part part
	// owner names the life table, regime or scheme, and key is the path below it.
	owner doc.Text
	key   string
	// value is as a basis file writes it.
	value string
}

// listAssumptions lists one owner at a time, because a name can hold dots and so cannot be told from a path.
func listAssumptions(whole *basis.Basis) (list []assumption) {
	if whole == nil {
		return nil
	}
	add := func(p part, name string, owner doc.Text, only basis.Basis) {
		prefix := ""
		if p != generalPart {
			prefix = string(p) + "." + name + "."
		}
		for _, setting := range only.Settings() {
			if key, ok := strings.CutPrefix(setting.Path, prefix); ok {
				list = append(list, assumption{path: setting.Path, part: p, owner: owner, key: key, value: setting.Value})
			}
		}
	}
	general := *whole
	general.Mortality, general.Regimes, general.Schemes = nil, nil, nil
	add(generalPart, "", doc.Text{}, general)
	for _, name := range slices.Sorted(maps.Keys(whole.Mortality)) {
		add(mortalityPart, string(name), doc.Same(string(name)), basis.Basis{Mortality: only(whole.Mortality, name)})
	}
	for _, regime := range category.Regimes() {
		add(regimePart, regime.String(), nameOf(regimeNames, commonv1.Regime(regime)), basis.Basis{Regimes: only(whole.Regimes, regime)})
	}
	for _, name := range whole.SchemeNames() {
		add(schemePart, string(name), doc.Same(string(name)), basis.Basis{Schemes: only(whole.Schemes, name)})
	}
	return list
}

func only[K comparable, V any](all map[K]V, key K) map[K]V {
	if value, ok := all[key]; ok {
		return map[K]V{key: value}
	}
	return nil
}

func (a assumption) ownerCell() doc.Cell { return doc.Words(a.owner) }

var listKey = regexp.MustCompile(`^(\w+)\[(\d+)\]\.(.*)$`)

// split takes exits[1].rate apart as exits, 2 and rate. A key outside a list is all field.
func (a assumption) split() (list string, number int64, field string) {
	match := listKey.FindStringSubmatch(a.key)
	if match == nil {
		return "", 0, a.key
	}
	index, _ := strconv.ParseInt(match[2], 10, 64)
	return match[1], index + 1, match[3]
}

// meaning returns the key's entry in assumptionNames, and its label with the list entry and the sex that it is for.
func (a assumption) meaning() (meaning, doc.Text) {
	list, number, field := a.split()
	field, sex, _ := strings.Cut(field, ".")
	m, ok := assumptionNames[field]
	if !ok {
		return meaning{}, doc.Same(a.key)
	}
	label := m.name
	if list != "" {
		label = doc.Join(": ", nameOf(listNames, list).With(doc.Count(number)), label)
	}
	if sex != "" {
		label = doc.Join(", ", label, nameOf(choiceNames, sex))
	}
	return m, label
}

func (a assumption) label() doc.Text {
	_, label := a.meaning()
	return label
}

// step is a part of a value that holds from a calendar year or a contract year on. A single value has no year.
type step struct {
	year  int
	value doc.Cell
}

func (a assumption) steps() (steps []step) {
	m, _ := a.meaning()
	switch m.unit {
	case unitText:
		return []step{{value: doc.Plain(a.value)}}
	case unitChoice:
		return []step{{value: cellOf(choiceNames, a.value)}}
	case unitTable:
		return []step{{value: doc.Words(tr(tableWords.Replace(a.value), a.value))}}
	}
	entries := strings.Split(strings.Trim(a.value, "{}[]"), ", ")
	for i, entry := range entries {
		var s step
		if year, number, ok := strings.Cut(entry, ": "); ok {
			s.year, _ = strconv.Atoi(year)
			entry = number
		} else if len(entries) > 1 {
			s.year = i + 1
		}
		switch number, err := strconv.ParseFloat(entry, 64); {
		case err != nil:
			s.value = doc.Plain(entry)
		case m.unit == unitFraction:
			s.value = doc.ExactPercent(number)
		case m.unit == unitYear:
			s.value = doc.Year(int(number))
		default:
			s.value = doc.Exact(number, 0)
		}
		steps = append(steps, s)
	}
	return steps
}

var tableWords = strings.NewReplacer("ages ", "возрасты ", " to ", "–", "fingerprint", "отпечаток")

// cell shows the whole value, with a line for each step.
func (a assumption) cell() doc.Cell {
	if a.value == "" {
		return doc.Plain("—")
	}
	steps := a.steps()
	if len(steps) == 1 {
		return steps[0].value
	}
	var lines []doc.Text
	for i, s := range steps {
		if i > 0 && s.value.In(doc.English) == steps[i-1].value.In(doc.English) {
			continue
		}
		from := tr("с\u00a0%s: %s", "from\u00a0%s: %s")
		if strings.HasPrefix(a.value, "[") {
			from = tr("с\u00a0года\u00a0%s: %s", "from\u00a0year\u00a0%s: %s")
		}
		lines = append(lines, from.With(doc.Year(s.year), s.value))
	}
	return doc.Words(doc.Join("\n", lines...))
}
