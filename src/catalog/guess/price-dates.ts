// Finds the fields that say when a price or a sale applies, and the time at which one next starts or ends.
import { ELEMENT } from '../../engine/xml/tree.js';
import { parseSteps, splitAlternatives, tidy } from '../fields.js';
import { findPairPath } from '../pairs.js';
import type { Prices } from '../reading.js';
import { isBlankDate, parseEnd, parseStart } from '../values/periods.js';
import { classifyPrice } from '../values/price-kinds.js';
import { anyOf, findSubject, meaningfulWords, means } from '../words.js';
import type { Statistics } from './statistics.js';

const START =
  anyOf(`from since (date)?(start|begin).* von ab d[eé]but du desde inicio início inizio dal van vanaf od
  ba[sş]lang[iı][cç] с начал[оа]`);
const END =
  anyOf(`to until till thru through (date)?end(s|e|ing|date|datum)? expir.* bis fin fine fim au hasta at[eé] al tot eind.* do
  biti[sş] до по конец окончани[ея]`);
const VALIDITY = anyOf(
  `dates? data time at on de valid.* v[aá]lid[oa] g[uü]e?ltig.* geldig effective period действует`,
);
const SWITCH = anyOf('is on has active enabled aktiv');
const FLAG = /^(true|false|yes|no|[yn01])$/i;
/** Looks like a date, even if it cannot be read. */
const DATE_LIKE = /\d[-./]\d\d?[-./]\d|^\d\d?\/\d\d?$|\p{L}{3}\.? \d{4}$|^(19|20)\d{6}|^1\d{9}$/u;

/** A field near a price, which may hold the price's dates or a flag that enables a sale. */
interface Neighbour {
  /** The path from the nearest element that holds both it and the amount. */
  field: string;
  words: string[];
  /** Empty if no sampled item has the field. */
  values: string[];
  /** Whether it is in an element that is only about the amount, as in special/until beside special/price. */
  isInside: boolean;
}

export function guessSaleDates(statistics: Statistics, sale: string): Partial<Prices> {
  const own = findSubject(sale).filter((word) => !means([word], 'price'));
  const isOfSale = (word: string): boolean => own.includes(word) || classifyPrice([word]) === 'sale';
  const isPlain = (word: string): boolean => isAboutValidity(word) || means([word], 'price');
  const neighbours = listNeighbours(statistics, sale);
  const dates = neighbours.filter((one) => {
    const isNamedSo = one.words.some((word) => isOfSale(word) || /^(discount|rabatt)/.test(word));
    const isLimit = namesStartOrEnd(one) && one.words.every(isPlain);
    return (isNamedSo || one.isInside || isLimit) && holdsDates(one);
  });
  const [start, end] = findStartAndEnd(dates);
  const unclear = dates.filter((one) => one !== start && one !== end).map(({ field }) => field);
  const flag = neighbours.find(
    ({ words, values, isInside }) =>
      (isInside || words.some(isOfSale)) &&
      words.some((word) => SWITCH.test(word)) &&
      words.every((word) => isOfSale(word) || SWITCH.test(word)) &&
      values.every((value) => FLAG.test(value)),
  );
  return {
    saleStart: start?.field,
    saleEnd: end?.field,
    unclearSaleDates: unclear.join('|') || undefined,
    saleSwitch: flag?.field,
  };
}

export function guessPriceDates(statistics: Statistics, price: string): Partial<Prices> {
  const dates = listNeighbours(statistics, price).filter(
    (one) =>
      (one.isInside || means(one.words, 'price')) &&
      one.words.every((word) => isAboutValidity(word) || means([word], 'price')) &&
      namesStartOrEnd(one) &&
      one.values.length > 0 &&
      holdsDates(one),
  );
  const [start, end] = findStartAndEnd(dates);
  return { priceStart: start?.field, priceEnd: end?.field };
}

function isAboutValidity(word: string): boolean {
  return VALIDITY.test(word) || START.test(word) || END.test(word) || means([word], 'date');
}

function namesStartOrEnd({ words }: Neighbour): boolean {
  return words.some((word) => START.test(word) || END.test(word));
}

/** Text such as "tomorrow" counts as a date if the field's name suggests one. Amounts, as in price_from, do not. */
function holdsDates(one: Neighbour): boolean {
  const values = one.values.filter((value) => !isBlankDate(value));
  if (values.some((value) => DATE_LIKE.test(value))) return true;
  const isAmount = values.some((value) => /^\d{1,4}([.,]\d+)?$/.test(value));
  return !isAmount && (namesStartOrEnd(one) || means(one.words, 'date'));
}

/** Returns [start, end]. If the names of two date fields do not say which is which, the earlier one is the start. */
function findStartAndEnd(dates: Neighbour[]): (Neighbour | undefined)[] {
  const isEnd = ({ words }: Neighbour): boolean => words.some((word) => END.test(word));
  const isStart = ({ words }: Neighbour): boolean => words.some((word) => START.test(word));
  const start = dates.find((one) => isStart(one) && !isEnd(one));
  const end = dates.find((one) => isEnd(one) && !isStart(one));
  const [one, other, third] = dates;
  if (start || end || !one || !other || third || one.values.length !== other.values.length)
    return [start, end];
  const gaps = one.values
    .map((value, n) => parseStart(other.values[n]) - parseStart(value))
    .filter(Number.isFinite);
  const [isLater, isEarlier] = [gaps.some((gap) => gap > 0), gaps.some((gap) => gap < 0)];
  return isLater === isEarlier ? [] : isLater ? [one, other] : [other, one];
}

/** Includes fields that occur in the document but in no sampled item, because few items may have a sale with dates. */
function listNeighbours({ tree, columns, samples, records }: Statistics, amount: string): Neighbour[] {
  const steps = amount.split('/');
  const sampled = columns.flatMap(({ field, subject, values }) => {
    if (field === amount) return [];
    const own = field.split('/');
    const shared = own.findIndex((step, n) => step !== steps[n]);
    const words = meaningfulWords(parseSteps(steps[shared - 1] ?? '.')[0]?.name ?? '');
    const isInside = shared === steps.length || means(words, 'price') || classifyPrice(words) === 'sale';
    const { naming } = records.legend;
    const isPair = own.length === 1 && !samples.some((item) => records.nodesOf(field, item).length);
    const path = isPair ? findPairPath(tree, samples, naming, field) : undefined;
    const isNear = own.length - shared === 1 || isInside || subject.length < own.length;
    return isNear ? { field: path ?? own.slice(shared).join('/'), words: subject, values, isInside } : [];
  });
  const known = new Set(columns.flatMap(({ field }) => parseSteps(field).map(({ name }) => name)));
  const unsampled = tree.names
    .filter(({ local }) => !known.has(local))
    .map(({ local }) => ({
      field: `${local}|@${local}`,
      words: meaningfulWords(local),
      values: [],
      isInside: false,
    }));
  return [...sampled, ...unsampled];
}

/** The timestamp at which the next price or sale starts or ends. Few dates differ, so each is parsed only once. */
export function findNextPriceChange({ tree, records }: Statistics, prices?: Prices): number | undefined {
  const { priceStart, priceEnd, saleStart, saleEnd, salePeriod, now = 0 } = prices ?? {};
  const fields = [priceStart, priceEnd, saleStart, saleEnd, salePeriod].flatMap((field) =>
    field ? splitAlternatives(field) : [],
  );
  const fieldsByName = tree.names.map(({ local, qualified }) =>
    [...new Set(fields)].filter((field) => [local, qualified].includes(parseSteps(field)[0]?.name ?? '')),
  );
  const lastHolders = new Map<string, number>();
  const texts = new Set<string>();
  for (let node = tree.root() + 1; fields.length && node < tree.size; node += 1) {
    const own = fieldsByName[tree.nameNumberOf(node)];
    if (!own?.length || (tree.kindOf(node) === ELEMENT && tree.endOf(node) === node + 1)) continue;
    const holder = tree.parentOf(node);
    for (const field of own) {
      if (lastHolders.get(field) === holder) continue;
      lastHolders.set(field, holder);
      for (const date of records.nodesOf(field, holder)) texts.add(tree.textOf(date));
    }
  }
  const times = [...texts]
    .map(tidy)
    .flatMap((text) => [text, ...text.split('/')])
    .flatMap((text) => [parseStart(text), parseEnd(text)]);
  const next = times.reduce((soonest, time) => (time > now && time < soonest ? time : soonest), Infinity);
  return next < Infinity ? next : undefined;
}
