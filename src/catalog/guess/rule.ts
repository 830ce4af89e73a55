import { randomUUID } from 'node:crypto';
import type { Tree } from '../../engine/xml/tree.js';
import { alternativesOf, fieldsIn } from '../fields.js';
import type { ItemRule } from '../item-index.js';
import { findItems } from '../items.js';
import { namingOf } from '../pairs.js';
import { periodIn } from '../prices.js';
import type { Prices, Reading } from '../reading.js';
import { Records } from '../records.js';
import { FAMILY_NAME, GIVEN_NAME, means, subjectOf, type Meaning } from '../words.js';
import { columnsOf, fieldsOf, ranked, samplesOf, withDistinctNames, withPairs } from './columns.js';
import type { Described } from './described.js';
import { groupsOf } from './groups.js';
import { findUniqueField, keysAmong } from './keys.js';
import { amountsAmong } from './prices.js';
import {
  asDescription,
  asFacet,
  asFact,
  asHeadline,
  asImage,
  asLeading,
  isTelling,
  isTitle,
  known,
  type KnownColumn,
} from './roles.js';
import { POSITION } from '../keys.js';
import { PRICE_ROLES, ROLES, type Vocabulary } from '../vocabulary.js';

export interface Circumstances {
  /** Names that a filter cannot have in a URL. */
  reserved: string[];
  /** Whether an image's address leads anywhere. */
  isReachable: (address: string) => boolean;
  /** The site's own vocabularies, and then the built-in ones. */
  vocabularies?: Vocabulary[];
}

/** One kind of record, understood. */
export interface Understood {
  items: number[];
  /** How many of those are records. A sheet's header is not. */
  count: number;
  columns: KnownColumn[];
  /** With what was left out guessed. */
  rule: ItemRule;
  reading: Reading;
  /** The fields that a URL may sort by: those that the pages offer, and then every other public one. */
  sortable: string[];
  /** The same for filters. */
  filterable: string[];
  order?: string;
  /** When a sale starts or ends next. */
  changesAt?: number;
  isTitled: boolean;
}

const MOST_FILTERS = 3;
const FACTS_ON_CARD = 3;
const FACTS_IN_TABLE = 5;
/** A vocabulary's fact or filter is left out if fewer of the items have it. */
const LEAST_PRESENCE = 0.3;

/** The rule decides first, then the vocabulary, and the rest is guessed. */
export function understand(
  tree: Tree,
  given: ItemRule & { item: string },
  circumstances: Circumstances,
  described?: Described,
): Understood {
  const items = findItems(tree, given.item).nodes;
  const plain = columnsOf(tree, items);
  const unique = given.key ?? findUniqueField(tree, items, plain, given.title);
  const naming = namingOf(tree, items);
  const basis = readingBy(described);
  const records = new Records(tree, { id: randomUUID(), naming, paths: new Map(), reading: basis });
  const samples = samplesOf(items);
  const valuesOf = (field: string): string[] =>
    samples.flatMap((item) => records.textsOf(field, item).slice(0, 1));
  const isCommon = (field: string): boolean =>
    valuesOf(field).length >= Math.max(1, LEAST_PRESENCE * samples.length);
  const present = (field?: string): string | undefined =>
    field && samples.some((item) => records.find(field, item).length) ? field : undefined;
  const columns = withPairs(tree, items, plain, naming)
    .filter(({ field }) => !isIgnored(records, field, samples))
    .map(known);
  const taken: (string | undefined)[] = [];
  const best = (score: (column: KnownColumn) => number): KnownColumn[] =>
    ranked(columns, (column) => (taken.includes(column.field) ? 0 : score(column)));

  const headline = best(asHeadline);
  const knownTitles =
    given.title === undefined
      ? (described?.title?.filter((fields) => fieldsIn(fields).some(present)) ?? [])
      : [];
  const titles = fieldsIn(
    given.title ?? knownTitles[0] ?? fieldsOf(titleAmong(headline, columns, unique)).join(' '),
  );
  const pictured = present(described?.image);
  const isShown =
    pictured && (described?.layout ?? valuesOf(pictured).slice(0, 5).some(circumstances.isReachable));
  const image =
    given.image ??
    (isShown
      ? pictured
      : described?.layout
        ? undefined
        : best(asImage).find(({ values }) => values.slice(0, 5).some(circumstances.isReachable))?.field);
  taken.push(image, ...(titles.length === 1 ? titles : []));
  const text =
    given.text ??
    present(described?.text) ??
    (described?.text && described.onlyLabelled ? undefined : best(asDescription)[0]?.field);
  // To ask for no text is not to ask for it as a fact.
  taken.push(text === '' ? best(asDescription)[0]?.field : text);

  const groups = naming.sheet ? [] : groupsOf(tree, items);
  const varies = (field: string): boolean => {
    const values = valuesOf(field);
    return isCommon(field) && new Set(values).size > 1 && new Set(values).size < values.length;
  };
  const facets = described?.filter?.filter(varies) ?? fieldsOf(withoutTwins(best(asFacet)));
  const filter =
    given.filter ?? withDistinctNames([...groups, ...facets], circumstances.reserved).slice(0, MOST_FILTERS);

  taken.push(...titles);
  const amounts = amountsAmong(columns, given.price);
  const prices =
    (given.price ?? described?.price) === described?.price && present(described?.price)
      ? pricesIn(described)
      : described?.price && given.price === undefined
        ? undefined
        : amounts.prices;
  const [creator = [], date = []] = (['creator', 'date'] as const).map((role) =>
    best(asLeading(role)).slice(0, 1),
  );
  const titleColumns = columns.filter(({ field }) => titles.includes(field));
  const following = best(asFact).filter(
    (column) =>
      column.role === undefined &&
      !amounts.costs.includes(column) &&
      !Object.values(prices ?? {}).includes(column.field),
  );
  const unlike = (others: KnownColumn[]): string[] =>
    fieldsOf(withoutTwins([...titleColumns, ...others]).filter((column) => !titleColumns.includes(column)));
  const money = prices ? [prices.price] : fieldsOf(amounts.others.filter(asFact));
  const guessed = [
    ...unlike(creator),
    ...money,
    ...unlike(date),
    ...groups,
    ...unlike([...creator, ...date, ...following]),
  ];
  const chosen = described?.facts
    ? [...new Set([...described.facts.filter(isCommon), ...(prices ? [prices.price] : []), ...groups])]
    : withDistinctNames(guessed).slice(0, image ? FACTS_ON_CARD : FACTS_IN_TABLE);
  const facts = [...new Set([...(given.facts ?? chosen), ...(given.price ? [given.price] : [])])];
  // Every column of a table sorts, but on cards only what has an order of its own.
  const isOrdered = (field: string): boolean =>
    !image ||
    field === prices?.price ||
    columns.some((column) => column.field === field && (column.role !== undefined || column.amounts > 0.8));
  const sort = given.sort ??
    described?.sort?.filter(present) ?? [...new Set([...titles.slice(0, 1), ...facts.filter(isOrdered)])];

  const keys = keysAmong(plain, {
    unique,
    described: described?.key && isCommon(described.key) ? described.key : undefined,
    title: titles[0],
  });
  const key = given.key ?? keys.key;
  const order = present(described?.order);
  const period = prices?.salePeriod;
  const now = Date.now();
  const changes = period ? items.flatMap((item) => periodIn(records.textsOf(period, item)[0])) : [];
  const shown = described && listShownFields(described, [key, ...titles, image, text, ...facts]);
  const publicFields = [
    ...(described?.filter ?? []).filter(present),
    ...groups,
    ...(shown?.filter(present) ?? fieldsOf(columns.toSorted((a, b) => a.depth - b.depth))),
  ];
  const isPerson = titles.every((field) => means(subjectOf(field), 'name'));
  return {
    items,
    count: items.length - (naming.sheet?.skipped ?? 0),
    columns,
    rule: {
      ...given,
      key,
      title: titles.join(' ') || undefined,
      image,
      text,
      sort,
      filter,
      facts,
      ...(prices && { price: prices.price }),
    },
    reading: {
      ...basis,
      titles: knownTitles.length ? knownTitles : [titles.join(' ') || '.'],
      separator: isPerson || knownTitles.length ? ' ' : ', ',
      prices: prices && { ...prices, now: period ? now : undefined },
      groups,
      shown,
      otherKeys: given.key ? [key] : keys.otherKeys,
      isKeyUnique: key === POSITION || (key === unique && !given.key),
    },
    sortable: given.sort ?? [...new Set([...(described?.layout === 'feed' ? [] : sort), ...publicFields])],
    filterable: given.filter ?? [...new Set([...(described?.layout ? [] : filter), ...publicFields])],
    order,
    changesAt: changes.reduce<number | undefined>(
      (next, at) => (at !== undefined && at > now ? Math.min(at, next ?? at) : next),
      undefined,
    ),
    isTitled: knownTitles.length > 0 || headline.slice(0, 1).some(isTitle),
  };
}

export function readingBy(described?: Described): Reading {
  const { fields = {}, ignore = [], onlyLabelled, trim, spreadsheetEpoch } = described ?? {};
  // What is said of a|b holds for each of them.
  const meanings = new Map(
    Object.entries(fields).flatMap(([field, meaning]) =>
      alternativesOf(field).map((one) => [one, meaning] as const),
    ),
  );
  return {
    titles: [],
    separator: ' ',
    meanings,
    ignored: ignore,
    onlyLabelled,
    trim,
    spreadsheetEpoch,
    groups: [],
    otherKeys: [],
  };
}

/** Undefined, unless the vocabulary has the pages show only some of an item's fields. */
function listShownFields(described: Described, placed: (string | undefined)[]): string[] | undefined {
  if (!described.onlyLabelled && described.layout !== 'feed') return undefined;
  const labelled = Object.entries(described.fields ?? {}).flatMap(([field, { label, pair }]) =>
    (label ?? pair) ? field : [],
  );
  const ofRoles = [...ROLES, ...PRICE_ROLES].map((role) => described[role]);
  return [...placed, ...ofRoles, ...labelled, ...(described.title ?? []).flatMap(fieldsIn)].flatMap(
    (field) => (field ? alternativesOf(field) : []),
  );
}

function pricesIn({
  price = '',
  salePrice,
  salePeriod,
  oldPrice,
  priceType,
  currency,
}: Partial<Described> = {}): Prices {
  return { price, salePrice, salePeriod, oldPrice, priceType, currency };
}

function isIgnored(records: Records, field: string, samples: number[]): boolean {
  if (!records.legend.reading?.ignored.length) return false;
  const item = samples.find((one) => records.nodesOf(field, one).length);
  if (item === undefined) return false;
  let [node = item] = records.nodesOf(field, item);
  while (node > item && !records.isIgnored(node)) node = records.tree.parentOf(node);
  return node > item;
}

/** How many things a record tells of itself, beside its name. */
export function substanceOf({ columns }: Understood): number {
  return columns.filter(
    (column) =>
      column.presence > 0.5 &&
      isTelling(column) &&
      !column.meanings.some((meaning) => meaning === 'name' || meaning === 'title'),
  ).length;
}

/** Where no field names an item, several may: a person's two names, or a house's kind and town. */
function titleAmong(candidates: KnownColumn[], columns: KnownColumn[], key?: string): KnownColumn[] {
  const [first] = candidates;
  const called = (pattern: RegExp): KnownColumn[] =>
    candidates.filter(({ subject }) => pattern.test(subject.join(''))).slice(0, 1);
  const person = [...called(GIVEN_NAME), ...called(FAMILY_NAME)];
  if (!first || (person.length === 2 && person.includes(first))) return person;
  const own = candidates
    .slice(0, 3)
    .find((column) => isTitle(column) && (column === first || column.meanings.includes('title')));
  if (own) return [own];

  const isWords = (column: KnownColumn): boolean =>
    column.presence > 0.5 &&
    column.amounts < 0.5 &&
    column.meanLength > 2 &&
    column.meanLength < 40 &&
    isTelling(column);
  const meaning = (wanted: Meaning): KnownColumn[] =>
    columns.filter((column) => column.meanings.includes(wanted) && isWords(column)).slice(0, 1);
  const parts = [
    ...meaning('brand'),
    ...called(/^mod[eè]ll?[eo]?$/),
    ...meaning('category'),
    ...meaning('place'),
  ].slice(0, 2);
  if (!parts.length || (first.meanings.includes('title') && !parts.some(({ variety }) => variety > 0)))
    return [candidates.slice(0, 3).find(isTitle) ?? first];
  const shortKey = columns.filter(({ field, meanLength }) => field === key && meanLength < 13);
  return tellApart(parts) ? parts : [...parts, ...shortKey];
}

function tellApart(columns: KnownColumn[]): boolean {
  const together = columns[0]?.values.map((_, n) => columns.map(({ values }) => values[n]).join()) ?? [];
  return new Set(together.map((text) => text.toLowerCase())).size === together.length;
}

/** Where several columns mostly say the same, only the first stays. */
function withoutTwins(columns: KnownColumn[]): KnownColumn[] {
  const kept: KnownColumn[] = [];
  const isTwin = (one: KnownColumn, other: KnownColumn): boolean =>
    one.values.filter((value, n) => value === other.values[n]).length >= 0.8 * one.values.length;
  for (const column of columns)
    if (kept.length < 12 && !kept.some((other) => isTwin(column, other))) kept.push(column);
  return kept;
}
