import { LRUCache } from 'lru-cache';
import { TrifoldError } from '../errors.js';
import { MEGABYTE, type AllLimits } from '../limits.js';
import type { Log } from '../log.js';
import type { Metrics } from '../metrics.js';
import { Copy, type Download } from './copy.js';
import type { Headers } from './headers.js';
import type { Origin, OriginRequest, OriginResponse } from './origin.js';

/** Downloads a 200 response, or hands it back unread if it is not wanted. */
export type Take = (response: OriginResponse) => Promise<Download | OriginResponse>;

export interface Held {
  copy: Copy;
  /** It stands in for a failing origin. */
  stale?: boolean;
}

/** Of one URL, by Vary. */
const MOST_VARIANTS = 16;
const COPY_BYTES = 2000;

/** The origin's documents, kept and revalidated as a shared HTTP cache must. */
export class Store {
  private readonly copies: LRUCache<string, Copy[]>;
  private readonly pending = new Map<string, Promise<Held | OriginResponse>>();

  constructor(
    private readonly origin: Origin,
    private readonly limits: AllLimits,
    private readonly metrics: Metrics,
    private readonly log: Log,
  ) {
    this.copies = new LRUCache({
      maxSize: limits.documentCacheMb * MEGABYTE,
      sizeCalculation: (copies, key) =>
        copies.reduce((size, { download }) => size + download.bytes.length + COPY_BYTES, key.length),
    });
  }

  /** `request` is a GET with no conditions. All who wait for one public URL share one request to the origin. */
  async get(request: OriginRequest, take: Take): Promise<Held | OriginResponse> {
    const key = keyOf(request);
    const copy = this.find(request);
    const fresh = copy?.isFreshFor(request.headers) ?? false;
    this.metrics.cache('origin')(fresh);
    if (copy && fresh) return { copy };
    if (request.headers.authorization !== undefined) return this.refresh(request, take);

    const pending = this.pending.get(key);
    if (pending) {
      const theirs = await pending.catch((error: unknown) => this.standIn(request, error));
      return 'copy' in theirs && theirs.copy.suits(request.headers) ? theirs : this.refresh(request, take);
    }
    const ours = this.refresh(request, take).finally(() => this.pending.delete(key));
    this.pending.set(key, ours);
    return ours;
  }

  find(request: OriginRequest): Copy | undefined {
    return this.copies.get(keyOf(request))?.find((copy) => copy.suits(request.headers));
  }

  /** After a request that may have changed the URL (RFC 9111, section 4.4). */
  forget(request: OriginRequest): void {
    this.copies.delete(keyOf(request));
  }

  /** Keeps the answer to a request that was made elsewhere. */
  async admit(request: OriginRequest, response: OriginResponse, take: Take): Promise<Held | OriginResponse> {
    const taken = response.status === 200 ? await take(response) : response;
    const copy = 'hash' in taken ? new Copy(taken, request.headers, response.headers) : undefined;
    // An error of the moment says nothing about the document.
    if (response.status < 500 && response.status !== 429) this.replace(request, copy);
    return copy ? { copy } : (taken as OriginResponse);
  }

  private async refresh(request: OriginRequest, take: Take): Promise<Held | OriginResponse> {
    const old = this.find(request);
    try {
      const headers: Headers = { ...request.headers, ...old?.validators() };
      // No signal: others may be waiting when this client leaves.
      const response = await this.origin.request({ method: 'GET', target: request.target, headers });
      if (old && response.status === 304) {
        response.body.resume();
        const copy = old.renewed(request.headers, response.headers);
        this.replace(request, copy);
        return { copy };
      }
      if ([500, 502, 503, 504].includes(response.status) && old?.mayStandIn(this.limits.staleSeconds)) {
        response.body.destroy();
        throw new TrifoldError({ code: 'origin-failed', cause: `The origin answered ${response.status}` });
      }
      return await this.admit(request, response, take);
    } catch (error) {
      return this.standIn(request, error);
    }
  }

  private standIn(request: OriginRequest, error: unknown): Held {
    const copy = this.find(request);
    if (!(error instanceof TrifoldError) || !copy?.mayStandIn(this.limits.staleSeconds)) throw error;
    this.metrics.staleDocuments();
    this.log.warn(
      { url: request.target, cause: error.message },
      'the origin failed; its last good document is used',
    );
    return { copy, stale: true };
  }

  private replace(request: OriginRequest, copy: Copy | undefined): void {
    const key = keyOf(request);
    const others = this.copies.get(key)?.filter((other) => !other.suits(request.headers)) ?? [];
    const copies = (copy?.isPublic ? [copy, ...others] : others).slice(0, MOST_VARIANTS);
    if (copies.length) this.copies.set(key, copies);
    else this.copies.delete(key);
  }
}

/** The origin may build links from the public host and scheme, so a forged one must not reach other clients. */
function keyOf({ target, headers }: OriginRequest): string {
  return JSON.stringify([headers['x-forwarded-proto'], headers['x-forwarded-host'], target]);
}
