import type { Tree } from '../../engine/xml/tree.js';
import { readerOf } from '../fields.js';
import { LONGEST_KEY, POSITION } from '../keys.js';
import { fieldsOf, ranked, type Column } from './columns.js';
import { asKey, asTitle } from './roles.js';

/** The share of the items that may lack an id, or repeat another's. */
const MOST_FLAWED = 0.2;
/** Each id may be checked against the whole catalog. */
const MOST_IDS = 3;

/** The best id, or else the title, that every item has and no two share. Its values must be short enough for a phone's links. */
export function findUniqueField(
  tree: Tree,
  items: number[],
  columns: Column[],
  title?: string,
): string | undefined {
  const isUnique = (field: string): boolean => {
    const [read, seen] = [readerOf(tree, field), new Set<string>()];
    return items.every((item) => {
      const [value = ''] = read(item);
      return (
        value !== '' && encodeURIComponent(value).length <= LONGEST_KEY && seen.size < seen.add(value).size
      );
    });
  };
  const ids = fieldsOf(ranked(columns, asKey)).slice(0, MOST_IDS);
  return ids.concat(title ?? ranked(columns, asTitle)[0]?.field ?? []).find(isUnique);
}

/**
 * The field for the keys in links, and those that must still find an item after an edit changes that choice.
 * An id that a few items lack is better than a title, and a title is better than a position.
 */
export function keysAmong(
  columns: Column[],
  { unique, described, title }: { unique?: string; described?: string; title?: string },
): { key: string; otherKeys: string[] } {
  const asId = (column: Column): number => {
    const { values, presence, variety } = column;
    const items = Math.round(values.length / presence);
    const flawed = items - Math.round(variety * values.length);
    const isNearly = !flawed || (items > 2 && flawed <= Math.max(1, MOST_FLAWED * items));
    return isNearly ? asKey({ ...column, presence: 1, variety: 1 }) : 0;
  };
  const ids = fieldsOf(ranked(columns, asId)).slice(0, MOST_IDS);
  const key = (unique === ids[0] ? unique : undefined) ?? described ?? ids[0] ?? unique ?? title ?? POSITION;
  return { key, otherKeys: [...new Set([key, unique ?? key, ...ids, title ?? key])] };
}
