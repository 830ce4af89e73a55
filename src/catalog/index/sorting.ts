import { shareNumbers } from '../../engine/xml/shared-memory.js';
import type { TreeData } from '../../engine/xml/tree.js';
import { groupBy } from '../group-by.js';
import { openRecords, type ItemIndex } from './item-index.js';
import { parseSortValues } from '../values/amounts.js';
import { findPrice } from '../values/prices.js';
import { findRole, findSubject } from '../words.js';

/** The positions of all items, sorted by one field. Ties keep their document order. */
export interface SortedItems {
  ascending: Uint32Array;
  descending: Uint32Array;
  /** A warning for the log, set if dates or prices had to be sorted as text. */
  mistake?: string;
}

let collator: Intl.Collator | undefined;

export function compareAsInDictionary(a: string, b: string): number {
  return (collator ??= new Intl.Collator('en')).compare(a, b);
}

/** Amounts sort by value and before text, text as in a dictionary, and missing values last in both directions. */
export function sortItems(data: TreeData, index: ItemIndex, field: string): SortedItems {
  const { items, reading } = index;
  const records = openRecords(data, index, field);
  const isPaid = field === reading?.prices?.price;
  const role = isPaid ? 'price' : findRole(findSubject(field));
  const textAt = (position: number): string => {
    const item = items[position] ?? 0;
    const found =
      reading && role === 'price' ? findPrice(records, item, field)?.paid : records.find(field, item)[0];
    return found ? records.textAt(found) : '';
  };
  const byText = groupBy(items.keys(), textAt);
  const missing = byText.get('') ?? [];
  byText.delete('');

  const amounts = parseSortValues([...byText.keys()], role === 'price');
  const byAmount = new Map<number, number[]>();
  const texts: [string, number[]][] = [];
  for (const [n, entry] of [...byText].entries()) {
    const amount = amounts[n] ?? NaN;
    const same = byAmount.get(amount);
    if (Number.isNaN(amount)) texts.push(entry);
    else byAmount.set(amount, same?.concat(entry[1]).sort((a, b) => a - b) ?? entry[1]);
  }
  const numeric = [...byAmount].sort(([a], [b]) => a - b).map(([, positions]) => positions);
  const textual = texts.sort(([a], [b]) => compareAsInDictionary(a, b)).map(([, positions]) => positions);
  // In descending order too, the less common type comes last: among prices, "on request" is like a missing value.
  const reversed = numeric.length >= textual.length ? [numeric, textual] : [textual, numeric];
  const unread =
    reading && (role === 'price' || role === 'date') ? texts.filter(([text]) => /\d/.test(text)) : [];
  return {
    mistake:
      unread[0] &&
      `${unread.length} of the ${byText.size} values of ${field}, such as "${unread[0][0].slice(0, 60)}", cannot be read as a ${role ?? ''}, and are sorted as text`,
    ascending: shareNumbers([...numeric, ...textual, missing].flat()),
    descending: shareNumbers([...reversed.flatMap((groups) => groups.toReversed()), missing].flat()),
  };
}
