// Finds what qualifies an amount: its currency, the period or unit that it is for, and its dates.
import { ATTRIBUTE, ELEMENT, type Tree } from '../../engine/xml/tree.js';
import { tidy } from '../fields.js';
import type { Found, Records } from '../records.js';
import { anyOf, meaningfulWords, means } from '../words.js';

const CURRENCY = /^([A-Za-z]{3}|\S{0,2}\p{Sc})$/u;
const CURRENCY_CODE = /^([A-Z]{3}|\S{0,2}\p{Sc})$/u;
const PERIOD = anyOf(
  'per period[eo]? période período periodicity freq.* fréquence interval cycle zeitraum okres период',
);
const UNIT = anyOf('unit einheit unité unidad единица');
const PAYMENT = anyOf('rent(al)? billing payment miete loyer alquiler');
const TIME_UNIT = /^(per |an? )?(hour|da[yi]|night|week|month|quarter|year|annual|annum)(ly)?$/i;
const NO_PERIOD = /^(sale|sell|once|one.?(time|off)|total|fixed|none|null|n\/a|[-01]|)$/i;
/** How many of the first children of an item's ancestor may name the currency of the whole catalog. */
const MOST_HEADER_FIELDS = 20;

/** What a field's name says that it holds. Unlike 'pricePeriod', 'period' may be unrelated, as for an antique. */
type Term = 'currency' | 'pricePeriod' | 'period' | 'unit';

const terms = new WeakMap<Tree, (Term | undefined)[]>();

/** A field's nearest value, starting at `node` and going up to the item. */
export function findNear(
  records: Records,
  field: string | undefined,
  node: number,
  item: number,
): Found | undefined {
  for (let holder = node; field && holder >= item; holder = records.tree.parentOf(holder)) {
    const [found] = records.find(field, holder);
    if (found) return found;
  }
  return undefined;
}

export function readNear(records: Records, field: string | undefined, node: number, item: number): string {
  const found = findNear(records, field, node, item);
  return found ? records.textAt(found) : '';
}

/** The currency that an amount is written with, or else the one named nearest to it. Empty if there is none. */
export function findCurrency(records: Records, amount: number, item: number): string {
  const { tree } = records;
  const written = /\b[A-Z]{3}\b|\p{Sc}|(?<=\d)[A-Z]{3}/u.exec(tree.textOf(amount));
  if (written) return written[0];
  const { currency, defaultCurrency } = records.legend.reading?.prices ?? {};
  const namedIn = (nodes: number[]): string[] =>
    nodes.flatMap((node) => {
      const term = classifyNode(tree, node);
      const form = term === 'currency' ? CURRENCY : term === 'unit' && node === amount + 1 && CURRENCY_CODE;
      const text = form ? tidy(tree.textOf(node)) : '';
      return form && form.test(text) ? text : [];
    });
  for (let holder = amount; holder >= item; holder = tree.parentOf(holder)) {
    const named = records.textsOf(currency, holder)[0] ?? namedIn(listFields(tree, holder))[0];
    if (named) return named;
  }
  if (defaultCurrency) return readNear(records, defaultCurrency, amount, item);
  for (let holder = tree.parentOf(item); holder > 0; holder = tree.parentOf(holder)) {
    const [named, another] = namedIn(listFields(tree, holder, MOST_HEADER_FIELDS));
    if (named) return another ? '' : named;
  }
  return '';
}

/** The period and the unit that an amount is for, such as "month". */
export function findPeriodAndUnit(records: Records, amount: number, item: number): Found[] {
  const { tree } = records;
  const { pricePer } = records.legend.reading?.prices ?? {};
  if (pricePer) return [findNear(records, pricePer, amount, item) ?? []].flat();
  for (let holder = amount; holder >= item; holder = tree.parentOf(holder)) {
    const isPer = (node: number): boolean => {
      const term = classifyNode(tree, node);
      if (!term || term === 'currency' || node === amount) return false;
      const text = tidy(tree.textOf(node));
      if (NO_PERIOD.test(text) || CURRENCY_CODE.test(text)) return false;
      const isInPrice =
        holder === amount || (holder > item && means(meaningfulWords(tree.nameOf(holder).local), 'price'));
      return isInPrice || term === 'pricePeriod' || TIME_UNIT.test(text);
    };
    const nodes = listFields(tree, holder).filter(isPer);
    if (nodes.length) return nodes.map((node) => ({ node }));
  }
  return [];
}

/** The unit of a measurement, as in <area unit="m²"> or <area><value>21</value><unit>m²</unit></area>. */
export function findUnit({ tree }: Records, amount: number, item: number): string {
  const parent = tree.parentOf(amount);
  // A unit among several other fields may belong to any of them.
  const beside = parent > item && listFields(tree, parent).length === 2 ? listFields(tree, parent) : [];
  const unit = [...listFields(tree, amount), ...beside].find((node) => classifyNode(tree, node) === 'unit');
  return unit === undefined || unit === amount ? '' : tidy(tree.textOf(unit));
}

function listFields(tree: Tree, holder: number, most = Infinity): number[] {
  const nodes: number[] = [];
  for (let node = holder + 1; node < tree.endOf(holder) && nodes.length < most; node = tree.endOf(node))
    if (tree.kindOf(node) === ELEMENT || tree.kindOf(node) === ATTRIBUTE) nodes.push(node);
  return nodes;
}

function classifyNode(tree: Tree, node: number): Term | undefined {
  let byName = terms.get(tree);
  if (!byName) terms.set(tree, (byName = tree.names.map(({ local }) => classifyName(local))));
  return byName[tree.nameNumberOf(node)];
}

function classifyName(name: string): Term | undefined {
  const words = meaningfulWords(name);
  const [first = '', last = ''] = words;
  if (means(words, 'currency')) return 'currency';
  if (words.length === 1) return PERIOD.test(first) ? 'period' : UNIT.test(first) ? 'unit' : undefined;
  const isOfPayment = means([first], 'price') || PAYMENT.test(first);
  return words.length === 2 && isOfPayment && (PERIOD.test(last) || UNIT.test(last))
    ? 'pricePeriod'
    : undefined;
}
