package report

import (
	"strings"

	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	"github.com/npfval/npfval/services/internal/report/internal/chart"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

var stepNames = []named[string]{
	{"data", tr("Данные и дата", "Data and date")},
	{"curve", tr("Кривая доходности", "Yield curve")},
	{"exchange_rates", tr("Курсы валют", "Exchange rates")},
}

// stepName is a step's cause, or the key of its assumption after what that key means.
func stepName(step *solvencyv1.ChangeStep) doc.Text {
	name := step.GetName()
	if step.GetCause() != solvencyv1.ChangeStep_CAUSE_ASSUMPTION {
		return nameOf(stepNames, name)
	}
	switch key := name[strings.LastIndex(name, ".")+1:]; key {
	case "exits":
		return tr("Прекращения договоров", "Terminations")
	case "payouts":
		return tr("Формы выплат", "Forms of payout")
	default:
		if m, ok := assumptionNames[key]; ok && strings.HasPrefix(name, string(mortalityPart)+".") {
			return doc.Join(": ", assumptionNames["mortality"].name, m.name)
		} else if ok {
			return m.name
		}
	}
	return doc.Same(name)
}

func (b *builder) changeAnalysis(s *doc.Section, analysis *solvencyv1.ChangeAnalysis) {
	then := doc.Date(analysis.GetPreviousDate())
	s.Heading(tr("Причины изменения с %s", "The causes of the change since %s").With(then))
	b.furtherWarnings(s, analysis.GetWarnings())
	table := s.Table(tr("Причины", "Causes"), tr("Пошаговый пересчет, руб.", "Revaluation step by step, RUB"),
		tr("Шаг", "Step"), tr("Влияние", "Effect"), tr("Обязательства после шага", "Liability after the step"))
	asAt := tr("На %s", "As at %s")
	table.AddAs(doc.Group, doc.Words(asAt.With(then)), doc.Cell{}, b.money(analysis.GetPreviousTotal()))
	steps := newFigure(doc.Text{})
	for _, step := range analysis.GetSteps() {
		effect := b.amount(step.GetEffect())
		table.Add(doc.Words(stepName(step)), doc.Money(effect).Signed(), b.money(step.GetTotal()))
		if !effect.IsZero() {
			steps.add(stepName(step), effect.InexactFloat64())
		}
	}
	change := b.amount(analysis.GetChange())
	table.AddAs(doc.Total, doc.Words(asAt.With(doc.Date(analysis.GetDate()))), doc.Money(change).Signed(), b.money(analysis.GetTotal()))
	steps.add(wordTotal, change.InexactFloat64())
	steps.placeMoney(s, tr("Изменение с %s по причинам", "The change since %s, by cause").With(then), chart.Chart.Waterfall)
}

var movementNames = []named[string]{
	{"contributions", tr("Взносы", "Contributions")},
	{"payments", tr("Выплаты", "Payments")},
	{"investment_income", tr("Инвестиционный доход", "Investment income")},
	{"assumptions", tr("Изменение предположений", "Changed assumptions")},
	{"experience", tr("Отклонение факта от предположений", "Experience")},
}

func (b *builder) rollForward(s *doc.Section, roll *solvencyv1.RollForward) {
	s.Heading(tr("Движение обязательств", "The roll-forward"))
	b.furtherWarnings(s, roll.GetWarnings())
	table := s.Table(tr("Движение", "Roll-forward"), tr("В единицах исходных данных", "In the unit of its inputs"), wordItem, wordAmount)
	table.AddAs(doc.Group, doc.Words(tr("На начало периода", "At the start")), b.money(roll.GetOpening()))
	for _, movement := range roll.GetMovements() {
		table.Add(cellOf(movementNames, movement.GetName()), b.money(movement.GetAmount()).Signed())
	}
	table.AddAs(doc.Group, doc.Words(tr("На конец периода по движению", "At the end, as rolled forward")), b.money(roll.GetRolled()))
	table.Add(doc.Words(tr("На конец периода по расчету", "At the end, as valued")), b.money(roll.GetClosing()))
	table.AddAs(doc.Total, doc.Words(tr("Расхождение", "Difference")), b.money(roll.GetDifference()).Signed())
	switch {
	case roll.GetExperienceDerived():
		table.Note = tr("Отклонение факта найдено как балансирующая статья, поэтому движение сходится по построению.",
			"Experience is the balancing item, so the roll-forward closes by construction.")
	case roll.GetCloses():
		table.Note = tr("Движение сходится в пределах допуска.", "The roll-forward closes within its tolerance.")
	default:
		table.Note = tr("Движение не сходится.", "The roll-forward does not close.")
	}
}
