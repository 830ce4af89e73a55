import type { Tree } from '../engine/xml/tree.js';
import { readerOf } from './fields.js';
import { toGroups, type Groups } from './groups.js';
import { ColumnWriter, type TextColumn } from './text-column.js';

export interface Filter {
  field: string;
  /** The commonest first. */
  values: TextColumn;
  /** The same in lower case, if spellings that differ by case are one value. */
  caseless?: TextColumn;
  /** The positions of the items that have each value. */
  items: Groups;
  /** The same filter in all of the catalog's languages, for a link that was made in another. */
  untranslated?: Filter;
}

export function filterOf(
  tree: Tree,
  items: number[],
  path: string,
  ignoresCase: boolean,
): Omit<Filter, 'field'> {
  const read = readerOf(tree, path);
  const byValue = new Map<string, number[]>();
  for (const [position, item] of items.entries()) {
    for (const value of read(item)) {
      const positions = byValue.get(value);
      if (!positions) byValue.set(value, [position]);
      else if (positions.at(-1) !== position) positions.push(position);
    }
  }
  const entries = commonestFirst(ignoresCase ? withCasesMerged(byValue) : byValue);
  const columnOf = (spell: (value: string) => string): TextColumn => {
    const column = new ColumnWriter(16 * entries.length);
    for (const [value] of entries) column.add(spell(value));
    return column.column();
  };
  return {
    values: columnOf((value) => value),
    caseless: ignoresCase ? columnOf((value) => value.toLowerCase()) : undefined,
    items: toGroups(entries.map(([, positions]) => positions)),
  };
}

type Occurrences = [value: string, positions: number[]];

function commonestFirst(values: Iterable<Occurrences>): Occurrences[] {
  return [...values].sort(([, a], [, b]) => b.length - a.length);
}

/** Each goes by its commonest spelling. */
function withCasesMerged(values: Iterable<Occurrences>): Iterable<Occurrences> {
  const merged = new Map<string, { value: string; lists: number[][] }>();
  for (const [value, positions] of commonestFirst(values)) {
    const key = value.toLowerCase();
    const known = merged.get(key);
    if (known) known.lists.push(positions);
    else merged.set(key, { value, lists: [positions] });
  }
  return Array.from(merged.values(), ({ value, lists }) => [
    value,
    (lists.length === 1 && lists[0]) || [...new Set(lists.flat())],
  ]);
}
