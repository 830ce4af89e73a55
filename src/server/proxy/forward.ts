import type { IncomingMessage } from 'node:http';
import type { Http2ServerRequest } from 'node:http2';
import { PassThrough, type Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { stripPathPrefix, type Mount } from '../../sources/files/mount.js';
import { Abort } from '../../sources/origin/abort.js';
import { canDecompress } from '../../sources/origin/body.js';
import { removeHopByHop, parseHeaderList, without, type Headers } from '../../sources/origin/headers.js';
import type { OriginRequest } from '../../sources/origin/origin.js';

const CONDITIONAL_HEADERS = [
  'if-match',
  'if-none-match',
  'if-modified-since',
  'if-unmodified-since',
  'if-range',
  'range',
];

/**
 * Node has already handled Expect, Forwarded would contradict our X-Forwarded-*, and ":…" are HTTP/2 pseudo-headers.
 */
const NOT_FORWARDED = 'host expect forwarded x-forwarded-port :method :scheme :authority :path'.split(' ');

/** Returns a URL's path and query without the base path, or undefined if it is outside. Any host is ignored. */
export function toOriginTarget(url: string, { basePath }: Mount): string | undefined {
  return stripPathPrefix(basePath, url.replace(/^https?:\/\/[^/?]*/i, ''));
}

/** Builds the request to send to the origin from the client's request. */
export function buildOriginRequest(reply: FastifyReply, target: string, mount: Mount): OriginRequest {
  const { raw, method, host, protocol, id } = reply.request;
  const received: Headers = raw.headers;
  const headers = without(removeHopByHop(received), NOT_FORWARDED);
  headers.via = appendToList(received.via, `${raw.httpVersion} trifold`);
  headers['x-forwarded-for'] = appendToList(received['x-forwarded-for'], raw.socket.remoteAddress);
  headers['x-forwarded-host'] = host || undefined;
  headers['x-forwarded-proto'] = protocol;
  headers['x-forwarded-prefix'] = mount.basePath || undefined;
  headers['x-request-id'] = id;
  if (headers.destination) headers.destination = mapDestination(String(headers.destination), host, mount);
  if (method === 'GET' || method === 'HEAD')
    headers['accept-encoding'] = filterEncodings(received['accept-encoding']);

  const disconnect = new Abort();
  reply.raw.once('close', () => {
    if (!reply.raw.writableEnded) disconnect.abort();
  });
  return {
    method,
    target,
    headers,
    body: hasBody(raw) ? streamUpload(reply) : undefined,
    signal: disconnect,
  };
}

function hasBody(request: IncomingMessage | Http2ServerRequest): boolean {
  const { 'content-length': length, 'transfer-encoding': coding } = request.headers;
  if (length !== undefined) return Number(length) > 0;
  return 'stream' in request ? !request.stream.endAfterHeaders : coding !== undefined;
}

/**
 * Streams the request body. What the origin does not read is discarded, since a browser waits until it has sent all.
 */
function streamUpload({ request: { raw }, raw: response }: FastifyReply): Readable {
  const upload = raw.pipe(new PassThrough()).on('error', () => undefined);
  const discardRest = (): void => void raw.unpipe(upload).resume();
  upload.once('close', discardRest);
  response.once('finish', discardRest);
  return upload;
}

/** Builds an unconditional GET with no Range, because a transform needs the complete document. */
export function toFullRequest({ headers }: OriginRequest, target: string): OriginRequest {
  return { method: 'GET', target, headers: without(headers, CONDITIONAL_HEADERS) };
}

export function isFullRequest({ method, headers }: OriginRequest): boolean {
  return method === 'GET' && CONDITIONAL_HEADERS.every((name) => headers[name] === undefined);
}

/** Maps the Destination header of WebDAV's COPY and MOVE from a public URL to the origin's. */
function mapDestination(destination: string, host: string, mount: Mount): string {
  const isOwn =
    destination.startsWith('/') || (URL.canParse(destination) && new URL(destination).host === host);
  const target = isOwn ? toOriginTarget(destination, mount) : undefined;
  return target && mount.upstream ? mount.upstream.origin + mount.upstream.basePath + target : destination;
}

/** Limits Accept-Encoding to what we can decompress, because the response may be a document to transform. */
function filterEncodings(acceptEncoding: Headers[string]): string | undefined {
  const codings = parseHeaderList(acceptEncoding).filter((coding) =>
    canDecompress(coding.split(';')[0]?.trim() ?? ''),
  );
  return codings.join(', ') || undefined;
}

function appendToList(list: Headers[string], member = ''): string {
  return list ? [list, member].flat().filter(Boolean).join(', ') : member;
}
