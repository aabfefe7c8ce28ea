// Names for the API's enumerations.
import { el } from './dom.js';
import { t } from './language.js';

export const lines = {
  LINE_OPS: t('Mandatory pension insurance', 'Обязательное пенсионное страхование'),
  LINE_NPO: t('Non-state pensions', 'Негосударственное пенсионное обеспечение'),
  LINE_DS: t('Long-term savings', 'Долгосрочные сбережения'),
};

const payable = t('Sums already due', 'Прочие обязательства');

// The symbols are those of 836-P 5.2.
const categories = {
  CATEGORY_OPS_LIFE: ['ДПНП', t('Funded pension in payment', 'Назначена накопительная пенсия')],
  CATEGORY_OPS_TERM: ['ДПСПВ', t('Term pension in payment', 'Назначена срочная пенсионная выплата')],
  CATEGORY_OPS_ACCUMULATION: ['ДПН', t('Not yet in payment', 'Выплаты не назначены')],
  CATEGORY_OPS_PAYABLE: ['ПОПС', payable],
  CATEGORY_NPO_LIFE: ['ДППП', t('Life pension in payment', 'Назначена пожизненная пенсия')],
  CATEGORY_NPO_TERM: ['ДПСП', t('Term pension in payment', 'Назначена срочная пенсия')],
  CATEGORY_NPO_EXHAUSTION: ['ДПИП', t('Pension until the account runs out', 'Назначена пенсия до исчерпания средств')],
  CATEGORY_NPO_ACCUMULATION: ['ДПДН', t('Not yet in payment', 'Пенсия не назначена')],
  CATEGORY_NPO_SOLIDARY: ['ОСПС', t('Solidary accounts', 'Солидарные пенсионные счета')],
  CATEGORY_NPO_PAYABLE: ['ПНПО', payable],
  CATEGORY_DS_LIFE: ['ДППВ', t('Life payments in payment', 'Назначены пожизненные выплаты')],
  CATEGORY_DS_TERM: ['ДПСВ', t('Term payments in payment', 'Назначены срочные выплаты')],
  CATEGORY_DS_ACCUMULATION: ['ДПНДС', t('Not yet in payment', 'Выплаты не назначены')],
  CATEGORY_DS_PAYABLE: ['ППДС', payable],
};

export const category = (name) => [el('span', { class: 'symbol' }, categories[name][0]), ' ', categories[name][1]];

export const kinds = {
  FLOW_KIND_LIFE_PENSION: t('Life pension', 'Пожизненная пенсия'),
  FLOW_KIND_TERM_PENSION: t('Term pension', 'Срочная пенсия'),
  FLOW_KIND_EXHAUSTION_PENSION: t('Pension until exhaustion', 'Пенсия до исчерпания средств'),
  FLOW_KIND_LUMP_SUM: t('Lump sum', 'Единовременная выплата'),
  FLOW_KIND_HEIRS: t('Payment to heirs', 'Выплата правопреемникам'),
  FLOW_KIND_TRANSFER: t('Transfer', 'Перевод в другой фонд'),
  FLOW_KIND_SURRENDER: t('Surrender', 'Выкупная сумма'),
  FLOW_KIND_HARDSHIP: t('Hardship payment', 'Выплата в особой жизненной ситуации'),
  FLOW_KIND_BOUNDARY_VALUE: t('Account at the contract boundary', 'Средства на границе договора'),
  FLOW_KIND_OTHER_PAYABLE: t('Other sum due', 'Прочая задолженность'),
  FLOW_KIND_CONTRIBUTION: t('Contribution', 'Взнос'),
  FLOW_KIND_DIRECT_EXPENSE: t('Direct expense', 'Прямые расходы'),
  FLOW_KIND_INDIRECT_EXPENSE: t('Indirect expense', 'Косвенные расходы'),
  FLOW_KIND_GUARANTEE_CONTRIBUTION: t('Guarantee contribution', 'Гарантийный взнос'),
  FLOW_KIND_INVESTMENT_EXPENSE: t('Investment expense', 'Инвестиционные расходы'),
  FLOW_KIND_GUARANTEE_COST: t('Cost of the guarantee', 'Стоимость гарантии'),
  FLOW_KIND_FUND_FEE: t('Fund’s fee (memo)', 'Вознаграждение фонда (справочно)'),
  FLOW_KIND_CAP_ALLOWANCE: t('Expense limit (memo)', 'Предел расходов (справочно)'),
};

export const sensitivities = {
  rate_down: t('Rates −1 point', 'Ставки −1 п. п.'),
  rate_up: t('Rates +1 point', 'Ставки +1 п. п.'),
  mortality_down: t('Mortality −10%', 'Смертность −10 %'),
  mortality_up: t('Mortality +10%', 'Смертность +10 %'),
  exits_down: t('Exits −10%', 'Прекращения −10 %'),
  exits_up: t('Exits +10%', 'Прекращения +10 %'),
  expenses_down: t('Expenses −10%', 'Расходы −10 %'),
  expenses_up: t('Expenses +10%', 'Расходы +10 %'),
};

const states = {
  STATE_PREPARING: ['busy', t('Preparing', 'Подготовка')],
  STATE_RUNNING: ['busy', t('Running', 'Выполняется')],
  STATE_SUCCEEDED: ['good', t('Done', 'Готов')],
  STATE_FAILED: ['bad', t('Failed', 'Ошибка')],
  STATE_CANCELLED: ['', t('Cancelled', 'Отменен')],
};

export const badge = (style, text) => el('span', { class: `badge ${style}` }, text);

export const state = (valuation) => badge(...states[valuation.state]);

export const isActive = (valuation) => states[valuation.state][0] === 'busy';
