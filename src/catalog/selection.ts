import { LRUCache } from 'lru-cache';
import { MEGABYTE } from '../engine/units.js';
import { amountsOf } from './amounts.js';
import { tidy } from './fields.js';
import type { Filter } from './filters.js';
import { fold } from './fold.js';
import { groupAt } from './groups.js';
import type { ItemIndex } from './item-index.js';
import { compareAsInDictionary } from './sorting.js';
import { rowAt, rowsContaining, rowsEqualTo } from './text-column.js';

/** Which items are wanted, and in what order. */
export interface Criteria {
  item?: string;
  query?: string;
  /** By field, the values of which an item must have one. */
  filters?: Record<string, string[] | undefined>;
  /** `name` is unique to the order within its index. */
  sort?: { name: string; positions: Uint32Array };
}

/** The items that pass, by their positions in the catalog. */
export interface Selection {
  total: number;
  slice(from: number, to: number): number[];
}

export interface Facet {
  value: string;
  count: number;
}

/** A filter lists no more than its commonest values. */
const MOST_FACETS = 100;

// People page through a selection, so each is worked out once. A page then costs the same in a catalog of any size.
const selections = new LRUCache<string, Uint32Array>({
  max: 500,
  maxSize: 8 * MEGABYTE,
  sizeCalculation: (found, key) => found.byteLength + 2 * key.length + 200,
});
const facets = new LRUCache<string, Facet[]>({ max: 200 });

export function selectItems(index: ItemIndex, criteria: Criteria): Selection {
  const { sort } = criteria;
  const key = keyOf(index, criteria, sort?.name);
  let positions = selections.get(key);
  const passes = positions ? undefined : passing(index, criteria);
  if (passes) {
    const passed: number[] = [];
    for (let n = 0; n < passes.length; n += 1) {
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
export function facetsOf(
  index: ItemIndex,
  criteria: Criteria,
  { field, values, caseless, items }: Filter,
): Facet[] {
  const others = { query: criteria.query, filters: { ...criteria.filters, [field]: undefined } };
  const key = keyOf(index, others, field);
  let found = facets.get(key);
  if (!found) {
    const passes = passing(index, others);
    found = [];
    for (let row = 0; row < values.starts.length - 1 && found.length < MOST_FACETS; row += 1) {
      const positions = groupAt(items, row);
      const count = passes
        ? positions.reduce((sum, position) => sum + (passes[position] ?? 0), 0)
        : positions.length;
      if (count) found.push({ value: rowAt(values, row), count });
    }
    const amounts = caseless ? amountsOf(found.map(({ value }) => value)) : [];
    const rank = new Map(
      found.map((facet, n) => [facet, Number.isFinite(amounts[n]) ? amounts[n] : undefined]),
    );
    const rankOf = (facet: Facet): number => rank.get(facet) ?? Infinity;
    facets.set(
      key,
      found.sort((a, b) => rankOf(a) - rankOf(b) || compareAsInDictionary(a.value, b.value)),
    );
  }
  return found;
}

/** The same for all texts that a filter takes for one value. */
export function spellingIn({ caseless }: Filter, value: string): string {
  return caseless ? tidy(value).toLowerCase() : tidy(value);
}

function keyOf({ id }: ItemIndex, { item, query, filters }: Criteria, more?: string): string {
  return JSON.stringify([id, item, query, filters, more]);
}

/** A 1 for each item that passes. Nothing, if all do. */
function passing(index: ItemIndex, { item, query, filters = {} }: Criteria): Uint8Array | undefined {
  const words = new Set(fold(query ?? '').match(/\S+/g));
  const matches: Iterable<number>[] = [...words].map((word) => rowsContaining(index.words, word));
  if (item !== undefined) matches.push(rowsEqualTo(index.keys, tidy(item)));
  for (const filter of index.filters) {
    const wanted = Object.hasOwn(filters, filter.field) ? filters[filter.field] : undefined;
    if (wanted?.length) matches.push(wanted.flatMap((value) => itemsWith(filter, value)));
  }
  return matches.reduce<Uint8Array | undefined>((before, positions) => {
    const passes = new Uint8Array(index.items.length);
    for (const position of positions) passes[position] = before?.[position] ?? 1;
    return passes;
  }, undefined);
}

function itemsWith(filter: Filter, value: string): number[] {
  const rows = rowsEqualTo(filter.caseless ?? filter.values, spellingIn(filter, value));
  if (!rows.length && filter.untranslated) return itemsWith(filter.untranslated, value);
  return rows.flatMap((row) => [...groupAt(filter.items, row)]);
}
