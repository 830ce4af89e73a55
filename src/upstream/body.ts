import { once } from 'node:events';
import { PassThrough, pipeline, Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { publicError } from '../errors.js';
import { MEGABYTE, type Limits } from '../limits.js';
import { roughTextOf } from '../xml/encoding.js';
import { readProlog, type Prolog } from '../xml/prolog.js';
import { charsetParameterOf, listOf, type Headers } from './headers.js';
import type { OriginResponse } from './origin.js';

const DECOMPRESSORS = new Map<string, () => Transform>([
  ['identity', () => new PassThrough()],
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** A document whose root has not begun by then is passed on as it is. */
const LONGEST_PROLOG = MEGABYTE;

export function canDecompress(coding: string): boolean {
  return DECOMPRESSORS.has(coding);
}

function decompressorFor(headers: Headers): Transform | undefined {
  return DECOMPRESSORS.get(listOf(headers['content-encoding']).join() || 'identity')?.();
}

/** Reads no more than it takes to see the prolog. The response that it returns still has the whole body. */
export async function peekProlog(response: OriginResponse): Promise<[Prolog | undefined, OriginResponse]> {
  const decompressor = decompressorFor(response.headers);
  if (!decompressor) return [undefined, response];
  const chunks = response.body[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
  const held: Buffer[] = [];
  const head = new Head(decompressor, charsetParameterOf(response.headers));
  let prolog: ReturnType<typeof readProlog> = 'incomplete';
  for (
    let size = 0, next;
    prolog === 'incomplete' && size < LONGEST_PROLOG && !(next = await chunks.next()).done;
  ) {
    held.push(next.value);
    size += next.value.length;
    prolog = await head.add(next.value);
  }
  decompressor.destroy();

  async function* whole(): AsyncGenerator<Buffer> {
    yield* held.splice(0);
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  const body = Readable.from(whole(), { objectMode: false }).on('error', () => undefined);
  // A generator that is waiting cannot be stopped, so its source is.
  const destroy = body.destroy.bind(body);
  body.destroy = (error) => (response.body.destroy(error), destroy(error));
  return [prolog === 'incomplete' ? undefined : prolog, { ...response, body }];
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
    // Its output is handed over a moment after the write is done.
    await new Promise(setImmediate);
    const bytes = Buffer.concat(this.chunks);
    const text = roughTextOf({ bytes, charset: this.charset }) ?? bytes.toString('latin1');
    // Fewer bytes than the longest byte-order mark say nothing yet.
    const prolog = bytes.length < 4 ? 'incomplete' : readProlog(text);
    return prolog === 'incomplete' && this.decompressor.destroyed ? undefined : prolog;
  }
}

/** The whole body, decompressed. It stops at the size limit, whatever the body would grow to. */
export async function readBody(
  { headers, body }: OriginResponse,
  { maxDocumentMb }: Limits,
): Promise<Buffer> {
  const decompressor = decompressorFor(headers);
  if (!decompressor)
    throw new Error(`Content-Encoding ${String(headers['content-encoding'])} is not supported`);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of pipeline(body, decompressor, () => undefined) as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > maxDocumentMb * MEGABYTE) {
      const cause = `The origin's document is over the size limit of ${maxDocumentMb} MB (max-document-mb).`;
      throw publicError('origin-failed', cause);
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
