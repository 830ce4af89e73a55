import type { Tree } from '../engine/xml/tree.js';
import type { TreeNode } from '../engine/xslt/job.js';

/** A document that its caller holds on to: one that was parsed, or a DOM. */
export interface HeldDocument {
  tree: Tree;
  url?: string;
  /** By this the engine knows a tree that it has loaded already. */
  version: number;
  /** A node as the caller knows it. */
  nodeAt(node: number): unknown;
}

export interface Located {
  document: HeldDocument;
  node: number;
}

export function toTreeNode({ document, node }: Located): TreeNode {
  return { tree: document.tree.data, url: document.url ?? 'string:/document', node };
}

let versions = 0;

export function nextVersion(): number {
  return (versions += 1);
}
