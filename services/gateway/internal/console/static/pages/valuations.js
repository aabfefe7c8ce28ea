// The list of valuations.
import { poll } from '../api.js';
import { card, el, empty, heading, link, show } from '../dom.js';
import { date, money, t, time } from '../language.js';
import { isActive, state } from '../names.js';
import { collection } from '../paging.js';

const firstSteps = () => empty(t('No valuations yet', 'Расчетов пока нет'), el('ol', null,
  el('li', null, link('#/curves', t('Import the rouble curve', 'Загрузите рублевую кривую')), t(' for the valuation date.', ' на расчетную дату.')),
  el('li', null, link('#/new', t('Start a valuation', 'Запустите расчет')), t(' with a register and a basis.', ' с реестром и базисом.')),
  el('li', null, t('Open its report.', 'Откройте отчет.'))));

export async function valuations({ signal }) {
  // The cells of a valuation that has not ended follow it.
  const followers = new Map();
  const live = (draw) => (valuation) => {
    const cell = el('span', null, draw(valuation));
    if (!isActive(valuation)) return cell;
    if (!followers.has(valuation.name)) {
      followers.set(valuation.name, []);
      poll(`v1/${valuation.name}`, signal, isActive, (latest) => latest && followers.get(valuation.name).forEach((update) => update(latest)));
    }
    followers.get(valuation.name).push((latest) => show(cell, draw(Object.assign(valuation, latest))));
    return cell;
  };
  const list = await collection('valuations', [
    [t('Name', 'Название'), (v) => link(`#/${v.name}`, v.display_name)],
    [t('Valuation date', 'Расчетная дата'), (v) => date(v.date), 'whole'],
    [t('State', 'Состояние'), live(state)],
    [t('Liability, RUB', 'Обязательства, руб.'), live((v) => money(v.total)), 'number'],
    [t('Started', 'Запущен'), (v) => time(v.create_time), 'whole'],
    [t('By', 'Автор'), (v) => v.creator],
  ]);
  return [
    heading(t('Valuations', 'Расчеты'), link('#/new', t('New valuation', 'Новый расчет'), { class: 'button primary' })),
    list ? card(null, list) : firstSteps(),
  ];
}
