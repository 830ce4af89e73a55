// All that the core needs from Node. A build for browsers puts another file in its place.
import type * as Whatwg from '@exodus/bytes/encoding.js';
import type * as Xmldom from '@xmldom/xmldom';
import type Iconv from 'iconv-lite';
import { onDemand } from './on-demand.js';

export { isAscii, isUtf8 } from 'node:buffer';

const iconv = onDemand('iconv-lite') as () => typeof Iconv;
const whatwg = onDemand('@exodus/bytes/encoding.js') as () => typeof Whatwg;
const xmldom = onDemand('@xmldom/xmldom') as () => typeof Xmldom;

const NATIVE = new Map<string, BufferEncoding>([
  ['UTF-8', 'utf8'],
  ['ISO-8859-1', 'latin1'],
  ['US-ASCII', 'latin1'],
]);

/** A Buffer arrives from another thread as a plain Uint8Array. This copies nothing. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A function that decodes parts of some UTF-8. */
export function utf8SlicesOf(bytes: Uint8Array): (from?: number, to?: number) => string {
  const buffer = asBuffer(bytes);
  return (from, to) => buffer.toString('utf8', from, to);
}

/** A Buffer's search is many times as fast as a plain array's. */
export function hasByte(bytes: Uint8Array, byte: number): boolean {
  return asBuffer(bytes).includes(byte);
}

/** A character for each byte. */
export function latin1Text(bytes: Uint8Array, length = bytes.length): string {
  return asBuffer(bytes).toString('latin1', 0, length);
}

export function isEncoding(name: string): boolean {
  return NATIVE.has(name.toUpperCase()) || iconv().encodingExists(name);
}

/** With U+FFFD for what cannot be read, and without a byte-order mark. */
export function decodeText(bytes: Uint8Array, encoding: string): string {
  return iconv().decode(asBuffer(bytes), encoding);
}

/** The decoder for a label of the WHATWG's Encoding Standard. Node's own departs from that standard. */
export function browserDecoder(label: string): { decode(bytes: Uint8Array): string } | undefined {
  const name = whatwg().normalizeEncoding(label);
  return name && name !== 'replacement' ? new (whatwg().TextDecoder)(name) : undefined;
}

/** `text` must hold nothing outside the encoding. */
export function encodeText(text: string, encoding = 'UTF-8'): Uint8Array {
  const native = NATIVE.get(encoding) ?? NATIVE.get(encoding.toUpperCase());
  return native ? Buffer.from(text, native) : iconv().encode(text, encoding);
}

/** Memory that may hold anything. Zeroing it is a large part of a small parse. */
export function uninitialized(length: number): Uint8Array {
  return new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
}

/** Memory that other threads can read with no copy. */
export function sharedBytes(length: number): Uint8Array {
  return new Uint8Array(new SharedArrayBuffer(length));
}

/** An empty document of the standard DOM. */
export function newDomDocument(): unknown {
  return new (xmldom().DOMImplementation)().createDocument(null, '');
}
