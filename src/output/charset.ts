import type { Settings } from '../config/model.js';
import { iconv } from '../xml/iconv.js';

/** A profile's is UTF-8, ISO-8859-1 or US-ASCII. An xsl:output may name any that `isEncoding`. */
export type Charset = string;

const NOT_ASCII = /[\x80-\u{10ffff}]/gu;
// Clients read bytes 0x80 to 0x9F as windows-1252, so ISO-8859-1 is treated as lacking them.
const NOT_LATIN_1 = /[\x80-\x9f\u{100}-\u{10ffff}]/gu;
const NATIVE: Record<string, BufferEncoding | undefined> = {
  'UTF-8': 'utf8',
  'ISO-8859-1': 'latin1',
  'US-ASCII': 'latin1',
};

export function charsetOf({ CharacterSet }: Pick<Settings, 'CharacterSet'>): Charset {
  // AUTO is settled for each request before a page is made.
  return CharacterSet === '8859-1' || CharacterSet === 'AUTO' ? 'ISO-8859-1' : CharacterSet;
}

export function isEncoding(name: string): boolean {
  return Object.hasOwn(NATIVE, name.toUpperCase()) || iconv().encodingExists(name);
}

export function replaceOutside(
  charset: Charset,
  text: string,
  replace: (character: string) => string,
): string {
  const name = charset.toUpperCase();
  if (name.startsWith('UTF')) return text;
  if (name === 'ISO-8859-1') return text.replace(NOT_LATIN_1, (character) => replace(character));
  const isInside = (character: string): boolean =>
    name !== 'US-ASCII' && iconv().decode(iconv().encode(character, charset), charset) === character;
  return text.replace(NOT_ASCII, (character) => (isInside(character) ? character : replace(character)));
}

/** `text` must hold nothing outside the charset. */
export function encode(charset: Charset, text: string): Buffer {
  const native = NATIVE[charset.toUpperCase()];
  return native ? Buffer.from(text, native) : iconv().encode(text, charset);
}
