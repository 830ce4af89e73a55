import { fold } from './fold.js';
import { normalizeKey, type ItemIndex } from './item-index.js';
import { rowsContaining, rowsEqualTo } from './text-column.js';

export interface ItemFilter {
  item?: string;
  query?: string;
}

/** The items that pass a filter, by their positions in the catalog. */
export interface Selection {
  total: number;
  slice(from: number, to: number): number[];
}

export function selectItems(index: ItemIndex, { item, query }: ItemFilter): Selection {
  const words = new Set(fold(query ?? '').match(/\S+/g));
  const matches = [...words].map((word) => rowsContaining(index.words, word));
  if (item !== undefined) matches.push(rowsEqualTo(index.keys, normalizeKey(item)));
  if (!matches.length) {
    // No list is made, so that a page costs the same in a catalog of any size.
    return {
      total: index.items.length / 2,
      slice: (from, to) => Array.from({ length: to - from }, (_, n) => from + n),
    };
  }
  const rows = matches.reduce(intersection);
  return { total: rows.length, slice: (from, to) => rows.slice(from, to) };
}

/** The document with only these items, each in its place among the root's other children. */
export function windowOf(xml: Uint8Array, { items, frame }: ItemIndex, positions: number[]): string {
  const ranges = positions.map((position) => items.subarray(position * 2, position * 2 + 2));
  for (let at = 0; at < frame.length; at += 2) ranges.push(frame.subarray(at, at + 2));
  ranges.sort(([a = 0], [b = 0]) => a - b);
  return Buffer.concat(ranges.map(([from, to]) => xml.subarray(from, to))).toString();
}

function intersection(some: number[], others: number[]): number[] {
  const wanted = new Set(others);
  return some.filter((row) => wanted.has(row));
}
