// Creates the keys in item links, and finds items by key. Links must keep working after small edits to a file.
import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { MEGABYTE } from '../../engine/units.js';
import { tidy } from '../fields.js';
import type { Records } from '../records.js';
import { findEqualRows, sizeOfColumn, toColumn, type TextColumn } from './text-column.js';

/** The `key` that identifies items by their number in the catalog, from 1. */
export const POSITION = 'position()';
/** The limit on a key's URL-encoded length, because links must be short for phones. */
export const LONGEST_KEY = 150;

/** The hash suffix that `makeKeysUnique` adds. */
const HASH_SUFFIX = /~[\da-f]{6}(-\d+)?$/;

const HASH_SUFFIX_LENGTH = 7;

const columns = new LRUCache<string, TextColumn>({ maxSize: 32 * MEGABYTE, sizeCalculation: sizeOfColumn });

/** Each item's key, which is the first raw value of `field`. For `places`, see `ItemIndex`. */
export function readRawKeys(
  records: Records,
  field: string,
  items: Iterable<number>,
  places: ArrayLike<number>,
): string[] {
  return Array.from(items, (item, n) => {
    if (field === POSITION) return String(places[n]);
    const [node] = records.nodesOf(field, item);
    return node === undefined ? '' : tidy(records.tree.textOf(node));
  });
}

/** Adds a hash of the item's title or text to each key that is missing, repeated or too long. Other keys stay as is. */
export function makeKeysUnique(records: Records, keys: string[], items: number[]): string[] {
  const marked = (n: number, text: string): string => {
    const key = keys[n] ?? '';
    const start = encodeURIComponent(key).length > LONGEST_KEY ? '' : key;
    return `${start}~${createHash('sha1').update(text).digest('hex').slice(0, 6)}`;
  };
  const mend = (current: string[], markFor: (n: number, occurrence: number) => string): string[] => {
    const [counts, seen] = [new Map<string, number>(), new Map<string, number>()];
    for (const key of current) counts.set(key, (counts.get(key) ?? 0) + 1);
    return current.map((key, n) => {
      if (key && counts.get(key) === 1 && encodeURIComponent(key).length <= LONGEST_KEY + HASH_SUFFIX_LENGTH)
        return key;
      seen.set(key, (seen.get(key) ?? 0) + 1);
      return markFor(n, seen.get(key) ?? 0);
    });
  };
  const textOf = (item: number): string => {
    const { tree } = records;
    return Buffer.from(tree.text.subarray(tree.startOf(item), tree.startOf(tree.endOf(item))))
      .toString()
      .replace(/\s+/g, '');
  };
  const byTitle = mend(keys, (n) => marked(n, records.titleOf(items[n] ?? 0)));
  const byText = mend(byTitle, (n) => marked(n, textOf(items[n] ?? 0)));
  return mend(byText, (n, occurrence) => `${byText[n] ?? ''}${occurrence > 1 ? `-${occurrence}` : ''}`);
}

/** The positions of the items with a key. Falls back to other key fields and then drops the hash, for old links. */
export function itemsWithKey(
  records: Records,
  { id, keys, items, places }: { id: string; keys: TextColumn; items: Uint32Array; places: Uint32Array },
  wanted: string,
): number[] {
  const key = tidy(wanted);
  const own = findEqualRows(keys, key);
  if (own.length) return own;
  for (const field of records.legend.reading?.otherKeys ?? []) {
    let column = columns.get(`${id} ${field}`);
    if (!column)
      columns.set(`${id} ${field}`, (column = toColumn(readRawKeys(records, field, items, places))));
    const found = findEqualRows(column, key);
    if (found.length) return found;
  }
  const start = key.replace(HASH_SUFFIX, '');
  return records.legend.reading && start && start !== key
    ? itemsWithKey(records, { id, keys, items, places }, start)
    : [];
}
