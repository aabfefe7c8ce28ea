// Uploading a register and a basis, checking them and starting a valuation.
import { address, fileMessages, get, post, upload } from '../api.js';
import { checkAgain, dataChecks } from '../checks.js';
import { card, el, heading, hint, link, notice, show } from '../dom.js';
import { checkbox, field, files, form, go, input, row, select, submit } from '../forms.js';
import { t, time } from '../language.js';

const readOptions = ['sheet', 'encoding', 'date_order', 'decimal_mark', 'birth_years_from'];

// A choice between a stored resource and new files, whose fields show only while they apply.
function storedOrNew(name, label, stored, chosen, describe, ...fields) {
  const fresh = el('fieldset', null, fields);
  const choice = select(name, [['', t('Upload new files', 'Загрузить новые файлы')], ...stored.map((one) => [one.name, describe(one)])], chosen);
  const update = () => { fresh.hidden = fresh.disabled = choice.value !== ''; };
  choice.addEventListener('change', update);
  update();
  return [el('div', { hidden: stored.length === 0 }, field(label, choice)), fresh];
}

function registerFields(portfolios, chosen) {
  const automatic = ['', t('Tell from the file', 'Определить по файлу')];
  return card(t('Register', 'Реестр'), storedOrNew('portfolio', t('Source', 'Источник'), portfolios, chosen, (p) => `${p.display_name} · ${time(p.create_time)}`,
    field(t('Contracts', 'Договоры'), files('contracts', { multiple: true }), t('CSV, xlsx or Parquet; also gzip or zip.', 'CSV, xlsx или Parquet; можно в gzip или zip.')),
    el('details', null, el('summary', null, t('More files and reading options', 'Другие файлы и параметры чтения')),
      field(t('Previous register, to compare with', 'Предыдущий реестр для сверки'), files('previous_contracts', { multiple: true })),
      field(t('Cash flows of your own model', 'Денежные потоки собственной модели'), files('flows', { multiple: true })),
      field(t('Sheet', 'Лист книги'), input('sheet')),
      field(t('Encoding', 'Кодировка'), select('encoding', [automatic, ...['utf-8', 'windows-1251', 'cp866', 'koi8-r'].map((name) => [name, name])])),
      field(t('03/04/1960 means', '03/04/1960 означает'),
        select('date_order', [automatic, ['DATE_ORDER_DAY_FIRST', t('3 April', '3 апреля')], ['DATE_ORDER_MONTH_FIRST', t('4 March', '4 марта')]])),
      field(t('Decimal mark', 'Десятичный разделитель'),
        select('decimal_mark', [automatic, ['DECIMAL_MARK_COMMA', t('Comma', 'Запятая')], ['DECIMAL_MARK_POINT', t('Point', 'Точка')]])),
      field(t('Two-digit birth years start from', 'Двузначные годы рождения начинаются с'), input('birth_years_from', { type: 'number', min: 1850, max: 2100 })))));
}

const basisFields = (bases, chosen) =>
  card(t('Basis', 'Базис'), storedOrNew('basis', t('Source', 'Источник'), bases, chosen, (b) => `${b.display_name} · ${t('version', 'версия')} ${b.version}`,
    field(t('Assumptions', 'Предположения'), files('document', { accept: '.yaml,.yml,.json' }), t('The basis file, in YAML.', 'Файл базиса в формате YAML.')),
    field(t('Life tables', 'Таблицы смертности'), files('tables', { multiple: true }), t('Every table that the basis names.', 'Все таблицы, названные в базисе.'))));

async function storeBasis(controls) {
  if (controls.basis.value) return controls.basis.value;
  const [document] = await fileMessages(controls.document);
  if (!document) return '';
  return (await post('v1/bases', { basis_files: { document, tables: await fileMessages(controls.tables) } })).name;
}

async function storePortfolio(controls, basis, output) {
  const body = new FormData();
  for (const part of ['contracts', 'previous_contracts', 'flows']) {
    for (const file of controls[part].files) body.append(part, file);
  }
  const bar = el('progress', { 'aria-label': t('Upload', 'Загрузка') });
  show(output, hint(t('Uploading and checking the register…', 'Реестр загружается и проверяется…')), bar);
  return upload(address('v1/portfolios:upload', {
    date: controls.date.value, basis, allow_errors: true, 'check_options.exclude_invalid_rows': controls.exclude.checked,
    ...Object.fromEntries(readOptions.map((name) => [`read_options.${name}`, controls[name].value])),
  }), body, (share) => { bar.value = share; });
}

function requireFiles(controls, checkOnly) {
  const register = controls.contracts.files.length > 0;
  if (!controls.portfolio.value && !register && controls.flows.files.length === 0) {
    controls.contracts.focus();
    throw new Error(t('Choose the register’s file.', 'Выберите файл реестра.'));
  }
  if (!controls.portfolio.value && register && !checkOnly && !controls.basis.value && controls.document.files.length === 0) {
    controls.document.focus();
    throw new Error(t('Choose the basis file.', 'Выберите файл базиса.'));
  }
}

// One key for one filling of the form, so that sending it again after a lost answer starts no second valuation.
const newKey = () => crypto.getRandomValues(new BigUint64Array(2)).join('-');

export async function start({ query }) {
  const [{ portfolios }, { bases }, market] = await Promise.all([
    get('v1/portfolios', { page_size: 500 }), get('v1/bases', { page_size: 500 }), get('v1/market/series', { currency: 'RUB' }).catch(() => null),
  ]);
  let key = newKey();
  const node = form(async (controls, output, button) => {
    const checkOnly = button?.id === 'check';
    requireFiles(controls, checkOnly);
    const basis = await storeBasis(controls);
    const stored = controls.portfolio.value;
    const portfolio = stored ? { name: stored } : await storePortfolio(controls, basis, output);
    const request = { name: portfolio.name, basis, date: controls.date.value, check_options: { exclude_invalid_rows: controls.exclude.checked } };
    const checks = stored && checkOnly ? await checkAgain(request) : portfolio.data_checks;
    if (checkOnly || checks?.passed === false) {
      return card(t('Data checks', 'Проверка данных'), dataChecks(checks, request) ?? hint(t('There is no register to check.', 'Реестра для проверки нет.')));
    }
    const valuation = await post('v1/valuations', {
      portfolio: portfolio.name, basis, display_name: controls.title.value, request_id: key,
      spec: {
        date: controls.date.value, sensitivities: controls.sensitivities.checked,
        check_options: request.check_options, market: { options: { allow_stale: controls.stale.checked } },
      },
    });
    return go(valuation.name);
  },
  el('div', { class: 'columns' }, registerFields(portfolios, query.portfolio), basisFields(bases, query.basis)),
  card(t('Valuation', 'Расчет'),
    row(
      field(t('Valuation date', 'Расчетная дата'), input('date', { type: 'date', required: true, value: query.date })),
      field(t('Name (optional)', 'Название (необязательно)'), input('title', { maxlength: 200, size: 40 }))),
    checkbox('sensitivities', t('Value the sensitivities, which 836-P requires at a quarter’s end', 'Рассчитать чувствительности (обязательны на конец квартала)'), true),
    checkbox('exclude', t('Leave out rows with errors, and say so in the report', 'Исключить строки с ошибками и указать это в отчете')),
    checkbox('stale', t('Accept a curve that is more than 14 days old', 'Допустить кривую старше 14 дней')),
    el('div', { class: 'actions' },
      submit(t('Check and value', 'Проверить и рассчитать'), { id: 'value' }),
      el('button', { id: 'check' }, t('Only check the data', 'Только проверить данные')))));
  node.addEventListener('change', () => { key = newKey(); });
  return [
    heading(t('New valuation', 'Новый расчет')),
    market?.series.length === 0 && notice('warning', t('There is no rouble curve yet, and a valuation needs one. ', 'Рублевая кривая еще не загружена, а без нее расчет невозможен. '),
      link('#/curves', t('Import it first.', 'Сначала загрузите ее.'))),
    node,
  ];
}
