import type { Tree } from '../../engine/xml/tree.js';
import { fieldsIn } from '../fields.js';
import type { ItemRule } from '../item-index.js';
import { findItems } from '../items.js';
import { namingOf } from '../pairs.js';
import { FAMILY_NAME, GIVEN_NAME, type Meaning } from '../words.js';
import { addressesOf, asImage, firstReachable, type Addresses, type Circumstances } from './addresses.js';
import { columnsOf, fieldsOf, ranked, withDistinctNames, withPairs } from './columns.js';
import {
  asDescription,
  asFacet,
  asFact,
  asHeadline,
  asLeading,
  isTelling,
  isTitle,
  known,
  type KnownColumn,
} from './roles.js';

/** One kind of record, understood. */
export interface Records {
  items: number[];
  columns: KnownColumn[];
  /** With what was left out guessed. */
  rule: ItemRule;
  /** What a URL may ask for, which is more than the pages offer. */
  answered: Addresses;
  isTitled: boolean;
}

const MOST_FILTERS = 3;
const FACTS_ON_CARD = 3;
const FACTS_IN_TABLE = 5;

export function recordsOf(
  tree: Tree,
  given: ItemRule & { item: string },
  circumstances: Circumstances,
): Records {
  const items = findItems(tree, given.item).nodes;
  const plain = columnsOf(tree, items);
  const lasting = addressesOf(tree, items, plain, given, circumstances);
  const columns = withPairs(tree, items, plain, namingOf(tree, items)).map(known);
  const taken: (string | undefined)[] = [];
  const best = (score: (column: KnownColumn) => number): KnownColumn[] =>
    ranked(columns, (column) => (taken.includes(column.field) ? 0 : score(column)));

  const headline = best(asHeadline);
  const titles =
    given.title === undefined ? fieldsOf(titleAmong(headline, columns, lasting.key)) : fieldsIn(given.title);
  const image = given.image ?? firstReachable(best(asImage), circumstances.isReachable);
  taken.push(image, ...(titles.length === 1 ? titles : []));
  const text = given.text ?? best(asDescription)[0]?.field;
  taken.push(text);
  const filter =
    given.filter ??
    withDistinctNames(fieldsOf(withoutTwins(best(asFacet))), circumstances.reserved).slice(0, MOST_FILTERS);

  taken.push(...titles);
  const leading = (['creator', 'price', 'date'] as const).flatMap((role) =>
    best(asLeading(role)).slice(0, 1),
  );
  const following = best(asFact).filter(({ role }) => role === undefined);
  const titleColumns = columns.filter(({ field }) => titles.includes(field));
  const shown = withoutTwins([...titleColumns, ...leading, ...following]).filter(
    ({ field }) => !titles.includes(field),
  );
  const facts =
    given.facts ?? withDistinctNames(fieldsOf(shown)).slice(0, image ? FACTS_ON_CARD : FACTS_IN_TABLE);
  // Every column of a table sorts, but on cards only what has an order of its own.
  const isOrdered = (field: string): boolean =>
    !image ||
    columns.some((column) => column.field === field && (column.role !== undefined || column.amounts > 0.8));
  const sort = given.sort ?? [...new Set([...titles.slice(0, 1), ...facts.filter(isOrdered)])];

  const { key } = lasting;
  return {
    items,
    columns,
    rule: { ...given, key, title: titles.join(' ') || undefined, image, text, sort, filter, facts },
    answered: {
      key,
      sort: [...new Set([...lasting.sort, ...sort])],
      filter: [...new Set([...lasting.filter, ...filter])],
    },
    isTitled: headline.slice(0, 1).some(isTitle),
  };
}

/** How many things a record tells of itself, beside its name. */
export function substanceOf({ columns }: Records): number {
  return columns.filter(
    (column) =>
      column.presence > 0.5 &&
      isTelling(column) &&
      !column.meanings.some((meaning) => meaning === 'name' || meaning === 'title'),
  ).length;
}

/** Where no field names an item, several may: a person's two names, or a house's kind and town. */
function titleAmong(candidates: KnownColumn[], columns: KnownColumn[], key: string): KnownColumn[] {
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

/** Of columns that mostly say the same, the first. */
function withoutTwins(columns: KnownColumn[]): KnownColumn[] {
  const kept: KnownColumn[] = [];
  const isTwin = (one: KnownColumn, other: KnownColumn): boolean =>
    one.values.filter((value, n) => value === other.values[n]).length >= 0.8 * one.values.length;
  for (const column of columns)
    if (kept.length < 12 && !kept.some((other) => isTwin(column, other))) kept.push(column);
  return kept;
}
