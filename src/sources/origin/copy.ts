import { createHash } from 'node:crypto';
import type { DocumentBytes as Body } from '../files/document-bytes.js';
import type { Prolog } from '../../engine/xml/document.js';
import { Freshness, secondsIn } from './freshness.js';
import { directivesOf, listOf, without, type Headers } from './headers.js';
import { identityOf } from './identity.js';
import type { OriginResponse } from './origin.js';

export interface Download extends Body {
  /** Given if it was asked for as a document. */
  prolog?: Prolog;
  /** The origin has not sent these bytes lately. */
  isNew?: boolean;
}

export function toDownload(bytes: Uint8Array, charset?: string, prolog?: Prolog): Download {
  const hash = createHash('sha256')
    .update(`${charset ?? ''}\n`)
    .update(bytes)
    .digest('base64url');
  return { bytes, charset, hash, prolog };
}

/** RFC 9111, section 4.2.4. */
const FORBID_STALE = ['no-cache', 'must-revalidate', 'proxy-revalidate', 's-maxage'];
/** The origin may build links from the public host and scheme, so a forged one must not reach other clients. */
const ALWAYS_VARIED = ['x-forwarded-proto', 'x-forwarded-host'];

const MOST_RECIPIENTS = 32;

type Exchange = Pick<OriginResponse, 'status' | 'headers' | 'askedAt'>;

/** Whether an answer with this status holds a whole document. */
export function isWhole(status: number): boolean {
  return status >= 200 && status <= 203;
}

/** A download with the exchange that it came from, and what a shared cache may do with it. */
export class Copy {
  /** The copy may go to clients other than the one that asked. */
  readonly isPublic: boolean;
  readonly freshness: Freshness;
  readonly status: number;
  readonly headers: Headers;
  readonly askedAt: number;
  private readonly directives: ReadonlyMap<string, string>;
  /** The identities of the latest requests that the origin has answered with these bytes. */
  private recipients: string[] = [];

  constructor(
    readonly download: Download,
    private readonly asked: Headers,
    { status, headers, askedAt }: Exchange,
  ) {
    this.status = status;
    this.headers = headers;
    this.askedAt = askedAt;
    this.directives = directivesOf(headers);
    this.freshness = new Freshness(headers, askedAt);
    // A 201 or 202 tells of this one request.
    this.isPublic = [200, 203].includes(status) && mayShare(asked, headers) && this.allows(asked);
    if (this.isPublic && !this.freshness.lifetime) this.recipients = [identityOf(asked)];
  }

  /** Whether this is the answer to a request, however old it is. */
  suits(request: Headers): boolean {
    // The copy is decompressed, so it serves for every Accept-Encoding.
    const varied = [
      ...ALWAYS_VARIED,
      ...listOf(this.headers.vary).filter((name) => name !== 'accept-encoding'),
    ];
    return (
      this.isPublic && this.allows(request) && varied.every((name) => request[name] === this.asked[name])
    );
  }

  /** Remembers who was given the same document before. */
  follow(earlier: Copy): void {
    if (earlier.download.hash === this.download.hash)
      this.recipients = [...new Set([...this.recipients, ...earlier.recipients])].slice(0, MOST_RECIPIENTS);
  }

  mayStandIn(request: Headers, staleSeconds: number): boolean {
    if (!this.isKnownToSuit(request)) return false;
    const granted = secondsIn(this.directives.get('stale-if-error'));
    if (granted === undefined && FORBID_STALE.some((name) => this.directives.has(name))) return false;
    return this.freshness.age() < this.freshness.lifetime + Math.min(staleSeconds, granted ?? Infinity);
  }

  /** A date says nothing of who a document is for, so it confirms only what the same sender was given. */
  validators(request: Headers): Headers {
    const modified = this.isKnownToSuit(request) ? this.headers['last-modified'] : undefined;
    return { 'if-none-match': this.headers.etag, 'if-modified-since': modified };
  }

  /** The copy after a 304. Nothing, if that is about another version (RFC 9111, section 4.3.4). */
  renewed(asked: Headers, { headers, askedAt }: Exchange): Copy | undefined {
    const [ours, theirs] = [this.headers, headers].map(
      ({ etag }) => etag && String(etag).replace(/^W\//, ''),
    );
    if (ours && theirs && ours !== theirs) return undefined;
    const merged = { ...without(this.headers, ['age', 'date']), ...without(headers, ['content-type']) };
    return new Copy(this.download, asked, { status: this.status, headers: merged, askedAt });
  }

  /** An origin that gives no lifetime expects to see every request, and may answer by any header without a Vary. */
  private isKnownToSuit(request: Headers): boolean {
    return this.freshness.lifetime > 0 || this.recipients.includes(identityOf(request));
  }

  /** Many origins answer by the cookie and do not say so. Only one that has thought about caches is believed. */
  private allows(request: Headers): boolean {
    if (request.authorization !== undefined) return false;
    return request.cookie === undefined || this.directives.has('public') || this.freshness.lifetime > 0;
  }
}

/** Whether neither side forbids a shared cache to keep an answer. */
export function mayShare(asked: Headers, answered: Headers): boolean {
  const directives = directivesOf(answered);
  return (
    !directives.has('private') &&
    !directives.has('no-store') &&
    !directivesOf(asked).has('no-store') &&
    !listOf(answered.vary).includes('*') &&
    answered['set-cookie'] === undefined
  );
}
