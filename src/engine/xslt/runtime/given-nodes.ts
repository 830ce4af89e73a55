import { Tree, type TreeData } from '../../xml/tree.js';
import { addTree, table } from '../../xpath/nodes.js';
import { inOrder } from '../../xpath/order.js';
import type { NodeSet } from '../../xpath/values.js';
import type { TreeNode } from '../job.js';

/** A caller's nodes as a node-set. Each tree comes into the table once, so they keep their identity and their ancestors. */
export function nodeSetOf(nodes: TreeNode[]): NodeSet {
  const roots = new Map<TreeData | undefined, number>(
    table.documents.map(({ tree, root }) => [tree?.data, root]),
  );
  return inOrder(
    nodes.map(({ tree, url, node }) => {
      const root = roots.get(tree) ?? addTree(new Tree(tree), url);
      roots.set(tree, root);
      return root + node;
    }),
  );
}
