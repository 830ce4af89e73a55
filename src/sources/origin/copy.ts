import { createHash } from 'node:crypto';
import type { DocumentBytes } from '../files/document-bytes.js';
import type { Prolog } from '../../engine/xml/document.js';
import { Freshness, parseSeconds } from './freshness.js';
import { parseCacheControl, parseHeaderList, without, type Headers } from './headers.js';
import type { OriginResponse } from './origin.js';

export interface Download extends DocumentBytes {
  /** Set if the body was requested as an XML document. */
  prolog?: Prolog;
  /** True if the origin has not sent the same bytes recently. */
  isNew?: boolean;
}

export function toDownload(bytes: Uint8Array, charset?: string, prolog?: Prolog): Download {
  const hash = createHash('sha256')
    .update(`${charset ?? ''}\n`)
    .update(bytes)
    .digest('base64url');
  return { bytes, charset, hash, prolog };
}

/** The Cache-Control directives that forbid serving a stale response (RFC 9111, section 4.2.4). */
const FORBID_STALE = ['no-cache', 'must-revalidate', 'proxy-revalidate', 's-maxage'];
/** Always in the cache key: the origin may build links from these headers, and a forged one must not reach other clients. */
const ALWAYS_VARIED = ['x-forwarded-proto', 'x-forwarded-host'];

const MAX_RECIPIENTS = 32;

/** Whether a response with this status contains a complete document. */
export function isCompleteStatus(status: number): boolean {
  return status >= 200 && status <= 203;
}

/** A cache entry: a downloaded body, its request and response headers, and the rules for reusing it. */
export class CacheEntry {
  /** True if the entry may be served to clients other than the one that requested it. */
  readonly isPublic: boolean;
  readonly freshness: Freshness;
  private readonly directives: ReadonlyMap<string, string>;
  /** The `hashIdentity` values of the latest requests for which the origin sent this body. */
  private recipients: string[] = [];

  constructor(
    readonly download: Download,
    private readonly requestHeaders: Headers,
    readonly status: number,
    readonly headers: Headers,
    readonly askedAt: number,
  ) {
    this.directives = parseCacheControl(headers);
    this.freshness = new Freshness(headers, askedAt);
    // A 201 or 202 describes the result of one request, so it is never shared.
    this.isPublic =
      [200, 203].includes(status) && mayShare(requestHeaders, headers) && this.allows(requestHeaders);
    if (this.isPublic && !this.freshness.lifetime) this.recipients = [hashIdentity(requestHeaders)];
  }

  /** Whether this entry matches a request, ignoring its age. */
  matches(request: Headers): boolean {
    // The body is stored decompressed, so it is valid for every Accept-Encoding.
    const vary = parseHeaderList(this.headers.vary).filter((name) => name !== 'accept-encoding');
    const isSame = (name: string): boolean => request[name] === this.requestHeaders[name];
    return this.isPublic && this.allows(request) && ALWAYS_VARIED.every(isSame) && vary.every(isSame);
  }

  /** Takes over the recipients of the entry that this one replaces, if the body is the same. */
  inheritRecipients(earlier: CacheEntry): void {
    if (earlier.download.hash === this.download.hash)
      this.recipients = [...new Set([...this.recipients, ...earlier.recipients])].slice(0, MAX_RECIPIENTS);
  }

  mayServeStale(request: Headers, staleSeconds: number): boolean {
    if (!this.isKnownToSuit(request)) return false;
    const granted = parseSeconds(this.directives.get('stale-if-error'));
    if (granted === undefined && FORBID_STALE.some((name) => this.directives.has(name))) return false;
    return this.freshness.age() < this.freshness.lifetime + Math.min(staleSeconds, granted ?? Infinity);
  }

  /** Sends If-Modified-Since only if the entry is known to suit this client: a date cannot tell variants apart. */
  validators(request: Headers): Headers {
    const modified = this.isKnownToSuit(request) ? this.headers['last-modified'] : undefined;
    return { 'if-none-match': this.headers.etag, 'if-modified-since': modified };
  }

  /** Returns the entry updated by a 304, or undefined if the ETags differ (RFC 9111, section 4.3.4). */
  renew(requestHeaders: Headers, { headers, askedAt }: OriginResponse): CacheEntry | undefined {
    const [ours, theirs] = [this.headers, headers].map(
      ({ etag }) => etag && String(etag).replace(/^W\//, ''),
    );
    if (ours && theirs && ours !== theirs) return undefined;
    const merged = { ...without(this.headers, ['age', 'date']), ...without(headers, ['content-type']) };
    return new CacheEntry(this.download, requestHeaders, this.status, merged, askedAt);
  }

  /** An origin that sends no lifetime expects to see every request, and may vary by any header without saying so. */
  private isKnownToSuit(request: Headers): boolean {
    return this.freshness.lifetime > 0 || this.recipients.includes(hashIdentity(request));
  }

  /** Many origins omit "Vary: Cookie", so a request with a cookie shares only if there is `public` or a lifetime. */
  private allows(request: Headers): boolean {
    if (request.authorization !== undefined) return false;
    return request.cookie === undefined || this.directives.has('public') || this.freshness.lifetime > 0;
  }
}

/** Whether both the request and the response allow a shared cache to store the response. */
export function mayShare(requestHeaders: Headers, responseHeaders: Headers): boolean {
  const directives = parseCacheControl(responseHeaders);
  return (
    !directives.has('private') &&
    !directives.has('no-store') &&
    !parseCacheControl(requestHeaders).has('no-store') &&
    !parseHeaderList(responseHeaders.vary).includes('*') &&
    responseHeaders['set-cookie'] === undefined
  );
}

/** Headers that do not identify a user: those that every browser sends, and the request id. */
const ORDINARY =
  /^(accept(-charset|-encoding|-language)?|user-agent|referer|cache-control|pragma|priority|dnt|upgrade-insecure-requests|sec-(fetch-.*|ch-.*|gpc)|x-request-id)$/;

/** Hashes the headers by which an origin could tell one user from another. */
function hashIdentity(request: Headers): string {
  const identifying = Object.entries(request).filter(
    ([name, value]) => value !== undefined && !ORDINARY.test(name),
  );
  return createHash('sha256').update(JSON.stringify(identifying.sort())).digest('base64url');
}
