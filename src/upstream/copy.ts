import { createHash } from 'node:crypto';
import CachePolicy from 'http-cache-semantics';
import type { Prolog } from '../xml/prolog.js';
import { share } from '../xml/shared-memory.js';
import { charsetParameterOf, directivesOf, listOf, without, type Headers } from './headers.js';

/** A whole body from the origin, decompressed. */
export interface Download {
  bytes: Uint8Array;
  charset?: string;
  /** Of the bytes and the charset. */
  hash: string;
  prolog?: Prolog;
}

export function toDownload(bytes: Buffer, headers: Headers, prolog?: Prolog): Download {
  const charset = charsetParameterOf(headers);
  const hash = createHash('sha256')
    .update(`${charset ?? ''}\n`)
    .update(bytes)
    .digest('base64url');
  return { bytes: share(bytes), charset, hash, prolog };
}

/** RFC 9111, section 4.2.4. */
const FORBID_STALE = ['no-cache', 'must-revalidate', 'proxy-revalidate', 's-maxage'];

/** A download with the exchange that it came from, and what a shared cache may do with it. */
export class Copy {
  /** It may go to clients other than the one that asked. */
  readonly isPublic: boolean;
  private readonly policy: CachePolicy;
  private readonly directives: Map<string, string>;

  constructor(
    readonly download: Download,
    private readonly asked: Headers,
    readonly headers: Headers,
  ) {
    this.directives = directivesOf(headers);
    // The library reads the two "revalidate" directives as "never fresh"; they are only about stale copies.
    const cacheControl = listOf(headers['cache-control']).filter(
      (directive) => !directive.endsWith('-revalidate'),
    );
    this.policy = new CachePolicy(
      forPolicy(asked),
      {
        status: 200,
        headers: { ...without(headers, ['vary']), 'cache-control': cacheControl.join() || undefined },
      },
      // No guess at a lifetime: without one from the origin, an edit there shows at once.
      { shared: true, cacheHeuristic: 0, immutableMinTimeToLive: 0 },
    );
    this.isPublic =
      this.policy.storable() &&
      !['private', 'no-store'].some((name) => this.directives.has(name)) &&
      !listOf(headers.vary).includes('*') &&
      headers['set-cookie'] === undefined &&
      this.allows(asked);
  }

  /** Whether this is the answer to a request, however old it is. */
  suits(request: Headers): boolean {
    // The copy is decompressed, so it serves for every Accept-Encoding.
    const varied = listOf(this.headers.vary).filter((name) => name !== 'accept-encoding');
    return (
      this.isPublic && this.allows(request) && varied.every((name) => request[name] === this.asked[name])
    );
  }

  isFreshFor(request: Headers): boolean {
    return !this.policy.stale() && this.policy.satisfiesWithoutRevalidation(forPolicy(request));
  }

  mayStandIn(staleSeconds: number): boolean {
    const granted = this.directives.get('stale-if-error');
    if (granted === undefined && FORBID_STALE.some((name) => this.directives.has(name))) return false;
    return this.age() < this.policy.maxAge() + Math.min(staleSeconds, Number(granted ?? Infinity));
  }

  age(): number {
    return this.policy.age();
  }

  validators(): Headers {
    return { 'if-none-match': this.headers.etag, 'if-modified-since': this.headers['last-modified'] };
  }

  /** The copy after a 304. */
  renewed(asked: Headers, headers: Headers): Copy {
    const kept = without(this.headers, ['age', 'date']);
    return new Copy(this.download, asked, { ...kept, ...without(headers, ['content-type']) });
  }

  /** Many origins answer by the cookie and do not say so. Only one that has thought about caches is believed. */
  private allows(request: Headers): boolean {
    if (request.authorization !== undefined) return false;
    return request.cookie === undefined || this.directives.has('public') || this.policy.maxAge() > 0;
  }
}

function forPolicy(headers: Headers): CachePolicy.HttpRequest {
  return { method: 'GET', url: '/', headers };
}
