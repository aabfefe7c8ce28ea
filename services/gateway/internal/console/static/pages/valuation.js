// One valuation: its progress, and then its result or the cause of its failure.
import { address, fileBlob, fileMessages, get, poll, post } from '../api.js';
import { dataChecks } from '../checks.js';
import { card, code, el, facts, heading, hint, link, notice, save, show, table, warnings } from '../dom.js';
import { categoryRows, categoryTable, finishedValuations, headlines, valuationOption } from '../figures.js';
import { failure, field, files, form, go, select, submit } from '../forms.js';
import { change, count, date, money, percentChange, t, time } from '../language.js';
import { isActive, sensitivities, state } from '../names.js';
import { contractSearch } from './contract.js';

const record = (run) => card(t('Record', 'Сведения о расчете'), facts([
  [t('Identifier', 'Идентификатор'), code(run.name)],
  [t('Register', 'Реестр'), link(`#/${run.portfolio}`, code(run.portfolio))],
  [t('Basis', 'Базис'), run.basis && code(run.basis)],
  [t('Started', 'Запущен'), [time(run.create_time), run.creator].filter(Boolean).join(', ')],
  [t('Ended', 'Завершен'), time(run.end_time)],
  [t('Kept until', 'Хранится до'), time(run.retain_time)],
  [t('Engine', 'Версия программы'), run.pins?.engine_version],
]));

function progress(run, badge, signal) {
  const bar = el('progress', { 'aria-label': t('Progress', 'Ход расчета') }), status = el('p', { role: 'status' });
  const update = (latest, error) => {
    if (error) return show(status, error.message);
    if (!isActive(latest)) return go(run.name);
    show(badge, state(latest));
    const { contracts = 0, contracts_valued: valued = 0 } = latest.progress ?? {};
    if (Number(contracts) === 0) return show(status, t('Reading and checking the register…', 'Реестр читается и проверяется…'));
    bar.value = valued / contracts;
    return show(status, t(`Contracts valued: ${count(valued)} of ${count(contracts)}`, `Рассчитано договоров: ${count(valued)} из ${count(contracts)}`));
  };
  update(run);
  poll(`v1/${run.name}`, signal, isActive, update);
  return card(null, status, bar, hint(t('It goes on if you close this page.', 'Расчет продолжится, даже если закрыть страницу.')),
    form(() => post(`v1/${run.name}:cancel`, {}).then(() => go(run.name)), el('button', { id: 'cancel' }, t('Cancel the valuation', 'Отменить расчет'))));
}

function reportForm(run, others) {
  const earlier = others.filter((other) => other.date < run.date);
  const yearEnds = earlier.filter((other) => other.date === `${run.date.slice(0, 4) - 1}-12-31`);
  const choice = (name, list) => select(name, [['', t('None', 'Нет')], ...list.map(valuationOption)]);
  return card(t('Report for signing', 'Отчет на подпись'), form(async (controls, _, button) => {
    const file = await post(`v1/${run.name}:renderReport`, {
      format: button.value, language: controls.language.value, previous: controls.previous.value, previous_year_end: controls.year_end.value,
      notes: (await fileMessages(controls.notes))[0], results: await fileMessages(controls.results),
    });
    save(file.name, fileBlob(file));
    return notice('success', t(`${file.name} is in your downloads.`, `Файл ${file.name} сохранен в загрузках.`));
  },
  field(t('The actuary’s notes', 'Пояснения актуария'), files('notes', { accept: '.yaml,.yml' }),
    t('The command npfval report --template writes a blank file.', 'Пустой бланк выводит команда npfval report --template.')),
  field(t('Previous valuation', 'Предыдущий расчет'), choice('previous', earlier)),
  field(t('Valuation at the previous year end', 'Расчет на конец предыдущего года'), choice('year_end', yearEnds)),
  field(t('Deficit, balance, fee and change results', 'Результаты: дефицит, баланс, вознаграждение, изменения'), files('results', { multiple: true, accept: '.json' })),
  field(t('Language', 'Язык'), select('language', [['', t('Russian and English', 'Русский и английский')], ['ru', 'Русский'], ['en', 'English']])),
  el('div', { class: 'actions' },
    submit(t('Download as HTML', 'Скачать HTML'), { id: 'render', value: 'FORMAT_HTML' }),
    el('button', { value: 'FORMAT_XLSX' }, t('Download as a workbook', 'Скачать книгу Excel')))));
}

function downloads(run) {
  const file = (name, text, query) => link(address(`v1/${run.name}/${name}`, query), text, { download: name });
  const csv = (name) => [file(name, 'CSV'), ' · ', file(name, t('CSV for Russian Excel', 'CSV для русского Excel'), { csv_style: 'excel-ru' })];
  return card(t('Files', 'Файлы'), facts([
    [t('Tables', 'Таблицы'), file('report.xlsx', 'report.xlsx')],
    [t('Cash flows', 'Денежные потоки'), csv('cashflows.csv')],
    [t('Contracts', 'Договоры'), [csv('contracts.csv'), ' · ', file('contracts.parquet', 'Parquet')]],
    [t('Result', 'Результат'), [file('result.json', 'result.json'), ' · ', file('outcome.json', 'outcome.json')]],
    [t('Archive', 'Архив'), file('bundle.zip', 'bundle.zip')],
  ]));
}

async function figures(run) {
  const [{ result, data_checks: checks }, others] = await Promise.all([get(`v1/${run.name}/outcome`, { omit_monthly_flows: true }), finishedValuations()]);
  const scenarios = [...result.sensitivities.map((one) => ({ ...one, name: sensitivities[one.name] ?? one.name })), ...result.scenarios];
  return [
    headlines([
      [t('Liability, RUB', 'Обязательства, руб.'), money(result.total)],
      [t('Best estimate', 'Наилучшая оценка'), money(result.best_estimate)],
      [t('Risk margin', 'Рисковая маржа'), money(result.risk_margin)],
      [t('Rows valued', 'Оценено строк'), count(result.counts.valued)],
    ]),
    warnings(result.warnings),
    card(t('Liability by category, RUB', 'Обязательства по видам, руб.'), categoryTable([
      [t('Contracts', 'Договоров'), (row) => count(row.contracts), 'number minor'],
      [t('Best estimate', 'Наилучшая оценка'), (row) => money(row.best_estimate), 'number minor'],
      [t('Risk margin', 'Рисковая маржа'), (row) => money(row.risk_margin), 'number minor'],
      [t('Liability', 'Обязательства'), (row) => money(row.liability), 'number'],
    ], categoryRows(result))),
    scenarios.length > 0 && card(t('Sensitivities, RUB', 'Чувствительности, руб.'), table([
      [t('Scenario', 'Сценарий'), (one) => one.name],
      [t('Liability', 'Обязательства'), (one) => money(one.total), 'number'],
      [t('Change', 'Изменение'), (one) => change(one.change), 'number'],
      ['%', (one) => (Number(result.total) ? percentChange(one.change / result.total) : ''), 'number'],
    ], scenarios)),
    checks && card(t('Data checks', 'Проверка данных'), dataChecks(checks, { name: run.portfolio, basis: run.basis, date: run.date })),
    el('div', { class: 'columns' }, reportForm(run, others),
      el('div', { class: 'stack' }, card(t('One contract’s flows', 'Потоки одного договора'), contractSearch(run.name)), downloads(run))),
  ];
}

export async function valuation({ id, signal }) {
  const run = await get(`v1/valuations/${id}`);
  const done = run.state === 'STATE_SUCCEEDED';
  const badge = el('span', null, state(run));
  const again = `#/new?${new URLSearchParams({ portfolio: run.portfolio, basis: run.basis, date: run.date })}`;
  return [
    heading(run.display_name,
      done && link(`v1/${run.name}/report.html`, t('Open the report', 'Открыть отчет'), { id: 'report', class: 'button primary' }),
      done && link(`#/compare?to=${run.name}`, t('Compare', 'Сравнить'), { class: 'button' }),
      !isActive(run) && link(again, t('Run again', 'Повторить'), { class: 'button' })),
    el('p', null, badge, ` ${t('Valuation date', 'Расчетная дата')}: ${date(run.date)}`),
    isActive(run) && progress(run, badge, signal),
    run.failure && failure(run.failure),
    done && await figures(run),
    record(run),
  ];
}
