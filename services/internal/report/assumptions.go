package report

import (
	"cmp"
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
		sideBySide(s, p.name, within(all, p.key, ""))
		if p.key == schemePart {
			entries(s, tr("Прекращение договоров до начала выплат, по годам действия договора", "Exits before payments start, by contract year"), within(all, p.key, "exits"))
			entries(s, tr("Формы выплат", "Forms of payout"), within(all, p.key, "payouts"))
		}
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

// within selects the assumptions of a part that are in the named list, or in none.
func within(all []assumption, p part, list string) []assumption {
	return slices.DeleteFunc(slices.Clone(all), func(a assumption) bool {
		in, _, _ := a.split()
		return a.part != p || in != list
	})
}

// records gathers the neighbours that have the same owner and list entry.
func records(list []assumption) (found [][]assumption) {
	var last int64
	for i, a := range list {
		_, number, _ := a.split()
		if i == 0 || a.owner != list[i-1].owner || number != last {
			found = append(found, nil)
		}
		found[len(found)-1], last = append(found[len(found)-1], a), number
	}
	return found
}

// grid lines records up by field: a label for each field that any of them has, and under it a cell for each record.
func grid(records [][]assumption) (labels []doc.Text, cells [][]doc.Cell) {
	var fields []string
	values := map[string][]assumption{}
	for i, record := range records {
		// Every record has its fields in the basis's order, so a new one goes before the one that follows it.
		at := len(fields)
		for _, a := range slices.Backward(record) {
			_, _, field := a.split()
			if values[field] == nil {
				fields, values[field] = slices.Insert(fields, at, field), make([]assumption, len(records))
			}
			values[field][i], at = a, slices.Index(fields, field)
		}
	}
	for _, field := range fields {
		var row []doc.Cell
		for _, a := range values[field] {
			row = append(row, a.cell())
		}
		label := assumption{key: field}.label()
		labels, cells = append(labels, tr(capitalised(label.RU), capitalised(label.EN))), append(cells, row)
	}
	return labels, cells
}

// ownersInTable is as many columns of values as fit the width of a page.
const ownersInTable = 4

// sideBySide writes tables with a row for each assumption and a column for each of their owners.
func sideBySide(s *doc.Section, title doc.Text, list []assumption) {
	owners := records(list)
	for left := (len(owners) + ownersInTable - 1) / ownersInTable; left > 0; left-- {
		count := (len(owners) + left - 1) / left
		table := s.Table(doc.Text{}, title, wordAssumption)
		table.Layout = doc.Matrix
		for _, record := range owners[:count] {
			table.Columns = append(table.Columns, cmp.Or(record[0].owner, wordValue))
		}
		labels, cells := grid(owners[:count])
		for i, label := range labels {
			table.Add(append([]doc.Cell{doc.Words(label)}, cells[i]...)...)
		}
		owners = owners[count:]
	}
}

// entries writes a table with a row for each entry of the schemes' lists.
func entries(s *doc.Section, title doc.Text, list []assumption) {
	rows := records(list)
	labels, cells := grid(rows)
	table := s.Table(doc.Text{}, title, append([]doc.Text{wordScheme}, labels...)...)
	table.Layout = doc.Entries
	for i, record := range rows {
		row := []doc.Cell{record[0].ownerCell()}
		for _, field := range cells {
			row = append(row, field[i])
		}
		table.Add(row...)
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
