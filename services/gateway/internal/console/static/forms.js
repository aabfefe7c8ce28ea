// Form controls, and what a form shows while it works and when it fails.
import { code, el, longTable, notice, show } from './dom.js';
import { count, t } from './language.js';

export const field = (label, control, help) =>
  el('label', { class: 'field' }, el('span', null, label), control, help && el('small', null, help));

export const input = (name, attributes) => el('input', { name, type: 'text', autocomplete: 'off', ...attributes });

export const files = (name, attributes) => el('input', { name, type: 'file', ...attributes });

export const checkbox = (name, label, checked) =>
  el('label', { class: 'check' }, el('input', { name, type: 'checkbox', checked }), el('span', null, label));

// An option is [value, label].
export const select = (name, options, chosen, attributes) =>
  el('select', { name, ...attributes }, options.map(([value, label]) => el('option', { value, selected: value === chosen }, label)));

export const row = (...children) => el('div', { class: 'row' }, children);

export const submit = (label, attributes) => el('button', { class: 'primary', ...attributes }, label);

export const problems = (list) => longTable([
  [t('File', 'Файл'), (p) => p.file],
  [t('Row', 'Строка'), (p) => (Number(p.row) > 0 ? count(p.row) : ''), 'number'],
  [t('Column', 'Столбец'), (p) => p.column && code(p.column), 'whole'],
  [t('Value', 'Значение'), (p) => p.value && code(p.value)],
  [t('Problem', 'Проблема'), (p) => [p.message, p.remedy && el('small', null, p.remedy)], 'wide'],
], list);

export function failure(error) {
  const placed = error.problems?.some((p) => p.file || Number(p.row) > 0);
  return placed
    ? notice('error', el('strong', null, t('The input was refused', 'Данные не приняты')), problems(error.problems))
    : notice('error', error.message);
}

// `action` gets the form's controls, a node for its output and the button that was pressed. What it returns is shown there.
export function form(action, ...children) {
  const output = el('div', { class: 'output', 'aria-live': 'polite' });
  const node = el('form', {
    onsubmit: async (event) => {
      event.preventDefault();
      if (node.ariaBusy === 'true') return;
      node.ariaBusy = 'true';
      show(output, el('p', { class: 'hint' }, t('Working…', 'Выполняется…')));
      try {
        show(output, await action(node.elements, output, event.submitter));
      } catch (error) {
        show(output, failure(error));
      } finally {
        node.ariaBusy = 'false';
        if (output.getBoundingClientRect().top > innerHeight - 160) output.scrollIntoView({ block: 'nearest' });
      }
    },
  }, children, output);
  return node;
}

// Moves to a page. Addresses hold all of a page's state, so they can be shared and the Back button works.
export function go(path, query) {
  const hash = `#/${path}${query ? `?${new URLSearchParams(query)}` : ''}`;
  if (location.hash === hash) dispatchEvent(new HashChangeEvent('hashchange'));
  else location.hash = hash;
}
