package flowfile

import (
	"github.com/npfval/npfval/pkg/cashflow"
	"github.com/npfval/npfval/pkg/category"
	"github.com/npfval/npfval/services/internal/table"
)

const (
	columnContractID = iota
	columnCategory
	columnKind
	columnAmount
	columnDirection
	columnCurrency
	columnProbability
	columnDate
	columnPeriodStart
	columnPeriodEnd
	columnPayer
	columnScheme
	columnRegime
)

var columns = []table.Column{
	columnContractID:  {Name: "contract_id", Aliases: []string{"номер договора", "договор", "№ договора"}, Required: true, Text: true},
	columnCategory:    {Name: "category", Aliases: []string{"категория", "вид обязательства"}, Required: true},
	columnKind:        {Name: "kind", Aliases: []string{"вид потока", "вид", "тип потока"}, Required: true},
	columnAmount:      {Name: "amount", Aliases: []string{"сумма", "величина"}, Required: true, Summed: true},
	columnDirection:   {Name: "direction", Aliases: []string{"направление"}, Required: true},
	columnCurrency:    {Name: "currency", Aliases: []string{"валюта"}},
	columnProbability: {Name: "probability", Aliases: []string{"вероятность"}, Required: true},
	columnDate:        {Name: "date", Aliases: []string{"дата", "дата платежа"}},
	columnPeriodStart: {Name: "period_start", Aliases: []string{"начало периода"}},
	columnPeriodEnd:   {Name: "period_end", Aliases: []string{"конец периода", "окончание периода"}},
	columnPayer:       {Name: "payer", Aliases: []string{"плательщик"}, Text: true},
	columnScheme:      {Name: "scheme", Aliases: []string{"схема", "пенсионная схема"}, Text: true},
	columnRegime:      {Name: "regime", Aliases: []string{"режим"}},
}

// A code may be written as input files name it or as the API does, so that what npfval writes can be read back.
var (
	categories = func() *table.Words[category.Category] {
		spellings := map[category.Category][]string{}
		for _, c := range category.All() {
			spellings[c] = []string{c.String(), "category_" + c.String(), c.Symbol()}
		}
		return table.NewWords("a category", spellings)
	}()

	kinds = func() *table.Words[cashflow.Kind] {
		spellings := map[cashflow.Kind][]string{}
		for _, k := range cashflow.Kinds() {
			spellings[k] = append([]string{k.String(), "flow_kind_" + k.String()}, russianKinds[k]...)
		}
		return table.NewWords("a kind of flow", spellings)
	}()

	directions = table.NewWords("a direction", map[cashflow.Direction][]string{
		cashflow.Out: {"out", "direction_out", "outflow", "исходящий"},
		cashflow.In:  {"in", "direction_in", "inflow", "входящий"},
	})

	regimes = table.NewWords("a regime", map[category.Regime][]string{
		category.RegimeOPS:      {"ops", "regime_ops", "ОПС"},
		category.RegimeLegacy:   {"legacy", "regime_legacy"},
		category.RegimeReformed: {"reformed", "regime_reformed"},
	})
)

var russianKinds = cashflow.ByKind[[]string]{
	cashflow.LifePension:           {"пожизненная пенсия"},
	cashflow.TermPension:           {"срочная пенсия"},
	cashflow.ExhaustionPension:     {"пенсия до исчерпания"},
	cashflow.LumpSum:               {"единовременная выплата"},
	cashflow.Heirs:                 {"выплата правопреемникам"},
	cashflow.Transfer:              {"перевод"},
	cashflow.Surrender:             {"выкупная сумма"},
	cashflow.Contribution:          {"взнос"},
	cashflow.DirectExpense:         {"прямые расходы"},
	cashflow.IndirectExpense:       {"косвенные расходы"},
	cashflow.GuaranteeContribution: {"гарантийный взнос"},
}
