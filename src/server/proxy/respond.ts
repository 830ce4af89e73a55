import { PassThrough } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { clientLeft } from '../../engine/errors.js';
import type { DocumentBytes } from '../../sources/files/document-bytes.js';
import type { Mount } from '../../sources/files/mount.js';
import { WML_TYPE, type Page } from '../../render/page.js';
import { asBuffer } from '../../engine/platform.js';
import type { Client } from '../ask.js';
import type { Negotiation } from '../plan.js';
import { pipeWholeBody } from '../../sources/origin/body.js';
import { parseCacheControl, parseHeaderList, without, type Headers } from '../../sources/origin/headers.js';
import type { OriginResponse } from '../../sources/origin/origin.js';
import type { CacheResult } from '../../sources/origin/store.js';
import { joinVary, markNegotiated, PRIVATE, REVALIDATE, sendContent, sendPage } from '../http/send.js';
import { addSiteHeaders } from '../http/site-headers.js';
import { toPublicHeaders } from './public-headers.js';
import { mayBecomePage } from './candidates.js';
import { withStyleAllowed } from './style-policy.js';
import type { ProxyContext } from '../http/context.js';

type PageAnswer = { page: Page; negotiation: Negotiation };

/** Headers that describe the origin's own body or response, and would be wrong on a page rendered from it. */
const NOT_INHERITED =
  /^(content-(type|length|encoding|range|location|md5|digest|disposition)|(repr-)?digest|etag|last-modified|accept-ranges|date|age|server|alt-svc|x-request-id)$/;
/** The only origin headers that a deck keeps, because a WAP gateway forwards every header over a slow link. */
const INHERITED_BY_DECK = /^(set-cookie|vary|expires|location|www-authenticate)$/;

/** Frees the origin's connection when the client's response closes. Throws if the client has already disconnected. */
export function releaseOnClose({ request, raw }: FastifyReply, { body }: OriginResponse): void {
  if (request.raw.socket.destroyed) {
    body.destroy();
    throw clientLeft();
  }
  raw.once('close', () => body.destroy());
}

export function hasBody({ request }: FastifyReply, { status }: OriginResponse): boolean {
  return status !== 204 && status !== 304 && request.method !== 'HEAD';
}

/** Streams the origin's response to the client. Pass `client` if the response varies by client. */
export function relay(
  { site, upstream }: ProxyContext,
  reply: FastifyReply,
  response: OriginResponse,
  client?: Client,
): FastifyReply {
  const { status, body } = response;
  const { host, log, url } = reply.request;
  releaseOnClose(reply, response);
  if (hasBody(reply, response) && body.errored) throw upstream.origin.recordFailure(body.errored);
  const { 'content-length': length, ...headers } = toPublicHeaders(response.headers, host, site.mount);
  // Content-Length goes last, because Node mangles a non-ASCII Content-Disposition that is set after it.
  addHeaders(reply, { ...headers, 'content-length': length });
  if (client && (mayBecomePage(headers, url, site.mount) || status === 304))
    markNegotiated(reply, { client });
  // reply.code() would throw for a status of 600 or more.
  reply.raw.statusCode = status;
  // The origin may have used a cookie, or the request's body, to make this response.
  addSiteHeaders(
    reply,
    undefined,
    reply.request.headers.cookie !== undefined || !/^(GET|HEAD)$/.test(reply.request.method),
  );
  if (!hasBody(reply, response)) {
    body.resume();
    return reply.send();
  }

  // An empty write sends the headers before the first chunk arrives. flushHeaders would re-encode non-ASCII bytes.
  reply.raw.once('pipe', () => reply.raw.write(Buffer.alloc(0)));
  const passed = pipeWholeBody(response, new PassThrough());
  const fail = (error: unknown): void => {
    if (passed.destroyed) return;
    const failure = upstream.origin.recordFailure(error);
    log.error({ url, cause: failure.message }, 'the origin cut a response short');
    passed.destroy(failure);
  };
  body.once('error', fail);
  reply.raw.prependOnceListener('close', () => passed.destroy());
  return reply.send(passed.on('error', () => undefined));
}

function addHeaders(reply: FastifyReply, headers: Headers): void {
  for (const [name, value] of Object.entries(headers)) {
    if (value === undefined) continue;
    // HTTP/2 refuses most repeated headers, and all but cookies mean the same when joined.
    const text =
      name === 'set-cookie' || reply.request.raw.httpVersionMajor < 2 ? value : [value].flat().join(', ');
    const ours = name === 'vary' ? reply.getHeader(name) : undefined;
    reply.header(name, ours === undefined ? text : joinVary(String(ours), String(text)));
  }
}

/** Sends a rendered page with the cookies, security policies and cache lifetime of the origin's response. */
export function sendRenderedPage(
  reply: FastifyReply,
  { page, negotiation }: PageAnswer,
  held: CacheResult,
  mount: Mount,
): FastifyReply | Promise<FastifyReply> {
  const { copy, stale } = held;
  addInheritedHeaders(reply, page, stale ? without(copy.headers, ['expires']) : copy.headers, mount);
  const age = Math.floor(copy.freshness.age());
  if (copy.isPublic && age) reply.header('age', age);
  // A cache takes the lifetime from Expires and Date, and then subtracts Age (RFC 9111, section 4.2).
  if (copy.isPublic && age && reply.hasHeader('expires'))
    reply.header('date', copy.headers.date ?? new Date(Date.now() - 1000 * age).toUTCString());
  return sendPage(reply.code(copy.status), page, negotiation, chooseCacheControl(held));
}

/** Sends a rendered page with the status of the origin's response, and forbids caching it. */
export function sendOneOff(
  reply: FastifyReply,
  { page, negotiation }: PageAnswer,
  { status, headers }: OriginResponse,
  mount: Mount,
): FastifyReply {
  addInheritedHeaders(reply, page, without(headers, ['expires']), mount);
  markNegotiated(reply, negotiation);
  reply.raw.statusCode = status;
  return sendContent(reply, page, 'no-store');
}

/** Sends the origin's response after its body has been read and decompressed. */
export function sendDownloaded(
  reply: FastifyReply,
  { bytes }: DocumentBytes,
  { status, headers }: OriginResponse,
  mount: Mount,
): FastifyReply {
  const kept = without(headers, ['content-encoding', 'content-length']);
  addHeaders(reply, toPublicHeaders(kept, reply.request.host, mount));
  reply.raw.statusCode = status;
  return addSiteHeaders(reply.header('cache-control', 'no-store')).send(asBuffer(bytes));
}

function addInheritedHeaders(reply: FastifyReply, page: Page, headers: Headers, mount: Mount): void {
  const dropped = Object.keys(headers).filter((name) =>
    page.mediaType === WML_TYPE ? !INHERITED_BY_DECK.test(name) : NOT_INHERITED.test(name),
  );
  const inherited = toPublicHeaders(without(headers, dropped), reply.request.host, mount);
  addHeaders(reply, page.hasOwnStyle ? withStyleAllowed(inherited, page) : inherited);
}

function chooseCacheControl({ copy, stale }: CacheResult): string {
  const directives = parseCacheControl(copy.headers);
  const own = parseHeaderList(copy.headers['cache-control']).join(', ');
  if (!copy.isPublic) return directives.get('private') === '' || directives.has('no-store') ? own : PRIVATE;
  if (stale) return REVALIDATE;
  return own || (copy.headers.expires ? 'must-revalidate' : REVALIDATE);
}
