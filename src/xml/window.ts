import { fold } from './fold.js';
import { fillerBefore, normalizeKey, type ItemIndex } from './item-index.js';
import { rowsContaining, rowsEqualTo } from './text-column.js';
import { TreeBuilder } from './tree-builder.js';
import type { Tree, TreeData } from './tree.js';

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
      total: index.items.length,
      slice: (from, to) => Array.from({ length: to - from }, (_, n) => from + n),
    };
  }
  const rows = matches.reduce(intersection);
  return { total: rows.length, slice: (from, to) => rows.slice(from, to) };
}

/** The document with only these items, each in its place among the root's other children. */
export function windowOf(tree: Tree, { items, others }: ItemIndex, positions: number[]): TreeData {
  const shown = new Set(positions.map((position) => items[position] ?? 0));
  const root = tree.root();
  const builder = new TreeBuilder(64 * shown.size, 512 * shown.size);
  builder.copyRange(tree, 1, root);
  builder.copyNode(tree, root);
  for (const node of [...shown, ...others].sort((a, b) => a - b))
    builder.copyRange(tree, shown.has(node) ? fillerBefore(tree, node) : node, tree.endOf(node));
  builder.close();
  builder.copyRange(tree, tree.endOf(root), tree.size);
  return { ...builder.finish(), dtd: tree.data.dtd };
}

function intersection(some: number[], others: number[]): number[] {
  const wanted = new Set(others);
  return some.filter((row) => wanted.has(row));
}
