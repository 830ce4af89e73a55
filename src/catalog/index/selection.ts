import { LRUCache } from 'lru-cache';
import { MEGABYTE } from '../../engine/units.js';
import { parseSortValues } from '../values/amounts.js';
import { tidy } from '../fields.js';
import type { Filter } from './filters.js';
import { groupAt } from './groups.js';
import type { ItemIndex } from './item-index.js';
import { compareAsInDictionary } from './sorting.js';
import { rowAt, rowsContaining, findEqualRows } from './text-column.js';
import { listSpellings, splitQuery } from './search-text.js';

/** Which items are wanted, and in what order. */
export interface Criteria {
  /** Set if the request names a key: the positions of the items that have it. */
  keyed?: number[];
  query?: string;
  /** Replaces `query` if a full-text index has answered it: the matching items, the best first. */
  hits?: Criteria['sort'];
  /** For each field, the values of which an item must have at least one. */
  filters?: Record<string, string[] | undefined>;
  /** `name` is used in cache keys, so it must identify the order within its index. */
  sort?: { name: string; positions: Uint32Array };
}

/** The positions of the items that match the criteria. */
export interface Selection {
  total: number;
  slice(from: number, to: number): number[];
}

interface Facet {
  value: string;
  count: number;
}

export interface Facets {
  listed: Facet[];
  /** How many values there are, listed or not. */
  total: number;
}

/** A filter lists only this many of its most common values. */
const MOST_FACETS = 100;

// Visitors page through a selection, so it is cached. A page then takes the same time in a catalog of any size.
const selections = new LRUCache<string, Uint32Array>({
  max: 500,
  maxSize: 8 * MEGABYTE,
  sizeCalculation: (found, key) => found.byteLength + 2 * key.length + 200,
});
const facets = new LRUCache<string, Facets>({ max: 200 });

export function selectItems(index: ItemIndex, criteria: Criteria): Selection {
  const { sort = criteria.hits } = criteria;
  const key = makeCacheKey(index, criteria, sort?.name);
  let positions = selections.get(key);
  const passes = positions ? undefined : markMatches(index, criteria);
  if (passes) {
    const passed: number[] = [];
    for (let n = 0; n < (sort?.positions ?? passes).length; n += 1) {
      const position = sort ? (sort.positions[n] ?? 0) : n;
      if (passes[position]) passed.push(position);
    }
    selections.set(key, (positions = new Uint32Array(passed)));
  }
  const listed = positions ?? sort?.positions;
  return {
    total: (listed ?? index.items).length,
    slice: (from, to) => Array.from({ length: to - from }, (_, n) => listed?.[from + n] ?? from + n),
  };
}

/** A filter's values in order, each with the number of items that choosing it would give. */
export function countFacets(index: ItemIndex, criteria: Criteria, filter: Filter): Facets {
  const { field, values, caseless, items, untranslated } = filter;
  const others = {
    query: criteria.query,
    hits: criteria.hits,
    filters: { ...criteria.filters, [field]: undefined },
  };
  const key = makeCacheKey(index, others, field);
  const known = facets.get(key);
  if (known) return known;
  const passes = markMatches(index, others);
  const listed: Facet[] = [];
  let total = 0;
  for (let row = 0; row < values.starts.length - 1; row += 1) {
    const positions = groupAt(items, row);
    const count = passes
      ? positions.reduce((sum, position) => sum + (passes[position] ?? 0), 0)
      : positions.length;
    if (count && (total += 1) <= MOST_FACETS) listed.push({ value: rowAt(values, row), count });
  }
  for (const facet of untranslated ? listed : [])
    facet.count = findItemsWithValue(filter, facet.value).filter((at) => passes?.[at] ?? 1).length;
  const amounts = caseless ? parseSortValues(listed.map(({ value }) => value)) : [];
  const rank = new Map(
    listed.map((facet, n) => [facet, Number.isFinite(amounts[n]) ? amounts[n] : undefined]),
  );
  const rankOf = (facet: Facet): number => rank.get(facet) ?? Infinity;
  listed.sort((a, b) => rankOf(a) - rankOf(b) || compareAsInDictionary(a.value, b.value));
  facets.set(key, { listed, total });
  return { listed, total };
}

/** Normalizes a value, so that all the texts that the filter treats as equal become the same string. */
export function toFilterKey({ caseless }: Filter, value: string): string {
  return caseless ? tidy(value).toLowerCase() : tidy(value);
}

/**
 * Maps a filter value from a URL to the values that the page shows as selected. A raw code, or a value in another
 * language, maps to the shown values that match exactly the same items, or else to those that match a subset of them.
 */
export function findShownValues(filter: Filter, value: string): string[] {
  const { values, caseless, items, untranslated, fallback } = filter;
  if (!(untranslated ?? fallback) || findEqualRows(caseless ?? values, toFilterKey(filter, value)).length)
    return [value];
  const chosen = new Set(findItemsWithValue(filter, value));
  const within = Array.from(
    { length: Math.min(values.starts.length - 1, MOST_FACETS) },
    (_, row) => row,
  ).filter((row) => groupAt(items, row).every((position) => chosen.has(position)));
  const equal = within.filter((row) => groupAt(items, row).length === chosen.size);
  return within.length ? (equal.length ? equal : within).map((row) => rowAt(values, row)) : [value];
}

function makeCacheKey({ id }: ItemIndex, { keyed, query, hits, filters }: Criteria, more?: string): string {
  return JSON.stringify([id, keyed, query, hits?.name, filters, more]);
}

/** A mask with a 1 for each matching item, or undefined if the criteria do not filter at all. */
function markMatches(
  index: ItemIndex,
  { keyed, query, hits, filters = {} }: Criteria,
): Uint8Array | undefined {
  const matches: Iterable<number>[] = splitQuery(query ?? '').map((word) =>
    listSpellings(word).flatMap((spelling) => rowsContaining(index.words, spelling)),
  );
  if (keyed) matches.push(keyed);
  if (hits) matches.push(hits.positions);
  for (const filter of index.filters) {
    const wanted = Object.hasOwn(filters, filter.field) ? filters[filter.field] : undefined;
    if (wanted?.length) matches.push(wanted.flatMap((value) => findItemsWithValue(filter, value)));
  }
  return matches.reduce<Uint8Array | undefined>((before, positions) => {
    const passes = new Uint8Array(index.items.length);
    for (const position of positions) passes[position] = before?.[position] ?? 1;
    return passes;
  }, undefined);
}

function findItemsWithValue(filter: Filter, value: string): number[] {
  if (filter.untranslated) return findItemsWithValue(filter.untranslated, value);
  const rows = findEqualRows(filter.caseless ?? filter.values, toFilterKey(filter, value));
  if (!rows.length && filter.fallback) return findItemsWithValue(filter.fallback, value);
  return rows.flatMap((row) => [...groupAt(filter.items, row)]);
}
