// A line chart of rates by term.
import { el, svg } from './dom.js';
import { number, t } from './language.js';

const width = 960, height = 320, left = 56, right = 16, top = 12, bottom = 44;

// A line is [name, class, rate of a point]. Points have `months`, in rising order.
export function rateChart(title, points, lines) {
  const values = lines.flatMap(([, , rate]) => points.map((point) => rate(point) * 100));
  const spread = Math.max(...values) - Math.min(...values);
  const step = [0.1, 0.2, 0.5, 1, 2, 5, 10].find((size) => size * 6 >= spread) ?? 20;
  const low = Math.ceil(Math.min(...values) / step) - 1, high = Math.floor(Math.max(...values) / step) + 1;
  const years = points.at(-1).months / 12;
  const x = (year) => left + (year / years) * (width - left - right);
  const y = (percent) => top + ((high - percent / step) / (high - low)) * (height - top - bottom);
  const levels = Array.from({ length: high - low + 1 }, (_, i) => (low + i) * step);
  const terms = Array.from({ length: Math.floor(years / 5) + 1 }, (_, i) => i * 5);
  return el('figure', null,
    el('div', { class: 'legend' }, lines.map(([name, style]) => el('span', { class: style }, name))),
    svg('svg', { viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': title },
      levels.map((level) => [
        svg('line', { class: 'grid', x1: left, x2: width - right, y1: y(level), y2: y(level) }),
        svg('text', { x: left - 8, y: y(level) + 4, 'text-anchor': 'end' }, `${number(level)}${t('%', '\u00a0%')}`),
      ]),
      terms.map((year) => svg('text', { x: x(year), y: height - bottom + 18, 'text-anchor': 'middle' }, String(year))),
      svg('text', { x: x(years / 2), y: height - 4, 'text-anchor': 'middle' }, t('Term, years', 'Срок, лет')),
      lines.map(([, style, rate]) =>
        svg('polyline', { class: style, points: points.map((point) => `${x(point.months / 12)},${y(rate(point) * 100)}`).join(' ') }))));
}
