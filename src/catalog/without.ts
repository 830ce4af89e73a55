import { ELEMENT, type Tree, type TreeData } from '../engine/xml/tree.js';
import { TreeBuilder } from '../engine/xml/tree-builder.js';

/** Copies a document into shared memory, leaving out the given nodes and their subtrees. */
export function without(tree: Tree, ...lists: Iterable<number>[]): TreeData {
  const isDropped = new Uint8Array(tree.size);
  for (const nodes of lists) for (const node of nodes) isDropped[node] = 1;
  const builder = new TreeBuilder(tree.size, tree.text.length);
  const ends: number[] = [];
  for (let node = 1; node < tree.size;) {
    if (isDropped[node]) node = tree.endOf(node);
    else {
      builder.copyNode(tree, node);
      if (tree.kindOf(node) === ELEMENT) ends.push(tree.endOf(node));
      node += 1;
    }
    for (; ends.at(-1) === node; ends.pop()) builder.close();
  }
  return { ...builder.finish(true), dtd: tree.data.dtd };
}
