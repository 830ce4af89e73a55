import { fn, type Library, type Node } from './definition.js';

function among(nodes: Node[], others: Node[], wanted: boolean): Node[] {
  const set = new Set(others);
  return nodes.filter((node) => set.has(node) === wanted);
}

/** With no mark it gives all the nodes, and with one that is not among them none. */
const beside = (side: (nodes: Node[], at: number) => Node[]): Library[string] =>
  fn('oo', 'nodes', (_, nodes: Node[], marks: Node[]) => {
    if (!marks.length) return nodes;
    const at = nodes.indexOf(marks[0]);
    return at < 0 ? [] : side(nodes, at);
  });

export const difference = fn('oo', 'nodes', (_, nodes: Node[], others: Node[]) =>
  among(nodes, others, false),
);
export const intersection = fn('oo', 'nodes', (_, nodes: Node[], others: Node[]) =>
  among(nodes, others, true),
);
export const distinct = fn('o', 'nodes', ({ textOf }, nodes: Node[]) => {
  const seen = new Set<string>();
  return nodes.filter((node) => seen.size < seen.add(textOf(node)).size);
});
export const hasSameNodes = fn(
  'oo',
  'boolean',
  (_, nodes: Node[], others: Node[]) => nodes.length === others.length && !among(nodes, others, false).length,
);

/** EXSLT's sets module. */
export const SETS: Library = {
  difference,
  intersection,
  distinct,
  'has-same-node': fn(
    'oo',
    'boolean',
    (_, nodes: Node[], others: Node[]) => among(nodes, others, true).length > 0,
  ),
  leading: beside((nodes, at) => nodes.slice(0, at)),
  trailing: beside((nodes, at) => nodes.slice(at + 1)),
};
