// The frame of the console: navigation, routing and the session.
import { call, get } from './api.js';
import { el, empty, heading, link, show } from './dom.js';
import { failure, go } from './forms.js';
import { language, switchLanguage, t } from './language.js';
import { compare } from './pages/compare.js';
import { contract } from './pages/contract.js';
import { curves } from './pages/curves.js';
import { inputs, portfolio } from './pages/inputs.js';
import { reference } from './pages/reference.js';
import { signIn } from './pages/signin.js';
import { start } from './pages/start.js';
import { valuation } from './pages/valuation.js';
import { valuations } from './pages/valuations.js';

// A route is [pattern, tab, page]. A page gets {id, query, signal} and returns its nodes.
const routes = [
  [/^$/, '', valuations],
  [/^new$/, '', start],
  [/^valuations\/([\w-]+)$/, '', valuation],
  [/^valuations\/([\w-]+)\/contract$/, '', contract],
  [/^inputs$/, 'inputs', inputs],
  [/^portfolios\/([\w-]+)$/, 'inputs', portfolio],
  [/^compare$/, 'compare', compare],
  [/^curves$/, 'curves', curves],
  [/^api$/, 'api', reference],
];

const tabs = [
  ['', t('Valuations', 'Расчеты')],
  ['inputs', t('Registers and bases', 'Реестры и базисы')],
  ['curves', t('Curves', 'Кривые')],
  ['compare', t('Compare', 'Сравнение')],
  ['api', 'API'],
];

const main = document.querySelector('main');
let session = null;
let leaving = null;

const notFound = () => empty(t('There is no such page', 'Такой страницы нет'), link('#/', t('Go to the valuations', 'К списку расчетов')));

async function signOut() {
  await call('DELETE', 'session');
  session = null;
  go('');
}

function drawHeader(current) {
  show(document.querySelector('header'),
    el('button', { class: 'skip', onclick: () => main.focus() }, t('Skip to the content', 'К содержимому')),
    el('strong', null, 'npfval'),
    el('nav', null, tabs.map(([tab, label]) => link(`#/${tab}`, label, { 'aria-current': tab === current && 'page' }))),
    session?.authentication && [el('span', null, session.subject), el('button', { id: 'sign-out', onclick: signOut }, t('Sign out', 'Выйти'))],
    el('button', { id: 'language', lang: t('ru', 'en'), onclick: switchLanguage }, t('Русский', 'English')));
}

async function content(page, place) {
  try {
    if (page !== reference) session ??= await get('session');
    return await page(place);
  } catch (error) {
    if (error.status === 401) return signIn(route);
    return [
      heading(error.status === 404 ? t('Not found', 'Не найдено') : t('The page cannot be shown', 'Не удалось открыть страницу')),
      failure(error),
      el('button', { onclick: route }, t('Try again', 'Повторить')),
    ];
  }
}

async function route() {
  const first = !leaving;
  leaving?.abort();
  const { signal } = (leaving = new AbortController());
  const [path, search] = location.hash.replace(/^#\/?/, '').split(/\?(.*)/s);
  const [pattern, tab, page] = routes.find(([candidate]) => candidate.test(path)) ?? [/^/, null, notFound];
  main.ariaBusy = 'true';
  const nodes = await content(page, { id: pattern.exec(path)[1], query: Object.fromEntries(new URLSearchParams(search)), signal });
  if (signal.aborted) return;
  drawHeader(tab);
  show(main, nodes);
  main.ariaBusy = 'false';
  document.title = `${main.querySelector('h1, h2').textContent} · npfval`;
  const target = main.querySelector('[autofocus]');
  if (target || !first) (target ?? main).focus({ preventScroll: true });
  scrollTo(0, 0);
}

document.documentElement.lang = language;
addEventListener('hashchange', route);
addEventListener('signedout', () => {
  session = null;
  route();
});
route();
