// The stored registers and bases.
import { get } from '../api.js';
import { dataChecks } from '../checks.js';
import { card, code, heading, hint, link, table } from '../dom.js';
import { count, t, time } from '../language.js';
import { collection } from '../paging.js';

const origin = [[t('Stored', 'Загружен'), (one) => time(one.create_time), 'whole'], [t('By', 'Автор'), (one) => one.creator]];
const fileNames = [t('Files', 'Файлы'), (one) => one.files.map((file) => file.name).join(', ')];

export async function inputs() {
  const [portfolios, bases] = await Promise.all([
    collection('portfolios', [[t('Name', 'Название'), (p) => link(`#/${p.name}`, p.display_name)], fileNames, ...origin]),
    collection('bases', [[t('Name', 'Название'), (b) => b.display_name], [t('Version', 'Версия'), (b) => count(b.version), 'number'], fileNames, ...origin]),
  ]);
  const none = () => hint(t('None yet. They are uploaded with a new valuation.', 'Пока нет. Они загружаются вместе с новым расчетом.'));
  return [
    heading(t('Registers and bases', 'Реестры и базисы'), link('#/new', t('Upload', 'Загрузить'), { class: 'button primary' })),
    card(t('Registers', 'Реестры'), portfolios ?? none()),
    card(t('Bases', 'Базисы'), bases ?? none()),
  ];
}

export async function portfolio({ id }) {
  const stored = await get(`v1/portfolios/${id}`);
  return [
    heading(stored.display_name, link(`#/new?portfolio=${stored.name}`, t('Value this register', 'Рассчитать по этому реестру'), { class: 'button primary' })),
    stored.data_checks && card(t('Checks on arrival', 'Проверки при загрузке'), dataChecks(stored.data_checks)),
    card(t('Files', 'Файлы'), table([
      [t('Name', 'Имя'), (file) => file.name],
      [t('Bytes', 'Байт'), (file) => count(file.size_bytes), 'number'],
      ['SHA-256', (file) => code(file.sha256), 'wide'],
    ], stored.files)),
  ];
}
