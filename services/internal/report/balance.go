package report

import (
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

var (
	wordPool    = tr("Средства", "Pool")
	wordMeasure = tr("Оценка", "Measure")
	wordNorm    = tr("Норматив", "Norm")
	wordMet     = tr("Соблюден", "Met")
)

var poolNames = []named[solvencyv1.Pool]{
	{solvencyv1.Pool_POOL_PENSION_RESERVES, wordPensionReserves},
	{solvencyv1.Pool_POOL_PENSION_SAVINGS, wordPensionSavings},
	{solvencyv1.Pool_POOL_OWN_FUNDS, tr("Собственные средства", "Own funds")},
	{solvencyv1.Pool_POOL_WHOLE_FUND, tr("Фонд в целом", "The whole fund")},
}

var measureNames = []named[solvencyv1.Measure]{
	{solvencyv1.Measure_MEASURE_VALUE, tr("стоимость", "value")},
	{solvencyv1.Measure_MEASURE_FLOORED, tr("не ниже гарантий", "floored value")},
	{solvencyv1.Measure_MEASURE_REPORTED, tr("для заключения", "reported value")},
}

func measureName(measure solvencyv1.Measure, contributionsStopped bool) doc.Text {
	if contributionsStopped {
		return doc.Join(", ", nameOf(measureNames, measure), tr("без взносов", "contributions stopped"))
	}
	return nameOf(measureNames, measure)
}

func dense(table *doc.Table) *doc.Table {
	table.Layout = doc.Dense
	return table
}

func (b *builder) review(s *doc.Section, r *solvencyv1.BalanceReview) {
	s.Heading(tr("Адекватность обязательств и актуарный баланс", "Adequacy and the actuarial balance"))
	sourceOfFigures(s, r.GetValuationDate())
	if r.GetAdequate() {
		s.Paragraph(tr("Обязательства в отчетности прошли проверку адекватности.", "The book liabilities pass the adequacy test."))
	} else {
		s.Add(doc.Block{Warnings: []doc.Text{tr("Обязательства в отчетности не прошли проверку адекватности.", "The book liabilities fail the adequacy test.")}})
	}
	b.furtherWarnings(s, r.GetWarnings())
	adequacy := dense(s.Table(tr("Адекватность", "Adequacy"), tr("Проверка адекватности (стандарт, 6.2), руб.", "The adequacy test (standard 6.2), RUB"),
		wordPool, wordMeasure, wordWorth, tr("В отчетности", "In the books"), tr("Превышение", "Excess"), tr("Адекватны", "Adequate")))
	for _, test := range r.GetAdequacy() {
		adequacy.Add(cellOf(poolNames, test.GetPool()), doc.Words(measureName(test.GetMeasure(), test.GetContributionsStopped())),
			b.money(test.GetValue()), b.money(test.GetBookLiabilities()), b.money(test.GetExcess()), yesNo(test.GetAdequate()))
	}
	b.balances(s, r.GetBalances())
	b.maturity(s, r.GetMaturity())
	b.norms(s, r)
}

func (b *builder) balances(s *doc.Section, balances []*solvencyv1.ActuarialBalance) {
	table := dense(s.Table(tr("Баланс", "Balance"), tr("Актуарный баланс (стандарт, 6.3, 6.4), руб.", "The actuarial balance (standard 6.3, 6.4), RUB"),
		wordPool, wordLiability, wordAssets, tr("Дефицит", "Deficit"), tr("Дефицит, %", "Deficit, %")))
	for _, balance := range balances {
		table.AddAs(doc.Group, doc.Words(doc.Join(": ", wordMeasure, measureName(balance.GetMeasure(), balance.GetContributionsStopped()))))
		for _, pool := range balance.GetPools() {
			table.Add(cellOf(poolNames, pool.GetPool()), b.money(pool.GetLiabilities()), b.money(pool.GetAssets()), b.money(pool.GetShortage()))
		}
		whole := func(label doc.Text, cover *solvencyv1.FundCover) {
			table.Add(doc.Words(label), b.money(balance.GetLiabilities()), b.money(cover.GetAssets()), b.money(cover.GetDeficit()), doc.Percent(cover.GetDeficitShare(), 2))
		}
		whole(tr("Фонд в целом, с ограничением активов", "The whole fund, with assets capped"), balance.GetCapped())
		whole(tr("Фонд в целом, все активы", "The whole fund, with all assets"), balance.GetUncapped())
	}
}

func (b *builder) maturity(s *doc.Section, matches []*solvencyv1.MaturityMatch) {
	table := dense(s.Table(tr("Сроки", "Maturity"), tr("Соответствие по срокам (стандарт, 6.3.15), руб.", "The maturity match (standard 6.3.15), RUB"), wordItem,
		tr("До 1 года", "Under 1 year"), tr("1–3 года", "1 to 3 years"), tr("3–5 лет", "3 to 5 years"), tr("От 5 лет", "5 years and more")))
	add := func(label doc.Text, a *solvencyv1.TermAmounts) {
		table.Add(doc.Words(label), b.money(a.GetUnderOneYear()), b.money(a.GetOneToThreeYears()), b.money(a.GetThreeToFiveYears()), b.money(a.GetFiveYearsAndMore()))
	}
	for _, match := range matches {
		verdict := tr("есть разрыв", "not matched")
		if match.GetMatched() {
			verdict = tr("без разрыва", "matched")
		}
		table.AddAs(doc.Group, doc.Words(doc.Join(": ", nameOf(poolNames, match.GetPool()), verdict)))
		add(tr("Поступления", "Receipts"), match.GetReceipts())
		add(tr("Выплаты", "Payments"), match.GetPayments())
		add(wordPayables, &solvencyv1.TermAmounts{UnderOneYear: match.GetPayables()})
		add(tr("Накопленный избыток", "Cumulative surplus"), match.GetCumulativeSurplus())
	}
}

var sufficiencyNames = []named[string]{
	{"payout_reserve", tr("Выплатной резерв", "Payout reserve")},
	{"term_payout_savings", tr("Средства срочных выплат", "Term-payout savings")},
}

func (b *builder) norms(s *doc.Section, r *solvencyv1.BalanceReview) {
	reserves := dense(s.Table(tr("Нормативы", "Reserve norms"), tr("Страховой резерв и резерв по ОПС (стандарт, 6.5.2), руб.", "The reserves against their norms (standard 6.5.2), RUB"),
		wordPool, tr("В отчетности", "In the books"), tr("Свободные активы", "Free assets"), tr("Фактический", "Actual"), wordNorm, wordMet))
	for _, c := range r.GetReserves() {
		reserves.Add(cellOf(poolNames, c.GetPool()), b.money(c.GetBook()), b.money(c.GetFreeAssets()), b.money(c.GetActual()), b.money(c.GetNorm()), yesNo(c.GetMet()))
	}
	sufficiency := dense(s.Table(tr("Достаточность", "Sufficiency"), tr("Достаточность средств для назначенных пенсий, руб.", "Sufficiency of the funds for pensions in payment, RUB"),
		wordPool, wordAmount, wordLiability, tr("Отношение", "Ratio"), wordNorm, wordMet))
	for _, c := range r.GetSufficiency() {
		sufficiency.Add(cellOf(sufficiencyNames, c.GetName()), b.money(c.GetFunds()), b.money(c.GetLiabilities()), ratio(c.Ratio, 4), doc.Exact(c.GetNorm(), 2), yesNo(c.GetMet()))
	}
	signed := dense(s.Table(tr("Новые договоры", "Signed"), tr("Заключенные, но не вступившие в силу договоры (стандарт, 4.7), руб.", "Contracts signed and not yet in force (standard 4.7), RUB"),
		wordPool, tr("Ожидается вступление в силу", "Expected to come into force"), tr("Обременительны", "Onerous"), tr("Добавлено к обязательствам", "Added to the liability")))
	for _, c := range r.GetSignedContracts() {
		signed.Add(cellOf(poolNames, c.GetPool()), doc.Number(c.GetExpected(), 1), yesNo(c.GetOnerous()), b.money(c.GetAddition()))
	}
}
