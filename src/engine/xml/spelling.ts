import { encodeText } from '../platform.js';

/** The bytes in a 32-bit integer. */
export const WORD = 4;

/** A short text that comes often, such as a tag. Its UTF-8 is compared and written four bytes at a time. */
export class Spelling {
  /** In bytes. */
  readonly length: number;
  /** The last is filled up with zeros, and may hold nothing else. */
  readonly words: number[] = [];
  private readonly lastMask: number;

  constructor(text: string) {
    const bytes = encodeText(text);
    const byteAt = (at: number): number => (bytes[at] ?? 0) << (8 * (at % WORD));
    for (let at = 0; at <= bytes.length; at += WORD)
      this.words.push(byteAt(at) | byteAt(at + 1) | byteAt(at + 2) | byteAt(at + 3));
    this.length = bytes.length;
    this.lastMask = (1 << (8 * (bytes.length % WORD))) - 1;
  }

  /** Whether some bytes have it at an offset. Within a word of their `end` it says no, so a no is only a hint. */
  isAt(source: DataView, offset: number, end: number): boolean {
    const { words } = this;
    const last = words.length - 1;
    if (offset + WORD * words.length > end) return false;
    for (let n = 0; n < last; n += 1) if (source.getInt32(offset + WORD * n, true) !== words[n]) return false;
    return (source.getInt32(offset + WORD * last, true) & this.lastMask) === words[last];
  }
}

export function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}
