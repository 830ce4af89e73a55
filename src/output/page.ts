import { createHash } from 'node:crypto';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import type { Charset } from './charset.js';

export const HTML_TYPE = 'text/html';
export const WML_TYPE = 'text/vnd.wap.wml';

export interface Content {
  mediaType: string;
  charset?: Charset;
  body: Uint8Array;
  /** For a deck, the most that it can be once compiled. */
  deckBytes?: number;
  /** For a part of a list, the position of the first item left out. */
  next?: number;
}

/** A finished response: sending it again takes no work. */
export interface Page extends Content {
  /** Of the type and body alone, so that replicas agree. */
  hash: string;
  compressed?: Record<'br' | 'gzip', Uint8Array>;
  stylesheet?: string;
  /** No cache may give it to another request. */
  singleUse?: boolean;
}

/** Brotli's default level is meant for files compressed ahead of time, not while a client waits. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } };

export function toPage(content: Content): Page {
  const { mediaType, charset, body } = content;
  const hash = createHash('sha256')
    .update(`${mediaType} ${charset ?? ''}\n`)
    .update(body)
    .digest('base64url')
    .slice(0, 16);
  const page = { ...content, hash, body: exactCopy(body) };
  // A gateway passes a compressed deck on uncompiled, and images are compressed already.
  if (mediaType === WML_TYPE || !charset) return page;
  return {
    ...page,
    compressed: { br: exactCopy(brotliCompressSync(body, BROTLI)), gzip: exactCopy(gzipSync(body)) },
  };
}

export function sizeOfPage({ body, compressed }: Page): number {
  return body.length + (compressed ? compressed.br.length + compressed.gzip.length : 0);
}

/** A small Buffer is a view of a larger one, which a cache would keep alive without counting it. */
function exactCopy(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes);
}
