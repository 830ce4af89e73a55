import type { FileContent } from './files.js';

/** A whole body from the origin, decompressed. It is plain data, which can go to a worker. */
export interface Download {
  bytes: Uint8Array;
  charset?: string;
  /** Of the bytes and the charset. */
  hash: string;
  /** The name that redirects led to. */
  movedTo?: string;
}

export function contentIn({ bytes, charset, movedTo }: Download): FileContent {
  return { bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), charset, movedTo };
}
