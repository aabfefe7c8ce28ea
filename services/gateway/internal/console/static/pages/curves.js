// Exploring a curve by currency and date, and importing market data.
import { fileMessages, get, post } from '../api.js';
import { rateChart } from '../chart.js';
import { card, el, empty, facts, heading, link, notice, show, table, warnings } from '../dom.js';
import { checkbox, failure, field, files, form, go, input, row, select, submit } from '../forms.js';
import { count, date, factor, percent, t } from '../language.js';

const curveCurrencies = [
  ['RUB', t('RUB: Moscow Exchange', 'RUB: Московская биржа')],
  ['USD', t('USD: US Treasury', 'USD: Казначейство США')],
  ['CNY', 'CNY: ChinaBond'],
];

const everyQuarter = Array.from({ length: 121 }, (_, i) => i * 3);
const listedTerms = new Set([3, 6, 9, 12, 24, 36, 60, 84, 120, 180, 240, 360]);

async function curve(currency, day) {
  const result = await get(`v1/curves/${encodeURIComponent(currency)}/rates`, { date: day, months: everyQuarter });
  const [spot, mean, applied] = [t('Spot', 'Спот'), t('Ten-day mean', 'Среднее за 10 дней'), t('Applied rate', 'Применяемая ставка')];
  return [
    warnings(result.warnings),
    rateChart(`${currency}, ${date(day)}`, result.rates, [[applied, 'applied', (r) => r.rate], [spot, 'spot', (r) => r.spot], [mean, 'mean', (r) => r.average]]),
    table([
      [t('Term, months', 'Срок, мес.'), (r) => count(r.months), 'number'],
      [spot, (r) => percent(r.spot), 'number'],
      [mean, (r) => percent(r.average), 'number'],
      [applied, (r) => percent(r.rate), 'number'],
      [t('Discount factor', 'Коэффициент дисконтирования'), (r) => factor(r.discount_factor), 'number'],
    ], result.rates.filter((r) => listedTerms.has(r.months))),
    facts([
      [t('Curve', 'Кривая'), result.curve_currency],
      [t('Add-on', 'Надбавка'), percent(result.add_on)],
      [t('Spot quoted on', 'Дата спот-ставок'), date(result.spot_date)],
      [t('Days of the mean', 'Дни усреднения'), `${date(result.average_dates[0])} – ${date(result.average_dates.at(-1))}`],
      [t('Sources', 'Источники'), result.sources.map((source) => source.name).join(', ')],
    ]),
  ];
}

async function explorer(series, query) {
  const stored = series.filter((one) => one.kind === 'SERIES_KIND_CURVE');
  if (stored.length === 0) {
    return empty(t('No curves yet', 'Кривых пока нет'), el('p', null,
      t('A valuation needs the rouble curve of its date and of the ten trading days before it. Import a file below.',
        'Для расчета нужна рублевая кривая на расчетную дату и за десять торговых дней до нее. Загрузите файл ниже.')));
  }
  const first = stored.find((one) => one.currency === 'RUB') ?? stored[0];
  const currency = query.currency ?? first.currency, day = query.date ?? first.last_date;
  return card(null,
    form((controls) => go('curves', { currency: controls.currency.value.toUpperCase(), date: controls.date.value }), row(
      field(t('Currency', 'Валюта'), input('currency', { value: currency, list: 'currencies', required: true, pattern: '[A-Za-z]{3}', size: 6 })),
      el('datalist', { id: 'currencies' }, [...new Set(series.map((one) => one.currency))].map((value) => el('option', { value }))),
      field(t('Date', 'Дата'), input('date', { type: 'date', value: day, required: true })),
      submit(t('Show', 'Показать'), { id: 'show-curve' }))),
    await curve(currency, day).catch(failure));
}

const history = (series) => series.length > 0 && card(t('Stored history', 'Загруженная история'), table([
  [t('Series', 'Ряд'), (s) => (s.kind === 'SERIES_KIND_CURVE'
    ? link(`#/curves?${new URLSearchParams({ currency: s.currency, date: s.last_date })}`, t(`${s.currency} curve`, `Кривая ${s.currency}`))
    : t(`${s.currency} exchange rate`, `Курс ${s.currency}`))],
  [t('From', 'С'), (s) => date(s.first_date)],
  [t('To', 'По'), (s) => date(s.last_date)],
  [t('Days', 'Дней'), (s) => count(s.days), 'number'],
  [t('Gaps', 'Пропусков'), (s) => count(s.gaps.length), 'number'],
], series));

async function importFiles(controls) {
  const content = await fileMessages(controls.market), currency = controls.series.value;
  const result = await post('v1/market:import', {
    ...(currency ? { curve_files: content.map((file) => ({ currency, file })) } : { exchange_rate_files: content }),
    allow_implausible: controls.implausible.checked,
  });
  return [warnings(result.warnings), notice('success', result.imports.map((one) => el('p', null,
    `${one.source.name}: ${date(one.first_date)} – ${date(one.last_date)}. `,
    t(`Values added: ${count(one.added)}, revised: ${count(one.revised)}, unchanged: ${count(one.unchanged)}.`,
      `Значений добавлено: ${count(one.added)}, изменено: ${count(one.revised)}, без изменений: ${count(one.unchanged)}.`))))];
}

export async function curves({ query }) {
  const top = el('div'), bottom = el('div');
  const refresh = async () => {
    const { series } = await get('v1/market/series', { page_size: 1000 });
    show(top, await explorer(series, query));
    show(bottom, history(series));
  };
  await refresh();
  return [
    heading(t('Curves', 'Кривые')),
    top,
    card(t('Import market data', 'Загрузка рыночных данных'), form(async (controls) => {
      const outcome = await importFiles(controls);
      await refresh();
      return outcome;
    },
    row(
      field(t('The files hold', 'Содержимое файлов'), select('series', [...curveCurrencies, ['', t('Exchange rates', 'Курсы валют')]])),
      field(t('Files', 'Файлы'), files('market', { multiple: true, required: true })),
      submit(t('Import', 'Загрузить'), { id: 'import' })),
    checkbox('implausible', t('Accept rates that look implausible for this currency', 'Принять ставки, неправдоподобные для этой валюты')))),
    bottom,
  ];
}
