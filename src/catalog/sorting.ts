import { shareNumbers } from '../engine/xml/shared-memory.js';
import { Tree, type TreeData } from '../engine/xml/tree.js';
import { amountsOf } from './amounts.js';
import { localTimesOf } from './dates.js';
import { readerOf } from './fields.js';

/** The positions of all items, sorted by one field. Those that tie keep the order of the catalog. */
export interface SortedItems {
  ascending: Uint32Array;
  descending: Uint32Array;
}

let collator: Intl.Collator | undefined;

export function compareAsInDictionary(a: string, b: string): number {
  return (collator ??= new Intl.Collator('en')).compare(a, b);
}

/** Amounts sort by value and before text, text as in a dictionary, and missing values last in both directions. */
export function sortItems(data: TreeData, items: Uint32Array, field: string): SortedItems {
  const read = readerOf(new Tree(data), field);
  const byText = new Map<string, number[]>();
  const missing: number[] = [];
  items.forEach((item, position) => {
    const [text] = read(item);
    const positions = text === undefined ? missing : byText.get(text);
    if (positions) positions.push(position);
    else byText.set(text ?? '', [position]);
  });

  const amounts = localTimesOf([...byText.keys()]) ?? amountsOf([...byText.keys()]);
  const byAmount = new Map<number, number[]>();
  const texts: [string, number[]][] = [];
  for (const [n, entry] of [...byText].entries()) {
    const amount = amounts[n] ?? NaN;
    if (Number.isNaN(amount)) texts.push(entry);
    else
      byAmount.set(
        amount,
        byAmount
          .get(amount)
          ?.concat(entry[1])
          .sort((a, b) => a - b) ?? entry[1],
      );
  }
  const numeric = [...byAmount].sort(([a], [b]) => a - b).map(([, positions]) => positions);
  const textual = texts.sort(([a], [b]) => compareAsInDictionary(a, b)).map(([, positions]) => positions);
  // Among prices, "on request" is as good as missing.
  const reversed = numeric.length >= textual.length ? [numeric, textual] : [textual, numeric];
  return {
    ascending: shareNumbers([...numeric, ...textual, missing].flat()),
    descending: shareNumbers([...reversed.flatMap((groups) => groups.toReversed()), missing].flat()),
  };
}
