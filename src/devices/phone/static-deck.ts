import { decode, encodingOf } from '../../engine/xml/encoding.js';
import { encodeText, isUtf8 } from '../../engine/platform.js';

const DECLARATION = /^\ufeff?\s*(<\?xml\s[^>]*>)?/;

/**
 * A WML file in UTF-8, with a declaration that says so. A gateway knows few other encodings, and garbles
 * references to characters that the deck's encoding lacks. Undefined if the file's encoding is unknown.
 */
export function transcodeDeck(bytes: Uint8Array): Uint8Array | undefined {
  const declared = encodingOf({ bytes }) ?? 'UTF-8';
  // A phone assumes ISO-8859-1, so many decks in it do not say so.
  const encoding = /^utf-?8$/i.test(declared) && !isUtf8(bytes) ? 'windows-1252' : declared;
  const text = decode(bytes, encoding);
  if (text === undefined) return undefined;
  return encodeText(text.replace(DECLARATION, '<?xml version="1.0" encoding="UTF-8"?>'));
}
