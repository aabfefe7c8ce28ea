package report

import (
	feev1 "github.com/npfval/npfval/pkg/gen/npfval/fee/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

func (b *builder) solvency() {
	r := b.results
	if len(r.deficits)+len(r.standards)+len(r.reviews)+len(r.fees) == 0 {
		return
	}
	s := b.document.Section("solvency", tr("Финансовое положение фонда", "The fund’s financial position"))
	for _, deficit := range r.deficits {
		b.deficit(s, deficit)
	}
	for _, standard := range r.standards {
		b.standard(s, standard)
	}
	for _, review := range r.reviews {
		b.review(s, review)
	}
	for _, fee := range r.fees {
		b.fee(s, fee)
	}
}

var (
	wordPayables        = tr("Кредиторская задолженность", "Payables")
	wordShortfall       = tr("Недостаток", "Shortfall")
	wordPensionReserves = tr("Пенсионные резервы", "Pension reserves")
	wordPensionSavings  = tr("Пенсионные накопления", "Pension savings")
)

var deficitNames = []named[string]{
	{"reserves_shortfall", tr("Недостаток пенсионных резервов", "Shortfall of the pension reserves")},
	{"savings_shortfall", tr("Недостаток пенсионных накоплений", "Shortfall of the pension savings")},
	{"servicing_expenses", tr("Прямые и косвенные расходы", "Direct and indirect expenses")},
	{"investment_expenses", tr("Инвестиционные расходы", "Investment expenses")},
	{"own_payables", tr("Кредиторская задолженность по собственным средствам", "Payables of the own funds")},
	{"fees_reserves", tr("Вознаграждение по пенсионным резервам", "Fees on the pension reserves")},
	{"fees_savings", tr("Вознаграждение по пенсионным накоплениям", "Fees on the pension savings")},
	{"own_assets", tr("Активы собственных средств", "Assets of the own funds")},
	{"liabilities", wordLiability},
	{"payables", wordPayables},
	{"assets", wordAssets},
	{"scheme_shortfalls", tr("Сумма недостатков по схемам", "The schemes’ shortfalls")},
	{"risk_margin_npo", tr("Рисковая маржа по НПО", "Risk margin of non-state pensions")},
	{"risk_margin_ds", tr("Рисковая маржа по ДС", "Risk margin of long-term savings")},
	{"insurance_reserve_payables", tr("Кредиторская задолженность страхового резерва", "Payables of the insurance reserve")},
	{"insurance_reserve_assets", tr("Активы страхового резерва", "Assets of the insurance reserve")},
}

var gapNames = []named[string]{{"pension_reserves", wordPensionReserves}, {"pension_savings", wordPensionSavings}}

func (b *builder) deficit(s *doc.Section, d *solvencyv1.Deficit) {
	s.Heading(tr("Актуарный дефицит (Указание №\u00a06884\u2011У)", "The actuarial deficit (Directive 6884\u2011U)"))
	formula := "Формула для общих пенсионных резервов выведена из формулы проекта для отдельных схем; ее следует сверить с пунктом 2 указания."
	if d.GetMethod() == solvencyv1.Deficit_METHOD_BY_SCHEME {
		formula = "Формула по отдельным схемам — пункт 2¹ проекта, который предполагается применять с 01.01.2027."
	}
	var english []doc.Text
	for _, note := range d.GetNotes() {
		english = append(english, doc.Same(note))
	}
	grounds := tr("Расчет следует проекту изменений в указание, а не его действующей редакции. "+formula+" Слагаемые по собственным средствам заданы фондом.",
		doc.Join(" ", english...).EN)
	s.Paragraph(grounds)
	sourceOfFigures(s, d.GetValuationDate())
	b.furtherWarnings(s, d.GetWarnings())
	terms := func(sheet, title doc.Text, terms []*solvencyv1.DeficitTerm) *doc.Table {
		table := s.Table(sheet, title, tr("Слагаемое", "Term"), wordSymbol, wordAmount)
		for _, term := range terms {
			table.Add(cellOf(deficitNames, term.GetName()), doc.Plain(term.GetSymbol()), b.money(term.GetAmount()))
		}
		return table
	}
	table := terms(tr("Дефицит", "Deficit"), tr("Слагаемые дефицита по проекту изменений, руб.", "The deficit’s terms under the draft amendment, RUB"), d.GetTerms())
	table.AddAs(doc.Group, doc.Words(tr("Сумма слагаемых", "Their sum")), doc.Cell{}, b.money(d.GetBeforeFloor()))
	table.AddAs(doc.Total, doc.Words(tr("Актуарный дефицит", "Actuarial deficit")), doc.Cell{}, b.money(d.GetDeficit()))
	if d.GetMethod() == solvencyv1.Deficit_METHOD_BY_SCHEME {
		terms(tr("Резервы", "Reserves"), tr("Слагаемые недостатка пенсионных резервов, руб.", "The terms of the reserves’ shortfall, RUB"), d.GetReservesTerms())
	}
	gaps := s.Table(tr("Недостаток", "Shortfalls"), tr("Обязательства и активы, руб.", "Liabilities against assets, RUB"),
		wordPool, wordLiability, wordPayables, wordAssets, wordShortfall)
	gaps.Layout = doc.Dense
	for _, gap := range d.GetGaps() {
		gaps.Add(cellOf(gapNames, gap.GetName()), b.money(gap.GetLiabilities()), b.money(gap.GetPayables()), b.money(gap.GetAssets()), b.money(gap.GetShortfall()))
	}
}

// sourceOfFigures says so if a result took nothing from a valuation, since its liabilities may then differ from the report's.
func sourceOfFigures(s *doc.Section, valuationDate string) {
	if valuationDate == "" {
		s.Paragraph(tr("Величины обязательств здесь заданы вручную, а не взяты из этого расчета.", "The liabilities here were entered by hand, and not taken from this valuation."))
	}
}

func (b *builder) fee(s *doc.Section, f *feev1.FeeCalculation) {
	s.Heading(tr("Доход для переменной части вознаграждения (Указание №\u00a06782\u2011У)", "Income for the variable fee (Directive 6782\u2011U)"))
	b.furtherWarnings(s, f.GetWarnings())
	table := s.Table(tr("Вознаграждение", "Fee"), tr("С %s по %s, руб.", "From %s to %s, RUB").With(doc.Date(f.GetPeriodStart()), doc.Date(f.GetPeriodEnd())),
		wordItem, wordValue)
	table.Add(doc.Words(tr("Чистые активы на начало", "Net assets at the start")), b.money(f.GetNetAssetsStart()))
	table.Add(doc.Words(tr("Чистые активы на конец", "Net assets at the end")), b.money(f.GetNetAssetsEnd()))
	table.Add(doc.Words(tr("Сальдо поступлений и выплат", "Net flow")), b.money(f.GetNetFlow()))
	table.Add(doc.Words(tr("То же, взвешенное по времени", "The same, weighted by time")), b.money(f.GetWeightedFlow()))
	table.Add(doc.Words(tr("Индикатор", "Indicator")), doc.ExactPercent(b.amount(f.GetIndicator()).InexactFloat64()))
	table.AddAs(doc.Group, doc.Words(tr("Доход", "Income")), b.money(f.GetIncome()))
	table.AddAs(doc.Group, doc.Words(tr("Доход по индикатору", "Benchmark income")), b.money(f.GetBenchmarkIncome()))
	if f.VariableFee != nil {
		table.AddAs(doc.Total, doc.Words(tr("Переменная часть вознаграждения", "Variable fee")), b.money(f.GetVariableFee()))
	}
}
