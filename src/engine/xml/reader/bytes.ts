// What each byte of UTF-8 means to XML.
import { hasByte } from '../../platform.js';

export const END_OF_INPUT = -1;
const LINE_FEED = 0x0a;
export const SPACE = 0x20;
export const BANG = 0x21;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const PERCENT = 0x25;
export const AMPERSAND = 0x26;
export const APOSTROPHE = 0x27;
export const SLASH = 0x2f;
export const SEMICOLON = 0x3b;
export const LESS = 0x3c;
export const EQUALS = 0x3d;
export const GREATER = 0x3e;
export const QUESTION = 0x3f;
export const CLOSING_BRACKET = 0x5d;
const CARRIAGE_RETURN = 0x0d;

/** The classes of a byte are bits. This one is for controls, and the first byte of U+FFFE and U+FFFF. */
export const MAY_BE_ILLEGAL = 1;
export const IS_SPACE = 2;
/** Any byte beyond ASCII has it. A name's characters are checked when the name is first met. */
export const IN_NAME = 4;
export const STOPS_TEXT = 8;
export const STOPS_ATTRIBUTE = 16;
export const STOPS_ENTITY = 32;

const MEMBERS: [number, RegExp][] = [
  [MAY_BE_ILLEGAL, /[^\t\n\r -\xee\xf0-\xff]/],
  [IS_SPACE, /[ \t\r\n]/],
  [IN_NAME, /[\w.:\x80-\xff-]/],
  [STOPS_TEXT, /[<&\]]/],
  [STOPS_ATTRIBUTE, /[<&"'\t\r\n]/],
  [STOPS_ENTITY, /[&%"']/],
];

export const CLASSES = Uint8Array.from({ length: 256 }, (_, byte) =>
  MEMBERS.reduce((bits, [bit, members]) => (members.test(String.fromCharCode(byte)) ? bits | bit : bits), 0),
);

/** The classes of all four bytes of a 32-bit integer. */
export function classesInWord(word: number): number {
  return (
    (CLASSES[word & 0xff] ?? 0) |
    (CLASSES[(word >> 8) & 0xff] ?? 0) |
    (CLASSES[(word >> 16) & 0xff] ?? 0) |
    (CLASSES[word >>> 24] ?? 0)
  );
}

/** XML 1.0, section 2.2. */
export function isCharacter(code: number): boolean {
  if (code < SPACE) return ((CLASSES[code] ?? 0) & IS_SPACE) !== 0;
  return code < 0xd800 || (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff);
}

/** XML 1.0, section 2.11. It gives a plain Uint8Array, so that the reader's loops see one kind of array. */
export function withLineFeeds(utf8: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(utf8.buffer, utf8.byteOffset, utf8.length);
  if (!hasByte(utf8, CARRIAGE_RETURN)) return bytes;
  const changed = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at += 1) {
    const byte = bytes[at] ?? 0;
    changed[length++] = byte === CARRIAGE_RETURN ? LINE_FEED : byte;
    if (byte === CARRIAGE_RETURN && bytes[at + 1] === LINE_FEED) at += 1;
  }
  return changed.subarray(0, length);
}

/** Counts lines and columns from 1, for offsets that never go back. */
export class PlaceCounter {
  line = 1;
  column = 1;
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  advanceTo(offset: number): this {
    for (; this.at < offset; this.at += 1) {
      const byte = this.bytes[this.at] ?? 0;
      if (byte === LINE_FEED) {
        this.line += 1;
        this.column = 1;
      } else if ((byte & 0xc0) !== 0x80) this.column += 1;
    }
    return this;
  }
}
