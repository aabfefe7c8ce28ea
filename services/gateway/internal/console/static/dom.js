// Builds the page from nodes. Strings only ever become text, so users' text cannot become markup.
import { count, t } from './language.js';

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith('on')) node.addEventListener(name.slice(2), value);
    else if (value === true) node.setAttribute(name, '');
    else if (value !== false && value != null) node.setAttribute(name, value);
  }
  node.append(...present(children));
  return node;
}

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

export const el = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export const show = (node, ...children) => node.replaceChildren(...present(children));

export const link = (href, text, attributes) => el('a', { href, ...attributes }, text);

export const code = (text) => el('code', null, text);

export const hint = (...children) => el('p', { class: 'hint' }, children);

export const card = (title, ...children) => el('section', { class: 'card' }, title && el('h2', null, title), children);

export const heading = (title, ...actions) => el('div', { class: 'heading' }, el('h1', null, title), el('div', { class: 'actions' }, actions));

export const empty = (title, ...children) => el('div', { class: 'empty' }, el('h2', null, title), children);

export const facts = (pairs) =>
  el('dl', { class: 'facts' }, pairs.filter(([, value]) => value).map(([label, value]) => [el('dt', null, label), el('dd', null, value)]));

export const notice = (kind, ...children) => el('div', { class: `notice ${kind}`, role: kind === 'error' ? 'alert' : 'status' }, children);

export const warnings = (list) =>
  list?.length > 0 && notice('warning', el('ul', null, list.map((warning) => el('li', null, warning.message))));

// A column is [title, cell of a row, class]. A row with a `role` takes it as its class.
export function table(columns, rows) {
  return el('div', { class: 'scroll', tabindex: 0 }, el('table', null,
    el('thead', null, el('tr', null, columns.map(([title, , style]) => el('th', { scope: 'col', class: style }, title)))),
    el('tbody', null, rows.map((row) =>
      el('tr', { class: row.role }, columns.map(([, cell, style]) => el('td', { class: style }, cell(row))))))));
}

// Shows a long table a part at a time.
export function longTable(columns, rows, step = 60) {
  const box = el('div');
  const draw = (shown) => show(box, table(columns, rows.slice(0, shown)), shown < rows.length && el('p', null,
    el('button', { type: 'button', onclick: () => { draw(shown * 5); (box.querySelector('button') ?? box.firstChild).focus({ preventScroll: true }); } },
      t('Show more', 'Показать еще')),
    el('span', { class: 'hint' }, ` ${count(shown)} ${t('of', 'из')} ${count(rows.length)}`)));
  draw(step);
  return box;
}

export function save(name, blob) {
  const url = URL.createObjectURL(blob);
  link(url, name, { download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
