// The console's language, and numbers and dates as its readers write them.

export const language = localStorage.getItem('language') ?? (navigator.language.startsWith('ru') ? 'ru' : 'en');

export const t = (english, russian) => (language === 'ru' ? russian : english);

export function switchLanguage() {
  localStorage.setItem('language', t('ru', 'en'));
  location.reload();
}

const locale = t('en-GB', 'ru-RU');

// A formatter takes decimal strings as they are, so money never passes through a float.
function numbers(places, options) {
  const format = new Intl.NumberFormat(locale, {
    minimumFractionDigits: places, maximumFractionDigits: places, signDisplay: 'negative', ...options,
  });
  return (value) => (value === '' || value == null ? '' : format.format(value).replace('-', '−'));
}

export const money = numbers(2);
export const change = numbers(2, { signDisplay: 'exceptZero' });
export const count = numbers(0);
export const factor = numbers(6);
export const number = numbers(0, { maximumFractionDigits: 4 });
export const percent = numbers(3, { style: 'percent' });
export const percentChange = numbers(2, { style: 'percent', signDisplay: 'exceptZero' });

const days = new Intl.DateTimeFormat(locale, { dateStyle: t('medium', 'short'), timeZone: 'UTC' });
const moments = new Intl.DateTimeFormat(locale, { dateStyle: t('medium', 'short'), timeStyle: 'short' });

export const date = (text) => (text ? days.format(new Date(text)) : '');
export const time = (text) => (text ? moments.format(new Date(text)) : '');

// Subtracts amounts that have two decimal places, exactly.
export function difference(a, b) {
  const kopecks = (amount) => BigInt(amount.replace('.', ''));
  return `${kopecks(a) - kopecks(b)}e-2`;
}
