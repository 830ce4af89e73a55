import { createHash } from 'node:crypto';
import type { Charset } from '../engine/output/charset.js';

export const HTML_TYPE = 'text/html';
export const XHTML_TYPE = 'application/xhtml+xml';
export const MOBILE_XHTML_TYPE = 'application/vnd.wap.xhtml+xml';
export const WML_TYPE = 'text/vnd.wap.wml';

export interface Content {
  mediaType: string;
  charset?: Charset;
  body: Uint8Array;
  /** For a deck, the most that it can be once compiled. */
  deckBytes?: number;
  /** For a part of a list, the position of the first item left out. */
  next?: number;
  /** For the first deck of a page that takes several, the others. */
  laterParts?: Content[];
  /** Some letters of a deck that its charset lacks, and that were spelled in Latin ones. */
  unwritable?: string;
}

/** A finished response: sending it again takes no work. */
export interface Page extends Content {
  /** A hash of the type and body alone, so that replicas agree. */
  hash: string;
  compressible: boolean;
  stylesheet?: string;
  /** The page shows a window of a list, which can be searched. */
  isList?: boolean;
  /** The name of the engine that ran it. */
  engine?: 'own' | 'saxon';
  /** No cache may give it to another request. */
  singleUse?: boolean;
  laterParts?: Page[];
  /** For what is too large to hold: all of it, a piece at a time. The body is then only the first, and `hash` means nothing. */
  pieces?: () => AsyncIterable<Uint8Array>;
  /** The built-in view made it, and so wrote the style in its head. */
  hasOwnStyle?: boolean;
}

export function toPage(content: Content): Page {
  const { mediaType, charset, body } = content;
  const hash = createHash('sha256')
    .update(`${mediaType} ${charset ?? ''}\n`)
    .update(body)
    .digest('base64url')
    .slice(0, 16);
  // A gateway passes a compressed deck on uncompiled, and images are compressed already.
  const compressible = mediaType !== WML_TYPE && charset !== undefined;
  // A small Buffer is a view of a larger one, which a cache would keep alive without counting it.
  return {
    compressible,
    ...content,
    hash,
    laterParts: content.laterParts?.map(toPage),
    body: body.length === body.buffer.byteLength ? body : new Uint8Array(body),
  };
}

const PART_BYTES = 400;

/** With room for its two compressed forms. */
export function sizeOfPage({ body, compressible, laterParts = [] }: Page): number {
  return laterParts.reduce(
    (size, part) => size + sizeOfPage(part) + PART_BYTES,
    body.length * (compressible ? 2 : 1),
  );
}
