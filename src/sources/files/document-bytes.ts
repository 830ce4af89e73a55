import type { FileContent } from '../../engine/xml/input.js';

/** A whole body from the origin, decompressed. It is plain data, which can go to a worker. */
export interface DocumentBytes extends FileContent {
  /** A hash of the bytes and the charset. */
  hash: string;
}
