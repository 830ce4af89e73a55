import { once } from 'node:events';
import type { Readable, Transform } from 'node:stream';
import { promisify } from 'node:util';
import {
  brotliDecompress,
  brotliDecompressSync,
  constants,
  createBrotliDecompress,
  createUnzip,
  unzip,
  unzipSync,
} from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { publicError } from '../../engine/errors.js';
import type { Limits } from '../../common/limits.js';
import { MEGABYTE } from '../../engine/units.js';
import { readProlog, type Prolog } from '../../engine/xml/document.js';
import { allocate } from '../../engine/xml/shared-memory.js';
import { readCharset, parseHeaderList, type Headers, isGzipFile } from './headers.js';
import type { OriginResponse } from './origin.js';

type PrologResult = ReturnType<typeof readProlog>;

const DECOMPRESSORS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** A document whose root element has not started within this many bytes is proxied unchanged. */
const MAX_PROLOG_BYTES = MEGABYTE;
const USUAL_PROLOG_BYTES = 2048;
/** Matches up to the end of what looks like the first start tag. That tag may be in a comment, so it is only a guess. */
const THROUGH_FIRST_TAG = /^[^]*?<[a-z_][^<>]*>/i;

/** An origin's documents mostly start alike, so a prolog is remembered by its charset and bytes. */
const knownPrologs = new LRUCache<string, Prolog>({ max: 100 });

export function canDecompress(coding: string): boolean {
  return coding === 'identity' || DECOMPRESSORS.has(coding);
}

function isPlain(headers: Headers): boolean {
  return /^(identity)?$/.test(codingOf(headers));
}

function codingOf(headers: Headers): string {
  return isGzipFile(headers) ? 'gzip' : parseHeaderList(headers['content-encoding']).join();
}

/** Reads only enough of the body to parse the XML prolog. The returned response keeps those bytes in `start`. */
export async function peekProlog(response: OriginResponse): Promise<[Prolog | undefined, OriginResponse]> {
  const { headers, body } = response;
  const decompressor = DECOMPRESSORS.get(codingOf(headers))?.();
  if (!decompressor && !isPlain(headers)) return [undefined, response];
  const charset = readCharset(headers);
  const readCompressed = decompressor && createPrologReader(decompressor, charset);
  const start: Buffer[] = [];
  let prolog: PrologResult;
  let size = 0;
  // An earlier call may already have read part of the body.
  const taken = [...response.start];
  for (let chunk; (chunk = taken.shift() ?? (await readChunk(body)));) {
    start.push(chunk);
    prolog = readCompressed ? await readCompressed(chunk) : parseProlog(start, charset);
    if (prolog !== 'incomplete' || (size += chunk.length) >= MAX_PROLOG_BYTES) break;
  }
  decompressor?.destroy();
  start.push(...taken);
  return [prolog === 'incomplete' ? undefined : prolog, { ...response, start }];
}

/** Returns undefined at the end of the stream. The stream's async iterator is several times slower to set up. */
function readChunk(stream: Readable): Buffer | undefined | Promise<Buffer | undefined> {
  const chunk = stream.read() as Buffer | null;
  if (chunk || stream.readableEnded) return chunk ?? undefined;
  if (stream.destroyed) throw stream.errored ?? new Error('The body was cut short');
  return new Promise<void>((resolve) => {
    const events = ['readable', 'end', 'close'];
    const wake = (): void => {
      for (const event of events) stream.off(event, wake);
      resolve();
    };
    for (const event of events) stream.on(event, wake);
  }).then(() => readChunk(stream));
}

function parseProlog(chunks: Buffer[], charset?: string): PrologResult {
  const bytes = chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks);
  // The encoding cannot be detected with fewer bytes than the longest byte-order mark.
  if (bytes.length < 4) return 'incomplete';
  const [start = ''] = THROUGH_FIRST_TAG.exec(bytes.toString('latin1', 0, USUAL_PROLOG_BYTES)) ?? [];
  const key = `${charset ?? ''} ${start}`;
  const prolog =
    start && (knownPrologs.get(key) ?? readProlog({ bytes: bytes.subarray(0, start.length), charset }));
  if (typeof prolog !== 'object') return readProlog({ bytes, charset });
  knownPrologs.set(key, prolog);
  return prolog;
}

/** Returns a function that decompresses one more chunk of a body, and looks for the prolog in all output so far. */
function createPrologReader(
  decompressor: Transform,
  charset?: string,
): (chunk: Buffer) => Promise<PrologResult> {
  const chunks: Buffer[] = [];
  let size = 0;
  const stopped = once(decompressor, 'close').catch(() => undefined);
  decompressor.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_PROLOG_BYTES) decompressor.destroy();
  });
  return async (compressed) => {
    await Promise.race([new Promise((done) => decompressor.write(compressed, done)), stopped]);
    // The decompressor emits its output shortly after the write callback.
    await new Promise(setImmediate);
    const prolog = parseProlog(chunks, charset);
    return prolog === 'incomplete' && decompressor.destroyed ? undefined : prolog;
  };
}

/** Pipes the whole body into `target`, including the chunks already read. Stream errors are not forwarded. */
export function pipeWholeBody<T extends Transform>({ start, body }: OriginResponse, target: T): T {
  for (const chunk of start) target.write(chunk);
  return body.pipe(target);
}

/** Reads and decompresses the whole body. Throws as soon as the decompressed size passes the limit. */
export async function readBody(response: OriginResponse, { maxDocumentMb }: Limits): Promise<Uint8Array> {
  const { headers, body, start } = response;
  const chunks = isPlain(headers) ? [...start] : [];
  let size = chunks.reduce((sum, { length }) => sum + length, 0);
  const maxBytes = maxDocumentMb * MEGABYTE;
  const stream = isPlain(headers) ? body : openDecompressed(response);
  try {
    for (let chunk; size <= maxBytes && (chunk = await readChunk(stream)); size += chunk.length)
      chunks.push(chunk);
  } finally {
    stream.destroy();
  }
  if (size > maxBytes)
    throw publicError(
      'origin-failed',
      `The origin's document is over the size limit of ${maxDocumentMb} MB (max-document-mb).`,
    );
  const bytes = allocate(size);
  chunks.reduce((at, chunk) => (bytes.set(chunk, at), at + chunk.length), 0);
  return bytes;
}

/**
 * Reads the whole body and returns it decompressed, or undefined if it is larger than `maxBytes`. The returned
 * response still has the whole body, as the origin encoded it.
 */
export async function bufferBody(
  response: OriginResponse,
  maxBytes: number,
): Promise<[Uint8Array | undefined, OriginResponse]> {
  const { headers, body } = response;
  if (Number(headers['content-length']) > maxBytes) return [undefined, response];
  const start = [...response.start];
  let size = start.reduce((sum, { length }) => sum + length, 0);
  for (let chunk; size <= maxBytes && (chunk = await readChunk(body)); size += chunk.length)
    start.push(chunk);
  const buffered = { ...response, start };
  if (size > maxBytes) return [undefined, buffered];
  const encoded = Buffer.concat(start);
  if (isPlain(headers)) return [new Uint8Array(encoded), buffered];
  const decompress = codingOf(headers) === 'br' ? promisify(brotliDecompress) : promisify(unzip);
  const bytes = await decompress(encoded, { maxOutputLength: maxBytes }).catch(() => undefined);
  return [bytes && new Uint8Array(bytes), buffered];
}

/** Decompresses up to 4 KB of the chunks that have already been read. Returns an empty buffer if that fails. */
export function decodeStart({ headers, start }: OriginResponse): Buffer {
  const encoded = Buffer.concat(start).subarray(0, 4096);
  if (isPlain(headers)) return encoded;
  const isBrotli = codingOf(headers) === 'br';
  const finishFlush = isBrotli ? constants.BROTLI_OPERATION_FLUSH : constants.Z_SYNC_FLUSH;
  try {
    const options = { finishFlush, maxOutputLength: 8 * MEGABYTE };
    return (isBrotli ? brotliDecompressSync : unzipSync)(encoded, options).subarray(0, 4096);
  } catch {
    return Buffer.alloc(0);
  }
}

function openDecompressed(response: OriginResponse): Transform {
  const { headers, body } = response;
  const decompressor = DECOMPRESSORS.get(codingOf(headers))?.();
  if (!decompressor)
    throw new Error(`Content-Encoding ${String(headers['content-encoding'])} is not supported`);
  if (body.errored) throw body.errored;
  body.once('error', (error) => decompressor.destroy(error));
  // The reader finds the error on the stream. This listener only keeps it from ending the process.
  decompressor.on('error', () => undefined);
  return pipeWholeBody(response, decompressor);
}
