// Two valuations side by side.
import { get } from '../api.js';
import { card, code, el, empty, heading, hint, link, longTable, warnings } from '../dom.js';
import { categoryRows, categoryTable, finishedValuations, headlines, valuationOption } from '../figures.js';
import { failure, field, form, go, select, submit } from '../forms.js';
import { change, count, date, difference, money, percentChange, t } from '../language.js';

const [fromLabel, toLabel] = [t('From', 'Было'), t('To', 'Стало')];

// Writes an enumeration's value as a basis file does.
const plain = (text) => text.replace(/^(?:RETURN_SOURCE|REGIME|LINE|FLOW_KIND|EXIT_AMOUNT|PAYOUT_FORM)_([A-Z_]+)$/, (_, name) => name.toLowerCase());

// Lists a message's values by key path. Entries of a list go by their names where they have any.
function flatten(value, path, into = new Map()) {
  if (Array.isArray(value) && value.every((entry) => typeof entry === 'number' || 'year' in entry)) {
    into.set(path, value.map((entry) => (entry.year ? `${entry.year}: ${entry.value}` : entry.value ?? entry)).join(', '));
  } else if (Array.isArray(value)) {
    value.forEach((entry, i) => flatten(entry, `${path}[${entry.name ?? plain(entry.regime ?? `${i}`)}]`, into));
  } else if (value && typeof value === 'object') {
    for (const [key, inner] of Object.entries(value)) flatten(inner, path ? `${path}.${key}` : key, into);
  } else if (value != null) {
    into.set(path, plain(String(value)));
  }
  return into;
}

function assumptions(from, to) {
  const [before, after] = [from, to].map((outcome) => flatten(outcome.inputs.basis, ''));
  const changed = [...new Set([...before.keys(), ...after.keys()])].filter((path) => (before.get(path) ?? '') !== (after.get(path) ?? ''));
  const shown = (values) => (path) => (values.get(path)?.length > 200 ? `${values.get(path).slice(0, 200)}…` : values.get(path) || '—');
  return card(t('Changed assumptions', 'Изменения предположений'), changed.length
    ? longTable([[t('Key', 'Параметр'), code], [fromLabel, shown(before)], [toLabel, shown(after)]], changed)
    : hint(t('The two bases are the same.', 'Базисы совпадают.')));
}

async function comparison(names) {
  const [from, to] = await Promise.all(names.map((name) => get(`v1/${name}/outcome`, { omit_monthly_flows: true })));
  const before = new Map(categoryRows(from.result).map((one) => [one.key, one]));
  const rows = categoryRows(to.result).map((one) => ({ ...one, before: before.get(one.key), moved: difference(one.liability, before.get(one.key).liability) }));
  return [
    headlines([
      [`${fromLabel}, ${date(from.result.date)}`, money(from.result.total)],
      [`${toLabel}, ${date(to.result.date)}`, money(to.result.total)],
      [t('Change, RUB', 'Изменение, руб.'), change(rows.at(-1).moved)],
    ]),
    warnings([[fromLabel, from], [toLabel, to]].flatMap(([label, { result }]) => result.warnings.map(({ message }) => ({ message: `${label}: ${message}` })))),
    card(t('Liability by category, RUB', 'Обязательства по видам, руб.'), categoryTable([
      [t('Contracts', 'Договоров'), (one) => `${count(one.before.contracts)} → ${count(one.contracts)}`, 'number minor'],
      [fromLabel, (one) => money(one.before.liability), 'number minor'],
      [toLabel, (one) => money(one.liability), 'number minor'],
      [t('Change', 'Изменение'), (one) => change(one.moved), 'number'],
      ['%', (one) => (Number(one.before.liability) ? percentChange(one.moved / one.before.liability) : ''), 'number'],
    ], rows)),
    assumptions(from, to),
  ];
}

export async function compare({ query }) {
  const finished = await finishedValuations();
  const title = heading(t('Compare two valuations', 'Сравнение двух расчетов'));
  if (finished.length < 2) {
    return [title, empty(t('A comparison needs two finished valuations', 'Для сравнения нужны два готовых расчета'), link('#/new', t('Start a valuation', 'Запустить расчет')))];
  }
  const known = (name) => (/^valuations\/[\w-]+$/.test(name) ? name : null);
  const to = known(query.to) ?? finished[0].name;
  const from = known(query.from) ?? (finished[finished.findIndex((one) => one.name === to) + 1] ?? finished[0]).name;
  const options = finished.map(valuationOption);
  return [
    title,
    card(null, form((controls) => go('compare', { from: controls.from.value, to: controls.to.value }),
      el('div', { class: 'row even' },
        field(fromLabel, select('from', options, from)), field(toLabel, select('to', options, to)), submit(t('Compare', 'Сравнить'))))),
    await comparison([from, to]).catch(failure),
  ];
}
