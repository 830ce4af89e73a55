import type { Tree } from '../engine/xml/tree.js';
import type { TreeNode } from '../engine/xslt/job.js';

/** A document that the caller keeps between calls: the result of `parse`, or a DOM. */
export interface HeldDocument {
  tree: Tree;
  url?: string;
  /** A unique id, by which the engine recognises a tree that it has already loaded. */
  version: number;
  /** Returns the caller's object for a node number. */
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
