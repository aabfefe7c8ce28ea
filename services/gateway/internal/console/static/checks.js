// What the checks of a register found, row by row.
import { el, hint, notice } from './dom.js';
import { problems } from './forms.js';
import { count, t } from './language.js';
import { badge } from './names.js';

function group(found) {
  const error = found.severity === 'SEVERITY_ERROR';
  const hidden = Number(found.count) - found.examples.length;
  return [
    el('h3', null, error ? badge('bad', t('Error', 'Ошибка')) : badge('doubt', t('Warning', 'Предупреждение')),
      ` ${found.reason.toLowerCase().replaceAll('_', ' ')}: ${count(found.count)}`),
    problems(found.examples),
    hidden > 0 && hint(t(`And ${count(hidden)} more of this kind. The command npfval check writes the full list.`,
      `И еще ${count(hidden)} того же вида. Полный список выводит команда npfval check.`)),
  ];
}

export function dataChecks(checks) {
  if (!checks) return null;
  const [rows, errors, warnings] = [checks.rows_read, checks.errors, checks.warnings].map(count);
  const excluded = checks.excluded && count(checks.excluded.count);
  return el('div', { class: 'checks' },
    notice(checks.passed ? (checks.problems.length ? 'warning' : 'success') : 'error',
      el('strong', null, checks.passed ? t('The register passed its checks. ', 'Реестр прошел проверку. ') : t('The register has errors. ', 'В реестре есть ошибки. ')),
      t(`Rows: ${rows}. Errors: ${errors}. Warnings: ${warnings}.`, `Строк: ${rows}. Ошибок: ${errors}. Предупреждений: ${warnings}.`),
      excluded && t(` Rows left out: ${excluded}.`, ` Исключено строк: ${excluded}.`)),
    checks.problems.map(group));
}
