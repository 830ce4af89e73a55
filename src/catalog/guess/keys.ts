import { tidy } from '../fields.js';
import type { ItemRule } from '../index/item-index.js';
import { LONGEST_KEY, POSITION } from '../index/keys.js';
import { fieldsOf, rankColumns, type Column } from './columns.js';
import { scoreKey, scoreTitle } from './roles.js';
import type { Statistics } from './statistics.js';

/** The share of the items that may lack an id, or repeat another's. */
const MOST_FLAWED = 0.2;
/** Limits the work, since each candidate id may be checked against the whole catalog. */
const MOST_IDS = 3;

/**
 * Chooses the field that identifies an item in links: an id (even if a few items lack it), else the title, else the
 * position. `otherKeys` are the runners-up, so that old links still work if an edit changes the choice.
 */
export function chooseKey(
  statistics: Statistics,
  given: ItemRule,
  title?: string,
): { key: string; otherKeys: string[]; isKeyUnique: boolean } {
  if (given.key) return { key: given.key, otherKeys: [given.key], isKeyUnique: given.key === POSITION };
  const { plainColumns, vocabulary, isCommon } = statistics;
  const ids = fieldsOf(rankColumns(plainColumns, scoreNearlyUniqueKey)).slice(0, MOST_IDS);
  const unique = findUniqueField(statistics, given);
  const described = vocabulary?.key && isCommon(vocabulary.key) ? vocabulary.key : undefined;
  const key = (unique === ids[0] ? unique : undefined) ?? described ?? ids[0] ?? unique ?? title ?? POSITION;
  const otherKeys = [...new Set([key, unique ?? key, ...ids, title ?? key])];
  return { key, otherKeys, isKeyUnique: key === POSITION || key === unique };
}

/** The best id, or else the title, that every item has, that is unique, and that is short enough for a phone's links. */
export function findUniqueField(
  { tree, items, records, plainColumns }: Statistics,
  given: ItemRule,
): string | undefined {
  const isUnique = (field: string): boolean => {
    const seen = new Set<string>();
    return items.every((item) => {
      const value = records
        .nodesOf(field, item)
        .map((node) => tidy(tree.textOf(node)))
        .find(Boolean);
      return value && encodeURIComponent(value).length <= LONGEST_KEY && seen.size < seen.add(value).size;
    });
  };
  const ids = fieldsOf(rankColumns(plainColumns, scoreKey)).slice(0, MOST_IDS);
  return ids.concat(given.title ?? rankColumns(plainColumns, scoreTitle)[0]?.field ?? []).find(isUnique);
}

function scoreNearlyUniqueKey(column: Column): number {
  const { values, presence, variety } = column;
  const items = Math.round(values.length / presence);
  const flawed = items - Math.round(variety * values.length);
  const isNearly = !flawed || (items > 2 && flawed <= Math.max(1, MOST_FLAWED * items));
  return isNearly ? scoreKey({ ...column, presence: 1, variety: 1 }) : 0;
}
