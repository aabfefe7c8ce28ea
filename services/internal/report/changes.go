package report

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/services/internal/report/internal/chart"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

// comparison sets a valuation beside an earlier one.
type comparison struct {
	heading doc.Text
	earlier *valuation
	// known is false if the earlier valuation came without its inputs.
	known       bool
	otherModel  bool
	assumptions []changedAssumption
}

type changedAssumption struct{ before, after assumption }

func (c comparison) changed() bool { return c.otherModel || len(c.assumptions) > 0 }

func (b *builder) comparisons() (list []comparison) {
	add := func(heading doc.Text, earlier *valuation) {
		c := comparison{heading: heading.With(doc.Date(earlier.result.GetDate())), earlier: earlier, known: earlier.outcome.GetInputs() != nil}
		if c.known {
			c.otherModel = earlier.outcome.GetInputs().GetModelVersion() != b.outcome.GetInputs().GetModelVersion()
			c.assumptions = changedAssumptions(listAssumptions(earlier.basis), listAssumptions(b.basis))
		}
		list = append(list, c)
	}
	if b.previous != nil && b.previous == b.yearEnd {
		add(tr("К предыдущему расчету на конец года, %s", "Against the previous valuation, at the year end of %s"), b.previous)
		return list
	}
	if b.previous != nil {
		add(tr("К предыдущей расчетной дате, %s", "Against the previous valuation, of %s"), b.previous)
	}
	if b.yearEnd != nil {
		add(tr("К концу предыдущего года, %s", "Against the previous year end, %s"), b.yearEnd)
	}
	return list
}

// changedAssumptions pairs the assumptions that differ. One that a basis lacks has no value there.
func changedAssumptions(before, after []assumption) (changed []changedAssumption) {
	earlier := map[string]assumption{}
	for _, a := range before {
		earlier[a.path] = a
	}
	for _, a := range after {
		if a.value != earlier[a.path].value && a.path != "name" {
			changed = append(changed, changedAssumption{earlier[a.path], a})
		}
		delete(earlier, a.path)
	}
	for _, a := range before {
		if _, dropped := earlier[a.path]; dropped && a.path != "name" {
			gone := a
			gone.value = ""
			changed = append(changed, changedAssumption{a, gone})
		}
	}
	return changed
}

func (b *builder) changes() {
	s := b.document.Section("changes", tr("Изменения по сравнению с прошлыми расчетами", "Changes since earlier valuations"))
	first := b.notes.firstValuation
	if !first.IsZero() {
		s.Paragraph(tr("Первая расчетная дата фонда — %s.", "The fund’s first valuation date is %s.").With(doc.Date(first.String())))
	}
	noPrevious := b.previous == nil && first != b.date
	if noPrevious {
		b.missing(s, tr("Сравнение с предыдущей расчетной датой", "The comparison with the previous valuation"), doc.Same("--previous"))
	}
	noYearEnd := b.yearEnd == nil && (first.IsZero() || first <= calendar.YearEnd(b.date.Year()-1))
	if noYearEnd {
		b.missing(s, tr("Сравнение с концом предыдущего года", "The comparison with the previous year end"), doc.Same("--previous-year-end"))
	}
	comparisons := b.comparisons()
	for _, c := range comparisons {
		s.Heading(c.heading)
		b.compareFigures(s, c.earlier)
		b.compareAssumptions(s, c)
	}
	for _, analysis := range b.results.changes {
		b.changeAnalysis(s, analysis)
	}
	for _, roll := range b.results.rollForwards {
		b.rollForward(s, roll)
	}
	mayHaveChanged := noPrevious || noYearEnd || slices.ContainsFunc(comparisons, func(c comparison) bool { return c.changed() || !c.known })
	if mayHaveChanged || len(b.notes.texts[whyChanges]) > 0 {
		b.statement(s, whyChanges)
	}
}

func (b *builder) compareFigures(s *doc.Section, earlier *valuation) {
	then, now := doc.Date(earlier.result.GetDate()), doc.Date(b.result.GetDate())
	asAt := tr("На %s", "As at %s")
	table := s.Table(tr("К "+then.In(doc.Russian), "Since "+earlier.result.GetDate()), tr("Обязательства на %s и на %s, руб.", "The liability as at %s and %s, RUB").With(then, now),
		wordSymbol, asAt.With(then), asAt.With(now), wordChange, wordPercent)
	liabilities := func(c category.Category) []decimal.Decimal {
		return []decimal.Decimal{b.amount(earlier.figures(c).GetLiability()), b.amount(b.figures(c).GetLiability())}
	}
	byCategory(table, true, liabilities, func(sums []decimal.Decimal) []doc.Cell {
		change := sums[1].Sub(sums[0])
		return append(moneyCells(sums), doc.Money(change).Signed(), share(change, sums[0]).Signed())
	})
	steps := newFigure(doc.Text{})
	for _, c := range category.All() {
		if pair := liabilities(c); !pair[0].Equal(pair[1]) {
			steps.add(chartLabel(c), pair[1].Sub(pair[0]).InexactFloat64())
		}
	}
	steps.add(wordTotal, b.total.Sub(earlier.total).InexactFloat64())
	steps.placeMoney(s, tr("Изменение с %s по видам обязательств", "The change since %s, by category").With(then), chart.Chart.Waterfall)
}

func (b *builder) compareAssumptions(s *doc.Section, c comparison) {
	then := doc.Date(c.earlier.result.GetDate())
	switch {
	case !c.known:
		b.missing(s, tr("Изменения методов и предположений с %s", "The changes of methods and assumptions since %s").With(then), fromOutcome)
	case c.otherModel:
		s.Paragraph(tr("Версия расчетной модели изменилась: была %s, стала %s.", "The model’s version changed from %s to %s.").
			With(doc.Plain(c.earlier.outcome.GetInputs().GetModelVersion()), doc.Plain(b.outcome.GetInputs().GetModelVersion())))
	case !c.changed():
		s.Paragraph(tr("Версия расчетной модели и предположения не изменились.", "The model’s version and the assumptions are unchanged."))
	}
	table := s.Table(tr("Базис "+then.In(doc.Russian), "Old basis"), tr("Предположения, изменившиеся с %s", "Assumptions changed since %s").With(then),
		tr("Относится к", "Of"), wordAssumption, tr("Было", "Before"), tr("Стало", "Now"))
	table.Layout = doc.Pairs
	for _, change := range c.assumptions {
		table.Add(change.after.ownerCell(), doc.Words(change.after.label()), change.before.cell(), change.after.cell())
	}
}
