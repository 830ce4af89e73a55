// Every node that the running transform can see is a number in one table, so that document order is a comparison.
// Each transform starts the table anew.
import { NONE, type Binding, type Events, type XmlEvent } from '../xml/events.js';
import { withBase } from '../xml/input.js';
import { nameAt, nameOf as internedName, XML_NAMESPACE, type Name } from '../xml/names.js';
import { NamespaceScope } from '../xml/namespace-scope.js';
import {
  ATTRIBUTE,
  COMMENT,
  DECLARATION,
  DOCUMENT,
  ELEMENT,
  END_COLUMN,
  INSTRUCTION,
  KIND_BITS,
  KIND_MASK,
  NAMESPACE,
  PARENT_COLUMN,
  ROW,
  TEXT,
  type NodeTable,
  type Tree,
} from '../xml/tree.js';
import { checkSize } from './budget.js';

export const NO_NODE = -1;

export interface Document {
  root: number;
  url: string;
  /** Missing for a tree that the transform has made. */
  tree?: Tree;
}

const FIRST_CAPACITY = 1 << 14;
/** A table that has grown past this is let go when the next transform starts. */
const KEPT_CAPACITY = 1 << 19;
/** What a node counts for against the memory limit, in characters. */
const NODE_WEIGHT = 4;

interface Table {
  size: number;
  /** A name's identity above the bits of the kind, so that one comparison tests both. */
  types: Int32Array;
  names: Int32Array;
  parents: Int32Array;
  ends: Int32Array;
  /** The text of a node with no children, once it has been decoded. */
  values: (string | undefined)[];
  documents: Document[];
  /** New for each transform, so that what was remembered about an earlier one's nodes is known to be old. */
  generation: number;
  namespaceNodes: Map<number, number[]>;
  bindings: Map<number, readonly Binding[]>;
  /** The texts that have their escaping disabled. Missing, if a text loses that when it becomes a node. */
  unescaped: Set<number> | undefined;
}

let generations = 0;

function newTable(): Table {
  const column = (): Int32Array => new Int32Array(FIRST_CAPACITY);
  const columns = { types: column(), names: column(), parents: column(), ends: column() };
  return {
    size: 0,
    ...columns,
    values: [],
    documents: [],
    generation: 0,
    namespaceNodes: new Map(),
    bindings: new Map(),
    unescaped: undefined,
  };
}

/** The columns are replaced as it grows, so they must not be held across a call that may add nodes. */
export const table = newTable();

export const typeOf = (node: number): number => table.types[node] ?? 0;
export const kindOf = (node: number): number => (table.types[node] ?? 0) & KIND_MASK;
export const parentOf = (node: number): number => table.parents[node] ?? NO_NODE;
/** The node after the last descendant. */
export const endOf = (node: number): number => table.ends[node] ?? 0;
export const nameOf = (node: number): Name => nameAt(table.names[node] ?? 0);
export const typeFor = (kind: number, name: Name): number => (name.identity << KIND_BITS) | kind;

export const NODES: NodeTable = { kindOf, nameOf, endOf, valueOf, textAt };

/** For a transform that a function or a loader starts within another. */
export function withOwnTable<T>(work: () => T): T {
  const outer = { ...table };
  Object.assign(table, newTable());
  try {
    return work();
  } finally {
    Object.assign(table, outer);
  }
}

/** Empties the table. The first document may stay, with the texts that have been decoded from it. */
export function clearNodes({ keepFirst = false, keepsUnescaped = false } = {}): void {
  table.documents = table.documents.slice(0, Number(keepFirst));
  table.size = keepFirst ? endOf(0) : 0;
  table.values.length = table.size;
  table.generation = generations += 1;
  table.namespaceNodes.clear();
  table.bindings.clear();
  table.unescaped = keepsUnescaped ? new Set() : undefined;
  if (!keepFirst && table.types.length > KEPT_CAPACITY) resize(FIRST_CAPACITY);
}

/** Something about nodes that is made anew for each transform. */
export function perTransform<T>(make: () => T): () => T {
  let known: { generation: number; value: T } | undefined;
  return () => {
    if (known?.generation !== table.generation) known = { generation: table.generation, value: make() };
    return known.value;
  };
}

/** Adds a parsed document, and gives its root. */
export function addTree(tree: Tree, url: string): number {
  const root = table.size;
  reserve(tree.size);
  const { types, names, parents, ends } = table;
  const identities = tree.names.map(({ identity }) => identity << KIND_BITS);
  const indexes = tree.names.map(({ index }) => index);
  const { size, rows } = tree;
  for (let n = 0; n < size; n += 1) {
    const tag = rows[n * ROW] ?? 0;
    types[root + n] = (identities[tag >> KIND_BITS] ?? 0) | (tag & KIND_MASK);
    names[root + n] = indexes[tag >> KIND_BITS] ?? 0;
    parents[root + n] = root + (rows[n * ROW + PARENT_COLUMN] ?? 0);
    ends[root + n] = root + (rows[n * ROW + END_COLUMN] ?? 0);
  }
  parents[root] = NO_NODE;
  table.size += tree.size;
  table.values.length = table.size;
  table.documents.push({ root, url, tree });
  return root;
}

/** Adds a tree that the transform has made, and gives its root. */
export function addEvents(events: Events, url: string): number {
  const unnamed = internedName('');
  const scope = new NamespaceScope();
  const root = append(DOCUMENT, unnamed, NO_NODE);
  let parent = root;
  for (const event of events) {
    if (typeof event === 'string' || event.kind === 'raw') {
      const [last, text] = [table.size - 1, typeof event === 'string' ? event : event.text];
      const follows = kindOf(last) === TEXT && parentOf(last) === parent && !table.unescaped?.has(last);
      if (table.unescaped && typeof event !== 'string')
        table.unescaped.add(append(TEXT, unnamed, parent, text));
      else if (follows) table.values[last] = valueOf(last) + text;
      else append(TEXT, unnamed, parent, text);
    } else if (event.kind === 'start') {
      const { name, namespaces, attributes } = scope.open(event);
      parent = append(ELEMENT, name, parent);
      for (const { prefix, uri } of namespaces) append(DECLARATION, internedName(prefix), parent, uri);
      for (const attribute of attributes) append(ATTRIBUTE, attribute.name, parent, attribute.value);
    } else if (event.kind === 'end') {
      scope.close();
      table.ends[parent] = table.size;
      parent = parentOf(parent);
    } else if (event.kind === 'comment') append(COMMENT, unnamed, parent, event.text);
    else append(INSTRUCTION, internedName(event.target), parent, event.text);
  }
  table.ends[root] = table.size;
  table.documents.push({ root, url });
  return root;
}

export function rootOf(node: number): number {
  let root = node;
  for (let parent; (parent = parentOf(root)) !== NO_NODE;) root = parent;
  return root;
}

export function documentOf(node: number): Document {
  const wanted = kindOf(node) === NAMESPACE ? parentOf(node) : node;
  const { documents } = table;
  let low = 0;
  let high = documents.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((documents[middle]?.root ?? 0) <= wanted) low = middle;
    else high = middle - 1;
  }
  return documents[low] as Document;
}

/** The value of an element's attribute, by its name as written. */
export function attributeOf(element: number, qualified: string): string | undefined {
  for (let node = element + 1; node < endOf(element) && !(kindOf(node) & 1); node += 1)
    if (kindOf(node) === ATTRIBUTE && nameOf(node).qualified === qualified) return valueOf(node);
  return undefined;
}

/** The URL that references in a node are relative to. */
export function baseOf(node: number): string {
  const parent = parentOf(node);
  return parent === NO_NODE ? documentOf(node).url : withBase(baseOf(parent), attributeOf(node, 'xml:base'));
}

/** The text of a node that has no children. */
export function valueOf(node: number): string {
  return (table.values[node] ??= decoded(node));
}

/** A text node as a copy of it is written. */
export function textAt(node: number): XmlEvent {
  return table.unescaped?.has(node) ? { kind: 'raw', text: valueOf(node) } : valueOf(node);
}

/** XPath's string value. */
export function textOf(node: number): string {
  const { types } = table;
  if (((types[node] ?? 0) & KIND_MASK) > ELEMENT) return valueOf(node);
  let text = '';
  for (let at = node + 1, end = endOf(node); at < end; at += 1)
    if (((types[at] ?? 0) & KIND_MASK) === TEXT) text += valueOf(at);
  return text;
}

/** The namespaces in scope at an element, but for xml. */
export function namespacesOf(element: number): readonly Binding[] {
  let declarer = element;
  while (declarer !== NO_NODE && (declarer + 1 === endOf(declarer) || kindOf(declarer + 1) !== DECLARATION))
    declarer = parentOf(declarer);
  if (declarer === NO_NODE) return NONE;
  const { bindings } = table;
  let found = bindings.get(declarer);
  if (!found) {
    const own: Binding[] = [];
    for (let at = declarer + 1; at < endOf(declarer) && kindOf(at) === DECLARATION; at += 1)
      own.push({ prefix: nameOf(at).qualified, uri: valueOf(at) });
    const inherited = namespacesOf(parentOf(declarer)).filter(({ prefix }) =>
      own.every((binding) => binding.prefix !== prefix),
    );
    bindings.set(declarer, (found = [...inherited, ...own.filter(({ uri }) => uri)]));
  }
  return found;
}

/** Few stylesheets ask for these, so they are made then, at the end of the table. */
export function namespaceNodesOf(element: number): number[] {
  let nodes = table.namespaceNodes.get(element);
  if (!nodes) {
    const all = [{ prefix: 'xml', uri: XML_NAMESPACE }, ...namespacesOf(element)];
    nodes = all.map(({ prefix, uri }) => append(NAMESPACE, internedName(prefix), element, uri));
    table.namespaceNodes.set(element, nodes);
  }
  return nodes;
}

function decoded(node: number): string {
  const { root, tree } = documentOf(node);
  return tree?.valueOf(node - root) ?? '';
}

function append(kind: number, name: Name, parent: number, value?: string): number {
  reserve(1);
  const node = table.size++;
  table.types[node] = typeFor(kind, name);
  table.names[node] = name.index;
  table.parents[node] = parent;
  table.ends[node] = node + 1;
  table.values[node] = value;
  return node;
}

function reserve(count: number): void {
  const needed = table.size + count;
  if (needed <= table.types.length) return;
  checkSize(NODE_WEIGHT * needed);
  resize(Math.max(needed + FIRST_CAPACITY, 2 * table.types.length));
}

function resize(capacity: number): void {
  for (const column of ['types', 'names', 'parents', 'ends'] as const) {
    const resized = new Int32Array(capacity);
    resized.set(table[column].subarray(0, table.size));
    table[column] = resized;
  }
}
