import { MEGABYTE } from '../limits.js';
import { rootTagIn } from './prolog.js';

const PIECE_BYTES = MEGABYTE;

export interface Piece {
  bytes: Buffer;
  isFirst: boolean;
  isLast: boolean;
}

/**
 * A large document as small ones, each with the prolog, the root's tags and a run of its content. libxml2's tree
 * takes many times a document's size, and WebAssembly never gives memory back.
 *
 * It cuts before each megabyte's next tag that is named like the root's first child. A cut in the wrong
 * place leaves a piece malformed, so if every piece parses, they are the document. Nothing, if it is small.
 */
export function piecesOf(utf8: Buffer): Iterable<Piece> | undefined {
  if (utf8.length < 2 * PIECE_BYTES) return undefined;
  // Read as Latin-1, an offset in the string is an offset in the bytes.
  const start = utf8.toString('latin1', 0, PIECE_BYTES / 4).replace(/^\xef\xbb\xbf/, '   ');
  const root = rootTagIn(start);
  const child =
    root && /<[^\s!?/<>]+[\s/>]/.exec(start.slice(root.end).replace(/<!--[^]*?(-->|$)/g, ''))?.[0];
  if (!root || !child) return undefined;

  const head = utf8.subarray(0, root.end);
  const tail = Buffer.from(`</${root.name}>`, 'latin1');
  return (function* () {
    for (let from = root.end, to = 0; to >= 0; from = to) {
      to = utf8.indexOf(child, from + PIECE_BYTES, 'latin1');
      const parts = to < 0 ? [head, utf8.subarray(from)] : [head, utf8.subarray(from, to), tail];
      yield { bytes: Buffer.concat(parts), isFirst: from === root.end, isLast: to < 0 };
    }
  })();
}
