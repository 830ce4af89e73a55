import type { FileContent } from '../../engine/xml/input.js';

/** A complete, decompressed response body. It is plain data, so that it can be sent to a worker. */
export interface DocumentBytes extends FileContent {
  /** A hash of the bytes and the charset. */
  hash: string;
}
