package register

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/pkg/fault"
	registerv1 "github.com/npfval/npfval/pkg/gen/npfval/register/v1"
	"github.com/npfval/npfval/services/internal/table"
)

// The positions of the register's columns in a row.
const (
	contractID = iota
	personID
	snils
	scheme
	stage
	sex
	currencyCode
	reformed
	paymentsPerYear
	payableKind
	birthDate
	startDate
	endDate
	payoutEndDate
	certainEndDate
	guaranteeStartDate
	plannedPayoutDate
	dueDate
	deathDate
	guaranteedRate
	// The columns from here on hold money.
	balance
	accruedIncome
	pension
	arrears
	guaranteedAmount
	contributionsPaid
	contribution
	reserved

	columnCount
	moneyColumns = 1<<columnCount - 1<<balance
)

func names(list string) []string { return strings.Split(list, ", ") }

var columns = []table.Column{
	contractID: {Name: "contract_id", Required: true, Text: true, Aliases: names("contract number, contract no, contract, " +
		"номер договора, № договора, договор, идентификатор договора, код договора, ид договора, id договора")},
	personID: {Name: "person_id", Text: true, Aliases: names("member id, " +
		"идентификатор участника, код участника, номер участника, ид участника, id участника, идентификатор лица, код лица, код клиента")},
	snils:  {Name: "snils", Text: true, Aliases: names("снилс, страховой номер")},
	scheme: {Name: "scheme", Required: true, Text: true, Aliases: names("схема, пенсионная схема, код схемы, номер схемы")},
	stage:  {Name: "stage", Required: true, Text: true, Aliases: names("этап, стадия, этап договора, стадия договора, вид обязательства")},
	sex:    {Name: "sex", Text: true, Aliases: names("gender, пол")},

	currencyCode:    {Name: "currency", Text: true, Aliases: names("currency code, валюта, код валюты, валюта договора")},
	reformed:        {Name: "reformed", Text: true, Aliases: names("новые правила, переведен на новые правила, реформирован, реформированный")},
	paymentsPerYear: {Name: "payments_per_year", Text: true, Aliases: names("выплат в год, число выплат в год, количество выплат в год, периодичность, периодичность выплат")},
	payableKind:     {Name: "payable_kind", Text: true, Aliases: names("вид задолженности, вид кредиторской задолженности, вид выплаты")},

	birthDate: {Name: "birth_date", Aliases: names("date of birth, dob, дата рождения, дата рожд")},
	startDate: {Name: "start_date", Required: true, Aliases: names("дата начала, дата начала договора, дата начала действия, " +
		"дата вступления в силу, дата договора, дата заключения, дата заключения договора")},
	endDate: {Name: "end_date", Aliases: names("termination date, " +
		"дата прекращения, дата прекращения договора, дата расторжения, дата окончания, дата окончания договора, дата закрытия")},
	payoutEndDate:      {Name: "payout_end_date", Aliases: names("дата окончания выплат, дата окончания выплаты, окончание выплат")},
	certainEndDate:     {Name: "certain_end_date", Aliases: names("дата окончания гарантированного периода, окончание гарантированного периода, конец гарантированного периода")},
	guaranteeStartDate: {Name: "guarantee_start_date", Aliases: names("дата начала гарантии, дата фиксации, дата последней фиксации, дата фиксинга")},
	plannedPayoutDate:  {Name: "planned_payout_date", Aliases: names("плановая дата начала выплат, планируемая дата начала выплат, плановая дата выплаты, плановая дата выплат")},
	dueDate:            {Name: "due_date", Aliases: names("срок оплаты, срок уплаты, срок платежа, дата платежа, срок погашения")},
	deathDate:          {Name: "death_date", Aliases: names("date of death, дата смерти")},

	guaranteedRate: {Name: "guaranteed_rate", Aliases: names("гарантированная доходность, гарантированная ставка")},
	balance: {Name: "balance", Aliases: names("account balance, " +
		"остаток, остаток на счете, остаток счета, остаток средств, сальдо, баланс, сумма на счете")},
	accruedIncome:     {Name: "accrued_income", Aliases: names("начисленный доход, нераспределенный доход, неразнесенный доход")},
	pension:           {Name: "pension", Aliases: names("пенсия, размер пенсии, сумма пенсии, размер выплаты")},
	arrears:           {Name: "arrears", Aliases: names("задолженность, задолженность по выплатам, задолженность по пенсии, невыплаченная пенсия")},
	guaranteedAmount:  {Name: "guaranteed_amount", Aliases: names("гарантированная сумма, гарантируемая сумма, сумма гарантии")},
	contributionsPaid: {Name: "contributions_paid", Aliases: names("уплаченные взносы, внесенные взносы, уплачено взносов, сумма взносов")},
	contribution:      {Name: "contribution", Aliases: names("взнос, ежемесячный взнос, размер взноса")},
	reserved:          {Name: "reserved", Aliases: names("зарезервировано, зарезервированная сумма")},
}

var columnByName = func() map[string]int {
	index := map[string]int{}
	for i, column := range columns {
		index[column.Name] = i
	}
	return index
}()

var stages = table.NewWords("a stage", map[category.Stage][]string{
	category.Accumulation: names("accumulation, накопление, накопления, накопительный, накопительный этап, этап накопления, период накопления"),
	category.Life:         names("life, пожизненная, пожизненно, пожизненная пенсия, пожизненная выплата, пожизненные выплаты"),
	category.Term:         names("term, срочная, срочная пенсия, срочная выплата, срочные выплаты, срочная пенсионная выплата"),
	category.Exhaustion:   names("exhaustion, до исчерпания, исчерпание, до исчерпания средств, до исчерпания счета, пенсия до исчерпания"),
	category.Solidary:     names("solidary, солидарный, солидарная, солидарный счет"),
	category.Payable:      names("payable, к выплате, задолженность, кредиторская задолженность"),
})

var payableKinds = table.NewWords("a kind of payable", map[cashflow.Kind][]string{
	cashflow.LumpSum:      names("lump_sum, единовременная, единовременная выплата"),
	cashflow.Heirs:        names("heirs, правопреемники, правопреемникам, выплата правопреемникам, наследники, наследникам"),
	cashflow.Transfer:     names("transfer, перевод, перевод в другой фонд"),
	cashflow.Surrender:    names("surrender, выкупная сумма, выкуп, расторжение"),
	cashflow.Hardship:     names("hardship, особая жизненная ситуация, ожс"),
	cashflow.OtherPayable: names("other_payable, прочее, прочая, прочие"),
})

var frequencies = table.NewWords("a number of payments a year", map[uint8][]string{
	1:  names("1, yearly, ежегодно, раз в год"),
	2:  names("2, half-yearly, раз в полгода, раз в полугодие"),
	4:  names("4, quarterly, ежеквартально, раз в квартал"),
	12: names("12, monthly, ежемесячно, раз в месяц"),
})

// tableOptions checks a request's options and its mapping.
func tableOptions(message *registerv1.ReadOptions) (table.Options, error) {
	options, err := table.OptionsFromProto(message)
	mapping := message.GetMapping()
	options.Mapping = table.Mapping{
		Headings: mapping.GetColumns(), Constants: mapping.GetConstants(), Ignore: mapping.GetIgnore(), Codes: map[string]map[string]string{},
	}
	for name, codes := range mapping.GetCodes() {
		options.Mapping.Codes[name] = codes.GetValues()
	}
	faults := []error{err}
	for _, section := range []struct {
		name string
		keys []string
	}{
		{"columns", slices.Sorted(maps.Keys(mapping.GetColumns()))},
		{"codes", slices.Sorted(maps.Keys(mapping.GetCodes()))},
		{"constants", slices.Sorted(maps.Keys(mapping.GetConstants()))},
	} {
		for _, key := range section.keys {
			place := fault.Place{Column: "mapping." + section.name, Value: key}
			heading, isMapped := mapping.GetColumns()[key]
			if _, known := columnByName[key]; !known {
				faults = append(faults, unknownColumn(key).At(place))
			} else if section.name == "columns" && strings.TrimSpace(heading) == "" {
				faults = append(faults, fault.Invalid("MISSING_VALUE", "is tied to no heading").At(place).Fix("write the export's heading"))
			} else if section.name == "constants" && isMapped {
				faults = append(faults, fault.Invalid("INVALID_MAPPING", "has both a heading and a constant").At(place).Fix("keep one of the two"))
			}
		}
	}
	return options, errors.Join(faults...)
}
