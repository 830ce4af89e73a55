// Assigns roles to fields. For each role the site's rule decides first, then the vocabulary, and then guessing.
import { splitAlternatives, parseFields } from '../fields.js';
import type { ItemRule } from '../index/item-index.js';
import type { Reading } from '../reading.js';
import { PRICE_ROLES, PRICE_TERMS, ROLES, type Vocabulary } from '../vocabulary.js';
import { fieldsOf, withDistinctNames } from './columns.js';
import { chooseFacts, dropDuplicates } from './facts.js';
import { nameKind } from './items.js';
import { chooseKey } from './keys.js';
import { findNextPriceChange } from './price-dates.js';
import { choosePrices } from './prices.js';
import { scoreDescription, scoreFacet, scoreImage } from './roles.js';
import type { Statistics } from './statistics.js';
import { chooseTitle } from './titles.js';

export interface GuessContext {
  /** Names that a filter cannot have in a URL. */
  reserved: string[];
  /** Whether an image URL can be loaded. */
  isReachable: (address: string) => boolean;
  /** The site's own vocabularies, and then the built-in ones. */
  vocabularies?: Vocabulary[];
}

/** How the view shows one kind of record. It is plain data, so that it can be sent to any worker. */
export interface Schema {
  /** The kind's name in a URL. */
  name: string;
  label: string;
  /** The number of records, not counting a sheet's header rows. */
  count: number;
  /** The site's rule, with whatever it left out filled in. */
  rule: ItemRule;
  reading: Reading;
  /** The fields that a URL may sort or filter by: those that the pages offer, and then every other public one. */
  sortable: string[];
  filterable: string[];
  /** The field that sorts a feed's entries, in descending order, unless the URL asks for another sort. */
  order?: string;
  /** The timestamp at which the next sale starts or ends. */
  changesAt?: number;
}

/** Fields that have a role already. */
type Taken = (string | undefined)[];

const MOST_FILTERS = 3;

export function chooseSchema(statistics: Statistics, given: ItemRule, circumstances: GuessContext): Schema {
  const { item, items, records, groups, vocabulary, has } = statistics;
  const { fields: titles, hasRealTitle, ...titleReading } = chooseTitle(statistics, given);
  const { key, ...keyReading } = chooseKey(statistics, given, titles[0]);
  const image = given.image ?? chooseImage(statistics, circumstances);
  // One part of a title, such as a house's town, may still be a filter.
  const taken = [image, ...(titles.length === 1 ? titles : [])];
  const description = statistics.rank(scoreDescription, taken)[0]?.field;
  const text = given.text ?? chooseText(statistics, description);
  // With text="", keep the description out of the facts too.
  taken.push(text === '' ? description : text);
  const filter = given.filter ?? chooseFilters(statistics, taken, circumstances);
  const amounts = choosePrices(statistics, given.price);
  const { prices } = amounts;
  taken.push(...amounts.dates);
  const chosen = given.facts ?? chooseFacts(statistics, amounts, { titles, image, taken, hasRealTitle });
  const facts = [...new Set(chosen.concat(given.price || []))];
  const sort = given.sort ?? chooseSorts(statistics, titles, { image, facts, price: prices?.price });
  const shown = vocabulary && listShownFields(vocabulary, [key, ...titles, image, text, ...facts]);
  const publicFields = listPublicFields(statistics, shown);
  const title = titles.join(' ') || undefined;
  const rule: ItemRule = { ...given, item, key, title, image, text, sort, filter, facts };
  if (prices) rule.price = prices.price;
  return {
    ...nameKind(item),
    count: items.length - (records.legend.naming.sheet?.skipped ?? 0),
    rule,
    reading: {
      ...statistics.reading,
      ...titleReading,
      ...keyReading,
      prices,
      groups,
      shown,
    },
    sortable: given.sort ?? [...new Set([...sort, ...publicFields])],
    filterable: given.filter ?? [...new Set([...filter, ...publicFields])],
    order: vocabulary?.layout && has(vocabulary.order) ? vocabulary.order : undefined,
    changesAt: findNextPriceChange(statistics, prices),
  };
}

function chooseImage(statistics: Statistics, { isReachable }: GuessContext): string | undefined {
  const { image, layout } = statistics.vocabulary ?? {};
  const arePresent = (addresses: string[]): boolean => addresses.slice(0, 5).some(isReachable);
  if (layout) return statistics.has(image) ? image : undefined;
  if (image && arePresent(statistics.readValues(image))) return image;
  return statistics.rank(scoreImage).find(({ values }) => arePresent(values))?.field;
}

function chooseText({ vocabulary, has }: Statistics, guessed?: string): string | undefined {
  const { text, onlyLabelled } = vocabulary ?? {};
  if (has(text)) return text;
  return text && onlyLabelled ? undefined : guessed;
}

function chooseFilters(statistics: Statistics, taken: Taken, { reserved }: GuessContext): string[] {
  const { vocabulary, groups, isCommon } = statistics;
  if (vocabulary?.layout) return [];
  const varies = (field: string): boolean => {
    const values = statistics.readValues(field);
    return isCommon(field) && new Set(values).size > 1 && new Set(values).size < values.length;
  };
  const facets =
    vocabulary?.filter?.filter(varies) ?? fieldsOf(dropDuplicates(statistics.rank(scoreFacet, taken)));
  return withDistinctNames([...groups, ...facets], reserved).slice(0, MOST_FILTERS);
}

/** A table can be sorted by every column. Cards, used when items have images, offer only fields with a natural order. */
function chooseSorts(
  { vocabulary, columns, has }: Statistics,
  titles: string[],
  { image, price, facts = [] }: ItemRule,
): string[] {
  const isOrdered = (field: string): boolean =>
    !image ||
    field === price ||
    columns.some((column) => column.field === field && (column.role !== undefined || column.amounts > 0.8));
  return vocabulary?.sort?.filter(has) ?? [...new Set([...titles.slice(0, 1), ...facts.filter(isOrdered)])];
}

/** The only fields that pages may show, or undefined if the vocabulary does not restrict them. */
function listShownFields(vocabulary: Vocabulary, placed: Taken): string[] | undefined {
  if (!vocabulary.onlyLabelled && vocabulary.layout !== 'feed') return undefined;
  const labelled = Object.entries(vocabulary.fields ?? {}).flatMap(([field, { label, pair }]) =>
    (label ?? pair) ? field : [],
  );
  const ofRoles = [...ROLES, ...PRICE_ROLES, ...PRICE_TERMS].map((role) => vocabulary[role]);
  return [...placed, ...ofRoles, ...labelled, ...(vocabulary.title ?? []).flatMap(parseFields)].flatMap(
    (field) => (field ? splitAlternatives(field) : []),
  );
}

/** Private fields were removed from the document earlier. Shallow fields come first, to get the short names in URLs. */
function listPublicFields({ vocabulary, columns, groups, has }: Statistics, shown?: string[]): string[] {
  const own = shown?.filter(has) ?? fieldsOf(columns.toSorted((a, b) => a.depth - b.depth));
  return [...(vocabulary?.filter?.filter(has) ?? []), ...groups, ...own];
}
