import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { roughTextOf } from '../../engine/xml/encoding.js';
import { faultOf, messageOf, publicError, TrifoldError, type Fault } from '../../engine/errors.js';
import { MEGABYTE } from '../../engine/units.js';
import { percentDecode } from '../files/site-url.js';
import type { AllLimits } from '../../common/limits.js';
import type { Log } from '../../common/log.js';
import type { Metrics } from '../../common/metrics.js';
import { Abort } from './abort.js';
import { readBody } from './body.js';
import { toDownload, type Download } from './copy.js';
import { ANONYMOUS, readCharset } from './headers.js';
import { Origin, type OriginResponse } from './origin.js';
import { isGzip } from '../files/gzip.js';

const ERROR_ROOT = /^(api_?)?(errors?|fault|fehler|erreur)(_?response)?$|exception(report)?$/i;
const MAX_REDIRECTS = 5;
/** How long to wait before retrying a server that failed, unless the source's maxAge is shorter. */
const RETRY_SECONDS = 10;
/** The estimated memory overhead of a cached copy or a remembered failure. */
const ENTRY_BYTES = 1000;

interface RemoteSource {
  url: URL;
  /** The name shown in pages and logs. It omits the query, which may contain a key. */
  name: string;
  maxAge: number;
  /** Removes the URL's keys from a text. */
  redact: (text: string) => string;
}

/** Parses a download and returns the name of its root element. Throws if it is not XML. */
type ReadRoot = (name: string, download: Download) => Promise<string>;

interface CacheEntry {
  download: Download;
  root: string;
  /** A `performance.now()` time. */
  checkedAt: number;
  /** When the server first sent a document with a different root element. */
  changedRootAt?: number;
  hasFailed?: boolean;
}

/** Fetches and caches the remote documents that routes use. No visitor's headers are sent, so all share one entry. */
export class RemoteSources {
  private readonly copies: LRUCache<string, CacheEntry>;
  /** The last failure of each source, to answer with while it has no copy. Bounded, as visitors can vary a URL. */
  private readonly failures = new LRUCache<string, { fault: Fault; checkedAt: number }>({
    maxSize: 4 * MEGABYTE,
    sizeCalculation: ({ fault }, url) => ENTRY_BYTES + 2 * (url.length + JSON.stringify(fault).length),
  });
  private readonly pending = new Map<string, Promise<CacheEntry>>();
  private readonly servers = new Map<string, Origin>();
  private isClosed = false;

  constructor(
    private readonly limits: AllLimits,
    private readonly metrics: Metrics,
    private readonly log: Log,
    private readonly readRoot: ReadRoot,
    cacheMb = limits.documentCacheMb,
  ) {
    const maxSize = cacheMb * MEGABYTE;
    this.copies = new LRUCache({
      maxSize,
      sizeCalculation: ({ download }, url) =>
        Math.min(maxSize, ENTRY_BYTES + download.bytes.length + 2 * url.length),
    });
  }

  /** Only the first request waits. An expired entry is returned at once and refreshed in the background. */
  async get(source: RemoteSource): Promise<Download> {
    const kept = this.copies.get(source.url.href);
    if (!kept) {
      const failed = this.failures.get(source.url.href);
      if (failed && !isDue(source, failed.checkedAt, true)) throw new TrifoldError(failed.fault);
      return (await this.refresh(source)).download;
    }
    if (isDue(source, kept.checkedAt, kept.hasFailed) && !this.pending.has(source.url.href))
      this.refresh(source, kept).catch((error: unknown) => {
        if (this.isClosed) return;
        const fields = { file: source.name, cause: messageOf(error) };
        if (faultOf(error).code === 'not-found') {
          this.copies.delete(source.url.href);
          this.log.warn(fields, 'the remote source answered 404 or 410, so its cached copy is dropped');
          return;
        }
        Object.assign(kept, { checkedAt: performance.now(), hasFailed: true });
        this.metrics.staleDocuments();
        this.log.warn(fields, 'the source failed; its last good copy is used');
      });
    return kept.download;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all(Array.from(this.servers.values(), (server) => server.close()));
  }

  private refresh({ url, name, redact }: RemoteSource, old?: CacheEntry): Promise<CacheEntry> {
    const renew = async (): Promise<CacheEntry> => {
      const download = redactDownload(await this.fetch(url, name), redact);
      const root = await this.readRoot(name, download).catch((error: unknown) => {
        const isMalformed = error instanceof TrifoldError && error.fault.code === 'malformed-document';
        throw isMalformed ? new TrifoldError({ ...error.fault, code: 'origin-failed' }) : error;
      });
      if (!this.acceptsRoot(root, old))
        throw failure(name, `The server sent <${root}> in place of the document`);
      const kept = { download, root, checkedAt: performance.now() };
      this.copies.set(url.href, kept);
      this.failures.delete(url.href);
      return kept;
    };
    const rememberFailure = (error: unknown): never => {
      this.failures.set(url.href, { fault: faultOf(error), checkedAt: performance.now() });
      throw error;
    };
    // A route's URL can contain parts of the request, so visitors could start any number of fetches.
    if (!this.pending.has(url.href) && this.pending.size >= this.limits.maxWaiting)
      return Promise.reject(
        publicError('busy', 'Too many sources are being fetched (max-waiting). Try again shortly.'),
      );
    const pending =
      this.pending.get(url.href) ??
      renew()
        .catch(rememberFailure)
        .finally(() => this.pending.delete(url.href));
    this.pending.set(url.href, pending);
    return pending;
  }

  /** Many servers send errors with status 200, so a new root element must persist for `staleSeconds` to be accepted. */
  private acceptsRoot(root: string, old?: CacheEntry): boolean {
    if (root === old?.root) return true;
    if (ERROR_ROOT.test(root)) return false;
    if (!old || old.root === 'html') return true;
    old.changedRootAt ??= performance.now();
    return root !== 'html' && performance.now() - old.changedRootAt >= 1000 * this.limits.staleSeconds;
  }

  private getServer({ origin }: URL): Origin {
    const server =
      this.servers.get(origin) ??
      new Origin({ origin, basePath: '', trustStylesheets: false }, this.limits, this.metrics);
    this.servers.set(origin, server);
    return server;
  }

  private async fetch(url: URL, name: string): Promise<Download> {
    const { limits } = this;
    const server = this.getServer(url);
    const response = await this.requestInTime(url, name);
    const bytes = await server.readWithTimeout(response.body, () => readBody(response, limits));
    return toDownload(await gunzipIfNeeded(bytes, name, limits), readCharset(response.headers));
  }

  /** One deadline covers all redirects, so that a chain of slow ones cannot multiply a visitor's wait. */
  private requestInTime(url: URL, name: string): Promise<OriginResponse> {
    const signal = new Abort();
    let timer: NodeJS.Timeout;
    return new Promise<OriginResponse>((resolve, reject) => {
      timer = setTimeout(() => {
        const late = Object.assign(new Error('The answer did not arrive in time'), {
          code: 'HEADERS_TIMEOUT',
        });
        // The signal alone is not enough, because undici ignores it until it has connected.
        reject(this.getServer(url).recordFailure(late));
        signal.abort();
      }, this.limits.upstreamTimeoutMs);
      this.request(url, name, signal).then(resolve, reject);
    }).finally(() => {
      clearTimeout(timer);
    });
  }

  /** Follows redirects, and returns the response that has the document. */
  private async request(url: URL, name: string, signal: Abort, redirects = 0): Promise<OriginResponse> {
    const login =
      url.username && Buffer.from(percentDecode(`${url.username}:${url.password}`) ?? '').toString('base64');
    const response = await this.getServer(url).request({
      method: 'GET',
      target: url.pathname + url.search,
      headers: { ...ANONYMOUS, authorization: login ? `Basic ${login}` : undefined },
      signal,
    });
    const { status, headers, body } = response;
    if (status === 200 || status === 203) return response;
    body.destroy();
    const { location } = headers;
    if (status === 404 || status === 410)
      throw new TrifoldError({ code: 'not-found', file: name, cause: `The server answered ${status}` });
    if (status < 300 || status > 399 || typeof location !== 'string' || !URL.canParse(location, url.href))
      throw failure(name, `The server answered ${status}`);
    const next = new URL(location, url);
    const isOwn = next.host === url.host && [url.protocol, 'https:'].includes(next.protocol);
    if (!isOwn) throw failure(name, `The server redirects to ${next.origin}, which is not its own host`);
    if (redirects === MAX_REDIRECTS)
      throw failure(name, `The server redirects more than ${MAX_REDIRECTS} times`);
    // An absolute Location has no login. The check above keeps it from another host, and from http after https.
    if (!next.username) Object.assign(next, { username: url.username, password: url.password });
    return this.request(next, name, signal, redirects + 1);
  }
}

/** Whether it is time to fetch a source again. `checkedAt` is a `performance.now()` time. */
function isDue({ maxAge }: RemoteSource, checkedAt: number, hasFailed = false): boolean {
  return performance.now() - checkedAt >= 1000 * (hasFailed ? Math.min(RETRY_SECONDS, maxAge) : maxAge);
}

function redactDownload(download: Download, redact: RemoteSource['redact']): Download {
  const text = roughTextOf(download) ?? '';
  const clean = redact(text);
  return clean === text ? download : toDownload(new TextEncoder().encode(clean), 'utf-8');
}

/** A feed is often a .gz file, which is sent without Content-Encoding. */
async function gunzipIfNeeded(
  bytes: Uint8Array,
  name: string,
  { maxDocumentMb }: AllLimits,
): Promise<Uint8Array> {
  if (!isGzip(bytes)) return bytes;
  const whole = await promisify(gunzip)(bytes, { maxOutputLength: maxDocumentMb * MEGABYTE }).catch(
    (error: unknown) => {
      const tooLarge = `The source is over the size limit of ${maxDocumentMb} MB (max-document-mb).`;
      throw error instanceof RangeError
        ? publicError('origin-failed', tooLarge, { file: name })
        : failure(name, messageOf(error));
    },
  );
  return new Uint8Array(whole);
}

function failure(file: string, cause: string): TrifoldError {
  return new TrifoldError({ code: 'origin-failed', file, cause });
}
