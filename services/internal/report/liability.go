package report

import (
	"github.com/shopspring/decimal"

	"github.com/npfval/npfval/pkg/category"
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	"github.com/npfval/npfval/services/internal/report/internal/chart"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

// chartLabel names a category briefly, for a chart's axis.
func chartLabel(c category.Category) doc.Text {
	return tr("%s, %s (%s)", "%s, %s (%s)").
		With(cellOf(shortLineNames, commonv1.Line(c.Line())), cellOf(stageNames, commonv1.Stage(c.Stage())), doc.Plain(c.Symbol()))
}

// figures returns a category's part of a valuation.
func (v *valuation) figures(c category.Category) *aggregationv1.CategoryResult {
	return v.result.GetCategories()[c-1]
}

// byCategory fills a table with each line, its categories and the total. The sums are made from the categories' amounts,
// which cells then turns into the columns that follow the symbol and the name. A brief table has no names.
func byCategory(table *doc.Table, brief bool, amounts func(category.Category) []decimal.Decimal, cells func([]decimal.Decimal) []doc.Cell) {
	add := func(role doc.Role, symbol, name doc.Cell, members []category.Category) {
		sums := amounts(members[0])
		for _, c := range members[1:] {
			for i, amount := range amounts(c) {
				sums[i] = sums[i].Add(amount)
			}
		}
		labels := []doc.Cell{symbol, name}
		if brief {
			labels = labels[:1]
		}
		table.AddAs(role, append(labels, cells(sums)...)...)
	}
	for _, line := range category.Lines() {
		var members []category.Category
		for _, c := range category.All() {
			if c.Line() == line {
				members = append(members, c)
			}
		}
		add(doc.Group, cellOf(shortLineNames, commonv1.Line(line)), cellOf(lineNames, commonv1.Line(line)), members)
		for i, c := range members {
			add(doc.Entry, doc.Plain(c.Symbol()), cellOf(categoryNames, commonv1.Category(c)), members[i:i+1])
		}
	}
	add(doc.Total, doc.Words(wordTotal), doc.Cell{}, category.All())
}

func moneyCells(amounts []decimal.Decimal) (cells []doc.Cell) {
	for _, amount := range amounts {
		cells = append(cells, doc.Money(amount))
	}
	return cells
}

func (b *builder) liability() {
	s := b.document.Section("liability", tr("Величина обязательств", "The liability"))
	table := s.Table(tr("Обязательства", "Liability"), tr("Обязательства по видам (пункт 4), руб.", "Liability by category (item 4), RUB"),
		wordSymbol, wordCategory, wordContracts, wordBestEstimate, wordRiskMargin, wordLiability)
	byCategory(table, false, func(c category.Category) []decimal.Decimal {
		f := b.figures(c)
		return []decimal.Decimal{decimal.NewFromInt(f.GetContracts()), b.amount(f.GetBestEstimate()), b.amount(f.GetRiskMargin()), b.amount(f.GetLiability())}
	}, func(sums []decimal.Decimal) []doc.Cell {
		return append([]doc.Cell{doc.Decimal(sums[0], 0)}, moneyCells(sums[1:])...)
	})
	table.Layout = doc.Dense

	bars := newFigure(wordBestEstimate, wordRiskMargin)
	for _, c := range category.All() {
		bars.add(chartLabel(c), b.amount(b.figures(c).GetBestEstimate()).InexactFloat64(), b.amount(b.figures(c).GetRiskMargin()).InexactFloat64())
	}
	bars.placeMoney(s, tr("Обязательства по видам", "Liability by category"), chart.Chart.Bars)

	b.derivation(s)
	b.capsAndMargins(s)
	b.breakdowns(s)
}

func (b *builder) derivation(s *doc.Section) {
	table := s.Table(tr("Расчет", "Derivation"), tr("От денежных потоков к величине обязательств, руб.", "From gross flows to the liability, RUB"),
		wordSymbol, tr("Приведенная стоимость потоков", "Gross present value"), tr("Ограничение расходов (5.13)", "Expense cap (5.13)"),
		tr("Доведение до нуля (5.2)", "Floor at zero (5.2)"), wordBestEstimate, tr("Рисковая маржа (5.4)", "Risk margin (5.4)"), wordLiability)
	byCategory(table, true, func(c category.Category) []decimal.Decimal {
		f := b.figures(c)
		return []decimal.Decimal{
			b.amount(f.GetGrossValue()), b.amount(f.GetCapReduction()).Neg(), b.amount(f.GetFloorAddition()),
			b.amount(f.GetBestEstimate()), b.amount(f.GetRiskMargin()), b.amount(f.GetLiability()),
		}
	}, moneyCells)
	table.Layout = doc.Dense
}

func (b *builder) capsAndMargins(s *doc.Section) {
	caps := s.Table(tr("Предел расходов", "Expense caps"), tr("Ограничение расходов (подпункт 5.13), руб.", "The expense caps (item 5.13), RUB"),
		tr("Договоры", "Regime"), tr("Расходы до ограничения", "Expenses before the cap"), tr("Предел", "Limit"),
		tr("Коэффициент", "Factor"), tr("Ограничение", "The cap"))
	for _, c := range b.result.GetExpenseCaps() {
		effect := tr("не достигнуто", "does not bind")
		if !c.GetApplied() {
			effect = tr("не применялось: предел не задан", "not applied: no limit was given")
		} else if c.GetFactor() < 1 {
			effect = tr("действует", "binds")
		}
		caps.Add(cellOf(regimeNames, c.GetRegime()), b.money(c.GetExpenses()), b.money(c.GetAllowance()), doc.Number(c.GetFactor(), 6), doc.Words(effect))
	}

	margins := s.Table(tr("Маржа", "Margins"), tr("Рисковая маржа (подпункты 5.4, 5.5), руб.", "The risk margins (items 5.4, 5.5), RUB"),
		wordLine, tr("Σ приведенная стоимость × лет до платежа", "Σ present value × years to payment"),
		tr("Маржа по подпункту 5.5", "Margin of item 5.5"), tr("Отнесено на виды обязательств", "Borne by the categories"))
	for _, line := range b.result.GetLines() {
		margins.Add(cellOf(shortLineNames, line.GetLine()), b.money(line.GetTimeWeightedValue()), b.money(line.GetLineMargin()), b.money(line.GetRiskMargin()))
	}
	margins.Note = tr(
		"Маржа = 0,06 / (1 + %s) × 0,05 × Σ, где в скобках рублевая ставка на один год. Последний столбец включает маржу по солидарным счетам.",
		"Margin = 0.06 / (1 + %s) × 0.05 × Σ, with the one-year rouble rate in the brackets. The last column includes the margin of solidary accounts.",
	).With(doc.Percent(b.result.GetMarginRate(), 4))
}

func schemeCell(name string) doc.Cell {
	if name == "" {
		return doc.Words(tr("(без схемы)", "(no scheme)"))
	}
	return doc.Plain(name)
}

func (b *builder) breakdowns(s *doc.Section) {
	beforeFloor := tr("После ограничения расходов, без доведения до нуля и без рисковой маржи.", "After the expense cap, with no floor and no risk margin.")
	schemes := s.Table(tr("Схемы", "Schemes"), tr("По схемам, руб.", "By scheme, RUB"),
		wordScheme, wordLine, wordContracts, wordPresentValue, tr("Солидарные счета", "Solidary accounts"))
	schemes.Note = beforeFloor
	for _, scheme := range b.result.GetSchemes() {
		schemes.Add(schemeCell(scheme.GetScheme()), cellOf(shortLineNames, scheme.GetLine()), doc.Count(scheme.GetContracts()),
			b.money(scheme.GetPresentValue()), b.money(scheme.GetSolidaryValue()))
	}
	currencies := s.Table(tr("Валюты", "Currencies"), tr("По валютам, руб.", "By currency, RUB"), wordCurrency, wordPresentValue)
	currencies.Note = beforeFloor
	for _, c := range b.result.GetCurrencies() {
		currencies.Add(doc.Plain(c.GetCurrency()), b.money(c.GetPresentValue()))
	}
	if len(currencies.Rows) == 1 {
		currencies.Layout = doc.WorkbookOnly
	}
}
