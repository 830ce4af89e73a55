// Replaces engine/platform.ts in the browser bundle.
import { DOMImplementation } from '@xmldom/xmldom';
import type * as Node from '../../engine/platform.js';

const UTF_8 = new TextDecoder('UTF-8', { ignoreBOM: true });
const STRICT_UTF_8 = new TextDecoder('UTF-8', { fatal: true });
const ENCODER = new TextEncoder();
const QUESTION_MARK = 0x3f;
const bytesByCharacter = new Map<string, Map<string, number>>();

export const asBuffer = (bytes: Uint8Array): Uint8Array => bytes;
export const isAscii = (bytes: Uint8Array): boolean => bytes.every((byte) => byte < 0x80);
export const hasByte: typeof Node.hasByte = (bytes, byte) => bytes.includes(byte);
export const utf8SlicesOf: typeof Node.utf8SlicesOf = (bytes) => (from, to) =>
  UTF_8.decode(bytes.subarray(from, to));
export const decodeText: typeof Node.decodeText = (bytes, encoding) =>
  new TextDecoder(encoding).decode(bytes);
export const uninitialized: typeof Node.uninitialized = (length) => new Uint8Array(length);
/** A page has no worker threads to share memory with, so ordinary memory will do. */
export const sharedBytes: typeof Node.sharedBytes = (length) => new Uint8Array(length);
/** A Web Worker has no DOM. */
export const newDomDocument: typeof Node.newDomDocument = () =>
  typeof document === 'undefined'
    ? new DOMImplementation().createDocument(null, '')
    : document.implementation.createDocument(null, '');

/** Browsers encode only UTF-8. This adds UTF-16 and single-byte characters; the writers escape all others. */
export const encodeText = (text: string, encoding = 'UTF-8'): Uint8Array => {
  if (/^utf-?8$/i.test(encoding)) return ENCODER.encode(text);
  const name = new TextDecoder(encoding).encoding;
  if (name.startsWith('utf-16')) {
    const units = /^utf-?16$/i.test(encoding) ? `\ufeff${text}` : text;
    const view = new DataView(new ArrayBuffer(2 * units.length));
    for (let at = 0; at < units.length; at += 1)
      view.setUint16(2 * at, units.charCodeAt(at), name === 'utf-16le');
    return new Uint8Array(view.buffer);
  }
  const bytes =
    bytesByCharacter.get(name) ??
    new Map(Array.from({ length: 256 }, (_, byte) => [decodeText(Uint8Array.of(byte), name), byte]));
  bytesByCharacter.set(name, bytes);
  return Uint8Array.from(
    text,
    (character) => (character === '\ufffd' ? undefined : bytes.get(character)) ?? QUESTION_MARK,
  );
};

export const isUtf8 = (bytes: Uint8Array): boolean => succeeds(() => STRICT_UTF_8.decode(bytes));
export const isEncoding: typeof Node.isEncoding = (name) => succeeds(() => new TextDecoder(name));
export const browserDecoder: typeof Node.browserDecoder = (label) =>
  isEncoding(label) ? new TextDecoder(label) : undefined;

/** TextDecoder treats Latin-1 as windows-1252, so widen the bytes and decode them as UTF-16. */
export const latin1Text: typeof Node.latin1Text = (bytes, length) =>
  new TextDecoder('UTF-16LE').decode(new Uint16Array(bytes.subarray(0, length)));

function succeeds(work: () => unknown): boolean {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}
