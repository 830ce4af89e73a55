import { fstatSync, ReadStream, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import send from '@fastify/send';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { readStamp } from '../../sources/files/dependencies.js';
import { beingRewritten } from '../../sources/files/site-files.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import { notFound } from '../../engine/errors.js';
import { compressPage, createCompressor, type Compression } from '../../render/compress.js';
import { WML_TYPE, type Content, type Page } from '../../render/page.js';
import { asBuffer } from '../../engine/platform.js';
import { makeVary, type Negotiation } from '../plan.js';
import { parseHeaderList } from '../../sources/origin/headers.js';
import { addSiteHeaders } from './site-headers.js';

/** The default Cache-Control. Without one, a WAP phone caches a deck for days. */
export const REVALIDATE = 'no-cache';
export const PRIVATE = 'private, no-cache';

const TEXT_TYPE = /^text\/|[/+](xml|json|javascript)$|^application\/(xml-dtd|wasm)$/;
/** A smaller file fits in one packet anyway. */
const MIN_COMPRESSED_BYTES = 256;

/** Sets Vary, Content-Language and X-Trifold-Profile. A Vary from the host application or the origin is extended. */
export function markNegotiated(reply: FastifyReply, negotiation: Negotiation, mayCompress = false): void {
  const { source, language = source?.language } = negotiation;
  const ours = makeVary(negotiation, mayCompress);
  const theirs = reply.getHeader('vary');
  if (ours) reply.header('vary', theirs === undefined ? ours : joinVary(String(theirs), ours));
  // An HTML file with no language variants is not translated, so its language is unknown.
  if (language && (source?.variants || source?.type !== 'html')) reply.header('content-language', language);
  reply.header('x-trifold-profile', negotiation.client.device);
}

export function joinVary(theirs: string, ours: string): string {
  const known = parseHeaderList(ours);
  const others = theirs.split(',').map((name) => name.trim());
  if (others.includes('*')) return '*';
  return [...others.filter((name) => name && !known.includes(name.toLowerCase())), ours].join(', ');
}

export function sendContent(reply: FastifyReply, content: Content, cacheControl = REVALIDATE): FastifyReply {
  return setContentHeaders(reply, content, cacheControl).send(asBuffer(content.body));
}

function setContentHeaders(reply: FastifyReply, content: Content, cacheControl: string): FastifyReply {
  const { mediaType, charset } = content;
  reply.header('cache-control', cacheControl);
  // A WAP gateway forwards every header over a slow link, so a deck gets only essential ones.
  if (mediaType !== WML_TYPE) reply.header('x-content-type-options', 'nosniff');
  reply.header('content-type', charset ? `${mediaType}; charset=${charset}` : mediaType);
  return addSiteHeaders(reply, content);
}

export function sendPage(
  reply: FastifyReply,
  page: Page,
  negotiation: Negotiation,
  usualCacheControl: string,
): FastifyReply | Promise<FastifyReply> {
  const cacheControl =
    page.singleUse && !usualCacheControl.includes('no-store') ? PRIVATE : usualCacheControl;
  const compression = page.compressible ? negotiation.client.compression : undefined;
  const sendBody = (body: Uint8Array | Readable): FastifyReply => {
    if (compression) reply.header('content-encoding', compression);
    return setContentHeaders(reply, page, cacheControl).send(
      body instanceof Readable ? body : asBuffer(body),
    );
  };
  markNegotiated(reply, negotiation, page.compressible);
  if (page.pieces) {
    // Each chunk is rendered when the client has read the previous one. If one fails, the connection is closed, so that
    // the client can tell that the body is incomplete.
    const { method, socket } = reply.request;
    const stream = method === 'HEAD' ? Readable.from([]) : page.pieces(() => !socket.destroyed);
    return sendBody(compression ? pipeline(stream, createCompressor(compression), () => undefined) : stream);
  }

  const etag = compression ? `"${page.hash}-${compression}"` : `"${page.hash}"`;
  const status = checkPreconditions(reply.header('etag', etag).request, etag);
  if (status) {
    reply.code(status).header('cache-control', status === 304 ? cacheControl : 'no-store');
    return addSiteHeaders(reply, page).send();
  }
  const body = compression ? compressPage(page, compression) : page.body;
  return body instanceof Promise ? body.then(sendBody) : sendBody(body);
}

/** Evaluates If-Match and If-None-Match (RFC 9110, section 13.2.2). Returns undefined if the body should be sent. */
export function checkPreconditions({ headers }: FastifyRequest, etag: string): 304 | 412 | undefined {
  const { 'if-match': required = '*', 'if-none-match': cachedTags } = headers;
  if (required !== '*' && !required.split(',').some((tag) => tag.trim() === etag)) return 412;
  return cachedTags === '*' || cachedTags?.includes(etag) ? 304 : undefined;
}

interface FileOptions {
  type?: string;
  /** The file's stamp (see `readStamp`) when it was found to be public. The response fails if it has changed since. */
  stamp?: string;
  compression?: Compression;
}

/** Sends a file, compressed if it is text. `file` is its location on disk, and `path` is the requested path. */
export async function sendFile(
  reply: FastifyReply,
  file: string,
  path: string,
  { type = getTypeByExtension(path), stamp, compression }: FileOptions = {},
): Promise<FastifyReply> {
  const options = { root: dirname(file), contentType: false, dotfiles: 'allow', index: false } as const;
  const { raw } = reply.request;
  if (raw.headers.range) raw.headers.range = clampSuffixRanges(raw.headers.range, file);
  const sent = await send(raw, encodeURIComponent(basename(file)), options);
  // 412 and 416 are valid responses. Any other failure means that the file has just been deleted.
  if (sent.type !== 'file' && sent.statusCode !== 412 && sent.statusCode !== 416)
    throw notFound('The file cannot be opened', `catalogs/${path}`);
  reply.code(sent.statusCode).headers(sent.headers).header('x-content-type-options', 'nosniff');
  // No charset is added: XML, HTML and CSS declare their own, and the header would override it.
  if (sent.type === 'file') reply.header('content-type', type ?? 'application/octet-stream');
  if (sent.stream instanceof ReadStream) {
    abortIfTruncated(reply, sent.stream, path);
    if (stamp !== undefined) failIfRewritten(sent.stream, stamp, file, path);
  }
  addSiteHeaders(reply);
  if (!TEXT_TYPE.test(type ?? '') || type === WML_TYPE) return reply.send(sent.stream);
  reply.header('vary', joinVary(String(reply.getHeader('vary') ?? ''), 'Accept-Encoding'));
  // A range counts the file's own bytes, so a 206 is not compressed.
  if (
    !compression ||
    sent.statusCode !== 200 ||
    Number(reply.getHeader('content-length')) < MIN_COMPRESSED_BYTES
  )
    return reply.send(sent.stream);
  // The ETag can stay, because it is a weak one.
  reply.removeHeader('content-length').removeHeader('accept-ranges').header('content-encoding', compression);
  return reply.send(pipeline(sent.stream, createCompressor(compression), () => undefined));
}

/** Fails if the file is modified in place, checking before each chunk is sent. Replacing it by a rename is harmless. */
function failIfRewritten(stream: ReadStream, stamp: string, file: string, path: string): void {
  if (readStamp(file) !== stamp) {
    stream.destroy();
    throw beingRewritten(WEB_ROOT + path);
  }
  const [inode, , modified] = stamp.split(' ');
  const push = stream.push.bind(stream);
  stream.once('open', (descriptor) => {
    stream.push = (chunk: Buffer | null): boolean => {
      const now = chunk && fstatSync(descriptor);
      if (!now || (String(now.ino) === inode && String(now.mtimeMs) === modified)) return push(chunk);
      stream.destroy(beingRewritten(WEB_ROOT + path));
      return false;
    };
  });
}

export function getTypeByExtension(path: string): string | undefined {
  return send.mime.getType(path) ?? undefined;
}

/** Closes the connection if the file ends before its Content-Length, or the client would wait for the rest. */
function abortIfTruncated(reply: FastifyReply, stream: ReadStream, path: string): void {
  const contentLength = Number(reply.getHeader('content-length'));
  stream.once('end', () => {
    if (stream.bytesRead >= contentLength) return;
    reply.log.error(
      { url: reply.request.url },
      `${path} shrank while it was being sent, so the response is cut short`,
    );
    reply.raw.destroy();
  });
}

/**
 * A suffix range longer than the file means the whole file (RFC 9110, section 14.1.2), but @fastify/send rejects it.
 */
function clampSuffixRanges(range: string, file: string): string {
  return range.replace(/(?<=[=,]\s?)-(\d+)/g, (suffix, length: string) =>
    Number(length) > (statSync(file, { throwIfNoEntry: false })?.size ?? 0) ? '0-' : suffix,
  );
}

/** Redirects /blog to /blog/, so that the relative links in a folder's page resolve correctly. */
export function redirectToTrailingSlash({ url }: FastifyRequest, reply: FastifyReply): FastifyReply {
  const [, folder = '', query = ''] = /\/([^/?]*)(\?.*)?$/.exec(url) ?? [];
  return addSiteHeaders(reply.code(301)).redirect(`./${folder}/${query}`, 301);
}
