import { nameOfField, parseSteps } from '../fields.js';
import { classifyPrice, type PriceKind } from '../values/prices.js';
import type { Prices } from '../reading.js';
import { meaningfulWords, means } from '../words.js';
import { matchRatio } from './columns.js';
import type { KnownColumn } from './roles.js';
import type { Statistics } from './statistics.js';

export interface Amounts {
  /** Undefined if it is unclear which field is the selling price. */
  prices?: Prices;
  /** Fields that may be what the shop itself paid. */
  costs: KnownColumn[];
  /** Fields that might be the selling price. Empty if one has been chosen. */
  others: KnownColumn[];
}

/** Kinds of price, best first. 'bare' is a name that says only "price", and undefined one with an unknown qualifier. */
const LEADING = ['gross', 'bare', undefined, 'usual', 'net', 'sale'] as const;

/** `given` is the rule's price. If a vocabulary names a price that the items lack, no other amount takes its place. */
export function choosePrices({ columns, vocabulary, has }: Statistics, given?: string): Amounts {
  const guessed = guessAmounts(columns, given);
  if (!vocabulary?.price || (given ?? vocabulary.price) !== vocabulary.price) return guessed;
  const { price, salePrice, salePeriod, oldPrice, priceType, currency } = vocabulary;
  if (has(price))
    return { ...guessed, prices: { price, salePrice, salePeriod, oldPrice, priceType, currency } };
  return given ? guessed : { ...guessed, prices: undefined };
}

function guessAmounts(columns: KnownColumn[], given?: string): Amounts {
  const all = columns
    .filter((column) => matchRatio(column, /\d/) > 0.5 && column.meanLength < 45)
    .map((column) => ({ column, kind: classifyPriceColumn(column) }));
  const priced = all.filter(({ column }) => isPriced(column));
  const ofKind = (wanted: (typeof all)[number]['kind']): KnownColumn[] =>
    priced
      .filter(({ kind }) => kind === wanted)
      .map(({ column }) => column)
      .sort((a, b) => a.depth - b.depth);
  const isFilled = (column: KnownColumn): boolean =>
    column.presence >= 0.3 && matchRatio(column, /[1-9]/) >= 0.3;
  const [first, second] =
    LEADING.map((kind) => ofKind(kind).filter(isFilled)).find(({ length }) => length) ?? [];
  const isInDoubt = second && second.depth === first?.depth && second.values.join() !== first.values.join();
  const price = given ?? (isInDoubt ? undefined : first?.field);
  const other = (...kinds: PriceKind[]): string | undefined =>
    kinds
      .flatMap(ofKind)
      .find(({ field, words }) => field !== price && !words.some((word) => /^(unit|base)/.test(word)))?.field;
  const costs = all
    .filter(({ column, kind }) => kind === 'cost' && column.field !== price && looksLikeMoney(column))
    .map(({ column }) => column);
  return {
    prices: price ? { price, salePrice: other('sale'), oldPrice: other('old', 'usual') } : undefined,
    costs,
    others: price
      ? []
      : priced.filter(({ kind }) => kind !== 'delivery' && kind !== 'other').map(({ column }) => column),
  };
}

/** Whether a column is a price, also as in <price type="retail"> and <price><regular>. */
function isPriced({ role, field, outerWords }: KnownColumn): boolean {
  const { name = '', where } = parseSteps(field).at(-1) ?? {};
  const isKindOfPrice = means(outerWords, 'price') && classifyPrice(meaningfulWords(name)) !== undefined;
  return role === 'price' || isKindOfPrice || (where !== undefined && means(meaningfulWords(name), 'price'));
}

/** The name must suggest money, because a field such as a supplier's number has the kind 'cost' too. */
function looksLikeMoney(column: KnownColumn): boolean {
  const isCalledSo =
    /\b(cost[eos]?|cogs|custo|co[uû]t|ek|margin|wholesale|koszt|maliyet)\b|себестоим|原価|仕入|进价|成本/.test(
      column.words.join(' '),
    );
  return isPriced(column) || (isCalledSo && column.amounts > 0.5);
}

/** A parent element's name can only count against a price being the selling price, as in shipping/price. */
function classifyPriceColumn({ field, subject, outerWords }: KnownColumn): PriceKind | 'bare' | undefined {
  const words = [...new Set([...subject, ...meaningfulWords(nameOfField(field))])];
  const [own, outer] = [classifyPrice(words), classifyPrice(outerWords)];
  if (outer === 'delivery') return outer;
  if (own) return own;
  if (outer === 'cost' && !outerWords.some((word) => /^supplier/.test(word))) return outer;
  return outer === 'old' ? outer : subject.length === 1 && subject.join().length < 7 ? 'bare' : undefined;
}
