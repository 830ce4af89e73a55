// Works out which of an item's amounts is the price that a buyer pays today.
import { splitAlternatives } from '../fields.js';
import { groupBy } from '../group-by.js';
import type { Prices } from '../reading.js';
import type { Found, Records } from '../records.js';
import { meaningfulWords } from '../words.js';
import { parseSortValues } from './amounts.js';
import { isBlankDate, parseEnd, parseStart } from './periods.js';
import { classifyPrice } from './price-kinds.js';
import { findCurrency, findNear, findPeriodAndUnit, readNear } from './price-terms.js';

export interface Price {
  paid: Found;
  /** The earlier price. Set only if it is higher. */
  before?: Found;
  /** Whether the item also has higher prices, for other variants or quantities. */
  isLowest?: boolean;
}

/** 'unclear' is for dates that cannot be read, and 'off' for a period that has ended or not begun. */
type State = 'on' | 'off' | 'unclear';

const PLAIN_AMOUNT = /^\d+(\.\d\d?)?$/;
const YES = /^(true|1|yes|y)$/i;
const NO = /^(false|0|no|n)$/i;

/** The amount to show and to sort by for a field. Only the catalog's price takes sales and dates into account. */
export function findPrice(records: Records, item: number, field: string): Price | undefined {
  const { prices } = records.legend.reading ?? {};
  const all =
    field === prices?.price ? listPrices(records, item, false) : records.find(field, item).map(toPrice);
  const [first] = all;
  if (!first || all.length === 1) return first;
  const [alike = []] = groupBy(all, ({ paid }) => describeTerms(records, paid, item)).values();
  const amounts = readAmounts(
    records,
    alike.map(({ paid }) => paid),
  );
  // A variant that costs 0 usually has no price of its own.
  const positive = amounts.filter((amount) => amount > 0);
  const least = positive.reduce((a, b) => Math.min(a, b), Infinity);
  const lowest = alike[amounts.indexOf(least)] ?? first;
  return positive.some((amount) => amount > least) ? { ...lowest, isLowest: true } : lowest;
}

/** The prices that a buyer may pay today. Without `inAllCurrencies`, prices in other currencies may be missing. */
export function listPrices(records: Records, item: number, inAllCurrencies = true): Price[] {
  const { prices } = records.legend.reading ?? {};
  if (!prices) return [];
  const usual = listUsualPrices(records, item, prices, inAllCurrencies);
  const olds = records.find(prices.oldPrice, item);
  const sales = (prices.isStated ? [] : records.find(prices.salePrice, item)).filter(
    (sale) => judgeSale(records, sale, item, prices) === 'on',
  );
  if (!usual.length)
    return sales
      .filter((sale) => (readAmounts(records, [sale])[0] ?? 0) > 0)
      .map((paid) => withEarlierPrice(records, paid, olds[0]));
  if (!sales.length && !olds.length && !prices.priceIsLowest) return usual.map(toPrice);
  const salesOf = assignToPrices(records, item, sales, usual);
  const oldsOf = assignToPrices(records, item, olds, usual);
  return usual.map((found) => {
    const [own = [], old] = [salesOf.get(found), oldsOf.get(found)?.[0]];
    const sale = pickSale(records, found, own);
    const price = withEarlierPrice(records, sale ?? found, sale && !prices.isRecommended ? found : old);
    const isLowest = YES.test(readNear(records, prices.priceIsLowest, found.node, item));
    return isLowest ? { ...price, isLowest } : price;
  });
}

/** The nodes of the sales that have ended or not begun, with their dates. */
export function listInactiveSaleNodes(records: Records, item: number): number[] {
  const { prices } = records.legend.reading ?? {};
  if (!prices) return [];
  return records
    .find(prices.salePrice, item)
    .filter((sale) => judgeSale(records, sale, item, prices) === 'off')
    .flatMap((sale) => [
      sale,
      ...[prices.saleStart, prices.saleEnd, prices.salePeriod].flatMap(
        (field) => findNear(records, field, sale.node, item) ?? [],
      ),
    ])
    .map(({ node }) => node);
}

/** The nodes of the prices that do not apply today, or whose dates cannot be read. */
export function listInactivePriceNodes(records: Records, item: number): number[] {
  const { prices } = records.legend.reading ?? {};
  if (!prices || !(prices.priceStart ?? prices.priceEnd)) return [];
  return splitAlternatives(prices.price)
    .flatMap((field) => records.nodesOf(field, item))
    .filter((node) => !isCurrent(records, node, item, prices));
}

function toPrice(paid: Found): Price {
  return { paid };
}

/** Of the alternatives a|b, b supplies only the currencies that a has no current price in. */
function listUsualPrices(records: Records, item: number, prices: Prices, inAllCurrencies: boolean): Found[] {
  let all: Found[] = [];
  for (const field of splitAlternatives(prices.price)) {
    const current = records.find(field, item).filter(({ node }) => isCurrent(records, node, item, prices));
    if (!current.length) continue;
    const taken = all.map(({ node }) => findCurrency(records, node, item));
    const isNew = ({ node }: Found): boolean =>
      !all.length || !taken.includes(findCurrency(records, node, item));
    all = all.concat(current.filter(isNew));
    if (!inAllCurrencies) break;
  }
  const variants = prices.variantPrices?.flatMap((field) => records.find(field, item)) ?? [];
  return prices.priceType ? pickRetailPrices(records, all, prices.priceType) : all.concat(variants);
}

function isCurrent(
  records: Records,
  node: number,
  item: number,
  { priceStart, priceEnd, now }: Prices,
): boolean {
  if (!priceStart && !priceEnd) return true;
  const [start, end] = [priceStart, priceEnd].map((field) => readNear(records, field, node, item));
  return judgePeriod(start, end, now) === 'on';
}

function judgeSale(records: Records, { node }: Found, item: number, prices: Prices): State {
  const read = (field?: string): string => readNear(records, field, node, item);
  if (NO.test(read(prices.saleSwitch))) return 'off';
  const [start, end] = read(prices.salePeriod).split('/');
  const state = judgePeriod(read(prices.saleStart) || start, read(prices.saleEnd) || end, prices.now);
  return state === 'on' && !isBlankDate(read(prices.unclearSaleDates)) ? 'unclear' : state;
}

function judgePeriod(start?: string, end?: string, now = Date.now()): State {
  const [from, to] = [parseStart(start), parseEnd(end)];
  if (now < from || now >= to) return 'off';
  return Number.isNaN(from) || Number.isNaN(to) ? 'unclear' : 'on';
}

/** Pairs each sale or old price with the nearest prices in its currency, so a variant's sale affects no other. */
function assignToPrices(
  records: Records,
  item: number,
  amounts: Found[],
  prices: Found[],
): Map<Found, Found[]> {
  const { tree } = records;
  const byPrice = new Map<Found, Found[]>();
  for (const amount of amounts) {
    let near: Found[] = [];
    for (let holder = amount.node; !near.length && holder >= item; holder = tree.parentOf(holder))
      near = prices.filter(({ node }) => holder <= node && node < tree.endOf(holder));
    // Prefer siblings, so that a sale on the item itself does not apply to its variants.
    const siblings = near.filter(({ node }) => tree.parentOf(node) === tree.parentOf(amount.node));
    const currency = prices.length > 1 ? findCurrency(records, amount.node, item) : '';
    for (const price of siblings.length ? siblings : near)
      if (!currency || [currency, ''].includes(findCurrency(records, price.node, item)))
        byPrice.set(price, [...(byPrice.get(price) ?? []), amount]);
  }
  return byPrice;
}

function pickSale(records: Records, usual: Found, sales: Found[]): Found | undefined {
  if (!sales.length) return undefined;
  const [usualAmount = NaN, ...amounts] = readAmounts(records, [usual, ...sales]);
  return sales[amounts.findIndex((amount) => amount > 0 && !(amount >= usualAmount))];
}

function withEarlierPrice(records: Records, paid: Found, before?: Found): Price {
  const [amount = NaN, earlier = NaN] = before ? readAmounts(records, [paid, before]) : [];
  return earlier > amount ? { paid, before } : { paid };
}

function readAmounts(records: Records, all: Found[]): number[] {
  const texts = all.map((found) => records.textAt(found));
  return texts.every((text) => PLAIN_AMOUNT.test(text)) ? texts.map(Number) : parseSortValues(texts, true);
}

/** An amount's currency, period and unit as one key. Only amounts with the same key can be compared. */
function describeTerms(records: Records, { node }: Found, item: number): string {
  const per = findPeriodAndUnit(records, node, item).map((found) => records.textAt(found));
  return [findCurrency(records, node, item), ...per].join();
}

/** Picks the retail prices from prices for several kinds of customer, or returns none if that is unclear. */
function pickRetailPrices(records: Records, all: Found[], typeField: string): Found[] {
  const meanings = [...(records.legend.reading?.meanings ?? [])];
  const meaning = meanings.find(([field]) => field.endsWith(`/${typeField}`))?.[1];
  const byType = groupBy(all, ({ node }) => {
    const [type] = records.nodesOf(typeField, records.tree.parentOf(node));
    return type === undefined ? '' : records.textAt({ node: type, meaning });
  });
  const types = Array.from(byType, ([name, prices]) => ({
    kind: classifyPrice(meaningfulWords(name)),
    prices,
  }));
  const open = types.filter(({ kind }) => !/cost|delivery|other|old|recommended|periodic/.test(kind ?? ''));
  return (open.length === 1 ? open[0] : types.find(({ kind }) => kind === 'gross'))?.prices ?? [];
}
