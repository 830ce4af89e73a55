// Works out which of an item's amounts is the price that a buyer pays.
import { parseDate } from './dates.js';
import { parseSortValues } from './amounts.js';
import type { Found, Records } from '../records.js';
import { meaningfulWords } from '../words.js';

/** Patterns that may match anywhere in a field's name. The first kind that matches wins. */
const KINDS = {
  delivery: String.raw`ship|deliver|freight|postage|versand|liefer|livraison|\bport\b|env[ií]o|spedizion|frete|verzend|bezorg|dostaw|wysy[lł]|dopra|frakt|kargo|достав|送料|运费`,
  cost: String.raw`cost|purchas|buying|buy ?price|wholesal|supplier|dealer|\btrade|reseller|b2b|margin|cogs|einkauf|einstand|\bek\b|h[aä]e?ndler|gro(ss|ß)handel|selbstkost
    achat|grossiste|revient|\bco[uû]t\b|compra|mayor(ista|eo)|acquisto|ingrosso|\bcusto\b|atacado|inkoop|kostprijs|groothandel|zakup|hurt|koszt|n[aá]kup|ink[oö]p|al[iı][sş]\b
    maliyet|toptan|bayi|закуп|опт|себестоим|дилер|仕入|原価|卸|进价|进货|成本|批发`,
  other: String.raw`\b(min|max|minimum|maximum|saving|savings|deposit|pfand|fee|diff|difference|discount|rabatt|per|range|points?)\b|grundpreis`,
  old: String.raw`\bold|old\b|\bwas\b|wasprice|before|previous|former|\borig|msrp|rrp|compare|strike|recommended|suggested|\balt|uvp|streich|statt|vorher|ancien|barr[eé]
    conseill|anterior|\bantes|antig|vecchio|precedente|\boude?|advies|\bstar[aey]|poprzedn|p[uů]vodn|eski|стар|旧|定価|通常|原价`,
  sale: String.raw`\bsale(?!s)|special|promo|\boffer|discounted|reduced|\bdeal|final|current|selling|angebot|aktion|sonder|sold[eé]|oferta|rebaj|scontat|offerta|aanbieding|actie
    ak[cč]n|indirim|акци|скидк|特価|セール|促销`,
  net: String.raw`\bnet|\bex(cl|cluding)?\b|without|ohne|\bht\b|\bsin\b|\bbez\b|без|税抜`,
  gross: String.raw`gross|brut|\binc(l|luding)?\b|\bttc\b|\bvat\b|\biva\b|税込|розн`,
  usual: String.raw`regular|\blist|normal|\bunit|\bbase|standard`,
};
const PATTERNS = Object.entries(KINDS).map(
  ([kind, words]) => [kind as PriceKind, new RegExp(words.replace(/\s*\n\s*/g, '|'), 'u')] as const,
);

export type PriceKind = keyof typeof KINDS;

/** Returns undefined if the name has no known qualifier, as with plain "price". */
export function classifyPrice(words: string[]): PriceKind | undefined {
  const name = words.join(' ');
  return PATTERNS.find(([, pattern]) => pattern.test(name))?.[0];
}

export interface Price {
  paid: Found;
  /** The earlier price. Set only if it is higher. */
  before?: Found;
}

export function findPrice(records: Records, item: number): Price | undefined {
  const { prices } = records.legend.reading ?? {};
  if (!prices) return undefined;
  const usual = pickRetailPrice(records, records.find(prices.price, item), prices.priceType);
  const [sale] = records.find(prices.salePrice, item);
  const [old] = records.find(prices.oldPrice, item);
  if (!sale && !old) return usual && { paid: usual };
  const [usualAmount = NaN, saleAmount = NaN, oldAmount = NaN] = parseSortValues(
    [usual, sale, old].map((found) => (found ? records.textAt(found) : '')),
    true,
  );
  const [from = -Infinity, to = Infinity] = parsePeriod(records.textsOf(prices.salePeriod, item)[0]);
  const { now = from } = prices;
  const isOnSale = sale && saleAmount > 0 && !(saleAmount >= usualAmount) && from <= now && now < to;
  if (isOnSale) return { paid: sale, before: usual ?? (oldAmount > saleAmount ? old : undefined) };
  return usual && { paid: usual, before: oldAmount > usualAmount ? old : undefined };
}

/** The timestamps at which a sale starts and ends. An end date without a time includes that whole day. */
export function parsePeriod(text = ''): (number | undefined)[] {
  const [from, to] = text.split('/').map((part) => parseDate(part.trim(), true));
  return [from?.instant, to && to.instant + (to.time ? 0 : 24 * 3600 * 1000)];
}

/** Picks the retail price from prices for several kinds of customer, or returns undefined if that is unclear. */
function pickRetailPrice(records: Records, all: Found[], typeField?: string): Found | undefined {
  if (!typeField) return all[0];
  const kinds = all.map(({ node }) => {
    const type = records.nodesOf(typeField, records.tree.parentOf(node))[0];
    const meaning = [...(records.legend.reading?.meanings ?? [])].find(([field]) =>
      field.endsWith(`/${typeField}`),
    )?.[1];
    return classifyPrice(meaningfulWords(type === undefined ? '' : records.textAt({ node: type, meaning })));
  });
  const open = all.filter((_, n) => !/cost|delivery|other|old/.test(kinds[n] ?? ''));
  return open.length === 1 ? open[0] : all[kinds.indexOf('gross')];
}
