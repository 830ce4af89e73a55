import { without } from '../../catalog/without.js';
import { Tree, type TreeData } from '../../engine/xml/tree.js';

export interface CutJob {
  name: string;
  /** The whole catalog. */
  tree: TreeData;
  /** The nodes that earlier cuts took out. */
  dropped: Uint32Array[];
}

export interface Cut {
  nodes: Uint32Array;
  /** The catalog without these nodes and the earlier ones. Missing if this cut takes nothing out. */
  tree?: TreeData;
}

export function cutOut({ tree, dropped }: CutJob, nodes: Uint32Array): Cut {
  return { nodes, tree: nodes.length ? without(new Tree(tree), ...dropped, nodes) : undefined };
}
