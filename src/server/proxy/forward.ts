import type { IncomingMessage } from 'node:http';
import type { Http2ServerRequest } from 'node:http2';
import { PassThrough, type Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { under, type Mount } from '../../sources/files/mount.js';
import { Abort } from '../../sources/origin/abort.js';
import { canDecompress } from '../../sources/origin/body.js';
import { endToEnd, listOf, without, type Headers } from '../../sources/origin/headers.js';
import type { OriginRequest } from '../../sources/origin/origin.js';

const CONDITIONS = [
  'if-match',
  'if-none-match',
  'if-modified-since',
  'if-unmodified-since',
  'if-range',
  'range',
];

/** Node has answered Expect, Forwarded would contradict our own headers, and the rest is HTTP/2's request line. */
const NOT_FORWARDED = 'host expect forwarded x-forwarded-port :method :scheme :authority :path'.split(' ');

/** The path and query under the web root. The host in an absolute target means nothing here. */
export function targetOf(url: string, { basePath }: Mount): string | undefined {
  return under(basePath, url.replace(/^https?:\/\/[^/?]*/i, ''));
}

/** A client's request as the origin should get it. */
export function forwarded(reply: FastifyReply, target: string, mount: Mount): OriginRequest {
  const { raw, method, host, protocol, id } = reply.request;
  const received: Headers = raw.headers;
  const headers = without(endToEnd(received), NOT_FORWARDED);
  headers.via = appended(received.via, `${raw.httpVersion} trifold`);
  headers['x-forwarded-for'] = appended(received['x-forwarded-for'], raw.socket.remoteAddress);
  headers['x-forwarded-host'] = host || undefined;
  headers['x-forwarded-proto'] = protocol;
  headers['x-forwarded-prefix'] = mount.basePath || undefined;
  headers['x-request-id'] = id;
  if (headers.destination) headers.destination = atOrigin(String(headers.destination), host, mount);
  if (method === 'GET' || method === 'HEAD')
    headers['accept-encoding'] = readable(received['accept-encoding']);

  const left = new Abort();
  reply.raw.once('close', () => {
    if (!reply.raw.writableEnded) left.abort();
  });
  return { method, target, headers, body: hasBody(raw) ? uploadOf(reply) : undefined, signal: left };
}

function hasBody(request: IncomingMessage | Http2ServerRequest): boolean {
  const { 'content-length': length, 'transfer-encoding': coding } = request.headers;
  if (length !== undefined) return Number(length) > 0;
  return 'stream' in request ? !request.stream.endAfterHeaders : coding !== undefined;
}

/** A browser reads no answer until it has sent its whole upload, so what the origin does not take is discarded. */
function uploadOf({ request: { raw }, raw: response }: FastifyReply): Readable {
  const upload = raw.pipe(new PassThrough()).on('error', () => undefined);
  const discardRest = (): void => void raw.unpipe(upload).resume();
  upload.once('close', discardRest);
  response.once('finish', discardRest);
  return upload;
}

/** The request for the whole of a document that we mean to transform. */
export function forWhole({ headers }: OriginRequest, target: string): OriginRequest {
  return { method: 'GET', target, headers: without(headers, CONDITIONS) };
}

export function asksForWhole({ method, headers }: OriginRequest): boolean {
  return method === 'GET' && CONDITIONS.every((name) => headers[name] === undefined);
}

/** WebDAV's COPY and MOVE name their destination by its public URL. */
function atOrigin(destination: string, host: string, mount: Mount): string {
  const isOwn =
    destination.startsWith('/') || (URL.canParse(destination) && new URL(destination).host === host);
  const target = isOwn ? targetOf(destination, mount) : undefined;
  return target && mount.upstream ? mount.upstream.origin + mount.upstream.basePath + target : destination;
}

/** The answer may be a document, so the origin must not use a coding that we cannot undo. */
function readable(acceptEncoding: Headers[string]): string | undefined {
  const codings = listOf(acceptEncoding).filter((coding) =>
    canDecompress(coding.split(';')[0]?.trim() ?? ''),
  );
  return codings.join(', ') || undefined;
}

function appended(list: Headers[string], member = ''): string {
  return list ? [list, member].flat().filter(Boolean).join(', ') : member;
}
