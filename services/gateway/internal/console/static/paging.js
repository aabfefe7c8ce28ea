// Lists that the API gives a page at a time.
import { get } from './api.js';
import { el, show, table } from './dom.js';
import { form } from './forms.js';
import { t } from './language.js';

// Returns the collection as a table with a button for older entries, or null if it is empty.
export async function collection(name, columns) {
  const box = el('div', { id: name });
  const rows = [];
  const more = async (token) => {
    const page = await get(`v1/${name}`, { page_token: token });
    rows.push(...page[name]);
    show(box, table(columns, rows),
      page.next_page_token && form(() => more(page.next_page_token), el('p', null, el('button', null, t('Show older', 'Показать более ранние')))));
  };
  await more('');
  return rows.length ? box : null;
}
