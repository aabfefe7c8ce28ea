package report

import doc "github.com/npfval/npfval/services/internal/report/internal/document"

// unit says how an assumption's value is shown.
type unit uint8

const (
	unitText unit = iota
	unitChoice
	unitTable
	unitFraction
	unitNumber
	unitYear
)

type meaning struct {
	unit unit
	name doc.Text
}

// assumptionNames is keyed by the last key of a path in a basis file, a sex apart.
var assumptionNames = map[string]meaning{
	"name":        {unitText, tr("Название базиса", "Name of the basis")},
	"return_from": {unitChoice, tr("Прогноз доходности", "Returns follow")},
	"inflation":   {unitFraction, tr("Рост расходов в год", "Yearly growth of expenses")},

	"file":        {unitTable, tr("Таблица", "Table")},
	"multiplier":  {unitNumber, tr("Множитель", "Multiplier")},
	"improvement": {unitFraction, tr("Снижение смертности в год", "Yearly improvement")},
	"base_year":   {unitYear, tr("Базовый год", "Base year")},

	"ytd_return":                   {unitFraction, tr("Доходность с начала года", "Return of the year to date")},
	"fixed_fee":                    {unitFraction, tr("Постоянная часть вознаграждения, от активов", "Fixed fee, of assets")},
	"variable_fee":                 {unitFraction, tr("Переменная часть вознаграждения, от дохода", "Variable fee, of income")},
	"variable_fee_above_indicator": {unitFraction, tr("Переменная часть сверх индикатора", "Variable fee above the indicator")},
	"indicator":                    {unitFraction, tr("Индикатор", "Indicator")},
	"ops_reserve_rate":             {unitFraction, tr("Отчисления в резерв по ОПС", "To the mandatory-insurance reserve")},
	"own_funds_share":              {unitFraction, tr("Доля дохода в собственные средства", "Share of income to own funds")},
	"insurance_reserve_share":      {unitFraction, tr("Доля дохода в страховой резерв", "Share of income to the insurance reserve")},
	"manager_fee_on_assets":        {unitFraction, tr("Управляющей компании, от активов", "Manager’s fee, of assets")},
	"manager_fee_on_income":        {unitFraction, tr("Управляющей компании, от дохода", "Manager’s fee, of income")},
	"depositary_fee":               {unitFraction, tr("Специализированному депозитарию", "Depositary’s fee")},
	"necessary_expenses":           {unitFraction, tr("Необходимые расходы", "Necessary expenses")},
	"guarantee_contribution":       {unitFraction, tr("Гарантийный взнос", "Guarantee contribution")},

	"line":                         {unitChoice, wordLine},
	"mortality":                    {unitText, tr("Смертность", "Mortality")},
	"direct_expense":               {unitNumber, tr("Прямые расходы на договор, руб. в год", "Direct expense per contract, RUB a year")},
	"indirect_expense":             {unitNumber, tr("Косвенные расходы на договор, руб. в год", "Indirect expense per contract, RUB a year")},
	"guaranteed_rate":              {unitFraction, tr("Гарантированная доходность", "Guaranteed rate")},
	"technical_rate":               {unitFraction, tr("Техническая ставка", "Technical rate")},
	"guaranteed_indexation":        {unitFraction, tr("Гарантированная индексация", "Guaranteed indexation")},
	"pending_indexation":           {unitFraction, tr("Еще не проведенная индексация", "Pending indexation")},
	"profit_share":                 {unitFraction, tr("Доля дохода на индексацию", "Profit share")},
	"guarantee_cost":               {unitFraction, tr("Стоимость гарантии в год", "Yearly cost of the guarantee")},
	"guarantee_years":              {unitNumber, tr("Период фиксации гарантии, лет", "Guarantee period, years")},
	"contribution_stop_rate":       {unitFraction, tr("Прекращение взносов в год", "Yearly rate of stopping contributions")},
	"retirement_age":               {unitNumber, tr("Пенсионный возраст", "Retirement age")},
	"vesting_years":                {unitNumber, tr("Срок участия до выплат, лет", "Vesting, years")},
	"heirs_in_accumulation":        {unitChoice, tr("Правопреемство при накоплении", "Heirs paid in accumulation")},
	"heirs_in_payout":              {unitChoice, tr("Правопреемство при выплатах", "Heirs paid in payout")},
	"contributions_affect_benefit": {unitChoice, tr("Взносы меняют размер выплат", "Contributions affect the benefit")},
	"fund_may_reprice":             {unitChoice, tr("Фонд вправе пересмотреть тариф", "The fund may reprice")},
	"lump_sum_below":               {unitNumber, tr("Порог единовременной выплаты, руб.", "Lump-sum threshold, RUB")},
	"lump_sum_growth":              {unitFraction, tr("Рост порога в год", "Yearly growth of the threshold")},

	"flow":                {unitChoice, tr("вид", "kind")},
	"rate":                {unitFraction, tr("уровень в год", "yearly rate")},
	"pays":                {unitChoice, tr("выплачивается", "pays")},
	"contributions_share": {unitFraction, tr("доля взносов", "share of contributions")},
	"income_share":        {unitFraction, tr("доля дохода", "share of income")},

	"form":           {unitChoice, tr("форма", "form")},
	"share":          {unitFraction, tr("доля участников", "share of members")},
	"months":         {unitNumber, tr("срок, мес.", "months")},
	"divisor_months": {unitNumber, tr("период выплаты, мес.", "divisor in months")},
	"certain_months": {unitNumber, tr("гарантированный срок, мес.", "certain months")},
}

var listNames = []named[string]{
	{"exits", tr("Прекращение %s", "Exit %s")},
	{"payouts", tr("Выплата %s", "Payout %s")},
}

var choiceNames = []named[string]{
	{"true", tr("да", "yes")},
	{"false", tr("нет", "no")},
	{"male", tr("мужчины", "men")},
	{"female", tr("женщины", "women")},
	{"spot", tr("по спот-ставкам", "spot rates")},
	{"forward", tr("по форвардным ставкам", "forward rates")},
	{"ops", tr("ОПС", "OPS")},
	{"npo", tr("НПО", "NPO")},
	{"ds", tr("ДС", "DS")},
	{"transfer", tr("перевод", "transfer")},
	{"surrender", tr("расторжение", "surrender")},
	{"hardship", tr("особая ситуация", "hardship")},
	{"balance", tr("остаток счета", "the balance")},
	{"guaranteed", tr("сумма гарантии", "the guarantee")},
	{"shares", tr("по долям", "shares")},
	{"lump_sum", tr("единовременная", "lump sum")},
	{"life", tr("пожизненная", "life")},
	{"term", tr("срочная", "term")},
	{"exhaustion", tr("до исчерпания", "exhaustion")},
}
