// Signing in. The token is exchanged for a cookie that scripts cannot read, and is not kept.
import { call, get } from '../api.js';
import { card, el, link } from '../dom.js';
import { field, form, input, submit } from '../forms.js';
import { t } from '../language.js';

export async function signIn(done) {
  const methods = await get('session/methods').catch(() => ({}));
  return el('div', { class: 'narrow' }, card(null,
    el('h1', null, t('Sign in', 'Вход')),
    methods.single_sign_on && el('p', null, link('session/login', t('Sign in with your organisation', 'Войти через организацию'), { class: 'button' })),
    form(async (controls) => {
      const token = controls.token.value.trim();
      if (!/^[!-~]+$/.test(token)) throw new Error(t('A token has only Latin letters, digits and signs.', 'Токен состоит только из латинских букв, цифр и знаков.'));
      await call('POST', 'session', { headers: { Authorization: `Bearer ${token}` } });
      done();
    },
    field(t('Access token', 'Токен доступа'), input('token', { type: 'password', required: true, autofocus: true }),
      t('Ask the team that runs this service for one.', 'Его выдает команда, которая сопровождает сервис.')),
    submit(t('Sign in', 'Войти')))));
}
