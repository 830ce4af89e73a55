import { asNumber, asString, type Run } from '../../xpath/compiled.js';
import type { Activation, Context } from './model.js';
import { spend } from '../../xpath/budget.js';

export type Sort = (nodes: number[], context: number, frame: Activation) => number[];

/** Gives each node a number, so that the order wanted is that of the numbers. */
type SortKey = (nodes: number[], context: number, frame: Activation) => number[];

const MOST_COLLATORS = 100;
const collators = new Map<string, Intl.Collator>();

/** Nothing, if the element has no xsl:sort. */
export function compileSort(at: Context): Sort | undefined {
  const keys = at.children('sort').map(compileKey);
  if (!keys.length) return undefined;
  return (nodes, context, frame) => {
    if (nodes.length < 2) return nodes;
    const columns = keys.map((key) => key(nodes, context, frame));
    const order = nodes.map((_, n) => n);
    order.sort((a, b) => {
      for (const ranks of columns) {
        const one = ranks[a] ?? 0;
        const other = ranks[b] ?? 0;
        if (one !== other) return one < other ? -1 : 1;
      }
      return 0;
    });
    return order.map((n) => nodes[n] ?? 0);
  };
}

function compileKey(at: Context): SortKey {
  const { dialect } = at.declared;
  const select = at.expression('select', '.');
  const [text, number] = [asString(select), asNumber(select)];
  const settings = ['data-type', 'order', 'lang', 'case-order'].map((name) => at.template(name));
  return (nodes, context, frame) => {
    const [type, order, lang = 'en', caseOrder = dialect.caseOrder] = settings.map((setting) =>
      setting?.run(context, frame).trim(),
    );
    const ranks =
      type === 'number'
        ? valuesOf(nodes, number, frame).map((value) =>
            Number.isNaN(value) ? -Infinity : Math.max(value, -Number.MAX_VALUE),
          )
        : ranksOf(
            valuesOf(nodes, text, frame).map(dialect.sortKey),
            (!lang && dialect.collator) || collatorFor(lang, caseOrder),
          );
    return order === 'descending' ? ranks.map((rank) => -rank) : ranks;
  };
}

function valuesOf<T>(nodes: number[], value: Run<T>, frame: Activation): T[] {
  const { position, size, current } = frame;
  frame.size = nodes.length;
  const values = nodes.map((node, n) => {
    spend();
    frame.position = n + 1;
    return value((frame.current = node), frame);
  });
  Object.assign(frame, { position, size, current });
  return values;
}

/** Collating is slow, so each distinct text is sorted once. */
function ranksOf(texts: string[], collator: Pick<Intl.Collator, 'compare'>): number[] {
  // Sorting by character code first is cheap and nearly right, which saves the collator most comparisons.
  const distinct = [...new Set(texts)].sort().sort(collator.compare);
  const ranks = new Map<string, number>();
  let rank = 0;
  for (const [n, text] of distinct.entries()) {
    if (n && collator.compare(distinct[n - 1] ?? '', text)) rank += 1;
    ranks.set(text, rank);
  }
  return texts.map((text) => ranks.get(text) ?? 0);
}

function collatorFor(lang: string, caseOrder = ''): Intl.Collator {
  const key = `${lang} ${caseOrder}`;
  let collator = collators.get(key);
  if (collator) return collator;
  const caseFirst = caseOrder === 'upper-first' ? 'upper' : caseOrder === 'lower-first' ? 'lower' : undefined;
  try {
    collator = new Intl.Collator([lang.replace('_', '-'), 'en'], { caseFirst });
  } catch {
    // The stylesheet's lang is no language tag.
    collator = new Intl.Collator('en', { caseFirst });
  }
  if (collators.size < MOST_COLLATORS) collators.set(key, collator);
  return collator;
}
