import { groupBy } from '../group-by.js';
import { tidy } from '../fields.js';
import { toGroups, type Groups } from './groups.js';
import type { Records } from '../records.js';
import { toColumn, type TextColumn } from './text-column.js';

export interface Filter {
  field: string;
  /** The most common value comes first. */
  values: TextColumn;
  /** The values in lower case. Set if the filter ignores case. */
  caseless?: TextColumn;
  /** The positions of the items that have each value. */
  items: Groups;
  /** The raw values, tried if `values` has no match. Routes and JSON use them, as in a code instead of its label. */
  fallback?: Filter;
  /** The filter over the values in all languages. It selects the items, so a URL gives the same ones in every language. */
  untranslated?: Filter;
}

export function buildFilter(records: Records, items: ArrayLike<number>, field: string): Filter {
  const ignoresCase = records.legend.reading !== undefined;
  const [shown, written] = [new Map<string, number[]>(), new Map<string, number[]>()];
  const note = (byValue: Map<string, number[]>, value: string, position: number): void => {
    const positions = byValue.get(value);
    if (!positions) byValue.set(value, [position]);
    else if (positions.at(-1) !== position) positions.push(position);
  };
  for (let position = 0; position < items.length; position += 1)
    for (const found of records.find(field, items[position] ?? 0)) {
      const [text, original] = [records.textAt(found), tidy(records.tree.textOf(found.node))];
      if (text) note(shown, text, position);
      if (text !== original) note(written, original, position);
    }
  const filterBy = (byValue: Map<string, number[]>): Filter => {
    const entries = sortByFrequency(ignoresCase ? withCasesMerged(byValue) : byValue);
    return {
      field,
      values: toColumn(entries.map(([value]) => value)),
      caseless: ignoresCase ? toColumn(entries.map(([value]) => value.toLowerCase())) : undefined,
      items: toGroups(entries.map(([, positions]) => positions)),
    };
  };
  return { ...filterBy(shown), fallback: written.size ? filterBy(written) : undefined };
}

type Occurrences = [value: string, positions: number[]];

function sortByFrequency(values: Iterable<Occurrences>): Occurrences[] {
  return [...values].sort(([, a], [, b]) => b.length - a.length);
}

/** Merges values that differ only in case, under their most common spelling. */
function withCasesMerged(values: Iterable<Occurrences>): Iterable<Occurrences> {
  const groups = groupBy(sortByFrequency(values), ([value]) => value.toLowerCase());
  return Array.from(groups.values(), (spellings) => {
    const [commonest, second] = spellings as [Occurrences, ...Occurrences[]];
    return second ? [commonest[0], [...new Set(spellings.flatMap(([, positions]) => positions))]] : commonest;
  });
}
