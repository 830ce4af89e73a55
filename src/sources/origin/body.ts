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
import { publicError } from '../../engine/errors.js';
import type { Limits } from '../../common/limits.js';
import { MEGABYTE } from '../../engine/units.js';
import { readProlog, type Prolog } from '../../engine/xml/document.js';
import { allocate } from '../../engine/xml/shared-memory.js';
import { charsetParameterOf, listOf, type Headers, isGzipFile } from './headers.js';
import type { OriginResponse } from './origin.js';

const DECOMPRESSORS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** A document whose root has not begun by then is passed on as it is. */
const LONGEST_PROLOG = MEGABYTE;
const USUAL_PROLOG = 2048;

export function canDecompress(coding: string): boolean {
  return coding === 'identity' || DECOMPRESSORS.has(coding);
}

function isPlain(headers: Headers): boolean {
  return /^(identity)?$/.test(codingOf(headers));
}

function decompressorFor(headers: Headers): Transform | undefined {
  return DECOMPRESSORS.get(codingOf(headers))?.();
}

function codingOf(headers: Headers): string {
  return isGzipFile(headers) ? 'gzip' : listOf(headers['content-encoding']).join();
}

/** Reads no more than it takes to see the prolog. The response that it returns still has the whole body. */
export async function peekProlog(response: OriginResponse): Promise<[Prolog | undefined, OriginResponse]> {
  const { headers, body } = response;
  const decompressor = isPlain(headers) ? undefined : decompressorFor(headers);
  if (!decompressor && !isPlain(headers)) return [undefined, response];
  const charset = charsetParameterOf(headers);
  const head = decompressor && new Head(decompressor, charset);
  const start: Buffer[] = [];
  let prolog: ReturnType<typeof readProlog>;
  let size = 0;
  // An earlier look may have taken some of the body already.
  const taken = [...response.start];
  for (let chunk; (chunk = taken.shift() ?? (await nextChunkOf(body)));) {
    start.push(chunk);
    prolog = head ? await head.add(chunk) : prologIn(start, charset);
    if (prolog !== 'incomplete' || (size += chunk.length) >= LONGEST_PROLOG) break;
  }
  decompressor?.destroy();
  start.push(...taken);
  return [prolog === 'incomplete' ? undefined : prolog, { ...response, start }];
}

/** Nothing, at the end. A stream's own iterator costs several times as much to set up. */
function nextChunkOf(stream: Readable): Buffer | undefined | Promise<Buffer | undefined> {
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
  }).then(() => nextChunkOf(stream));
}

function prologIn(chunks: Buffer[], charset?: string): ReturnType<typeof readProlog> {
  const bytes = chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks);
  // Fewer bytes than the longest byte-order mark say nothing yet.
  if (bytes.length < 4) return 'incomplete';
  const read = (part: Buffer): ReturnType<typeof readProlog> => readProlog({ bytes: part, charset });
  const usual = read(bytes.subarray(0, USUAL_PROLOG));
  return usual === 'incomplete' && bytes.length > USUAL_PROLOG ? read(bytes) : usual;
}

/** The decompressed start of a body. */
class Head {
  private readonly chunks: Buffer[] = [];
  private size = 0;
  private readonly stopped: Promise<unknown>;

  constructor(
    private readonly decompressor: Transform,
    private readonly charset?: string,
  ) {
    this.stopped = once(decompressor, 'close').catch(() => undefined);
    decompressor.on('data', (chunk: Buffer) => {
      this.chunks.push(chunk);
      if ((this.size += chunk.length) > LONGEST_PROLOG) decompressor.destroy();
    });
  }

  async add(compressed: Buffer): Promise<ReturnType<typeof readProlog>> {
    await Promise.race([new Promise((done) => this.decompressor.write(compressed, done)), this.stopped]);
    // The decompressor's output is handed over a moment after the write is done.
    await new Promise(setImmediate);
    const prolog = prologIn(this.chunks, this.charset);
    return prolog === 'incomplete' && this.decompressor.destroyed ? undefined : prolog;
  }
}

/** The body from its first byte, as a stream of its own. An error of the origin's does not reach it. */
export function wholeStream<Target extends Transform>(
  { start, body }: OriginResponse,
  target: Target,
): Target {
  for (const chunk of start) target.write(chunk);
  return body.pipe(target);
}

/** The whole body, decompressed. It stops at the size limit, whatever the body would grow to. */
export async function readBody(response: OriginResponse, { maxDocumentMb }: Limits): Promise<Uint8Array> {
  const { headers, body, start } = response;
  const chunks = isPlain(headers) ? [...start] : [];
  let size = chunks.reduce((sum, { length }) => sum + length, 0);
  const checkSize = (): void => {
    if (size > maxDocumentMb * MEGABYTE)
      throw publicError(
        'origin-failed',
        `The origin's document is over the size limit of ${maxDocumentMb} MB (max-document-mb).`,
      );
  };
  const stream = isPlain(headers) ? body : decompressed(response);
  try {
    for (let chunk; (chunk = await nextChunkOf(stream));) {
      size += chunk.length;
      checkSize();
      chunks.push(chunk);
    }
  } finally {
    stream.destroy();
  }
  checkSize();
  const bytes = allocate(size);
  chunks.reduce((at, chunk) => (bytes.set(chunk, at), at + chunk.length), 0);
  return bytes;
}

/**
 * Reads the body to its end, and gives it decompressed, or undefined if that is over `maxBytes`.
 * The response that it returns still has the whole body, as the origin encoded it.
 */
export async function bufferBody(
  response: OriginResponse,
  maxBytes: number,
): Promise<[Uint8Array | undefined, OriginResponse]> {
  const { headers, body } = response;
  if (Number(headers['content-length']) > maxBytes) return [undefined, response];
  const start = [...response.start];
  let size = start.reduce((sum, { length }) => sum + length, 0);
  for (let chunk; size <= maxBytes && (chunk = await nextChunkOf(body)); size += chunk.length)
    start.push(chunk);
  const buffered = { ...response, start };
  if (size > maxBytes) return [undefined, buffered];
  const encoded = Buffer.concat(start);
  if (isPlain(headers)) return [new Uint8Array(encoded), buffered];
  const decompress = codingOf(headers) === 'br' ? promisify(brotliDecompress) : promisify(unzip);
  const bytes = await decompress(encoded, { maxOutputLength: maxBytes }).catch(() => undefined);
  return [bytes && new Uint8Array(bytes), buffered];
}

/** The first kilobytes of a body that has been peeked at, decompressed. They are empty if that fails. */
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

function decompressed(response: OriginResponse): Transform {
  const { headers, body } = response;
  const decompressor = decompressorFor(headers);
  if (!decompressor)
    throw new Error(`Content-Encoding ${String(headers['content-encoding'])} is not supported`);
  if (body.errored) throw body.errored;
  body.once('error', (error) => decompressor.destroy(error));
  // Whoever reads it sees its error.
  return wholeStream(
    response,
    decompressor.on('error', () => undefined),
  );
}
