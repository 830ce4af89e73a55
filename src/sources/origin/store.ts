import { LRUCache } from 'lru-cache';
import { TrifoldError } from '../../engine/errors.js';
import type { AllLimits } from '../../common/limits.js';
import type { Log } from '../../common/log.js';
import type { Metrics } from '../../common/metrics.js';
import { MEGABYTE } from '../../engine/units.js';
import { CacheEntry, isCompleteStatus, type Download } from './copy.js';
import type { Headers } from './headers.js';
import type { Origin, OriginRequest, OriginResponse } from './origin.js';
import { Writes } from './writes.js';

/** Downloads the body, or returns the response unread if it should not be cached. */
type Take = (response: OriginResponse) => Promise<Download | OriginResponse>;

export interface CacheResult {
  copy: CacheEntry;
  /** True if the entry has expired and is served only because the origin failed. */
  stale?: boolean;
}

interface Pending {
  askedAt: number;
  result: Promise<CacheResult | OriginResponse>;
}

/** The most entries for one URL. They differ by the Vary headers and by the public host. */
const MAX_VARIANTS = 32;
const OVERHEAD_BYTES = 2000;

/** A shared HTTP cache (RFC 9111) for the origin's documents. */
export class Store {
  readonly writes = new Writes();
  private readonly copies: LRUCache<string, CacheEntry[]>;
  private readonly pending = new Map<string, Pending>();
  /** URLs whose last response could not be reused. Requests for them do not wait for one that is in flight. */
  private readonly unshared = new LRUCache<string, true>({
    maxSize: MEGABYTE,
    sizeCalculation: (_, target) => target.length + 100,
  });

  constructor(
    private readonly origin: Origin,
    private readonly limits: AllLimits,
    private readonly metrics: Metrics,
    private readonly log: Log,
  ) {
    this.copies = new LRUCache({
      maxSize: limits.documentCacheMb * MEGABYTE,
      sizeCalculation: (copies, key) =>
        copies.reduce((size, { download }) => size + download.bytes.length + OVERHEAD_BYTES, key.length),
    });
  }

  /** `request` is an unconditional GET. Concurrent requests for one URL share a response only if it arrives fresh. */
  async get(request: OriginRequest, take: Take): Promise<CacheResult | OriginResponse> {
    const { target, headers } = request;
    const copy = this.find(request);
    const fresh = copy?.freshness.satisfies(headers) ?? false;
    this.metrics.cache('origin')(fresh);
    if (copy && fresh) return { copy };
    if (headers.authorization !== undefined || this.unshared.has(target)) return this.refresh(request, take);

    const key = JSON.stringify([headers['x-forwarded-proto'], headers['x-forwarded-host'], target]);
    const pending = this.pending.get(key);
    if (pending && !this.writes.cameAfter(pending.askedAt, target)) {
      await pending.result.catch(() => undefined);
      const arrived = this.find(request);
      return arrived?.freshness.satisfies(headers) ? { copy: arrived } : this.refresh(request, take);
    }
    const ours = { askedAt: performance.now(), result: this.refresh(request, take) };
    this.pending.set(key, ours);
    return ours.result.finally(() => this.pending.get(key) === ours && this.pending.delete(key));
  }

  find({ target, headers }: OriginRequest): CacheEntry | undefined {
    return this.copies.get(target)?.find((copy) => copy.matches(headers));
  }

  /** Call this after a request that may have changed the target (RFC 9111, section 4.4). */
  invalidate(target: string): void {
    this.copies.delete(target);
    this.writes.note(target);
  }

  /** Caches the response to a request that the caller has already made. */
  async admit(
    request: OriginRequest,
    response: OriginResponse,
    take: Take,
  ): Promise<CacheResult | OriginResponse> {
    const drop = (error: unknown): never => {
      response.body.destroy();
      throw error;
    };
    const taken = isCompleteStatus(response.status) ? await take(response).catch(drop) : response;
    const { status, headers, askedAt } = response;
    const copy =
      'hash' in taken ? new CacheEntry(taken, request.headers, status, headers, askedAt) : undefined;
    const good = this.find(request);
    const isBroken =
      Boolean(good?.download.bytes.length) && ('hash' in taken ? !taken.bytes.length : taken.isBroken);
    if (isBroken && good?.mayServeStale(request.headers, this.limits.staleSeconds)) {
      response.body.destroy();
      const cause = 'The origin sent a document that is empty, cut short or garbled';
      const error = this.origin.recordFailure(new TrifoldError({ code: 'origin-failed', cause }));
      return this.serveStale(request, error);
    }
    // A temporary error must not evict the cached document.
    if (status < 500 && status !== 429 && (copy || !isBroken)) this.replace(request, response, copy);
    return copy ? { copy } : (taken as OriginResponse);
  }

  private async refresh(request: OriginRequest, take: Take): Promise<CacheResult | OriginResponse> {
    const old = this.find(request);
    // Do not pass the abort signal: other clients may be waiting for this response when this one disconnects.
    const ask = (headers: Headers): Promise<OriginResponse> =>
      this.origin.request({ method: 'GET', target: request.target, headers });
    try {
      let response = await ask(
        old ? { ...request.headers, ...old.validators(request.headers) } : request.headers,
      );
      if (old && response.status === 304) {
        response.body.resume();
        const copy = old.renew(request.headers, response);
        this.replace(request, response, copy);
        if (copy) return { copy };
        response = await ask(request.headers);
      }
      const isFailure = [500, 502, 503, 504].includes(response.status);
      if (isFailure && this.find(request)?.mayServeStale(request.headers, this.limits.staleSeconds)) {
        response.body.destroy();
        throw new TrifoldError({ code: 'origin-failed', cause: `The origin answered ${response.status}` });
      }
      return await this.admit(request, response, take);
    } catch (error) {
      return this.serveStale(request, error);
    }
  }

  private serveStale(request: OriginRequest, error: unknown): CacheResult {
    const copy = this.find(request);
    if (!(error instanceof TrifoldError) || !copy?.mayServeStale(request.headers, this.limits.staleSeconds))
      throw error;
    this.metrics.staleDocuments();
    this.log.warn(
      { url: request.target, cause: error.message },
      'the origin failed; its last good document is used',
    );
    return { copy, stale: true };
  }

  private replace({ target, headers }: OriginRequest, { askedAt }: OriginResponse, copy?: CacheEntry): void {
    if (copy?.isPublic && copy.freshness.lifetime) this.unshared.delete(target);
    else this.unshared.set(target, true);
    const held = this.copies.get(target) ?? [];
    // A slow response must not undo a write, or replace the response to a later request.
    if (this.writes.cameAfter(askedAt, target)) return;
    if (held.some((other) => other.matches(headers) && other.askedAt > askedAt)) return;
    for (const earlier of held) if (earlier.matches(headers)) copy?.inheritRecipients(earlier);
    const others = held.filter((other) => !other.matches(headers));
    const copies = (copy?.isPublic ? [copy, ...others] : others).slice(0, MAX_VARIANTS);
    if (copies.length) this.copies.set(target, copies);
    else this.copies.delete(target);
  }
}
