import { NAMESPACE } from '../xml/tree.js';
import { kindOf, parentOf, table } from './nodes.js';

/** The nodes in document order, each once. It gives the same array if they are so already. */
export function inOrder(nodes: number[]): number[] {
  if (table.namespaceNodes.size) return [...new Set(nodes)].sort((a, b) => placeOf(a) - placeOf(b) || a - b);
  let isSorted = true;
  for (let n = 1; isSorted && n < nodes.length; n += 1) isSorted = (nodes[n - 1] ?? 0) < (nodes[n] ?? 0);
  if (isSorted) return nodes;
  const distinct: number[] = [];
  let last = -1;
  for (const node of new Int32Array(nodes).sort()) if (node !== last) distinct.push((last = node));
  return distinct;
}

/** Joins two lists that are each in document order. */
export function union(some: number[], others: number[]): number[] {
  if (!some.length || !others.length) return some.length ? some : others;
  if (table.namespaceNodes.size) return inOrder(some.concat(others));
  const all: number[] = [];
  for (let a = 0, b = 0; a < some.length || b < others.length;) {
    const one = a < some.length ? (some[a] ?? 0) : table.size;
    const other = b < others.length ? (others[b] ?? 0) : table.size;
    all.push(one < other ? one : other);
    if (one <= other) a += 1;
    if (other <= one) b += 1;
  }
  return all;
}

/** A namespace node comes just after its element, wherever it is in the table. */
function placeOf(node: number): number {
  return kindOf(node) === NAMESPACE ? parentOf(node) + 0.5 : node;
}
