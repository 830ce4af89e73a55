import { POSITION } from '../keys.js';
import { asKey } from './addresses.js';
import { fieldsOf, ranked, type Column } from './columns.js';

/** The share of the items that may lack an id, or repeat another's. */
const MOST_FLAWED = 0.2;
const MOST_OTHER_IDS = 3;

/**
 * The field for the keys in links, and those that must still find an item. An id that a few items lack is better
 * than a title, and a title is better than a position. `lasting` is unique, or is the position.
 */
export function keysAmong(
  columns: Column[],
  { lasting, described, title }: { lasting: string; described?: string; title?: string },
): { key: string; otherKeys: string[] } {
  const asId = (column: Column): number => {
    const { values, presence, variety } = column;
    const items = Math.round(values.length / presence);
    const flawed = items - Math.round(variety * values.length);
    const isNearly = !flawed || (items > 2 && flawed <= Math.max(1, MOST_FLAWED * items));
    return isNearly ? asKey({ ...column, presence: 1, variety: 1 }) : 0;
  };
  const ids = fieldsOf(ranked(columns, asId)).slice(0, MOST_OTHER_IDS);
  const unique = lasting === POSITION ? undefined : lasting;
  const key = (unique === ids[0] ? unique : undefined) ?? described ?? ids[0] ?? unique ?? title ?? POSITION;
  return { key, otherKeys: [...new Set([key, lasting, ...ids, title ?? key])] };
}
