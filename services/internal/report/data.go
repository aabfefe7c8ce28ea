package report

import (
	"slices"
	"strconv"
	"strings"

	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/internal/report/internal/chart"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

var (
	wordRows    = tr("Строк", "Rows")
	wordBalance = tr("Остатки на счетах", "Balances")
	wordPension = tr("Пенсии за год", "A year’s pensions")
)

func (b *builder) data() {
	s := b.document.Section("data", tr("Данные и их проверка", "The data and their checks"))
	checks := b.outcome.GetDataChecks()
	b.counts(s, checks)
	if checks == nil && b.result.GetCounts().GetValued() > 0 {
		b.missing(s, tr("Сведения о проверках данных", "The data checks"), fromOutcome)
	}
	b.registerTotals(s, checks)
	agePyramid(s, checks.GetAgeBands())
	listChecks(s, checks.GetChecks())
	listFindings(s, checks.GetProblems())
	b.reconciliations(s, checks)
	b.statement(s, dataAdjustments)
	b.statement(s, dataShortcomings)
}

func (b *builder) counts(s *doc.Section, checks *registerv1.DataChecks) {
	counts := b.result.GetCounts()
	table := facts(s, tr("Данные", "Data"), tr("Что стало со строками", "What became of the rows"))
	add := func(label doc.Text, count int64) { table.Add(doc.Words(label), doc.Count(count)) }
	if checks != nil {
		add(tr("Строк в реестре", "Rows in the register"), checks.GetRowsRead())
		add(tr("Оценено", "Valued"), counts.GetValued())
		add(tr("Вне периметра расчета (подпункт 3.3)", "Out of scope (item 3.3)"), counts.GetOutOfScope())
		add(tr("Исключено из-за ошибок", "Left out for their errors"), counts.GetExcluded())
	}
	if counts.GetOutsideFlows()+counts.GetOutsideFlowsLeftOut() > 0 {
		add(tr("Оценено внешних потоков", "Outside flows valued"), counts.GetOutsideFlows())
		add(tr("Из них просроченных", "Of which overdue"), counts.GetOutsideFlowsMoved())
		add(tr("Не учтено прошедших внешних потоков", "Past outside flows left out"), counts.GetOutsideFlowsLeftOut())
	}
	if previous := checks.GetPrevious(); previous != nil {
		add(tr("Участников в обоих реестрах, этом и предыдущем", "Members in this register and the previous one"), previous.GetContinuing())
		add(tr("Только в этом реестре", "Only in this register"), previous.GetJoined())
		add(tr("Только в предыдущем", "Only in the previous one"), previous.GetLeft())
	}
}

func (b *builder) registerTotals(s *doc.Section, checks *registerv1.DataChecks) {
	totals := func(sheet, title doc.Text, lines []*registerv1.LineTotal) {
		table := s.Table(sheet, title, wordLine, wordCurrency, wordRows, wordBalance, wordPension)
		for _, line := range lines {
			table.Add(cellOf(shortLineNames, line.GetLine()), doc.Plain(line.GetCurrency()), doc.Count(line.GetCount()),
				b.money(line.GetBalance()), b.money(line.GetYearlyPension()))
		}
	}
	totals(tr("Реестр", "Register"), tr("Оцененные строки, в валюте договоров", "The valued rows, in their own currency"), checks.GetLines())
	totals(tr("Прошлый реестр", "Old register"), tr("Предыдущий реестр, в валюте договоров", "The previous register, in its own currency"), checks.GetPrevious().GetLines())

	excluded := s.Table(tr("Исключено", "Left out"), tr("Исключенные строки, в валюте договоров", "The rows left out, in their own currency"), wordCurrency, wordBalance, wordPension)
	for _, amount := range checks.GetExcluded().GetAmounts() {
		excluded.Add(doc.Plain(amount.GetCurrency()), b.money(amount.GetBalance()), b.money(amount.GetYearlyPension()))
	}
	if unreadable := checks.GetExcluded().GetUnreadable(); unreadable > 0 {
		s.Paragraph(tr("Исключенных строк, суммы которых прочитать не удалось: %s. Поэтому исключенные суммы занижены.",
			"Rows left out whose amounts could not be read: %s. The sums left out are therefore understated.").With(doc.Count(unreadable)))
	}
}

func agePyramid(s *doc.Section, bands []*registerv1.MemberBand) {
	title := tr("Строки реестра по полу и возрасту", "The register’s rows by sex and age")
	pyramid := newFigure(wordMen, wordWomen)
	for _, band := range slices.Backward(bands) {
		pyramid.add(ageRange(band.GetFirstAge(), band.GetLastAge()), float64(band.GetMale()), float64(band.GetFemale()))
	}
	pyramid.place(s, title, 1, chart.Chart.Pyramid)
	table := s.Table(tr("Возрасты", "Ages"), title, tr("Возраст с", "From age"), tr("Возраст по", "To age"), wordMen, wordWomen)
	table.Layout = doc.WorkbookOnly
	for _, band := range bands {
		table.Add(doc.Count(int64(band.GetFirstAge())), doc.Count(int64(band.GetLastAge())), doc.Count(band.GetMale()), doc.Count(band.GetFemale()))
	}
}

func ageRange(first, last int32) doc.Text {
	return doc.Same(strconv.Itoa(int(first)) + "–" + strconv.Itoa(int(last)))
}

func listChecks(s *doc.Section, checks []*registerv1.CheckOutcome) {
	table := s.Table(tr("Проверки", "Checks"), tr("Проверки (пункт 7)", "The checks (item 7)"),
		tr("Проверка", "Check"), tr("Проведена", "Performed"), tr("Ошибок", "Errors"), tr("Замечаний", "Warnings"))
	for _, check := range checks {
		description := doc.Same(capitalised(check.GetDescription()))
		russian, known := russianChecks[check.GetName()]
		if known {
			description.RU = russian
		}
		if check.GetPerformed() {
			table.Add(doc.Words(description), yesNo(true), doc.Count(check.GetErrors()), doc.Count(check.GetWarnings()))
		} else {
			table.Add(doc.Words(description), doc.Words(tr("нет: не с чем сверять", "no: "+check.GetSkippedBecause())))
		}
	}
}

func capitalised(text string) string {
	for i := range text {
		if i > 0 {
			return strings.ToUpper(text[:i]) + text[i:]
		}
	}
	return text
}

// listFindings gives causes and places but no cells or messages: those can identify a member, and a report is passed on.
func listFindings(s *doc.Section, groups []*registerv1.ProblemGroup) {
	table := s.Table(tr("Недостатки", "Findings"), tr("Выявленные недостатки", "Findings"),
		tr("Уровень", "Severity"), tr("Причина", "Cause"), tr("Столбец", "Column"), tr("Случаев", "Cases"), tr("Первые строки", "First rows"))
	for _, group := range groups {
		severity := tr("замечание", "warning")
		if group.GetSeverity() == registerv1.Severity_SEVERITY_ERROR {
			severity = tr("ошибка", "error")
		}
		cause := doc.Same(capitalised(strings.ToLower(strings.ReplaceAll(group.GetReason(), "_", " "))))
		if russian, ok := russianReasons[group.GetReason()]; ok {
			cause.RU = russian
		}
		var places []string
		for i, example := range group.GetExamples() {
			var place []string
			if i == 0 || example.GetFile() != group.GetExamples()[i-1].GetFile() {
				name := example.GetFile()
				place = append(place, name[strings.LastIndexAny(name, `/\`)+1:])
			}
			if example.GetRow() > 0 {
				place = append(place, strconv.FormatInt(example.GetRow(), 10))
			}
			if len(place) > 0 {
				places = append(places, strings.Join(place, ": "))
			}
		}
		table.Add(doc.Words(severity), doc.Words(cause), doc.Code(group.GetColumn()), doc.Count(group.GetCount()), doc.Plain(strings.Join(places, ", ")))
	}
}

func (b *builder) reconciliations(s *doc.Section, checks *registerv1.DataChecks) {
	table := s.Table(tr("Сверка", "Control totals"), tr("Сверка с данными учета (подпункт 7.1)", "Against the ledger (item 7.1)"),
		wordLine, wordItem, tr("По учету", "Ledger"), tr("По реестру", "Register"), tr("Расхождение", "Difference"), tr("Допуск", "Tolerance"), tr("В допуске", "Within it"))
	table.Layout = doc.Dense
	for _, c := range checks.GetControlTotals() {
		measure, places := wordBalance, int32(2)
		if c.GetMeasure() == "count" {
			measure, places = wordRows, 0
		}
		table.Add(cellOf(shortLineNames, c.GetLine()), doc.Words(doc.Join(", ", measure, doc.Same(c.GetCurrency()))),
			doc.Decimal(b.amount(c.GetLedger()), places), doc.Decimal(b.amount(c.GetRegister()), places),
			doc.Percent(c.GetDifference(), 2).Signed(), doc.ExactPercent(c.GetTolerance()), yesNo(c.GetWithinTolerance()))
	}
}
