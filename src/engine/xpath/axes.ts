import { ELEMENT, NAMESPACE } from '../xml/tree.js';
import { spend } from './budget.js';
import { endOf, kindOf, namespaceNodesOf, NO_NODE, parentOf, rootOf, table, typeOf } from './nodes.js';

/** A node passes if these bits of its type have this value. */
export interface NodeTest {
  mask: number;
  value: number;
}

/** Goes along an axis from a context node, stopping at those that pass a test. Each gives NO_NODE at the end. */
export interface Walker {
  first: (context: number) => number;
  next: (node: number, context: number) => number;
}

/** The bit that is set in the type of every node that can be a child. */
const CHILD_BIT = 1;
const isChild = (node: number): boolean => (typeOf(node) & CHILD_BIT) !== 0;
const noMore = (): number => NO_NODE;

function amongSiblings(from: number, end: number, mask: number, value: number): number {
  spend(1);
  const { types, ends } = table;
  for (let node = from; node < end; node = ends[node] ?? end)
    if (((types[node] ?? 0) & mask) === value) return node;
  return NO_NODE;
}

function amongAll(from: number, end: number, mask: number, value: number): number {
  spend(1);
  const { types } = table;
  for (let node = from; node < end; node += 1) if (((types[node] ?? 0) & mask) === value) return node;
  return NO_NODE;
}

function amongAttributes(from: number, end: number, mask: number, value: number): number {
  for (let node = from; node < end && !isChild(node); node += 1)
    if ((typeOf(node) & mask) === value) return node;
  return NO_NODE;
}

function upwards(from: number, mask: number, value: number): number {
  spend(1);
  let node = from;
  while (node !== NO_NODE && (typeOf(node) & mask) !== value) node = parentOf(node);
  return node;
}

function backAmongSiblings(from: number, mask: number, value: number): number {
  spend(1);
  const parent = parentOf(from);
  for (let node = from - 1; node > parent; node -= 1) {
    while (parentOf(node) !== parent) node = parentOf(node);
    if ((typeOf(node) & mask) === value) return node;
  }
  return NO_NODE;
}

function backAmongAll(from: number, context: number, mask: number, value: number): number {
  spend(1);
  const { types, ends } = table;
  for (let node = from - 1, root = rootOf(context); node > root; node -= 1)
    if (((types[node] ?? 0) & mask) === value && (ends[node] ?? 0) <= context) return node;
  return NO_NODE;
}

/** A namespace node is not at its place in the table, but has the neighbours of its element. */
const inPlace = (node: number): number => (kindOf(node) === NAMESPACE ? parentOf(node) : node);

/** On the axes that can lead to a child alone, the test for any node must be the one for any child. */
export const AXES: Record<string, ((test: NodeTest) => Walker) | undefined> = {
  self: ({ mask, value }) => ({
    first: (context) => ((typeOf(context) & mask) === value ? context : NO_NODE),
    next: noMore,
  }),
  parent: ({ mask, value }) => ({
    first(context) {
      const parent = parentOf(context);
      return parent !== NO_NODE && (typeOf(parent) & mask) === value ? parent : NO_NODE;
    },
    next: noMore,
  }),
  child: ({ mask, value }) => ({
    first: (context) => amongSiblings(context + 1, endOf(context), mask, value),
    next: (node, context) => amongSiblings(endOf(node), endOf(context), mask, value),
  }),
  attribute: ({ mask, value }) => ({
    first: (context) => amongAttributes(context + 1, endOf(context), mask, value),
    next: (node, context) => amongAttributes(node + 1, endOf(context), mask, value),
  }),
  descendant: ({ mask, value }) => ({
    first: (context) => amongAll(context + 1, endOf(context), mask, value),
    next: (node, context) => amongAll(node + 1, endOf(context), mask, value),
  }),
  'descendant-or-self': ({ mask, value }) => {
    const next = (node: number, context: number): number =>
      amongAll(node + 1, endOf(context), mask || 1, mask ? value : 1);
    return {
      first: (context) => ((typeOf(context) & mask) === value ? context : next(context, context)),
      next,
    };
  },
  ancestor: ({ mask, value }) => {
    const next = (node: number): number => upwards(parentOf(node), mask, value);
    return { first: next, next };
  },
  'ancestor-or-self': ({ mask, value }) => ({
    first: (context) => upwards(context, mask, value),
    next: (node) => upwards(parentOf(node), mask, value),
  }),
  'following-sibling': ({ mask, value }) => {
    const next = (node: number): number =>
      isChild(node) ? amongSiblings(endOf(node), endOf(parentOf(node)), mask, value) : NO_NODE;
    return { first: next, next };
  },
  'preceding-sibling': ({ mask, value }) => {
    const next = (node: number): number => (isChild(node) ? backAmongSiblings(node, mask, value) : NO_NODE);
    return { first: next, next };
  },
  following: ({ mask, value }) => ({
    first: (context) =>
      amongAll(
        inPlace(context) === context ? endOf(context) : parentOf(context) + 1,
        endOf(rootOf(context)),
        mask,
        value,
      ),
    next: (node, context) => amongAll(node + 1, endOf(rootOf(context)), mask, value),
  }),
  preceding: ({ mask, value }) => ({
    first: (context) => backAmongAll(inPlace(context), inPlace(context), mask, value),
    next: (node, context) => backAmongAll(node, inPlace(context), mask, value),
  }),
  namespace: ({ mask, value }) => {
    const next = (after: number, context: number): number =>
      namespaceNodesOf(context).find((node) => node > after && (typeOf(node) & mask) === value) ?? NO_NODE;
    return { first: (context) => (kindOf(context) === ELEMENT ? next(NO_NODE, context) : NO_NODE), next };
  },
};

/**
 * Lists the attributes and children of a node that pass any of some tests, as for "@* | node()", in one loop.
 * A test for a child never passes an attribute, nor the reverse.
 */
export function selectChildrenAndAttributes(tests: NodeTest[]): (context: number) => number[] {
  const wantsChildren = tests.some(({ value }) => value & CHILD_BIT);
  return (context) => {
    const found: number[] = [];
    const end = endOf(context);
    for (let node = context + 1; node < end && (wantsChildren || !isChild(node)); node = endOf(node))
      if (passesAny(typeOf(node), tests)) found.push(node);
    spend(1 + found.length);
    return found;
  };
}

function passesAny(type: number, tests: NodeTest[]): boolean {
  for (let n = 0; n < tests.length; n += 1) {
    const { mask, value } = tests[n] as NodeTest;
    if ((type & mask) === value) return true;
  }
  return false;
}

export function isReverse(axis: string): boolean {
  return axis.startsWith('ancestor') || axis.startsWith('preceding');
}
