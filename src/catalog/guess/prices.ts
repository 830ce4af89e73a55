import { nameOfField, parseSteps, splitAlternatives } from '../fields.js';
import { classifyPrice, type PriceKind } from '../values/price-kinds.js';
import type { Prices } from '../reading.js';
import { PRICE_ROLES, PRICE_TERMS } from '../vocabulary.js';
import { anyOf, meaningfulWords, means } from '../words.js';
import { matchRatio } from './columns.js';
import { guessPriceDates, guessSaleDates } from './price-dates.js';
import type { KnownColumn } from './roles.js';
import type { Statistics } from './statistics.js';

export interface Amounts {
  /** Undefined if it is unclear which field is the selling price. */
  prices?: Prices;
  /** Fields that may be what the shop itself paid. */
  costs: KnownColumn[];
  /** Fields that might be the selling price. Empty if one has been chosen. */
  others: KnownColumn[];
  /** Fields that only say when a price or a sale applies, and so must not be chosen as facts. */
  dates: string[];
}

/** Kinds of price, best first. 'bare' is a name that says only "price", and undefined is one that adds a neutral word. */
const PREFERRED_KINDS = ['gross', 'bare', undefined, 'usual', 'sale'] as const;
/** Words that do not restrict who pays a price, or for what. */
const NEUTRAL_WORD =
  anyOf(`retail sales? sell consumer customer public shop store web online our your asking total value amount
  product item article book goods de di of in with tax venta vente vendita venda verkaufs? vk publico público produc?to produit
  prodotto artikel produkt sat[iı][sş] [uü]r[uü]n товара продажи eur euros? usd gbp chf rub pln czk brl \\p{L}`);
const VARIANT = anyOf(
  'varia(nt|tion|cion|ção).* tier.* staffel.* combinations? d[eé]clinaisons? sizes? skus? вариант.* модификаци.*',
);

type Kind = PriceKind | 'bare' | 'unknown' | undefined;

/** `given` is the rule's price. If a vocabulary names a price that the items lack, no other amount takes its place. */
export function choosePrices(statistics: Statistics, given?: string): Amounts {
  const { vocabulary, has } = statistics;
  const guessed = guessAmounts(statistics, given);
  if (!vocabulary?.price) return guessed;
  const fields = [...PRICE_ROLES, ...PRICE_TERMS].map((role) => [role, vocabulary[role]] as const);
  const described: Prices = { ...Object.fromEntries(fields), price: vocabulary.price, now: Date.now() };
  if (given === undefined)
    return { ...guessed, prices: has(described.price) || has(described.salePrice) ? described : undefined };
  if (given === described.price) return { ...guessed, prices: { ...described, isStated: true } };
  const { currency, defaultCurrency } = described;
  return { ...guessed, prices: guessed.prices && { ...guessed.prices, currency, defaultCurrency } };
}

function guessAmounts(statistics: Statistics, given?: string): Amounts {
  const { columns, item } = statistics;
  const all = columns
    .filter((column) => matchRatio(column, /\d/) > 0.5 && column.meanLength < 45)
    .filter((column) => matchRatio(column, /\d[-./]\d\d?[-./]\d/) < 0.5)
    .map((column) => ({ column, kind: classifyPriceColumn(column, item) }));
  const priced = all.filter(({ column }) => isPriced(column));
  const ofKind = (wanted: Kind): KnownColumn[] =>
    priced
      .filter(({ kind }) => kind === wanted)
      .map(({ column }) => column)
      .sort((a, b) => a.depth - b.depth);
  const isFilled = (column: KnownColumn): boolean =>
    column.presence >= 0.3 && matchRatio(column, /[1-9]/) >= 0.3;
  const [first, second] =
    PREFERRED_KINDS.map((kind) => ofKind(kind).filter(isFilled)).find(({ length }) => length) ?? [];
  const isInDoubt = second && second.depth === first?.depth && second.values.join() !== first.values.join();
  const price = given ?? (isInDoubt ? undefined : first?.field);
  const other = (...kinds: PriceKind[]): KnownColumn | undefined =>
    kinds
      .flatMap(ofKind)
      .find(
        (column) => column.field !== price && !column.words.some((word) => /^(unit|base|list)/.test(word)),
      );
  const costs = all
    .filter(({ column, kind }) => kind === 'cost' && column.field !== price && looksLikeMoney(column))
    .map(({ column }) => column);
  const others = priced
    .filter(({ kind }) => kind !== 'delivery' && kind !== 'other')
    .map(({ column }) => column);
  if (!price) return { costs, others, dates: [] };

  const salePrice = other('sale')?.field;
  const prices: Prices = {
    price,
    salePrice,
    oldPrice: other('old', 'usual')?.field,
    now: Date.now(),
    ...(salePrice && guessSaleDates(statistics, salePrice)),
    ...(given === undefined && first ? guessTerms(statistics, first, others) : { isStated: true }),
  };
  return { prices, costs, others: [], dates: listDateFields(columns, prices) };
}

/** Guesses a price's dates and variants, and whether it is a list price. Not used for a price that the rule names. */
function guessTerms(statistics: Statistics, price: KnownColumn, amounts: KnownColumn[]): Partial<Prices> {
  const kind = classifyPriceColumn(price, statistics.item);
  const { saleStart, saleEnd } = kind === 'sale' ? guessSaleDates(statistics, price.field) : {};
  const isVariant = (column: KnownColumn): boolean =>
    column.depth > price.depth &&
    column.subject.join() === price.subject.join() &&
    column.outerWords.some((word) => VARIANT.test(word)) &&
    classifyPriceColumn(column, statistics.item) === kind;
  return {
    ...(kind === 'sale'
      ? { priceStart: saleStart, priceEnd: saleEnd }
      : guessPriceDates(statistics, price.field)),
    isRecommended: price.words.some((word) => word.startsWith('list')),
    variantPrices: amounts.filter(isVariant).map(({ field }) => field),
  };
}

function listDateFields(columns: KnownColumn[], prices: Prices): string[] {
  const { priceStart, priceEnd, saleStart, saleEnd, unclearSaleDates, saleSwitch } = prices;
  const names = [priceStart, priceEnd, saleStart, saleEnd, unclearSaleDates, saleSwitch].flatMap((field) =>
    field ? splitAlternatives(field).map(nameOfField) : [],
  );
  return columns.map(({ field }) => field).filter((field) => names.includes(nameOfField(field)));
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

/** A parent element's name can mark a price as a special kind, as in shipping/price, but never as the usual one. */
function classifyPriceColumn({ field, subject, outerWords }: KnownColumn, item: string): Kind {
  const words = [...new Set([...subject, ...meaningfulWords(nameOfField(field))])];
  const [own, outer] = [classifyPrice(words), classifyPrice(outerWords)];
  if (outer === 'delivery') return outer;
  if (own) return own;
  if (outer === 'cost' && !outerWords.some((word) => /^supplier/.test(word))) return outer;
  if (outer === 'old' || outer === 'recommended') return outer;
  if (outerWords.some((word) => /^(specials?|promo.*|sale)$/.test(word))) return 'sale';
  if (subject.length === 1) return subject.join().length < 7 ? 'bare' : undefined;
  const itemWords = meaningfulWords(item);
  const isNeutral = (word: string): boolean =>
    means([word], 'price') || NEUTRAL_WORD.test(word) || itemWords.includes(word);
  return subject.every(isNeutral) ? undefined : 'unknown';
}
