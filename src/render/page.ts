import { createHash } from 'node:crypto';
import type { Readable } from 'node:stream';
import type { Charset } from '../engine/output/charset.js';

export const HTML_TYPE = 'text/html';
export const XHTML_TYPE = 'application/xhtml+xml';
export const MOBILE_XHTML_TYPE = 'application/vnd.wap.xhtml+xml';
export const WML_TYPE = 'text/vnd.wap.wml';

export interface Content {
  mediaType: string;
  charset?: Charset;
  body: Uint8Array;
  /** For a deck, an upper bound on its size once a gateway has compiled it. */
  deckBytes?: number;
  /** For one page of a list, the position of the first item on the next page. */
  next?: number;
  /** If a page is split into several decks, those after the first. */
  laterParts?: Content[];
  /** A sample of the letters that a deck's charset cannot encode, which were transliterated to Latin ones. */
  unwritable?: string;
}

/** A rendered response, ready to be cached and sent. */
export interface Page extends Content {
  /** A hash of only the content type and body, so that every replica computes the same one. */
  hash: string;
  compressible: boolean;
  stylesheet?: string;
  /** Set if the page shows part of a list, which can be searched. */
  isList?: boolean;
  /** The XSLT engine that ran the stylesheet. */
  engine?: 'own' | 'saxon';
  /** Set if the page must not be cached or reused for another request. */
  singleUse?: boolean;
  laterParts?: Page[];
  /**
   * Streams a response too large to hold in memory. `body` is then only the first piece, and `hash` is meaningless.
   * `isWaiting` says whether the client is still connected. If it is given, this throws when too many streams are open.
   */
  pieces?: (isWaiting?: () => boolean) => Readable;
  /** Set if a built-in stylesheet rendered the page, and so wrote the <style> in its head. */
  hasOwnStyle?: boolean;
}

export function toPage(content: Content): Page {
  const { mediaType, charset, body } = content;
  const hash = createHash('sha256')
    .update(`${mediaType} ${charset ?? ''}\n`)
    .update(body)
    .digest('base64url')
    .slice(0, 16);
  // A WAP gateway would not compile a compressed deck, and images are compressed already.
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

/** Estimates a page's size in a cache, including its Brotli and gzip copies. */
export function sizeOfPage({ body, compressible, laterParts = [] }: Page): number {
  return laterParts.reduce(
    (size, part) => size + sizeOfPage(part) + PART_BYTES,
    body.length * (compressible ? 2 : 1),
  );
}
