import type { Tree } from '../../engine/xml/tree.js';
import { findAttributes, quoteXPath } from '../fields.js';
import { findItems } from '../items.js';
import type { Candidate } from './items.js';

/** Splits rows into one candidate for each sheet or table, largest first, because each has its own columns. */
export function splitIntoTables(tree: Tree, candidate: Candidate): Candidate[] {
  const rows = findItems(tree, candidate.item).nodes;
  const parents = new Set(rows.map((row) => tree.parentOf(row)));
  const stepTo = (node: number): string => {
    const [name] = findAttributes(tree, node, /^name$/i);
    const narrowing =
      name === undefined ? '' : `[@${tree.nameOf(name).local}=${quoteXPath(tree.valueOf(name))}]`;
    return tree.nameOf(node).local + narrowing;
  };
  const pathTo = (node: number): string =>
    node === tree.root() ? '' : `${pathTo(tree.parentOf(node))}${stepTo(node)}/`;
  const tables = Array.from(parents, (parent) => ({
    item: pathTo(parent) + tree.nameOf(rows[0] ?? 0).local,
    size: tree.endOf(parent) - parent,
    isTable: true,
  }));
  const areApart = new Set(tables.map(({ item }) => item)).size === tables.length;
  return tables.length > 1 && areApart ? tables.sort((a, b) => b.size - a.size) : [candidate];
}
