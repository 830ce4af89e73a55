import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import type * as undici from 'undici';
import { clientLeft, messageOf, publicError, TrifoldError } from '../../engine/errors.js';
import type { Mount } from '../files/mount.js';
import type { AllLimits } from '../../common/limits.js';
import type { Metrics } from '../../common/metrics.js';
import type { Abort } from './abort.js';
import { removeHopByHop, type Headers } from './headers.js';
import { MAX_HEADER_BYTES, makeTolerant } from './tolerant-socket.js';
import { onDemand } from '../../engine/on-demand.js';

export interface OriginRequest {
  method: string;
  /** The path and query under the origin's web root. */
  target: string;
  headers: Headers;
  body?: Readable;
  signal?: Abort;
}

export interface OriginResponse {
  status: number;
  headers: Headers;
  body: Readable;
  /** The chunks that have already been read from `body`. */
  start: Buffer[];
  /** True if the body should be a document but is empty, truncated or malformed. */
  isBroken?: boolean;
  /** The `performance.now()` at which the request was sent. */
  askedAt: number;
}

type Address = { path: string; headers: Headers; servername?: string };

/** A stream such as server-sent events may be idle for much longer than the timeout for response headers. */
const IDLE_TIMEOUT_MS = 300_000;

/** An HTTP client for one server. A request cannot choose another host, and redirects are not followed. */
export class Origin {
  private readonly pool: undici.Pool;

  constructor(
    private readonly upstream: NonNullable<Mount['upstream']>,
    private readonly limits: AllLimits,
    private readonly metrics: Metrics,
  ) {
    const { Pool, buildConnector } = onDemand('undici')() as typeof undici;
    const timeout = limits.upstreamTimeoutMs;
    const connect = buildConnector({ timeout });
    this.pool = new Pool(upstream.origin, {
      connect(options, done) {
        connect(options, (...outcome) => {
          if (outcome[1]) makeTolerant(outcome[1]);
          done(...outcome);
        });
      },
      maxHeaderSize: MAX_HEADER_BYTES,
      headersTimeout: timeout,
      bodyTimeout: IDLE_TIMEOUT_MS,
    });
  }

  async request(request: OriginRequest): Promise<OriginResponse> {
    const { method, body: upload, signal } = request;
    const options = { method, body: upload, signal, ...this.resolveAddress(request) };
    const askedAt = performance.now();
    const send = (): Promise<undici.Dispatcher.ResponseData> => this.pool.request(options);
    try {
      const { statusCode, headers, body } = await send().catch((error: unknown) => {
        if (!mayRetry(request, error)) throw error;
        return send();
      });
      if (statusCode >= 500) this.metrics.originErrors('status');
      return toResponse(statusCode, headers, body, askedAt);
    } catch (error) {
      throw signal?.aborted ? clientLeft('the origin answered') : this.recordFailure(error);
    }
  }

  /** Sends an Upgrade request. After a 101, `body` is the socket. undici is not used, as it drops other responses. */
  upgrade(request: OriginRequest, protocol: string): Promise<OriginResponse> {
    const { origin } = this.upstream;
    const { headers, ...address } = this.resolveAddress(request);
    const asked: Headers = { ...headers, connection: 'Upgrade', upgrade: protocol };
    const given = Object.entries(asked).filter(([, value]) => value !== undefined);
    const timeout = this.limits.upstreamTimeoutMs;
    const options = { ...address, headers: Object.fromEntries(given), agent: false, timeout };
    const askedAt = performance.now();
    return new Promise((resolve, reject) => {
      const answer = (response: IncomingMessage, body: Readable = response): void => {
        resolve(toResponse(response.statusCode ?? 0, response.headers, body, askedAt));
      };
      const sent = process
        .getBuiltinModule(origin.startsWith('https:') ? 'node:https' : 'node:http')
        .request(origin, options);
      sent
        .on('upgrade', (response, socket, start) => {
          socket.setTimeout(0).unshift(start);
          answer(response, socket);
        })
        .on('response', answer)
        .on('timeout', () => sent.destroy(Object.assign(new Error('No answer'), { code: 'HEADERS_TIMEOUT' })))
        .on('error', (error) => {
          reject(this.recordFailure(error));
        })
        .end();
    });
  }

  private resolveAddress({ target, headers }: OriginRequest): Address {
    const { origin, basePath, host } = this.upstream;
    if (basePath && hasDotDotSegment(target))
      throw publicError('bad-request', 'The address may not hold "..".');
    const path = basePath + target;
    if (host === undefined) return { path, headers };
    if (host !== 'client') return { path, headers: { ...headers, host } };
    // Verify the certificate against the origin's name, never against the Host that the client sent.
    const { hostname } = new URL(origin);
    const servername = /^[\d.]+$|^\[/.test(hostname) ? '' : hostname;
    return { path, headers: { ...headers, host: headers['x-forwarded-host'] }, servername };
  }

  /** Runs `read`, and destroys the body if that fails or takes longer than the upstream timeout. */
  async readWithTimeout<T>(body: Readable, read: () => Promise<T>): Promise<T> {
    const late = (): Error =>
      Object.assign(new Error('The body did not arrive in time'), { code: 'BODY_TIMEOUT' });
    const timer = setTimeout(() => body.destroy(late()), this.limits.upstreamTimeoutMs);
    try {
      return await read();
    } catch (error) {
      body.destroy();
      throw this.recordFailure(error);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Counts a failure in the metrics, and converts it to an error for the client and the log. */
  recordFailure(error: unknown): TrifoldError {
    const timedOut = String((error as NodeJS.ErrnoException).code).endsWith('TIMEOUT');
    this.metrics.originErrors(
      timedOut ? 'timeout' : error instanceof TrifoldError ? 'document' : 'connection',
    );
    if (error instanceof TrifoldError) return error;
    const cause = `${this.upstream.origin}: ${messageOf(error) || String((error as NodeJS.ErrnoException).code)}`;
    if (!timedOut) return new TrifoldError({ code: 'origin-failed', cause });
    const notice = `The origin server took longer than ${this.limits.upstreamTimeoutMs} ms (upstream-timeout-ms).`;
    return new TrifoldError({ code: 'origin-timeout', cause, notice });
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}

function toResponse(status: number, headers: Headers, body: Readable, askedAt: number): OriginResponse {
  // A reader still sees the body's error. The listener keeps an error on an unread body from ending the process.
  body.on('error', () => undefined);
  return { status, headers: removeHopByHop(headers), body, askedAt, start: [] };
}

/** Whether to retry: the origin may close an idle connection just as it is reused (RFC 9112, section 9.3.1). */
function mayRetry({ method, body }: OriginRequest, error: unknown): boolean {
  const { code, socket } = error as { code?: string; socket?: { bytesRead?: number } };
  const wasClosed = code === 'ECONNRESET' || (code === 'UND_ERR_SOCKET' && Boolean(socket?.bytesRead));
  return wasClosed && !body && (method === 'GET' || method === 'HEAD');
}

/** Whether any server might see a ".." segment in the path. Some decode slashes, and some strip ";…". */
function hasDotDotSegment(target: string): boolean {
  return /(\/|\\|%2f|%5c)(\.|%2e){2}(\/|\\|%2f|%5c|[;#]|$)/i.test(target.split('?')[0] ?? '');
}
