// One contract's flows, and how its value comes about.
import { post } from '../api.js';
import { card, el, facts, heading, hint, link, longTable, table, warnings } from '../dom.js';
import { headlines } from '../figures.js';
import { failure, field, form, go, input, row, submit } from '../forms.js';
import { count, date, factor, money, percent, t } from '../language.js';
import { category, kinds } from '../names.js';

export const contractSearch = (valuation, query = {}) => form(
  (controls) => go(`${valuation}/contract`, { id: controls.contract.value.trim(), person: controls.person.value.trim() }),
  row(
    field(t('Contract', 'Номер договора'), input('contract', { required: true, value: query.id, size: 16 })),
    field(t('Person (optional)', 'Участник (необязательно)'), input('person', { value: query.person, size: 12 })),
    submit(t('Look up', 'Найти'))));

const kind = [t('Kind', 'Вид потока'), (one) => kinds[one.kind]];

const obligation = (one) => card(category(one.category),
  facts([
    [t('Scheme', 'Схема'), one.scheme],
    [t('Person', 'Участник'), one.person_id],
    [t('Source', 'Источник'), Number(one.row) ? `${one.file}, ${t('row', 'строка')} ${count(one.row)}` : one.file],
    [t('Solidary value, RUB', 'Солидарный счет, руб.'), Number(one.solidary_value) !== 0 && money(one.solidary_value)],
  ]),
  one.kinds.length > 0 && [el('h3', null, t('Present value by kind, RUB', 'Приведенная стоимость по видам потоков, руб.')), table([
    [kind[0], (line) => line.label ?? kinds[line.kind]],
    [t('Before the cap', 'До ограничения'), (line) => money(line.gross_value), 'number'],
    [t('Cap factor', 'Коэффициент ограничения'), (line) => factor(line.cap_factor), 'number'],
    [t('Present value', 'Приведенная стоимость'), (line) => money(line.present_value), 'number'],
  ], [
    ...one.kinds.filter((line) => !line.memo),
    { label: t('Total', 'Итого'), role: 'total', present_value: one.present_value },
    ...one.kinds.filter((line) => line.memo),
  ])],
  one.flows.length > 0 && [el('h3', null, t('Flows', 'Потоки')), longTable([
    [t('Date', 'Дата'), (flow) => date(flow.date), 'whole'],
    kind,
    [t('Amount', 'Сумма'), (flow) => `${money(flow.amount)} ${flow.currency}`, 'number'],
    [t('Probability', 'Вероятность'), (flow) => factor(flow.probability), 'number'],
    [t('Months', 'Месяцев'), (flow) => count(flow.months), 'number'],
    [t('Rate', 'Ставка'), (flow) => percent(flow.rate), 'number'],
    [t('Discount factor', 'Коэффициент дисконтирования'), (flow) => factor(flow.discount_factor), 'number'],
    [t('Present value, RUB', 'Приведенная стоимость, руб.'), (flow) => money(flow.present_value), 'number'],
  ], one.flows)]);

const explanation = (found) => [
  headlines([[t('Present value, RUB', 'Приведенная стоимость, руб.'), money(found.present_value)], [t('Valuation date', 'Расчетная дата'), date(found.date)]]),
  hint(t('Floors and risk margins belong to whole categories, so they are no part of this figure.',
    'Ограничение нулем и рисковая маржа относятся к виду обязательств в целом и в эту сумму не входят.')),
  warnings(found.warnings),
  found.obligations.map(obligation),
];

export async function contract({ id, query }) {
  const valuation = `valuations/${id}`;
  return [
    heading(`${t('Contract', 'Договор')} ${query.id ?? ''}`, link(`#/${valuation}`, t('Back to the valuation', 'Назад к расчету'), { class: 'button' })),
    card(null, contractSearch(valuation, query)),
    query.id && await post(`v1/${valuation}:explain`, { contract_id: query.id, person_id: query.person }).then(explanation, failure),
  ];
}
