import { Readable } from 'node:stream';
import { publicError } from '../../engine/errors.js';

const MAX_STREAMS = 32;
/** A stream whose client has taken no piece for this long gives up its place, if another client needs it. */
const STALLED_MS = 30_000;

interface Reader {
  isWaiting: () => boolean;
  /** The `performance.now()` at which the last piece was passed on. */
  readAt: number;
}

/**
 * Limits the responses that are being streamed, since each keeps a catalog in memory. They are counted apart from
 * the queue of pages, so that slow readers cannot fill that.
 */
export class OpenStreams {
  private readonly readers = new Map<Readable, Reader>();

  /** Throws if there is no room. `isWaiting` says whether the client is still connected. Commands omit it, and have no limit. */
  open(pieces: AsyncIterable<Uint8Array>, isWaiting?: () => boolean): Readable {
    if (!isWaiting) return Readable.from(pieces, { objectMode: false });
    if (this.readers.size >= MAX_STREAMS) this.makeRoom();
    const reader = { isWaiting, readAt: performance.now() };
    const stream = Readable.from(noteProgress(pieces, reader), { objectMode: false });
    this.readers.set(stream, reader);
    // A stream closes after every kind of end, even one that comes before its first piece.
    return stream.once('close', () => this.readers.delete(stream));
  }

  /** Drops one stalled or disconnected stream, or throws. Node never closes a pipelined response whose client has left. */
  private makeRoom(): void {
    for (const [stream, { isWaiting, readAt }] of this.readers) {
      if (isWaiting() && performance.now() - readAt < STALLED_MS) continue;
      this.readers.delete(stream);
      stream.destroy();
      return;
    }
    throw publicError('busy', `The limit of ${MAX_STREAMS} downloads at once is reached. Try again shortly.`);
  }
}

async function* noteProgress(pieces: AsyncIterable<Uint8Array>, reader: Reader): AsyncGenerator<Uint8Array> {
  for await (const piece of pieces) {
    reader.readAt = performance.now();
    yield piece;
  }
}
