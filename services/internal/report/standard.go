package report

import (
	"strconv"

	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	solvencyv1 "github.com/npfval/npfval/pkg/gen/npfval/solvency/v1"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

var (
	wordWorth        = tr("Стоимость обязательств", "Value")
	wordWorthStopped = tr("То же без будущих взносов", "With contributions stopped")
)

// ratio is the cell for a number that may be absent.
func ratio(value *float64, places int32) doc.Cell {
	if value == nil {
		return doc.Cell{}
	}
	return doc.Number(*value, places)
}

func (b *builder) standard(s *doc.Section, v *solvencyv1.StandardValuation) {
	s.Heading(tr("Оценка по федеральному стандарту актуарной деятельности", "The valuation under the federal actuarial standard"))
	s.Paragraph(tr("Те же потоки с доходностью по форвардным ставкам и дисконтированием с середины года, без ограничения расходов и без рисковой маржи.",
		"The same flows with forward rates as returns, discounted from the middle of each year, with no expense cap and no risk margin."))
	b.furtherWarnings(s, v.GetWarnings())
	b.standardLines(s, v.GetLines())

	schemes := s.Table(tr("Фондирование", "Own funding"), tr("По схемам, руб.", "By scheme, RUB"),
		wordScheme, wordLine, wordContracts, wordWorth, wordWorthStopped, tr("Уровень собственного фондирования", "Own-funding level"))
	schemes.Layout = doc.Dense
	for _, scheme := range v.GetSchemes() {
		schemes.Add(schemeCell(scheme.GetScheme()), cellOf(shortLineNames, scheme.GetLine()), doc.Count(scheme.GetContracts()),
			b.money(scheme.GetValue()), b.money(scheme.GetStoppedValue()), ratio(scheme.OwnFundingLevel, 4))
	}

	bands := s.Table(tr("Группы", "Bands"), tr("По полу и возрасту, руб.", "By sex and age, RUB"),
		wordLine, tr("Этап", "Stage"), tr("Пол", "Sex"), wordAge, wordContracts, tr("Средний остаток срока, лет", "Mean remaining years"),
		tr("Взносы следующего года", "Next year’s contributions"), tr("Выплаты следующего года", "Next year’s payments"), wordWorth, wordWorthStopped)
	bands.Layout = doc.WorkbookOnly
	sexes := []named[commonv1.Sex]{{commonv1.Sex_SEX_MALE, wordMen}, {commonv1.Sex_SEX_FEMALE, wordWomen}}
	for _, band := range v.GetBands() {
		ages := ageRange(band.GetFirstAge(), band.GetLastAge())
		if band.LastAge == nil {
			ages = doc.Same(strconv.Itoa(int(band.GetFirstAge())) + "+")
		}
		bands.Add(cellOf(shortLineNames, band.GetLine()), cellOf(stageNames, band.GetStage()), cellOf(sexes, band.GetSex()), doc.Words(ages),
			doc.Count(band.GetContracts()), ratio(band.MeanRemainingYears, 1), b.money(band.GetNextYearContributions()),
			b.money(band.GetNextYearPayments()), b.money(band.GetValue()), b.money(band.GetStoppedValue()))
	}

	years := s.Table(tr("Форварды", "Forwards"), tr("Рублевые ставки по годам прогноза", "The rouble rates by projection year"),
		wordYear, wordSpot, tr("Форвардная ставка", "Forward rate"), wordDiscountFactor)
	years.Layout = doc.WorkbookOnly
	for _, year := range v.GetYears() {
		years.Add(doc.Count(int64(year.GetYear())), doc.Percent(year.GetSpot(), 3), doc.Percent(year.GetForward(), 3), doc.Number(year.GetDiscountFactor(), 6))
	}
}

func (b *builder) standardLines(s *doc.Section, lines []*solvencyv1.StandardLine) {
	labels := []doc.Text{
		wordWorth, tr("Чистая стоимость", "Net value"), tr("Не ниже гарантированных сумм", "At no less than the guaranteed claims"),
		tr("Стоимость для заключения", "Reported value"), tr("Стоимость без будущих взносов", "Value with contributions stopped"),
		tr("Негарантированные выплаты", "Non-guaranteed benefits"),
	}
	table := s.Table(tr("Стандарт", "Standard"), tr("По видам деятельности, руб.", "By line, RUB"), wordItem)
	var columns [][]string
	for _, line := range lines {
		table.Columns = append(table.Columns, nameOf(shortLineNames, line.GetLine()))
		values := line.GetValues()
		columns = append(columns, []string{
			values.GetValue(), values.GetNetValue(), values.GetFlooredValue(), values.GetReportedValue(),
			line.GetContributionsStopped().GetValue(), line.GetNonGuaranteedBenefits(),
		})
	}
	for row, label := range labels {
		cells := []doc.Cell{doc.Words(label)}
		for _, column := range columns {
			cells = append(cells, b.money(column[row]))
		}
		table.Add(cells...)
	}
}
