import type { Socket } from 'node:net';

type Done = (error?: Error | null) => void;

const STATUS_LINE_START = 'HTTP/1.1 100'.length;
const INTERIM = /^HTTP\/1\.[01] 1(?!01)\d\d/;
const END_OF_HEAD = /\r?\n\r?\n/;
export const MAX_HEADER_BYTES = 64 * 1024;

/** Patches a socket so that undici can handle two cases that HTTP allows but that would make it fail. */
export function makeTolerant(socket: Socket): void {
  ignoreBrokenPipe(socket);
  skipInterimResponses(socket);
}

/** An origin may respond and close before reading an upload (RFC 9112, section 9.5). Node would lose the response. */
function ignoreBrokenPipe(socket: Socket): void {
  const ignoringRefusal =
    (done: Done): Done =>
    (error) => {
      done(/^(EPIPE|ECONNRESET)$/.test((error as NodeJS.ErrnoException | null)?.code ?? '') ? null : error);
    };
  const write = socket._write.bind(socket);
  const writev = socket._writev?.bind(socket);
  socket._write = (chunk, encoding, done) => {
    write(chunk, encoding, ignoringRefusal(done));
  };
  socket._writev = (chunks, done) => writev?.(chunks, ignoringRefusal(done));
}

/** A client must accept an unexpected 1xx response (RFC 9110, section 15.2), but undici fails on a 100. */
function skipInterimResponses(socket: Socket): void {
  /** Buffers the start of the next response until it is known not to be a 1xx. */
  let held: Buffer | undefined;
  const write = socket.write.bind(socket) as (...args: unknown[]) => boolean;
  const push = socket.push.bind(socket);

  socket.write = (data: unknown, ...rest: unknown[]) => {
    // undici writes a request's head as a string, and its body as bytes.
    if (typeof data === 'string' && /^[A-Z]/.test(data)) held = Buffer.alloc(0);
    return write(data, ...rest);
  };
  socket.push = (chunk: Buffer | null) => {
    if (!held || !chunk) return push(chunk);
    held = held.length ? Buffer.concat([held, chunk]) : chunk;
    while (INTERIM.test(held.toString('latin1', 0, STATUS_LINE_START))) {
      const end = END_OF_HEAD.exec(held.toString('latin1', 0, MAX_HEADER_BYTES));
      if (!end && held.length < MAX_HEADER_BYTES) return true;
      if (!end) break;
      held = held.subarray(end.index + end[0].length);
    }
    if (held.length < STATUS_LINE_START && 'HTTP'.startsWith(held.toString('latin1', 0, 4))) return true;
    const start = held;
    held = undefined;
    return push(start);
  };
}
