import { encodeText, uninitialized } from '../platform.js';
import { viewOf, type Spelling } from './spelling.js';

const SHORT = 64;
const ENCODER = new TextEncoder();

/** How to write text in some place, such as an attribute. */
export interface Escaping {
  escape(text: string): string;
  /** By its code, whether an ASCII character is written as it is. */
  isPlain: Uint8Array;
}

export function escapingBy(escape: Escaping['escape']): Escaping {
  const isPlain = (character: string): boolean => escape(character) === character;
  return {
    escape,
    isPlain: Uint8Array.from({ length: 0x80 }, (_, code) => Number(isPlain(String.fromCharCode(code)))),
  };
}

const AS_IT_IS = escapingBy((text) => text);

/** Gathers bytes. A generous guess at their number is free: pages that are never written are not resident. */
export class ByteWriter {
  length = 0;
  bytes: Uint8Array;
  /** A view of `bytes`, to write several at a time. */
  view: DataView;

  constructor(
    expected: number,
    private readonly allocate = uninitialized,
  ) {
    this.bytes = allocate(expected);
    this.view = viewOf(this.bytes);
  }

  /** Makes room for this many more. */
  reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.grow(2 * (this.length + count));
  }

  writeSpelling({ words, length: count }: Spelling): void {
    this.reserve(4 * words.length);
    const { view, length } = this;
    for (let n = 0; n < words.length; n += 1) view.setInt32(length + 4 * n, words[n] ?? 0, true);
    this.length = length + count;
  }

  writeByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  writeBytes(source: Uint8Array, from = 0, to = source.length): void {
    this.reserve(to - from);
    const { bytes } = this;
    // Most texts are short, and for those a loop is faster than a native copy.
    if (to - from > SHORT) bytes.set(source.subarray(from, to), this.length);
    else for (let n = from, at = this.length; n < to; n += 1) bytes[at++] = source[n] ?? 0;
    this.length += to - from;
  }

  /** In UTF-8. */
  writeText(text: string, escaping = AS_IT_IS): void {
    const count = text.length;
    let done = 0;
    if (count <= SHORT) {
      this.reserve(count);
      const { bytes, length } = this;
      const { isPlain } = escaping;
      for (; done < count; done += 1) {
        // Called as a method, it would be looked up for each character, since V8 has many kinds of string.
        const code = String.prototype.charCodeAt.call(text, done);
        if (code >= 0x80 || !isPlain[code]) break;
        bytes[length + done] = code;
      }
      this.length += done;
    }
    if (done < count) this.encode(escaping.escape(text.slice(done)));
  }

  /** Puts a text in the place of some bytes that have been written. */
  splice(at: number, removed: number, text: string): void {
    const added = encodeText(text);
    this.reserve(added.length);
    this.bytes.copyWithin(at + added.length, at + removed, this.length).set(added, at);
    this.length += added.length - removed;
  }

  private grow(size: number): void {
    const larger = this.allocate(size);
    larger.set(this.written());
    this.bytes = larger;
    this.view = viewOf(larger);
  }

  private encode(text: string): void {
    this.reserve(3 * text.length);
    this.length += ENCODER.encodeInto(text, this.bytes.subarray(this.length)).written;
  }

  /** This copies nothing. */
  written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}
