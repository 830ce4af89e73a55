import { COMMENT, ELEMENT, type Tree } from '../engine/xml/tree.js';
import { createFinder, createNameTest, parseSteps, toXPath } from './fields.js';

export interface Items {
  nodes: number[];
  /** An XPath that selects the items, in the whole document or in a window of it. */
  xpath: string;
}

/** `item` is a path from the root, or a name. A name matches the root's children, or failing that, at any depth. */
export function findItems(tree: Tree, item = '*'): Items {
  const root = tree.root();
  const find = createFinder(tree, item);
  const children = find(root).filter((node) => node !== root && tree.kindOf(node) === ELEMENT);
  if (children.length) return { nodes: children, xpath: `/*/${toXPath(item)}` };
  const [step, second] = parseSteps(item);
  // The path may start with the root's own name.
  if (!step || second || step.where)
    return {
      nodes: find(0).filter((node) => node > root && tree.kindOf(node) === ELEMENT),
      xpath: `/${toXPath(item)}[parent::*]`,
    };

  const isNamed = createNameTest(tree, step.name, step.uri);
  const nodes: number[] = [];
  for (let node = root + 1; node < tree.endOf(root);) {
    const isItem = tree.kindOf(node) === ELEMENT && isNamed(node);
    if (isItem) nodes.push(node);
    node = isItem ? tree.endOf(node) : node + 1;
  }
  return { nodes, xpath: `/*//${toXPath(item)}[not(ancestor::${toXPath(item)}[parent::*])]` };
}

/** The first of the whitespace and comments just before a node, or else the node. They are copied along with an item. */
export function findFillerStart(tree: Tree, node: number): number {
  const isFiller = (at: number): boolean =>
    tree.parentOf(at) === tree.parentOf(node) && (tree.kindOf(at) === COMMENT || tree.isSpace(at));
  let first = node;
  while (isFiller(first - 1)) first -= 1;
  return first;
}
