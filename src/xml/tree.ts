import { END, start, type Attribute, type Binding, type XmlEvent } from './events.js';
import { nameOf, type Name } from './names.js';
import { asBuffer } from './shared-memory.js';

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

const LONGEST_AS_STRING = 256 * 1024;

/** What XSLT can ask about a DTD. */
export interface DtdFacts {
  /** Each is an element's name, a space and an attribute's name. */
  idAttributes: string[];
  unparsedEntities: [name: string, url: string][];
}

/** A tree as plain data, which can go to another thread. A large one is in shared memory. */
export interface TreeData {
  /** Of nodes. */
  size: number;
  /** The four columns of `Tree`, and then the text. */
  bytes: Uint8Array;
  /** A namespace and a name as written, by turns. */
  names: string[];
  dtd?: DtdFacts;
  /** The line of each element, if that was asked for. */
  lines?: Int32Array;
  /** In a copy of a part of a tree, the node that each element was. */
  origins?: Int32Array;
}

/**
 * A document as a flat table. A node is its number in document order, from 0 for the document itself.
 * An element is followed by its declarations, its attributes and its children, so a subtree is a range.
 */
export class Tree {
  readonly size: number;
  /** A name's number above the bits of the kind. */
  readonly tags: Int32Array;
  readonly parents: Int32Array;
  /** The node after the last descendant. */
  readonly ends: Int32Array;
  /** Where each node's own text starts. It ends where the next node's starts. */
  readonly starts: Int32Array;
  /** In UTF-8. */
  readonly text: Buffer;
  readonly names: Name[] = [];
  private latin1?: string;

  constructor(readonly data: TreeData) {
    const { size, bytes, names } = data;
    const column = (n: number, length = size): Int32Array =>
      new Int32Array(bytes.buffer, bytes.byteOffset + 4 * size * n, length);
    this.size = size;
    this.tags = column(0);
    this.parents = column(1);
    this.ends = column(2);
    this.starts = column(3, size + 1);
    this.text = asBuffer(bytes).subarray(bytesOfColumns(size));
    for (let n = 0; n < names.length; n += 2) this.names.push(nameOf(names[n + 1] ?? '', names[n]));
  }

  kindOf(node: number): number {
    return (this.tags[node] ?? 0) & KIND_MASK;
  }

  nameOf(node: number): Name {
    return this.names[(this.tags[node] ?? 0) >> KIND_BITS] as Name;
  }

  parentOf(node: number): number {
    return this.parents[node] ?? -1;
  }

  endOf(node: number): number {
    return this.ends[node] ?? 0;
  }

  /** The text of a node that has no children. */
  valueOf(node: number): string {
    const { text } = this;
    const from = this.starts[node] ?? 0;
    const to = this.starts[node + 1] ?? 0;
    // Cutting a string is several times as fast as decoding, and gives the same for ASCII.
    let isAscii = text.length <= LONGEST_AS_STRING;
    for (let at = from; isAscii && at < to; at += 1) isAscii = (text[at] ?? 0) < 0x80;
    return isAscii
      ? (this.latin1 ??= text.toString('latin1')).slice(from, to)
      : text.toString('utf8', from, to);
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
    for (let at = this.starts[node] ?? 0, end = this.starts[node + 1] ?? 0; at < end; at += 1)
      if ((this.text[at] ?? 0) > 0x20) return false;
    return true;
  }

  /** The children, attributes or declarations of a node that are of one kind. */
  childrenOf(node: number, kind = ELEMENT): number[] {
    const children: number[] = [];
    for (let child = node + 1, end = this.endOf(node); child < end; child = this.endOf(child)) {
      const found = this.kindOf(child);
      if (found === kind) children.push(child);
      else if (found & 1 && !(kind & 1)) break;
    }
    return children;
  }

  /** The root element. */
  root(): number {
    return this.childrenOf(0)[0] ?? 0;
  }

  events(): XmlEvent[] {
    const events: XmlEvent[] = [];
    writeEvents(this, 0, events);
    return events;
  }
}

export function bytesOfColumns(size: number): number {
  return Int32Array.BYTES_PER_ELEMENT * (4 * size + 1);
}

export type NodeTable = Pick<Tree, 'kindOf' | 'nameOf' | 'endOf' | 'valueOf'>;

/** Adds the events of a subtree to a list. */
export function writeEvents(table: NodeTable, top: number, events: XmlEvent[]): void {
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
    } else if (kind === TEXT) events.push(table.valueOf(node));
    else if (kind === COMMENT) events.push({ kind: 'comment', text: table.valueOf(node) });
    else if (kind === INSTRUCTION)
      events.push({ kind: 'instruction', target: table.nameOf(node).qualified, text: table.valueOf(node) });
    for (node = next; ends.length && ends[ends.length - 1] === node; ends.pop()) events.push(END);
  }
}
