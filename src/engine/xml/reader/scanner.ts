import { TrifoldError, type ErrorCode, type Fault } from '../../errors.js';
import { utf8SlicesOf } from '../../platform.js';
import type { ByteWriter } from '../byte-writer.js';
import {
  APOSTROPHE,
  CLASSES,
  END_OF_INPUT,
  IN_NAME,
  IS_SPACE,
  MAY_BE_ILLEGAL,
  PlaceCounter,
  QUOTE,
} from './bytes.js';
import { WrittenNames, type WrittenName } from './written-names.js';
import { viewOf } from '../spelling.js';

/** The document, a DTD, or the text of an entity. */
export interface Input {
  bytes: Uint8Array;
  /** The offset after its XML declaration. */
  start: number;
  /** Missing for an internal entity. */
  file?: string;
  /** Such as "&name;". */
  reference?: string;
  /** The input is being read, so a reference to it would never end. */
  isOpen?: boolean;
  /** A view of `bytes`, made when they are first read. */
  view?: DataView;
}

/** Reads the smallest parts of XML from a stack of inputs, and knows where a fault is. */
export class Scanner {
  bytes: Uint8Array;
  /** A view of `bytes`, to compare several at a time. */
  view: DataView;
  at = 0;
  /** How many inputs the present one is inside. */
  depth = 0;
  /** A search has reached the end of an input, so more bytes might have changed what it found. */
  ranOut = false;
  readonly names = new WrittenNames();
  /** `at` is where each was left. */
  private readonly stack: { input: Input; at: number; file: string }[];

  constructor(
    document: Input & { file: string },
    private readonly code: ErrorCode,
  ) {
    this.bytes = document.bytes;
    this.view = document.view ??= viewOf(document.bytes);
    this.stack = [{ input: document, at: 0, file: document.file }];
  }

  /** The file that is being read, or that refers to the entity that is. */
  get file(): string {
    return this.stack[this.depth]?.file ?? '';
  }

  enter(input: Input): void {
    if (input.isOpen) this.fail(`The entity ${input.reference ?? ''} refers to itself`);
    input.isOpen = true;
    this.top().at = this.at;
    this.depth = this.stack.push({ input, at: 0, file: input.file ?? this.file }) - 1;
    this.bytes = input.bytes;
    this.view = input.view ??= viewOf(input.bytes);
    this.at = input.start;
  }

  leave(): void {
    this.top().input.isOpen = false;
    this.stack.pop();
    this.depth -= 1;
    this.bytes = this.top().input.bytes;
    this.view = this.top().input.view as DataView;
    this.at = this.top().at;
  }

  peek(ahead = 0): number {
    // Once a read has gone past the end, the JIT makes every read from that place slower.
    return this.at + ahead < this.bytes.length ? (this.bytes[this.at + ahead] ?? 0) : END_OF_INPUT;
  }

  sees(word: string): boolean {
    let n = 0;
    while (n < word.length && this.bytes[this.at + n] === word.charCodeAt(n)) n += 1;
    if (n < word.length && this.at + n >= this.bytes.length && !this.depth) this.ranOut = true;
    return n === word.length;
  }

  take(word: string): boolean {
    const isThere = this.sees(word);
    if (isThere) this.at += word.length;
    return isThere;
  }

  expect(word: string, where: string): void {
    if (!this.take(word)) this.expected(`"${word}" ${where}`);
  }

  /** Tells whether there was any. */
  skipSpace(): boolean {
    return this.skip(IS_SPACE);
  }

  /** Passes over the bytes of a class, and tells whether there were any. */
  skip(byteClass: number): boolean {
    const { bytes, at: from } = this;
    let at = from;
    while (at < bytes.length && (CLASSES[bytes[at] ?? 0] ?? 0) & byteClass) at += 1;
    this.at = at;
    return at > from;
  }

  /** `what` is for an error, as in "an element's name". A right guess saves looking the name up. */
  name(what: string, guess?: WrittenName): WrittenName {
    const { bytes, view, at } = this;
    if (guess?.isAt(view, at, bytes.length) && !((CLASSES[bytes[at + guess.length] ?? 0] ?? 0) & IN_NAME)) {
      this.at = at + guess.length;
      return guess;
    }
    if (!this.skip(IN_NAME)) this.expected(what);
    const name = this.names.find(this, at, this.at);
    if (!name.isValid) this.fail(`"${name.text}" cannot be ${what}`, at);
    return name;
  }

  /** The name of an entity, a notation or an instruction. Namespaces in XML 1.0, section 7. */
  nameWithNoColon(what: string): WrittenName {
    const name = this.name(what);
    if (name.hasPrefix) this.fail(`"${name.text}" cannot be ${what}, because of its colon`);
    return name;
  }

  /** Copies up to a byte of some classes, and gives that byte. */
  copyUntil(stops: number, target: ByteWriter): number {
    const { bytes } = this;
    target.reserve(bytes.length - this.at);
    const copy = target.bytes;
    const mask = stops | MAY_BE_ILLEGAL;
    for (;;) {
      let { at } = this;
      let { length } = target;
      let byte = 0;
      for (; at < bytes.length; at += 1) {
        byte = bytes[at] ?? 0;
        if ((CLASSES[byte] ?? 0) & mask) break;
        copy[length++] = byte;
      }
      this.at = at;
      target.length = length;
      if (at === bytes.length) return END_OF_INPUT;
      if ((CLASSES[byte] ?? 0) & stops) return byte;
      this.skipByte();
      copy[target.length++] = byte;
    }
  }

  /** The bytes before a closing mark, which is passed too. `what` is for an error, as in "The comment". */
  through(mark: string, what: string): Uint8Array {
    const { bytes, at: from } = this;
    const first = mark.charCodeAt(0);
    while (bytes[this.at] !== first || !this.take(mark)) {
      if (this.at >= bytes.length) this.fail(`${what} is never closed by ${mark}`, from);
      this.skipByte();
    }
    return bytes.subarray(from, this.at - mark.length);
  }

  /** Passes a byte, unless it starts a character that XML cannot hold. */
  skipByte(): void {
    const byte = this.peek();
    const isNonCharacter = byte === 0xef && this.peek(1) === 0xbf && this.peek(2) >= 0xbe;
    if (isNonCharacter || (byte !== 0xef && (CLASSES[byte] ?? 0) & MAY_BE_ILLEGAL))
      this.fail(`XML cannot hold the character ${this.describeNext()}; remove it`);
    this.at += 1;
  }

  /** Passes an opening quote, and gives it. */
  quote(what: string): number {
    const quote = this.peek();
    if (quote !== QUOTE && quote !== APOSTROPHE) this.expected(`${what} in quotes`);
    this.at += 1;
    return quote;
  }

  /** A text in quotes, in which nothing is markup. */
  literal(what: string): string {
    return utf8SlicesOf(this.through(String.fromCharCode(this.quote(what)), 'The quoted text'))();
  }

  expected(what: string): never {
    this.fail(`Expected ${what}, but found ${this.describeNext()}`);
  }

  fail(cause: string, at = this.at): never {
    const { reference, file } = this.top().input;
    const place = this.placeOf(at);
    const entity = file === undefined ? `, in the text of ${reference ?? ''}` : '';
    throw new TrifoldError({
      code: this.code,
      ...place,
      cause: `${cause}${entity} (column ${place.column})`,
    });
  }

  /** In an internal entity, that is the place of the reference. */
  placeOf(offset = this.at): Required<Pick<Fault, 'file' | 'line' | 'column'>> {
    const top = this.top();
    const { input, at, file } = this.stack.findLast((frame) => frame.input.file !== undefined) ?? top;
    const { line, column } = new PlaceCounter(input.bytes).advanceTo(input === top.input ? offset : at);
    return { file, line, column };
  }

  private top(): (typeof this.stack)[number] {
    return this.stack[this.depth] as (typeof this.stack)[number];
  }

  private describeNext(): string {
    const [character] = utf8SlicesOf(this.bytes)(this.at, this.at + 4);
    if (character === undefined) return `the end of the ${this.top().input.file ? 'file' : 'entity'}`;
    if (/[ \t\n]/.test(character)) return character === '\n' ? 'the end of the line' : 'a space';
    const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
    return /[\p{C}\p{Z}]/u.test(character) ? `U+${code}` : `"${character}"`;
  }
}
