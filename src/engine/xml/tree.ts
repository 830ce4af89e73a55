import { latin1Text, utf8SlicesOf } from '../platform.js';
import { END, start, type Attribute, type Binding, type XmlEvent } from './events.js';
import { nameOf, type Name } from './names.js';

/** The kinds of node. Those that can be a child are odd, so that one bit tells. */
export const DOCUMENT = 0;
export const ELEMENT = 1;
export const ATTRIBUTE = 2;
export const TEXT = 3;
/** An xmlns attribute. Its name is the prefix, and its text the namespace. */
export const DECLARATION = 4;
export const COMMENT = 5;
/** XPath's namespace node. A table holds none. */
export const NAMESPACE = 6;
export const INSTRUCTION = 7;

export const KIND_BITS = 3;
export const KIND_MASK = 7;

/**
 * A node is a row of four numbers: its name's number above the bits of its kind, its parent, the node after its
 * last descendant, and where its own text starts. That text ends where the next node's starts.
 */
export const ROW = 4;
export const PARENT_COLUMN = 1;
export const END_COLUMN = 2;
export const START_COLUMN = 3;

const LONGEST_AS_STRING = 256 * 1024;

/** What XSLT can ask about a DTD. */
export interface DtdFacts {
  /** Each is an element's name, a space and an attribute's name. */
  idAttributes: string[];
  unparsedEntities: [name: string, url: string][];
  publicId?: string;
}

/** A tree as plain data, which can go to another thread. A large one is in shared memory. */
export interface TreeData {
  /** One for each node, and one more for the end of the last text. */
  rows: Int32Array;
  /** In UTF-8. */
  text: Uint8Array;
  /** A namespace and a name as written, by turns. */
  names: string[];
  dtd?: DtdFacts;
  /** Where each element's tag starts, from 1, if that was asked for. 0 for one that is from an entity. */
  lines?: Int32Array;
  columns?: Int32Array;
  /** In a copy of a part of a tree, the node that each element was. */
  origins?: Int32Array;
}

/**
 * A document as a flat table. A node is its number in document order, from 0 for the document itself.
 * An element is followed by its declarations, its attributes and its children, so a subtree is a range.
 */
export class Tree {
  readonly size: number;
  readonly rows: Int32Array;
  readonly text: Uint8Array;
  readonly names: Name[] = [];
  private readonly decode: (from: number, to: number) => string;
  /** The whole text, if it is short. */
  private latin1?: string;

  constructor(readonly data: TreeData) {
    const { rows, text, names } = data;
    this.size = rows.length / ROW - 1;
    this.rows = rows;
    this.text = text;
    this.decode = utf8SlicesOf(text);
    for (let n = 0; n < names.length; n += 2) this.names.push(nameOf(names[n + 1] ?? '', names[n]));
  }

  kindOf(node: number): number {
    return (this.rows[node * ROW] ?? 0) & KIND_MASK;
  }

  /** The place of a node's name in `names`. */
  nameNumberOf(node: number): number {
    return (this.rows[node * ROW] ?? 0) >> KIND_BITS;
  }

  nameOf(node: number): Name {
    return this.names[this.nameNumberOf(node)] as Name;
  }

  parentOf(node: number): number {
    return this.rows[node * ROW + PARENT_COLUMN] ?? -1;
  }

  /** The node after the last descendant. */
  endOf(node: number): number {
    return this.rows[node * ROW + END_COLUMN] ?? 0;
  }

  /** The offset of a node's own text. */
  startOf(node: number): number {
    return this.rows[node * ROW + START_COLUMN] ?? 0;
  }

  /** The text of a node that has no children. */
  valueOf(node: number): string {
    const { text } = this;
    const from = this.startOf(node);
    const to = this.startOf(node + 1);
    // Cutting a string is several times as fast as decoding, and gives the same for ASCII.
    let isAscii = text.length <= LONGEST_AS_STRING;
    for (let at = from; isAscii && at < to; at += 1) isAscii = (text[at] ?? 0) < 0x80;
    return isAscii ? (this.latin1 ??= latin1Text(text)).slice(from, to) : this.decode(from, to);
  }

  /** XPath's string value. */
  textOf(node: number): string {
    if (this.kindOf(node) > ELEMENT) return this.valueOf(node);
    let text = '';
    for (let at = node + 1, end = this.endOf(node); at < end; at += 1)
      if (this.kindOf(at) === TEXT) text += this.valueOf(at);
    return text;
  }

  isSpace(node: number): boolean {
    if (this.kindOf(node) !== TEXT) return false;
    for (let at = this.startOf(node), end = this.startOf(node + 1); at < end; at += 1)
      if ((this.text[at] ?? 0) > 0x20) return false;
    return true;
  }

  /** The children, attributes or declarations of a node that are of one kind. */
  childrenOf(node: number, kind = ELEMENT, passes?: (child: number) => boolean): number[] {
    const children: number[] = [];
    for (let child = node + 1, end = this.endOf(node); child < end; child = this.endOf(child)) {
      const found = this.kindOf(child);
      if (found === kind && (!passes || passes(child))) children.push(child);
      else if (found & 1 && !(kind & 1)) break;
    }
    return children;
  }

  /** The children of every kind. */
  childNodesOf(node: number): number[] {
    const children: number[] = [];
    for (let child = node + 1; child < this.endOf(node); child = this.endOf(child))
      if (this.kindOf(child) & 1) children.push(child);
    return children;
  }

  /** The value of an element's attribute, by its name as written. */
  attributeOf(element: number, qualified: string): string | undefined {
    const [found] = this.childrenOf(element, ATTRIBUTE, (node) => this.nameOf(node).qualified === qualified);
    return found === undefined ? undefined : this.valueOf(found);
  }

  /** The namespaces that are declared at an element or above it, by their prefixes, the innermost first. */
  namespacesAt(element: number): Map<string, string> {
    const namespaces = new Map<string, string>();
    for (let holder = element; holder > 0; holder = this.parentOf(holder))
      for (const node of this.childrenOf(holder, DECLARATION)) {
        const prefix = this.nameOf(node).qualified;
        if (!namespaces.has(prefix)) namespaces.set(prefix, this.valueOf(node));
      }
    return namespaces;
  }

  /** The root element. */
  root(): number {
    return this.childrenOf(0)[0] ?? 0;
  }

  events(): XmlEvent[] {
    return eventsOf(this, 0);
  }
}

export function sizeOfTree({ rows, text }: TreeData): number {
  return rows.byteLength + text.length;
}

export type NodeTable = Pick<Tree, 'kindOf' | 'nameOf' | 'endOf' | 'valueOf'> & {
  /** The event of a text, where that may be more than its value. */
  textAt?: (node: number) => XmlEvent;
};

/** The events of a subtree. */
export function eventsOf(table: NodeTable, top: number): XmlEvent[] {
  const events: XmlEvent[] = [];
  const ends: number[] = [];
  for (let node = top, last = table.endOf(top); node < last;) {
    const kind = table.kindOf(node);
    let next = node + 1;
    if (kind === ELEMENT) {
      const namespaces: Binding[] = [];
      const attributes: Attribute[] = [];
      const end = table.endOf(node);
      for (; next < end && table.kindOf(next) === DECLARATION; next += 1)
        namespaces.push({ prefix: table.nameOf(next).qualified, uri: table.valueOf(next) });
      for (; next < end && table.kindOf(next) === ATTRIBUTE; next += 1)
        attributes.push({ name: table.nameOf(next), value: table.valueOf(next) });
      events.push(start(table.nameOf(node), attributes, namespaces));
      ends.push(end);
    } else if (kind === TEXT) events.push(table.textAt ? table.textAt(node) : table.valueOf(node));
    else if (kind === COMMENT) events.push({ kind: 'comment', text: table.valueOf(node) });
    else if (kind === INSTRUCTION)
      events.push({ kind: 'instruction', target: table.nameOf(node).qualified, text: table.valueOf(node) });
    for (node = next; ends.length && ends[ends.length - 1] === node; ends.pop()) events.push(END);
  }
  return events;
}
