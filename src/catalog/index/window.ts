import { largestThatWorks } from './largest.js';
import type { Tree, TreeData } from '../../engine/xml/tree.js';
import { TreeBuilder } from '../../engine/xml/tree-builder.js';
import { groupAt } from './groups.js';
import type { ItemIndex } from './item-index.js';
import { findFillerStart } from '../items.js';

/** A child of an ancestor of items, with the items inside it that are shown consecutively. */
interface Run {
  child: number;
  items: number[];
}

/** With `isBare`, only this many small siblings are kept: enough for the item path's predicates to still match. */
const MOST_BESIDE = 30;

/**
 * Builds a window: a copy of the document with only these items, their ancestors and the ancestors' other children.
 * The items come in the order given, so an ancestor is repeated if sorting has separated its items.
 */
export function cutWindow(
  tree: Tree,
  { items, holders, others }: ItemIndex,
  positions: number[],
  { isBare = false } = {},
): TreeData {
  const builder = new TreeBuilder(64 * positions.length, 512 * positions.length, { withMarks: true });

  const copyHolder = (holder: number, shown: number[]): void => {
    const runs = groupIntoRuns(tree, holder, shown);
    const at =
      largestThatWorks(0, holders.length - 1, (n) => ((holders[n] ?? 0) <= holder ? n : undefined)) ?? 0;
    // The runs fill, in order, the slots that their children had among the other children.
    const places = runs.map(({ child }) => child);
    const isPlace = new Set(places);
    let next = 0;
    builder.copyNode(tree, holder);
    const siblings = groupAt(others, at);
    const isSmall = (node: number): boolean => tree.endOf(node) - node <= MOST_BESIDE;
    const beside = isBare ? siblings.subarray(0, MOST_BESIDE).filter(isSmall) : siblings;
    for (const node of [...places, ...beside].sort((a, b) => a - b)) {
      const run = isPlace.has(node) ? runs[next++] : undefined;
      if (!run) builder.copyRange(tree, node, tree.endOf(node));
      else if (run.child === run.items[0])
        builder.copyRange(tree, findFillerStart(tree, run.child), tree.endOf(run.child));
      else copyHolder(run.child, run.items);
    }
    builder.close();
  };

  const root = tree.root();
  builder.copyRange(tree, 1, root);
  const listed = positions.map((position) => items[position] ?? 0);
  copyHolder(root, listed);
  builder.copyRange(tree, tree.endOf(root), tree.size);
  return { ...builder.finish(), origins: builder.marks(), dtd: tree.data.dtd };
}

function groupIntoRuns(tree: Tree, holder: number, items: number[]): Run[] {
  const runs: Run[] = [];
  for (const item of items) {
    let child = item;
    while (tree.parentOf(child) !== holder) child = tree.parentOf(child);
    const last = runs.at(-1);
    if (last?.child === child) last.items.push(item);
    else runs.push({ child, items: [item] });
  }
  return runs;
}
