import { asBuffer } from '../engine/platform.js';

/** Decodes a file so that an edit of its markup changes no other byte. Except in UTF-16, each byte is one character. */
export function decodeMarkup(file: Uint8Array): { markup: string; toBytes: (edited: string) => Buffer } {
  const bytes = asBuffer(file);
  const mark = bytes.length % 2 ? '' : bytes.toString('hex', 0, 2);
  const encoding = mark === 'feff' || mark === 'fffe' ? 'utf16le' : 'latin1';
  const inOrder = (units: Buffer): Buffer => (mark === 'feff' ? Buffer.from(units).swap16() : units);
  return {
    markup: inOrder(bytes).toString(encoding),
    toBytes: (edited) => inOrder(Buffer.from(edited, encoding)),
  };
}
