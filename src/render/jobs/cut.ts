import { without } from '../../catalog/without.js';
import { Tree, type TreeData } from '../../engine/xml/tree.js';

export interface CutJob {
  name: string;
  /** The whole catalog. */
  tree: TreeData;
  /** The nodes that earlier cuts removed. */
  dropped: Uint32Array[];
}

export interface Cut {
  nodes: Uint32Array;
  /** The catalog without `nodes` and the nodes of earlier cuts. Undefined if this cut removes nothing. */
  tree?: TreeData;
}

export function cutOut({ tree, dropped }: CutJob, nodes: Uint32Array): Cut {
  return { nodes, tree: nodes.length ? without(new Tree(tree), ...dropped, nodes) : undefined };
}
