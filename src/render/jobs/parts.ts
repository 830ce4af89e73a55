import { joinedFacts, openGraft } from '../../engine/xinclude/graft.js';
import { nameOf } from '../../engine/xml/names.js';
import { Tree, type TreeData } from '../../engine/xml/tree.js';
import { TreeBuilder } from '../../engine/xml/tree-builder.js';
import type { Prolog } from '../../engine/xml/document.js';

export const PARTS_PROLOG: Prolog = { rootName: 'parts', rootNamespace: '', stylesheetLinks: [] };

/** Joins documents under a <parts> root. Each document's root is wrapped in an element named after its part. */
export function joinParts({ parts }: { name: string; parts: { name: string; tree: TreeData }[] }): TreeData {
  const trees = parts.map(({ tree }) => new Tree(tree));
  const total = (sizeOf: (tree: Tree) => number): number =>
    trees.reduce((sum, tree) => sum + sizeOf(tree), 0);
  const builder = new TreeBuilder(
    total(({ size }) => size + 2),
    total(({ text }) => text.length),
  );
  builder.open(builder.numberOf(nameOf(PARTS_PROLOG.rootName)));
  for (const [n, tree] of trees.entries()) {
    const root = tree.root();
    builder.open(builder.numberOf(nameOf(parts[n]?.name ?? '')));
    builder.copyRange(tree, openGraft(builder, tree, root), tree.endOf(root));
    builder.close();
    builder.close();
  }
  builder.close();
  return { ...builder.finish(true), dtd: joinedFacts(trees) };
}
