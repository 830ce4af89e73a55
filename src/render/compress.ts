import type { Transform } from 'node:stream';
import { promisify } from 'node:util';
import { brotliCompress, constants, createBrotliCompress, createGzip, gzip } from 'node:zlib';
import type { Page } from './page.js';

/** In order of preference: Brotli gives the smaller output. */
export const COMPRESSIONS = ['br', 'gzip'] as const;
export type Compression = (typeof COMPRESSIONS)[number];

/** Brotli's default level is meant for files compressed ahead of time, not while a client waits. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } };

/** A window of 256 KB, in place of 4 MB, keeps down the memory that each open stream holds. */
const BROTLI_STREAM = { ...BROTLI.params, [constants.BROTLI_PARAM_LGWIN]: 18 };

const cache = new WeakMap<Page, Partial<Record<Compression, Uint8Array | Promise<Uint8Array>>>>();

/** Compresses a page off the main thread on first use, and caches the result for as long as the page exists. */
export function compressPage(page: Page, compression: Compression): Uint8Array | Promise<Uint8Array> {
  const copies = cache.get(page) ?? {};
  const make = async (): Promise<Uint8Array> => {
    cache.set(page, copies);
    const bytes = await (compression === 'br'
      ? promisify(brotliCompress)(page.body, BROTLI)
      : promisify(gzip)(page.body));
    // Copy the bytes, because zlib's buffer is larger than its content.
    return (copies[compression] = new Uint8Array(bytes));
  };
  return (copies[compression] ??= make());
}

/** Flushes after each piece. Otherwise it would take in megabytes, all rendered, before the client got a byte. */
export function createCompressor(compression: Compression): Transform {
  return compression === 'br'
    ? createBrotliCompress({ params: BROTLI_STREAM, flush: constants.BROTLI_OPERATION_FLUSH })
    : createGzip({ flush: constants.Z_SYNC_FLUSH });
}
