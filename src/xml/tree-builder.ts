import { MEGABYTE } from '../limits.js';
import type { Events } from './events.js';
import { nameOf, type Name } from './names.js';
import { NamespaceScope } from './namespace-scope.js';
import { allocate } from './shared-memory.js';
import {
  ATTRIBUTE,
  bytesOfColumns,
  COMMENT,
  DECLARATION,
  DOCUMENT,
  ELEMENT,
  INSTRUCTION,
  KIND_BITS,
  TEXT,
  type Tree,
  type TreeData,
} from './tree.js';

/** While a tree is built, a node is a row of these. */
const TAG = 0;
const PARENT = 1;
const END = 2;
const START = 3;
/** An element's line if it was parsed, and its origin if it was copied. */
const FROM = 4;
const ROW = 5;

export interface TreeOptions {
  withLines?: boolean;
  withOrigins?: boolean;
  /** Many tasks will read it. */
  isShared?: boolean;
}

/** The room of the last small tree, for the next: allocating it anew is a large part of a small parse. */
let spare: { rows: Int32Array; text: Buffer } | undefined;
const LARGEST_SPARE = 2 * MEGABYTE;

const SHORT_TEXT = 100;

/** Makes a `Tree` from its nodes in document order. Neighbouring texts become one. */
export class TreeBuilder {
  size = 0;
  private rows: Int32Array;
  private text: Buffer;
  private textLength = 0;
  private parent = -1;
  private readonly numbers = new Map<Name, number>();

  /** A generous guess is free: pages that are never written are not resident. */
  constructor(expectedNodes: number, expectedText: number) {
    const words = ROW * (expectedNodes + 1);
    // Not zeroed, since each row is written before it is read.
    this.rows =
      spare && spare.rows.length >= words
        ? spare.rows
        : new Int32Array(Buffer.allocUnsafeSlow(4 * words).buffer);
    this.text =
      spare && spare.text.length >= expectedText ? spare.text : Buffer.allocUnsafeSlow(expectedText);
    spare = undefined;
    this.parent = this.add(DOCUMENT, this.numberOf(nameOf('')));
  }

  get bytesUsed(): number {
    return bytesOfColumns(this.size) + this.textLength;
  }

  numberOf(name: Name): number {
    let number = this.numbers.get(name);
    if (number === undefined) this.numbers.set(name, (number = this.numbers.size));
    return number;
  }

  open(name: number, line = 0): void {
    this.parent = this.add(ELEMENT, name);
    this.rows[this.parent * ROW + FROM] = line;
  }

  close(): void {
    this.rows[this.parent * ROW + END] = this.size;
    this.parent = this.rows[this.parent * ROW + PARENT] ?? 0;
  }

  /** Adds a node with no children. Its text is what is written next. */
  leaf(kind: number, name = 0): this {
    const last = (this.size - 1) * ROW;
    const continuesText =
      kind === TEXT && this.rows[last + TAG] === TEXT && this.rows[last + PARENT] === this.parent;
    if (!continuesText) this.add(kind, name);
    return this;
  }

  write(text: string): void {
    this.reserve(Buffer.byteLength(text));
    this.textLength += this.text.write(text, this.textLength);
  }

  /** Most texts are short, and for those a loop is faster than a native copy. */
  writeBytes(bytes: Uint8Array, from: number, to: number): void {
    this.reserve(to - from);
    const { text } = this;
    let at = this.textLength;
    if (to - from > SHORT_TEXT) text.set(bytes.subarray(from, to), at);
    else for (let n = from; n < to; n += 1) text[at++] = bytes[n] ?? 0;
    this.textLength += to - from;
  }

  /** Writes the bytes from an offset up to a zero. */
  writeTerminated(bytes: Uint8Array, from: number): void {
    const { text } = this;
    let at = this.textLength;
    let next = from;
    // Most texts are short, and those are copied while their end is looked for.
    const limit = Math.min(text.length, at + SHORT_TEXT);
    for (let byte; at < limit && (byte = bytes[next]); next += 1) text[at++] = byte;
    this.textLength = at;
    if (bytes[next]) this.writeBytes(bytes, next, bytes.indexOf(0, next));
  }

  /** Copies a node of another tree. An element is left open. */
  copyNode(tree: Tree, node: number): void {
    const kind = tree.kindOf(node);
    const name = kind === TEXT ? 0 : this.numberOf(tree.nameOf(node));
    if (kind === ELEMENT) this.open(name, tree.data.lines?.[node] ?? tree.data.origins?.[node] ?? node);
    else this.leaf(kind, name).writeBytes(tree.text, tree.starts[node] ?? 0, tree.starts[node + 1] ?? 0);
  }

  /** Copies a run of siblings with their subtrees, but for the nodes with no children that `skips` names. */
  copyRange(tree: Tree, from: number, to: number, skips?: (node: number) => boolean): void {
    const ends: number[] = [];
    for (let node = from; node < to;) {
      if (!skips?.(node)) this.copyNode(tree, node);
      if (tree.kindOf(node) === ELEMENT) ends.push(tree.endOf(node));
      for (node += 1; ends.length && ends[ends.length - 1] === node; ends.pop()) this.close();
    }
  }

  finish({ withLines, withOrigins, isShared }: TreeOptions = {}): TreeData {
    const { size, rows, textLength } = this;
    rows[END] = size;
    const bytes = allocate(this.bytesUsed, isShared);
    const columns = new Int32Array(bytes.buffer, 0, 4 * size + 1);
    for (let node = 0, row = 0; node < size; node += 1, row += ROW) {
      columns[node] = rows[row + TAG] ?? 0;
      columns[size + node] = rows[row + PARENT] ?? 0;
      columns[2 * size + node] = rows[row + END] ?? 0;
      columns[3 * size + node] = rows[row + START] ?? 0;
    }
    columns[4 * size] = textLength;
    bytes.set(this.text.subarray(0, textLength), bytesOfColumns(size));
    const names = Array.from(this.numbers.keys()).flatMap(({ uri, qualified }) => [uri, qualified]);
    const from = (withLines ?? withOrigins) ? new Int32Array(size) : undefined;
    if (from) for (let node = 0; node < size; node += 1) from[node] = rows[node * ROW + FROM] ?? 0;
    if (rows.byteLength + this.text.length <= LARGEST_SPARE) spare = { rows, text: this.text };
    return withOrigins ? { size, bytes, names, origins: from } : { size, bytes, names, lines: from };
  }

  private add(kind: number, name: number): number {
    const row = this.size * ROW;
    if (row === this.rows.length) {
      const larger = new Int32Array(2 * row);
      larger.set(this.rows);
      this.rows = larger;
    }
    const { rows } = this;
    rows[row + TAG] = (name << KIND_BITS) | kind;
    rows[row + PARENT] = this.parent;
    rows[row + END] = this.size + 1;
    rows[row + START] = this.textLength;
    rows[row + FROM] = 0;
    return this.size++;
  }

  private reserve(bytes: number): void {
    if (this.textLength + bytes <= this.text.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * (this.textLength + bytes));
    this.text.copy(larger, 0, 0, this.textLength);
    this.text = larger;
  }
}

/** Unescaped text becomes plain text, as XSLT 1.0 says for a result that is used as a tree. */
export function treeFrom(events: Events): TreeData {
  const builder = new TreeBuilder(2 * events.length, 16 * events.length);
  const scope = new NamespaceScope();
  for (const event of events) {
    if (typeof event === 'string') builder.leaf(TEXT).write(event);
    else if (event.kind === 'start') {
      const { name, namespaces, attributes } = scope.open(event);
      builder.open(builder.numberOf(name));
      for (const { prefix, uri } of namespaces)
        builder.leaf(DECLARATION, builder.numberOf(nameOf(prefix))).write(uri);
      for (const attribute of attributes)
        builder.leaf(ATTRIBUTE, builder.numberOf(attribute.name)).write(attribute.value);
    } else if (event.kind === 'end') {
      scope.close();
      builder.close();
    } else if (event.kind === 'instruction')
      builder.leaf(INSTRUCTION, builder.numberOf(nameOf(event.target))).write(event.text);
    else builder.leaf(event.kind === 'raw' ? TEXT : COMMENT).write(event.text);
  }
  return builder.finish();
}
