# Made-up notes for the made-up fund in ../fund. `npfval report --template` prints a blank file.
report_date: 2023-02-15
first_valuation_date: 2022-12-31

fund:
  name: {ru: Учебный фонд (вымышленный), en: Example fund (made up)}
  tax_number: "0000000000"

actuary:
  name: {ru: "[ФИО актуария]", en: "[the actuary's name]"}
  professional_body: {ru: "[наименование СРО]", en: "[the professional body]"}

data:
  adjustments: {ru: Данные не корректировались., en: The data were not adjusted.}
  shortcomings:
    ru: Реестр вымышлен и не сверялся с учетом. Результат служит только примером.
    en: The register is made up and was not checked against a ledger. The result is only an example.

methods:
  ru: Каждый договор прогнозируется отдельно, так как гарантии зависят от остатка и даты начала договора.
  en: Each contract is projected by itself, because its guarantees depend on its balance and its start date.

assumptions:
  exits:
    ru: Своей статистики у учебного фонда нет, поэтому уровни прекращений вымышлены.
    en: The example fund has no history, so its exit rates are made up.
  expenses:
    ru: Расходы на договор вымышлены и растут с инфляцией.
    en: The expenses per contract are made up, and grow with inflation.
  payout_dates:
    ru: Считается, что участник обращается за выплатой, как только получает на нее право.
    en: A member is taken to claim as soon as they are entitled to.
  other:
    ru: Смертность взята из опубликованной таблицы другого фонда за 2022 год.
    en: Mortality follows another fund's published table of 2022.

events:
  - ru: Снижение доходности ОФЗ удорожает гарантии и пенсии установленного размера.
    en: A fall in OFZ yields makes guarantees and defined pensions dearer.
  - ru: Рост продолжительности жизни удлиняет выплату пожизненных пенсий.
    en: Longer lives lengthen the payment of life pensions.

recommendations:
  ru: Начать собирать даты смерти и расторжений, чтобы оценить смертность и прекращения по собственным данным.
  en: Start recording dates of death and of surrender, so that mortality and exits can be studied on the fund's own data.
