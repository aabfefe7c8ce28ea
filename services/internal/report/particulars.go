package report

import (
	aggregationv1 "github.com/npfval/npfval/pkg/gen/npfval/aggregation/v1"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

func facts(s *doc.Section, sheet, title doc.Text) *doc.Table {
	table := s.Table(sheet, title, wordItem, wordValue)
	table.Layout = doc.Facts
	return table
}

func (b *builder) particulars() {
	date := doc.Date(b.result.GetDate())
	b.document.Title = tr("Результат актуарных расчетов", "Result of actuarial calculations")
	b.document.Subtitle = doc.Join("\n", b.notes.line(fundName),
		tr("Величина обязательств на %s по Положению Банка России №\u00a0836\u2011П", "Liabilities as at %s under Bank of Russia Regulation 836\u2011P").With(date))
	b.document.Headlines = []doc.Headline{
		{Label: tr("Величина обязательств, руб.", "Liability, RUB"), Value: doc.Money(b.total)},
		{Label: wordBestEstimate, Value: b.money(b.result.GetBestEstimate())},
		{Label: wordRiskMargin, Value: b.money(b.result.GetRiskMargin())},
	}

	s := b.document.Section("particulars", tr("Фонд, актуарий и даты", "Fund, actuary and dates"))
	table := facts(s, tr("Сведения", "Summary"), s.Title)
	notGiven := func(what doc.Text, key topic) {
		b.lack(s, what, inNotes(key))
		table.Add(doc.Words(what), doc.Words(tr("не указано", "not given")))
	}
	for _, t := range []topic{fundName, taxNumber, actuaryName, actuaryDetails, professionalBody} {
		if text := b.notes.line(t); !text.IsZero() {
			table.Add(cellOf(topics, t), doc.Words(text))
		} else if t != actuaryDetails {
			notGiven(nameOf(topics, t), t)
		}
	}
	table.Add(doc.Words(tr("Расчетная дата", "The valuation date")), date)
	if drawnUp := tr("Дата составления", "The date of the report"); b.notes.reportDate.IsZero() {
		notGiven(drawnUp, "report_date")
	} else {
		table.Add(doc.Words(drawnUp), doc.Date(b.notes.reportDate.String()))
	}
	if counts := b.result.GetCounts(); counts.GetExcluded() > 0 {
		s.Add(doc.Block{Warnings: []doc.Text{tr(
			"Расчет неполон. Исключено строк реестра с ошибками: %s; остаток средств по ним: %s руб.",
			"The valuation is incomplete. Rows left out for their errors: %s, with balances of %s RUB.",
		).With(doc.Count(counts.GetExcluded()), b.money(counts.GetExcludedBalance()))}})
	}
	b.ownWarnings(s)
}

func (b *builder) outlook() {
	b.statement(b.document.Section("events", nameOf(topics, events)), events)
	b.statement(b.document.Section("recommendations", nameOf(topics, recommendations)), recommendations)
}

var fileKindNames = []named[aggregationv1.InputFile_Kind]{
	{aggregationv1.InputFile_KIND_CONTRACTS, tr("Реестр", "Register")},
	{aggregationv1.InputFile_KIND_PREVIOUS_CONTRACTS, tr("Предыдущий реестр", "Previous register")},
	{aggregationv1.InputFile_KIND_FLOWS, tr("Внешние потоки", "Outside flows")},
	{aggregationv1.InputFile_KIND_BASIS, tr("Базис", "Basis")},
	{aggregationv1.InputFile_KIND_LIFE_TABLE, tr("Таблица смертности", "Life table")},
	{aggregationv1.InputFile_KIND_SCENARIOS, tr("Сценарии", "Scenarios")},
}

func (b *builder) fingerprints() {
	inputs := b.outcome.GetInputs()
	s := b.document.Section("inputs", tr("Контрольные суммы исходных данных", "Hashes of the inputs"))
	table := s.Table(tr("Хеши", "Hashes"), tr("Исходные файлы", "Input files"), tr("Содержание", "Content"), wordFile, doc.Same("SHA-256"))
	table.Layout = doc.Dense
	for _, file := range inputs.GetFiles() {
		table.Add(cellOf(fileKindNames, file.GetKind()), doc.Plain(file.GetName()), doc.Code(file.GetSha256()))
	}
	for _, c := range b.curves() {
		for _, source := range c.Sources {
			table.Add(doc.Words(tr("Кривая %s", "%s curve").With(doc.Plain(string(c.Currency)))), doc.Plain(source.Name), doc.Code(source.SHA256))
		}
	}
	listed := map[string]bool{"": true}
	for _, rate := range b.exchangeRates() {
		if source := rate.GetSource(); !listed[source.GetSha256()] {
			listed[source.GetSha256()] = true
			table.Add(doc.Words(tr("Курсы валют", "Exchange rates")), doc.Plain(source.GetName()), doc.Code(source.GetSha256()))
		}
	}
	if b.snapshot != nil {
		table.Add(doc.Words(tr("Снимок рынка", "Market snapshot")), doc.Cell{}, doc.Code(b.snapshot.Hash()))
	}
	table.Note = tr("Программа npfval, версия %s; версия модели %s.", "Computed by npfval, version %s, with model version %s.").
		With(doc.Plain(inputs.GetEngineVersion()), doc.Plain(inputs.GetModelVersion()))
}

// signature also gives the workbook, which has only tables, the gaps and the words that stand on the page as text.
func (b *builder) signature() {
	s := b.document.Section("signature", tr("Подпись", "Signature"))
	if signer := doc.Join(", ", b.notes.line(actuaryName), b.notes.line(professionalBody)); !signer.IsZero() {
		s.Paragraph(signer)
	}
	s.Paragraph(tr("На бумаге отчет подписывается собственноручно, в электронном виде — усиленной квалифицированной электронной подписью.",
		"On paper the report takes the actuary’s signature; as an electronic document, an enhanced qualified electronic signature."))
	s.Add(doc.Block{Blanks: []doc.Text{tr("подпись актуария", "actuary’s signature"), tr("расшифровка подписи", "name in full"), tr("дата", "date")}})

	first := b.document.Sections[0]
	gaps := first.Table(tr("Отсутствует", "Missing"), tr("Что отсутствует в отчете", "What is missing from the report"),
		tr("Сведения", "What"), tr("Где указать", "How to supply it"))
	for _, gap := range b.document.Gaps {
		gaps.Add(doc.Words(gap.What), doc.Words(gap.Remedy))
	}
	warnings := first.Table(tr("Предупреждения", "Warnings"), tr("Предупреждения", "Warnings"), tr("Раздел", "Section"), tr("Текст", "Text"))
	for _, section := range b.document.Sections {
		for _, block := range section.Blocks {
			for _, text := range block.Warnings {
				warnings.Add(doc.Words(section.Title), doc.Words(text))
			}
		}
	}
	words := s.Table(tr("Пояснения", "Notes"), tr("Пояснения актуария", "The actuary’s notes"), tr("Тема", "Topic"), tr("Текст", "Text"))
	for _, t := range topics {
		for _, text := range b.notes.texts[t.key] {
			words.Add(doc.Words(t.name), doc.Words(text))
		}
	}
	gaps.Layout, warnings.Layout, words.Layout = doc.WorkbookOnly, doc.WorkbookOnly, doc.WorkbookOnly
}
