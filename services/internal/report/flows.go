package report

import (
	"maps"
	"slices"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/calendar"
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/report/internal/chart"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
	"github.com/npfval/npfval/services/internal/wire"
)

// flowGroups are as many kinds as one chart can tell apart.
var flowGroups = []struct {
	name  doc.Text
	kinds []cashflow.Kind
}{
	{tr("Пожизненные пенсии", "Life pensions"), []cashflow.Kind{cashflow.LifePension}},
	{tr("Прочие пенсии", "Other pensions"), []cashflow.Kind{cashflow.TermPension, cashflow.ExhaustionPension}},
	{tr("Единовременные", "Lump sums"), []cashflow.Kind{cashflow.LumpSum, cashflow.BoundaryValue, cashflow.OtherPayable}},
	{tr("Правопреемникам", "Heirs"), []cashflow.Kind{cashflow.Heirs}},
	{tr("Переводы и выкуп", "Transfers and surrenders"), []cashflow.Kind{cashflow.Transfer, cashflow.Surrender, cashflow.Hardship}},
	{tr("Расходы", "Expenses"), []cashflow.Kind{
		cashflow.DirectExpense, cashflow.IndirectExpense, cashflow.GuaranteeContribution, cashflow.InvestmentExpense, cashflow.GuaranteeCost,
	}},
	{tr("Взносы", "Contributions"), []cashflow.Kind{cashflow.Contribution}},
}

func (b *builder) cashFlows() {
	s := b.document.Section("flows", tr("Денежные потоки", "Cash flows"))
	b.yearlyFlows(s)
	b.valuesByKind(s)
	months := s.Table(tr("Месяцы", "Months"), tr("Потоки по месяцам, руб.", "Flows by month, RUB"),
		tr("Период", "Period"), tr("Начало", "Start"), tr("Конец", "End"), tr("Ожидаемая сумма", "Expected amount"), wordPresentValue)
	months.Layout = doc.WorkbookOnly
	for _, m := range b.result.GetMonths() {
		months.Add(doc.Count(int64(m.GetPeriod())), doc.Date(m.GetPeriodStart()), doc.Date(m.GetPeriodEnd()),
			b.money(m.GetExpectedAmount()), b.money(m.GetPresentValue()))
	}
}

func (b *builder) kind(message commonv1.FlowKind) cashflow.Kind {
	kind, err := wire.Enum[cashflow.Kind]("kind", message)
	if b.err == nil {
		b.err = err
	}
	return kind
}

func (b *builder) valuesByKind(s *doc.Section) {
	var sums cashflow.ByKind[[category.DS + 1]decimal.Decimal]
	var present cashflow.ByKind[bool]
	for _, value := range b.result.GetKinds() {
		c, err := wire.Enum[category.Category]("category", value.GetCategory())
		if err != nil {
			b.err = err
			return
		}
		kind := b.kind(value.GetKind())
		sums[kind][c.Line()], present[kind] = sums[kind][c.Line()].Add(b.amount(value.GetPresentValue())), true
	}
	columns := []doc.Text{tr("Вид потока", "Kind")}
	for _, line := range category.Lines() {
		columns = append(columns, nameOf(shortLineNames, commonv1.Line(line)))
	}
	table := s.Table(tr("Виды потоков", "Kinds"), tr("Приведенная стоимость по видам потоков, руб.", "Present value by kind of flow, RUB"), append(columns, wordTotal)...)
	table.Layout = doc.Dense
	table.Note = tr("После ограничения расходов. Поступления отрицательны. У солидарных счетов потоков нет. Справочные строки в обязательства не входят.",
		"After the expense cap. Inflows are negative. Solidary accounts have no flows. Memo items are no part of the liability.")
	for _, kind := range cashflow.Kinds() {
		if byLine := sums[kind][category.OPS:]; present[kind] {
			table.Add(slices.Concat([]doc.Cell{cellOf(kindNames, commonv1.FlowKind(kind))}, moneyCells(byLine),
				[]doc.Cell{doc.Money(decimal.Sum(decimal.Zero, byLine...))})...)
		}
	}
}

func (b *builder) yearlyFlows(s *doc.Section) {
	if len(b.outcome.GetMonthlyFlows()) == 0 {
		s.Paragraph(tr("В этом расчете нет помесячных потоков.", "This valuation holds no monthly flows."))
		return
	}
	timeline := calendar.NewTimeline(b.date)
	byYear := map[int]*cashflow.ByKind[decimal.Decimal]{}
	var present cashflow.ByKind[bool]
	for flow := range wire.MonthlyFlows(b.outcome.GetMonthlyFlows()) {
		year, kind := timeline.Year(flow.Period), b.kind(flow.GetKind())
		if byYear[year] == nil {
			byYear[year] = new(cashflow.ByKind[decimal.Decimal])
		}
		byYear[year][kind], present[kind] = byYear[year][kind].Add(b.amount(flow.ExpectedRoubles)), true
	}
	years := slices.Sorted(maps.Keys(byYear))
	b.chartFlows(s, years, byYear)

	kinds := slices.DeleteFunc(cashflow.Kinds(), func(kind cashflow.Kind) bool { return !present[kind] })
	table := s.Table(tr("Годы", "Years"), tr("Ожидаемые потоки по годам без дисконтирования, руб.", "Expected flows by year, undiscounted, RUB"), wordYear)
	table.Layout = doc.WorkbookOnly
	for _, kind := range kinds {
		table.Columns = append(table.Columns, nameOf(kindNames, commonv1.FlowKind(kind)))
	}
	for _, year := range years {
		cells := []doc.Cell{doc.Year(year)}
		for _, kind := range kinds {
			cells = append(cells, doc.Money(byYear[year][kind]))
		}
		table.Add(cells...)
	}
}

// chartedYears is as many columns as fit the width of a page.
const chartedYears = 61

func (b *builder) chartFlows(s *doc.Section, years []int, byYear map[int]*cashflow.ByKind[decimal.Decimal]) {
	var names []doc.Text
	for _, group := range flowGroups {
		names = append(names, group.name)
	}
	columns := newFigure(names...)
	first := years[0]
	last := min(years[len(years)-1], first+chartedYears-1)
	for year := first; year <= last; year++ {
		values := make([]float64, len(flowGroups))
		for i, group := range flowGroups {
			for _, kind := range group.kinds {
				if sums := byYear[year]; sums != nil {
					values[i] += sums[kind].InexactFloat64()
				}
			}
		}
		columns.add(doc.Same(strconv.Itoa(year)), values...)
	}
	columns.placeMoney(s, tr("Ожидаемые потоки %s–%s годов без дисконтирования", "Expected flows of %s to %s, undiscounted").
		With(doc.Year(first), doc.Year(last)), chart.Chart.Columns)
}
