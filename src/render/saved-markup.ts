import { asBuffer } from '../engine/platform.js';

/** A file's markup, decoded so that an edit changes no other byte. Except in UTF-16, each byte is one character. */
export interface SavedMarkup {
  markup: string;
  toBytes: (edited: string) => Buffer;
}

export function markupIn(file: Uint8Array): SavedMarkup {
  const bytes = asBuffer(file);
  const mark = bytes.length % 2 ? '' : bytes.toString('hex', 0, 2);
  const encoding = mark === 'feff' || mark === 'fffe' ? 'utf16le' : 'latin1';
  const inOrder = (units: Buffer): Buffer => (mark === 'feff' ? Buffer.from(units).swap16() : units);
  return {
    markup: inOrder(bytes).toString(encoding),
    toBytes: (edited) => inOrder(Buffer.from(edited, encoding)),
  };
}
