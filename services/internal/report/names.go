package report

import (
	"fmt"

	commonv1 "github.com/npfval/npfval/pkg/gen/npfval/common/v1"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

// named is an entry of an ordered list of names.
type named[K comparable] struct {
	key  K
	name doc.Text
}

// nameOf falls back on the key itself, so that a value from a later version still shows.
func nameOf[K comparable](names []named[K], key K) doc.Text {
	for _, entry := range names {
		if entry.key == key {
			return entry.name
		}
	}
	return doc.Same(fmt.Sprint(key))
}

func cellOf[K comparable](names []named[K], key K) doc.Cell { return doc.Words(nameOf(names, key)) }

// The words that head many columns.
var (
	wordCategory     = tr("Вид обязательств", "Category")
	wordSymbol       = tr("Код", "Symbol")
	wordLine         = tr("Вид деятельности", "Line")
	wordScheme       = tr("Схема", "Scheme")
	wordCurrency     = tr("Валюта", "Currency")
	wordContracts    = tr("Договоров", "Contracts")
	wordBestEstimate = tr("Наилучшая оценка", "Best estimate")
	wordRiskMargin   = tr("Рисковая маржа", "Risk margin")
	wordLiability    = tr("Обязательства", "Liability")
	wordPresentValue = tr("Приведенная стоимость", "Present value")
	wordAssets       = tr("Активы", "Assets")
	wordChange       = tr("Изменение", "Change")
	wordPercent      = tr("Изменение, %", "Change, %")
	wordItem         = tr("Показатель", "Item")
	wordValue        = tr("Значение", "Value")
	wordAmount       = tr("Сумма", "Amount")
	wordYear         = tr("Год", "Year")
	wordAge          = tr("Возраст", "Age")
	wordMen          = tr("Мужчины", "Men")
	wordWomen        = tr("Женщины", "Women")
	wordFile         = tr("Файл", "File")
	wordTotal        = tr("Итого", "Total")
)

var lineNames = []named[commonv1.Line]{
	{commonv1.Line_LINE_OPS, tr("Договоры об обязательном пенсионном страховании", "Mandatory pension insurance")},
	{commonv1.Line_LINE_NPO, tr("Пенсионные договоры", "Non-state pensions")},
	{commonv1.Line_LINE_DS, tr("Договоры долгосрочных сбережений", "Long-term savings")},
}

var shortLineNames = []named[commonv1.Line]{
	{commonv1.Line_LINE_UNSPECIFIED, doc.Same("—")},
	{commonv1.Line_LINE_OPS, tr("ОПС", "OPS")},
	{commonv1.Line_LINE_NPO, tr("НПО", "NPO")},
	{commonv1.Line_LINE_DS, tr("ДС", "DS")},
}

// The Russian names are those of 836-P 4.1 to 4.3. Each continues the name of its line.
var categoryNames = []named[commonv1.Category]{
	{commonv1.Category_CATEGORY_OPS_LIFE, tr("Назначена (установлена) накопительная пенсия", "Funded pension in payment")},
	{commonv1.Category_CATEGORY_OPS_TERM, tr("Назначена (установлена) срочная пенсионная выплата", "Term pension in payment")},
	{commonv1.Category_CATEGORY_OPS_ACCUMULATION, tr(
		"Не назначена (не установлена) накопительная пенсия и (или) срочная пенсионная выплата или единовременная выплата", "Not yet in payment")},
	{commonv1.Category_CATEGORY_OPS_PAYABLE, otherObligations},
	{commonv1.Category_CATEGORY_NPO_LIFE, tr("Назначена пожизненная негосударственная пенсия", "Life pension in payment")},
	{commonv1.Category_CATEGORY_NPO_TERM, tr("Назначена срочная негосударственная пенсия", "Term pension in payment")},
	{commonv1.Category_CATEGORY_NPO_EXHAUSTION, tr("Назначена негосударственная пенсия до исчерпания средств", "Pension until the account runs out")},
	{commonv1.Category_CATEGORY_NPO_ACCUMULATION, tr("Не назначена негосударственная пенсия", "Not yet in payment")},
	{commonv1.Category_CATEGORY_NPO_SOLIDARY, tr("Обязательства, учитываемые на солидарных пенсионных счетах", "Solidary accounts")},
	{commonv1.Category_CATEGORY_NPO_PAYABLE, otherObligations},
	{commonv1.Category_CATEGORY_DS_LIFE, tr("Назначены пожизненные периодические выплаты", "Life payments in payment")},
	{commonv1.Category_CATEGORY_DS_TERM, tr("Назначены срочные периодические выплаты", "Term payments in payment")},
	{commonv1.Category_CATEGORY_DS_ACCUMULATION, tr("Не назначены выплаты по договору долгосрочных сбережений", "Not yet in payment")},
	{commonv1.Category_CATEGORY_DS_PAYABLE, otherObligations},
}

var otherObligations = tr("Прочие обязательства, в том числе не осуществленные выплаты", "Sums already due")

var stageNames = []named[commonv1.Stage]{
	{commonv1.Stage_STAGE_LIFE, tr("пожизненные", "life")},
	{commonv1.Stage_STAGE_TERM, tr("срочные", "term")},
	{commonv1.Stage_STAGE_EXHAUSTION, tr("до исчерпания", "exhaustion")},
	{commonv1.Stage_STAGE_ACCUMULATION, tr("накопление", "accumulation")},
	{commonv1.Stage_STAGE_SOLIDARY, tr("солидарные счета", "solidary")},
	{commonv1.Stage_STAGE_PAYABLE, tr("прочие", "sums due")},
}

var regimeNames = []named[commonv1.Regime]{
	{commonv1.Regime_REGIME_OPS, tr("ОПС", "Mandatory insurance")},
	{commonv1.Regime_REGIME_LEGACY, tr("НПО по правилам до 2024 года", "Pensions under the rules before 2024")},
	{commonv1.Regime_REGIME_REFORMED, tr("НПО по новым правилам и ДС", "Later pensions and long-term savings")},
}

var kindNames = []named[commonv1.FlowKind]{
	{commonv1.FlowKind_FLOW_KIND_LIFE_PENSION, tr("Пожизненные пенсии", "Life pensions")},
	{commonv1.FlowKind_FLOW_KIND_TERM_PENSION, tr("Срочные пенсии", "Term pensions")},
	{commonv1.FlowKind_FLOW_KIND_EXHAUSTION_PENSION, tr("Пенсии до исчерпания средств", "Pensions until exhaustion")},
	{commonv1.FlowKind_FLOW_KIND_LUMP_SUM, tr("Единовременные выплаты", "Lump sums")},
	{commonv1.FlowKind_FLOW_KIND_HEIRS, tr("Выплаты правопреемникам", "Payments to heirs")},
	{commonv1.FlowKind_FLOW_KIND_TRANSFER, tr("Переводы в другие фонды", "Transfers")},
	{commonv1.FlowKind_FLOW_KIND_SURRENDER, tr("Выкупные суммы", "Surrenders")},
	{commonv1.FlowKind_FLOW_KIND_HARDSHIP, tr("Выплаты в особых жизненных ситуациях", "Hardship payments")},
	{commonv1.FlowKind_FLOW_KIND_BOUNDARY_VALUE, tr("Средства на границе договора", "Accounts at the contract boundary")},
	{commonv1.FlowKind_FLOW_KIND_OTHER_PAYABLE, tr("Прочая задолженность", "Other sums due")},
	{commonv1.FlowKind_FLOW_KIND_CONTRIBUTION, tr("Взносы", "Contributions")},
	{commonv1.FlowKind_FLOW_KIND_DIRECT_EXPENSE, tr("Прямые расходы", "Direct expenses")},
	{commonv1.FlowKind_FLOW_KIND_INDIRECT_EXPENSE, tr("Косвенные расходы", "Indirect expenses")},
	{commonv1.FlowKind_FLOW_KIND_GUARANTEE_CONTRIBUTION, tr("Гарантийные взносы", "Guarantee contributions")},
	{commonv1.FlowKind_FLOW_KIND_INVESTMENT_EXPENSE, tr("Инвестиционные расходы", "Investment expenses")},
	{commonv1.FlowKind_FLOW_KIND_GUARANTEE_COST, tr("Стоимость гарантии", "Cost of the guarantee")},
	{commonv1.FlowKind_FLOW_KIND_FUND_FEE, tr("Справочно: вознаграждение фонда", "Memo: the fund’s fee")},
	{commonv1.FlowKind_FLOW_KIND_CAP_ALLOWANCE, tr("Справочно: предел расходов", "Memo: the limit on expenses")},
}
