import { decodeText, encodeText, isAscii, utf8SlicesOf } from '../platform.js';
import { referenceTo } from '../xml/write.js';

/** A profile's is UTF-8, ISO-8859-1 or US-ASCII. An xsl:output may name any that `isEncoding`. */
export type Charset = string;

const NOT_ASCII = /[\x80-\u{10ffff}]/gu;
// Clients read bytes 0x80 to 0x9F as windows-1252, so ISO-8859-1 is treated as lacking them.
const NOT_LATIN_1 = /[\x80-\x9f\u{100}-\u{10ffff}]/gu;

export function replaceOutside(
  charset: Charset,
  text: string,
  replace: (character: string) => string,
): string {
  const name = charset.toUpperCase();
  if (name.startsWith('UTF')) return text;
  if (name === 'ISO-8859-1') return text.replace(NOT_LATIN_1, (character) => replace(character));
  const isInside = (character: string): boolean =>
    name !== 'US-ASCII' && decodeText(encodeText(character, charset), charset) === character;
  return text.replace(NOT_ASCII, (character) => (isInside(character) ? character : replace(character)));
}

/** Markup in a charset, with references for the characters that it lacks. */
export function inCharset(utf8: Uint8Array, charset: Charset): Uint8Array {
  if (charset === 'UTF-8' || (/^(ISO-8859-1|US-ASCII)$/.test(charset) && isAscii(utf8))) return utf8;
  return encodeText(replaceOutside(charset, utf8SlicesOf(utf8)(), referenceTo), charset);
}
