package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/category"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	"github.com/npfval/npfval/services/internal/report/internal/chart"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

// shocks are the standard sensitivities, whose names end in _down and _up.
var shocks = []named[string]{
	{"rate", tr("Ставки %s1 п. п.", "Rates %s1 point")},
	{"mortality", tr("Смертность %s10\u00a0%%", "Mortality %s10%%")},
	{"exits", tr("Прекращения договоров %s10\u00a0%%", "Terminations %s10%%")},
	{"expenses", tr("Расходы %s10\u00a0%%", "Expenses %s10%%")},
}

func sensitivityName(name string) doc.Text {
	for _, shock := range shocks {
		if direction, _ := strings.CutPrefix(name, shock.key); direction == "_down" {
			return shock.name.With(doc.Plain("−"))
		} else if direction == "_up" {
			return shock.name.With(doc.Plain("+"))
		}
	}
	return doc.Same(name)
}

func (b *builder) sensitivities() {
	s := b.document.Section("sensitivities", tr("Анализ чувствительности", "Sensitivities"))
	if len(b.result.GetSensitivities()) == 0 {
		b.noSensitivities(s)
	}
	b.tornado(s)

	table := s.Table(tr("Сценарии", "Sensitivities"), tr("Величина обязательств при изменении предположений, руб.", "The liability under changed assumptions, RUB"),
		tr("Сценарий", "Scenario"), wordLiability, wordChange, wordPercent)
	detail := s.Table(tr("Сценарии по видам", "By category"), tr("Изменение по видам обязательств, руб.", "The change in each category, RUB"), wordSymbol, wordCategory)
	detail.Layout = doc.WorkbookOnly
	all := slices.Concat(b.result.GetSensitivities(), b.result.GetScenarios())
	for i, scenario := range all {
		name := doc.Same(scenario.GetName())
		if i < len(b.result.GetSensitivities()) {
			name = sensitivityName(scenario.GetName())
		}
		change := b.amount(scenario.GetChange())
		table.Add(doc.Words(name), b.money(scenario.GetTotal()), doc.Money(change).Signed(), share(change, b.total).Signed())
		detail.Columns = append(detail.Columns, name)
	}
	if len(all) == 0 || slices.ContainsFunc(all, func(one *aggregationv1.ScenarioResult) bool { return len(one.GetCategories()) != category.Count }) {
		return
	}
	byCategory(detail, false, func(c category.Category) (changes []decimal.Decimal) {
		for _, scenario := range all {
			changes = append(changes, b.amount(scenario.GetCategories()[c-1].GetLiability()).Sub(b.amount(b.figures(c).GetLiability())))
		}
		return changes
	}, moneyCells)
}

// noSensitivities marks them as missing where 836-P item 9 requires them: at a quarter's end, and after a change.
func (b *builder) noSensitivities(s *doc.Section) {
	remedy := tr("повторите расчет с --sensitivities", "value again with --sensitivities")
	_, month, day := b.date.AddDays(1).Civil()
	switch {
	case day == 1 && month%3 == 1:
		b.missing(s, tr("Анализ чувствительности, обязательный на конец квартала", "The sensitivities, which are required at a quarter’s end"), remedy)
	case slices.ContainsFunc(b.comparisons(), comparison.changed):
		b.missing(s, tr("Анализ чувствительности, обязательный при изменении методов и предположений",
			"The sensitivities, which are required when methods or assumptions change"), remedy)
	default:
		s.Paragraph(tr("Стандартные чувствительности не рассчитывались. Расчетная дата не приходится на конец квартала.",
			"The standard sensitivities were not valued. The valuation date is not a quarter’s end."))
	}
}

func (b *builder) tornado(s *doc.Section) {
	changes := map[string]float64{}
	for _, one := range b.result.GetSensitivities() {
		changes[one.GetName()] = b.amount(one.GetChange()).InexactFloat64()
	}
	swing := func(shock named[string]) float64 {
		return math.Abs(changes[shock.key+"_down"]) + math.Abs(changes[shock.key+"_up"])
	}
	bars := newFigure(tr("Снижение параметра", "Assumption down"), tr("Рост параметра", "Assumption up"))
	for _, shock := range slices.SortedStableFunc(slices.Values(shocks), func(a, b named[string]) int { return cmp.Compare(swing(b), swing(a)) }) {
		down, up := changes[shock.key+"_down"], changes[shock.key+"_up"]
		if down*up > 0 {
			// Bars on the same side of zero would pile up, so each gets a row.
			bars.add(shock.name.With(doc.Plain("−")), down, 0)
			bars.add(shock.name.With(doc.Plain("+")), 0, up)
		} else {
			bars.add(shock.name.With(doc.Plain("±")), down, up)
		}
	}
	bars.placeMoney(s, tr("Изменение величины обязательств", "The change in the liability"), chart.Chart.Bars)
}
