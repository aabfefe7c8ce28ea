package report

import (
	"maps"
	"slices"

	"github.com/npfval/npfval/pkg/mortality"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

var wordAssumption = tr("Предположение", "Assumption")

func (b *builder) assumptions() {
	s := b.document.Section("assumptions", tr("Предположения", "Assumptions"))
	for _, t := range []topic{whyExits, whyExpenses, whyPayoutDates, whyOther} {
		b.statement(s, t)
	}
	if b.basis == nil {
		if b.result.GetCounts().GetValued() > 0 {
			b.missing(s, tr("Значения предположений", "The values of the assumptions"), fromOutcome)
		} else {
			s.Paragraph(tr("Оценивались только внешние потоки. Их предположения заданы в собственной модели фонда.",
				"Only outside flows were valued. Their assumptions lie in the fund’s own model."))
		}
		return
	}
	all := listAssumptions(b.basis)
	for _, p := range []named[part]{
		{generalPart, tr("Общие предположения", "General assumptions")},
		{regimePart, tr("Вознаграждения и отчисления", "Fees and charges")},
		{schemePart, tr("Условия схем", "The schemes’ terms")},
		{mortalityPart, tr("Смертность", "Mortality")},
	} {
		sideBySide(s, p.name, slices.DeleteFunc(slices.Clone(all), func(a assumption) bool { return a.part != p.key }))
	}
	// The workbook has them in one list, with a number in each cell.
	list := s.Table(tr("Предположения", "Assumptions"), tr("Все значения базиса", "Every value of the basis"),
		tr("Ключ", "Key"), wordAssumption, tr("С года (календарного или договора)", "From year (calendar or contract)"), wordValue)
	list.Layout = doc.WorkbookOnly
	for _, a := range all {
		for _, step := range a.steps() {
			var year doc.Cell
			if step.year != 0 {
				year = doc.Year(step.year)
			}
			list.Add(doc.Code(a.path), doc.Words(a.label()), year, step.value)
		}
	}
	b.lifeTables(s)
}

// ownersInTable is as many columns of values as fit the width of a page.
const ownersInTable = 4

// sideBySide writes tables with a row for each assumption and a column for each of their owners.
func sideBySide(s *doc.Section, title doc.Text, list []assumption) {
	var owners [][]assumption
	for i, a := range list {
		if i == 0 || a.owner != list[i-1].owner {
			owners = append(owners, nil)
		}
		owners[len(owners)-1] = append(owners[len(owners)-1], a)
	}
	tables := (len(owners) + ownersInTable - 1) / ownersInTable
	for left := tables; left > 0; left-- {
		count := (len(owners) + left - 1) / left
		oneTable(s.Table(doc.Text{}, title, wordAssumption), owners[:count])
		owners = owners[count:]
	}
}

func oneTable(table *doc.Table, owners [][]assumption) {
	table.Layout = doc.Matrix
	// Each owner's keys are in the basis's order, so a key that is new goes after the one before it.
	var keys []string
	rows := map[string][]assumption{}
	for column, list := range owners {
		heading := list[0].owner
		if heading.IsZero() {
			heading = wordValue
		}
		table.Columns = append(table.Columns, heading)
		at := 0
		for _, a := range list {
			if rows[a.key] == nil {
				keys, rows[a.key] = slices.Insert(keys, at, a.key), make([]assumption, len(owners))
			}
			rows[a.key][column], at = a, slices.Index(keys, a.key)+1
		}
	}
	for _, key := range keys {
		cells := []doc.Cell{doc.Words(assumption{key: key}.label())}
		for _, a := range rows[key] {
			cells = append(cells, a.cell())
		}
		table.Add(cells...)
	}
}

func (b *builder) lifeTables(s *doc.Section) {
	const blocks = 4
	list := &doc.Table{
		Sheet: tr("Смертность", "Life tables"), Title: tr("Годовые вероятности смерти до поправок", "Yearly probabilities of death, before adjustment"),
		Columns: []doc.Text{tr("Таблица", "Table"), wordAge, wordMen, wordWomen}, Layout: doc.WorkbookOnly,
	}
	for _, name := range slices.Sorted(maps.Keys(b.basis.Mortality)) {
		men, women := b.basis.Mortality[name].Tables.Male, b.basis.Mortality[name].Tables.Female
		first, last := min(men.FirstAge, women.FirstAge), max(men.LastAge(), women.LastAge())
		at := func(age int) []doc.Cell {
			return []doc.Cell{doc.Count(int64(age)), deathRate(men, age), deathRate(women, age)}
		}
		for age := first; age <= last; age++ {
			list.Add(append([]doc.Cell{doc.Plain(string(name))}, at(age)...)...)
		}
		table := s.Table(doc.Text{}, tr("Таблица «%s»: годовые вероятности смерти до поправок", "Table “%s”: yearly probabilities of death, before adjustment").
			With(doc.Plain(string(name))), slices.Repeat([]doc.Text{wordAge, wordMen, wordWomen}, blocks)...)
		table.Layout = doc.Blocks
		height := (last - first + blocks) / blocks
		for row := range height {
			var cells []doc.Cell
			for age := first + row; age <= last; age += height {
				cells = append(cells, at(age)...)
			}
			table.Add(cells...)
		}
	}
	s.Add(doc.Block{Table: list})
}

func deathRate(table mortality.Table, age int) doc.Cell {
	switch {
	case age < table.FirstAge || age > table.LastAge():
		return doc.Cell{}
	case age == table.LastAge():
		return doc.Number(1, 6)
	}
	return doc.Number(table.Q[age-table.FirstAge], 6)
}
