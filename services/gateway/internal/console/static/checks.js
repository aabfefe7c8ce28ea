// What the checks of a register found, row by row.
import { stream } from './api.js';
import { el, hint, notice, show } from './dom.js';
import { failure, problems } from './forms.js';
import { count, t } from './language.js';
import { badge } from './names.js';

function group(found) {
  const error = found.severity === 'SEVERITY_ERROR';
  const hidden = Number(found.count) - found.examples.length;
  return [
    el('h3', null, error ? badge('bad', t('Error', 'Ошибка')) : badge('doubt', t('Warning', 'Предупреждение')),
      ` ${found.reason.toLowerCase().replaceAll('_', ' ')}: ${count(found.count)}`),
    problems(found.examples),
    hidden > 0 && hint(t(`And ${count(hidden)} more of this kind.`, `И еще ${count(hidden)} того же вида.`)),
  ];
}

// A page can hold this many rows and stay quick.
const mostListed = 10_000;

// Checks a stored register again. `request` has its name, and the date, basis and options to check it against.
export async function checkAgain({ name, ...request }) {
  for await (const { data_checks: checks } of stream(`v1/${name}:check`, request)) if (checks) return checks;
  throw new Error(t('The check was cut off. Try again.', 'Проверка прервалась. Повторите.'));
}

async function everyProblem({ name, ...request }) {
  const found = [];
  for await (const message of stream(`v1/${name}:check`, request)) {
    for (const one of message.problems?.problems ?? []) found.push(one.problem);
    if (found.length > mostListed) break;
  }
  return [
    el('h3', null, t('Every problem, by row', 'Все проблемы по строкам')),
    problems(found.slice(0, mostListed)),
    found.length > mostListed && hint(t(`These are the first ${count(mostListed)}. The command npfval check writes the full list.`,
      `Показаны первые ${count(mostListed)}. Полный список выводит команда npfval check.`)),
  ];
}

function fullList(request) {
  const box = el('div', { tabindex: -1 });
  const onclick = async () => {
    show(box, hint(t('Working…', 'Выполняется…')));
    box.focus();
    show(box, await everyProblem(request).catch(failure));
  };
  show(box, el('button', { type: 'button', id: 'every-problem', onclick }, t('List every problem by row', 'Показать все проблемы по строкам')));
  return box;
}

export function dataChecks(checks, request) {
  if (!checks) return null;
  const [rows, errors, warnings] = [checks.rows_read, checks.errors, checks.warnings].map(count);
  const excluded = checks.excluded && count(checks.excluded.count);
  return el('div', { class: 'checks' },
    notice(checks.passed ? (checks.problems.length ? 'warning' : 'success') : 'error',
      el('strong', null, checks.passed ? t('The register passed its checks. ', 'Реестр прошел проверку. ') : t('The register has errors. ', 'В реестре есть ошибки. ')),
      t(`Rows: ${rows}. Errors: ${errors}. Warnings: ${warnings}.`, `Строк: ${rows}. Ошибок: ${errors}. Предупреждений: ${warnings}.`),
      excluded && t(` Rows left out: ${excluded}.`, ` Исключено строк: ${excluded}.`)),
    checks.problems.map(group),
    request && checks.problems.some((found) => found.count > found.examples.length) && fullList(request));
}
