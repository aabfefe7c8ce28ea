// Views of a result that several pages share.
import { get } from './api.js';
import { el, table } from './dom.js';
import { date, t, time } from './language.js';
import { category, lines } from './names.js';

export const headlines = (pairs) =>
  el('dl', { class: 'headlines' }, pairs.map(([label, value]) => el('div', null, el('dt', null, label), el('dd', null, value))));

// Each line followed by its categories, and then the total. Every row has a `key` that is the same in any result.
export function categoryRows(result) {
  const { best_estimate, risk_margin, total } = result;
  const contracts = result.lines.reduce((sum, line) => sum + Number(line.contracts), 0);
  return [
    ...result.lines.flatMap((line) => [
      { ...line, key: line.line, label: lines[line.line], role: 'group' },
      ...result.categories.filter((one) => one.category.startsWith(line.line.replace('LINE', 'CATEGORY')))
        .map((one) => ({ ...one, key: one.category, label: category(one.category) })),
    ]),
    { key: 'total', label: t('Total', 'Итого'), role: 'total', contracts, best_estimate, risk_margin, liability: total },
  ];
}

export const categoryTable = (columns, rows) => table([[t('Category', 'Вид обязательств'), (row) => row.label], ...columns], rows);

export const finishedValuations = async () => (await get('v1/valuations', { state: 'STATE_SUCCEEDED', page_size: 500 })).valuations;

export const valuationOption = (valuation) =>
  [valuation.name, `${date(valuation.date)} · ${valuation.display_name} · ${time(valuation.create_time)}`];
