import { sharedBytes, uninitialized } from '../platform.js';
import { MEGABYTE } from '../units.js';
import { ByteWriter } from './byte-writer.js';
import type { Events } from './events.js';
import { nameOf, type Name } from './names.js';
import { NamespaceScope } from './namespace-scope.js';
import { allocate, withBallast } from './shared-memory.js';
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
  PARENT_COLUMN,
  ROW,
  START_COLUMN,
  TEXT,
  type Tree,
  type TreeData,
} from './tree.js';

const ROW_BYTES = ROW * Int32Array.BYTES_PER_ELEMENT;

/** The room of the last small tree, for the next: allocating it anew is a large part of a small parse. */
let spare: { rows: Int32Array; text: ByteWriter } | undefined;
const LARGEST_SPARE = 2 * MEGABYTE;
/** A larger tree is built where it will stay. The room that it does not use is never touched, and so is not resident. */
const LARGEST_COPIED = 32 * MEGABYTE;

/** Makes a `Tree` from its nodes in document order. */
export class TreeBuilder {
  size = 0;
  /** The text of the last node is written here. */
  readonly text: ByteWriter;
  private rows: Int32Array;
  /** A number for each element, such as where it came from. */
  private marked?: Int32Array;
  private parent = -1;
  private readonly numbers = new Map<Name, number>();
  private readonly allocate: (bytes: number) => Uint8Array;

  constructor(expectedNodes: number, expectedText: number, { withMarks = false } = {}) {
    const words = ROW * (expectedNodes + 2);
    this.allocate = ROW_BYTES * expectedNodes + expectedText > LARGEST_COPIED ? sharedBytes : uninitialized;
    const room = spare && spare.rows.length >= words && this.allocate === uninitialized ? spare : undefined;
    spare = undefined;
    this.rows = room?.rows ?? this.newRows(words);
    this.text = room?.text ?? new ByteWriter(expectedText, this.allocate);
    this.text.length = 0;
    this.marked = withMarks ? new Int32Array(expectedNodes) : undefined;
    this.parent = this.add(DOCUMENT, this.numberOf(nameOf('')));
  }

  get bytesUsed(): number {
    return ROW_BYTES * this.size + this.text.length;
  }

  numberOf(name: Name): number {
    let number = this.numbers.get(name);
    if (number === undefined) this.numbers.set(name, (number = this.numbers.size));
    return number;
  }

  /** Adds a node whose text starts at an offset, and gives the node. */
  add(kind: number, name: number, start = this.text.length): number {
    const row = this.size * ROW;
    // One row more ends the last text.
    if (row + ROW === this.rows.length) {
      const larger = this.newRows(2 * this.rows.length);
      larger.set(this.rows);
      this.rows = larger;
    }
    const { rows } = this;
    rows[row] = (name << KIND_BITS) | kind;
    rows[row + PARENT_COLUMN] = this.parent;
    rows[row + END_COLUMN] = this.size + 1;
    rows[row + START_COLUMN] = start;
    return this.size++;
  }

  open(name: number, mark = 0): number {
    const node = (this.parent = this.add(ELEMENT, name));
    if (this.marked) this.mark(this.marked, node, mark);
    return node;
  }

  close(): void {
    this.rows[this.parent * ROW + END_COLUMN] = this.size;
    this.parent = this.rows[this.parent * ROW + PARENT_COLUMN] ?? 0;
  }

  /** Adds a node with no children, and gives where to write its text. Neighbouring texts become one. */
  leaf(kind: number, name = 0): ByteWriter {
    const last = (this.size - 1) * ROW;
    const continuesText =
      kind === TEXT && this.rows[last] === TEXT && this.rows[last + PARENT_COLUMN] === this.parent;
    if (!continuesText) this.add(kind, name);
    return this.text;
  }

  rename(node: number, name: number): void {
    this.rows[node * ROW] = (name << KIND_BITS) | ((this.rows[node * ROW] ?? 0) & KIND_MASK);
  }

  /** Removes the last nodes, which have no children, and gives their texts. */
  takeBack(first: number): Uint8Array[] {
    const { text, size } = this;
    const startOf = (node: number): number =>
      node < size ? (this.rows[node * ROW + START_COLUMN] ?? 0) : text.length;
    const texts = Array.from({ length: size - first }, (_, n) =>
      text.bytes.slice(startOf(first + n), startOf(first + n + 1)),
    );
    text.length = startOf(first);
    this.size = first;
    return texts;
  }

  /** Copies a node of another tree. An element is left open, and marked with its line or else with its origin. */
  copyNode(tree: Tree, node: number): void {
    const kind = tree.kindOf(node);
    const name = kind === TEXT ? 0 : this.numberOf(tree.nameOf(node));
    if (kind === ELEMENT) this.open(name, tree.data.lines?.[node] ?? tree.data.origins?.[node] ?? node);
    else this.leaf(kind, name).writeBytes(tree.text, tree.startOf(node), tree.startOf(node + 1));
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

  /** By node. Nothing, unless they were asked for. */
  marks(): Int32Array | undefined {
    if (!this.marked) return undefined;
    const marks = new Int32Array(this.size);
    marks.set(this.marked.subarray(0, this.size));
    return marks;
  }

  /** `isShared` says whether the tree goes into shared memory. By default, a large one does. */
  finish(isShared?: boolean): TreeData {
    const { size, text } = this;
    const rows = this.rows.subarray(0, ROW * (size + 1)).fill(0, ROW * size);
    rows[END_COLUMN] = size;
    rows[size * ROW + START_COLUMN] = text.length;
    const names: string[] = [];
    for (const { uri, qualified } of this.numbers.keys()) names.push(uri, qualified);
    if (this.allocate === sharedBytes)
      return { rows: withBallast(rows), text: withBallast(text.written()), names };

    const memory = allocate(rows.byteLength + text.length, isShared);
    const copy = {
      rows: new Int32Array(memory.buffer, 0, rows.length),
      text: memory.subarray(rows.byteLength),
      names,
    };
    copy.rows.set(rows);
    copy.text.set(text.written());
    this.release();
    return copy;
  }

  /** Leaves its room to the next tree. */
  release(): void {
    const { rows, text } = this;
    if (rows.byteLength + text.bytes.length <= LARGEST_SPARE) spare = { rows, text };
  }

  private mark(marked: Int32Array, node: number, mark: number): void {
    if (node >= marked.length) (this.marked = new Int32Array(2 * node)).set(marked);
    (this.marked as Int32Array)[node] = mark;
  }

  private newRows(words: number): Int32Array {
    return new Int32Array(this.allocate(words * Int32Array.BYTES_PER_ELEMENT).buffer);
  }
}

/** Unescaped text becomes plain text, as XSLT 1.0 says for a result that is used as a tree. */
export function treeFrom(events: Events): TreeData {
  const builder = new TreeBuilder(2 * events.length, 16 * events.length);
  const scope = new NamespaceScope();
  for (const event of events) {
    if (typeof event === 'string') builder.leaf(TEXT).writeText(event);
    else if (event.kind === 'start') {
      const { name, namespaces, attributes } = scope.open(event);
      builder.open(builder.numberOf(name));
      for (const { prefix, uri } of namespaces)
        builder.leaf(DECLARATION, builder.numberOf(nameOf(prefix))).writeText(uri);
      for (const attribute of attributes)
        builder.leaf(ATTRIBUTE, builder.numberOf(attribute.name)).writeText(attribute.value);
    } else if (event.kind === 'end') {
      scope.close();
      builder.close();
    } else if (event.kind === 'instruction')
      builder.leaf(INSTRUCTION, builder.numberOf(nameOf(event.target))).writeText(event.text);
    else builder.leaf(event.kind === 'raw' ? TEXT : COMMENT).writeText(event.text);
  }
  return builder.finish();
}
