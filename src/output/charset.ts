import type { Settings } from '../config/model.js';

export type Charset = 'UTF-8' | 'ISO-8859-1' | 'US-ASCII';

// Clients read bytes 0x80 to 0x9F as windows-1252, so ISO-8859-1 is treated as lacking them.
const OUTSIDE: Record<Charset, RegExp | undefined> = {
  'UTF-8': undefined,
  'ISO-8859-1': /[\x80-\x9f\u{100}-\u{10ffff}]/gu,
  'US-ASCII': /[\x80-\u{10ffff}]/gu,
};

export function charsetOf({ CharacterSet }: Pick<Settings, 'CharacterSet'>): Charset {
  return CharacterSet === '8859-1' ? 'ISO-8859-1' : CharacterSet;
}

export function replaceOutside(
  charset: Charset,
  text: string,
  replace: (character: string) => string,
): string {
  const outside = OUTSIDE[charset];
  return outside ? text.replace(outside, (character) => replace(character)) : text;
}

/** `text` must hold nothing outside the charset. */
export function encode(charset: Charset, text: string): Buffer {
  return Buffer.from(text, charset === 'UTF-8' ? 'utf8' : 'latin1');
}
