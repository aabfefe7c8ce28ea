package report

import (
	"github.com/npfval/npfval/pkg/basis"
	doc "github.com/npfval/npfval/services/internal/report/internal/document"
)

// methods describes what the engine did. Why those methods suit the fund is for the actuary to say.
func (b *builder) methods() {
	s := b.document.Section("methods", tr("Методы расчета", "Methods"))
	var list []doc.Text
	if b.basis != nil {
		list = append(list, projectionMethods...)
		if b.basis.ReturnFrom == basis.ReturnFromForward {
			list = append(list, tr(
				"Доходность будущих лет равна годовой форвардной ставке, вытекающей из ставок дисконтирования (5.15, 7.6).",
				"The return of each future year is the one-year forward rate implied by the discount rates (5.15, 7.6)."))
		} else {
			list = append(list, tr(
				"Доходность будущих лет равна ставке дисконтирования на срок до конца соответствующего года (5.15).",
				"The return of each future year is the discount rate for the term to that year’s end (5.15)."))
		}
	}
	if b.result.GetCounts().GetOutsideFlows() > 0 {
		list = append(list, tr(
			"Внешние потоки спрогнозированы собственной моделью фонда и приняты как есть. Просроченные выплаты отнесены на день, следующий за расчетной датой (5.3, 6.6).",
			"Outside flows come from the fund’s own model and are taken as given. Overdue payments move to the day after the valuation date (5.3, 6.6)."))
	}
	s.Add(doc.Block{List: append(list, valuationMethods...)})
	b.statement(s, whyMethods)
}

var projectionMethods = []doc.Text{
	tr("Потоки прогнозируются по каждому договору помесячно и взвешиваются по вероятности (5.1). Выплаты относятся на начало месяца, поступления — на его конец (5.14). "+
		"Пенсии с иной периодичностью распределяются по месяцам равномерно.",
		"Each contract’s flows are projected month by month and weighted by their probability (5.1). Outflows fall at a month’s start and inflows at its end (5.14). "+
			"Pensions of other frequencies are spread evenly over the months."),
	tr("Вероятность смерти берется из таблицы с учетом множителя и ежегодного снижения смертности. Внутри года возраста смерти распределены равномерно.",
		"The probability of death is the table’s, with its multiplier and yearly improvement. Deaths are uniform within each year of age."),
	tr("Выплаты назначаются в плановую дату из реестра, а без нее — по достижении пенсионного возраста схемы или по истечении срока участия, если он истекает раньше. "+
		"Если фонд вправе пересмотреть тариф, на эту дату приходится граница договора (3.5).",
		"Payments start on the register’s planned date; failing that, at the scheme’s retirement age, or on vesting if that comes first. "+
			"Where the fund may reprice, the contract boundary falls on that date (3.5)."),
	tr("На счета начисляется доходность за вычетом вознаграждений и отчислений, но не ниже гарантированной, если она есть. Взносы, меняющие размер выплат, не учитываются (5.3).",
		"Accounts are credited with the return less fees and charges, and no less than any guaranteed rate. Contributions that change the benefit are left out (5.3)."),
	tr("Солидарный счет оценивается по остатку за вычетом зарезервированных средств, но не ниже нуля (5.2). Задолженность перед клиентами дисконтируется с даты платежа (6.6).",
		"A solidary account is worth its balance less what is reserved, and no less than zero (5.2). A sum already due is discounted from its due date (6.6)."),
}

var valuationMethods = []doc.Text{
	tr("Ставка дисконтирования — меньшая из спот-ставки и ее среднего за десять предшествующих торговых дней; для иностранной валюты — плюс 2 п. п. (5.14). "+
		"Ставки интерполируются линейно, капитализация годовая. Валютные потоки пересчитываются по официальному курсу (5.16).",
		"The discount rate is the lower of the spot rate and its mean over the ten preceding trading days, plus 2 points for a foreign currency (5.14). "+
			"Rates are interpolated linearly and compounded yearly. Foreign flows are converted at the official rate (5.16)."),
	tr("Если приведенная стоимость расходов превышает предел, все ограничиваемые потоки этой группы договоров уменьшаются пропорционально (5.13).",
		"Where the present value of expenses is above its limit, every capped flow of that regime is scaled down pro rata (5.13)."),
	tr("Наилучшая оценка не может быть отрицательной по виду обязательств в целом (5.2). Рисковая маржа вида деятельности распределяется пропорционально наилучшим оценкам (5.4, 5.5). "+
		"Каждая из этих величин округляется до копейки; итоги складываются из округленных сумм.",
		"The best estimate is floored at zero for each category as a whole (5.2). A line’s risk margin is shared in proportion to the best estimates (5.4, 5.5). "+
			"Each of these is rounded to the kopeck, and totals are sums of the rounded figures."),
}
