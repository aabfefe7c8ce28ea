// The API's reference, drawn from the OpenAPI document.
import { get } from '../api.js';
import { card, code, el, heading, hint, link, show, table } from '../dom.js';
import { field, input } from '../forms.js';
import { t } from '../language.js';

const prose = (item) => [item.summary, item.title, item.description].filter(Boolean).join('\n\n');

const paragraphs = (item) => prose(item).split(/\n\s*\n/).filter(Boolean).map((text) => el('p', null, text));

// Draws its body when it is first opened, since messages can hold themselves.
function folded(summary, body, attributes) {
  const node = el('details', attributes, el('summary', null, summary));
  node.addEventListener('toggle', () => node.append(el('div', null, body())), { once: true });
  return node;
}

function typeName(schema) {
  if (schema.$ref) return schema.$ref.split('/').pop();
  if (schema.items) return `${typeName(schema.items)}[]`;
  if (schema.additionalProperties) return `map of ${typeName(schema.additionalProperties)}`;
  return schema.format ? `${schema.type} (${schema.format})` : schema.type ?? 'object';
}

function describe(api, schema) {
  const element = schema.items ?? schema;
  const target = element.$ref ? api.definitions[typeName(element)] : element;
  if (target.enum) return [target !== schema && paragraphs(target), el('p', null, target.enum.map((value) => [code(value), ' ']))];
  if (!target.properties) return null;
  return [element.$ref && paragraphs(target), el('dl', { class: 'fields' }, Object.entries(target.properties).map(([name, property]) => {
    const inner = property.items ?? property;
    return [
      el('dt', null, code(name)),
      el('dd', null,
        inner.$ref || inner.properties ? folded(typeName(property), () => describe(api, property)) : el('span', { class: 'hint' }, typeName(property)),
        paragraphs(property)),
    ];
  }))];
}

function operation(api, { parameters = [], responses = {}, ...rest }) {
  const body = parameters.find((parameter) => parameter.in === 'body');
  const others = parameters.filter((parameter) => parameter !== body);
  const success = responses[200] ?? responses[201];
  return [
    paragraphs(rest),
    others.length > 0 && [el('h3', null, t('Parameters', 'Параметры')), table([
      [t('Name', 'Имя'), (p) => code(p.name), 'whole'],
      [t('In', 'Где'), (p) => p.in + (p.required ? t(', required', ', обязателен') : ''), 'whole'],
      [t('Type', 'Тип'), typeName, 'whole'],
      [t('Description', 'Описание'), (p) => [paragraphs(p), p.enum?.map((value) => [code(value), ' '])], 'wide'],
    ], others)],
    body && [el('h3', null, t('Request', 'Запрос')), paragraphs(body), describe(api, body.schema) ?? hint(typeName(body.schema))],
    success && [el('h3', null, t('Response', 'Ответ')), (success.schema && describe(api, success.schema)) ?? paragraphs(success)],
  ];
}

export async function reference() {
  const api = await get('openapi.json');
  const operations = Object.entries(api.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, details]) => ({ path, method: method.toUpperCase(), details })));
  const list = el('div');
  const draw = (filter) => {
    const found = operations.filter(({ path, method, details }) => `${method} ${path} ${prose(details)}`.toLowerCase().includes(filter.toLowerCase()));
    show(list, [...Map.groupBy(found, ({ details }) => details.tags?.[0] ?? 'API')].map(([service, members]) =>
      card(service, members.map(({ path, method, details }) => folded(
        [el('span', { class: `badge ${method.toLowerCase()}` }, method), code(path), el('span', { class: 'hint' }, prose(details).split(/(?<=\.)\s/)[0])],
        () => operation(api, details), { class: 'operation' })))),
    found.length === 0 && hint(t('No route matches.', 'Ничего не найдено.')));
  };
  draw('');
  return [
    heading(t('API reference', 'Справочник API'), link('openapi.json', 'openapi.json', { class: 'button' })),
    hint(t('Dates are YYYY-MM-DD, money is a decimal string and a rate is a yearly fraction. A failed call answers with code, message and details.',
      'Даты имеют вид ГГГГ-ММ-ДД, суммы передаются строками, ставки — годовыми долями. При ошибке ответ содержит code, message и details.')),
    field(t('Find a route', 'Найти метод'), input('filter', { type: 'search', oninput: (event) => draw(event.target.value.trim()) })),
    list,
  ];
}
