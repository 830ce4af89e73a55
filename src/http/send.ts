import { basename, dirname } from 'node:path';
import send from '@fastify/send';
import type { FastifyReply } from 'fastify';
import type { DeviceClass } from '../config/model.js';
import { TrifoldError } from '../errors.js';
import { WML_TYPE, type Content, type Page } from '../output/page.js';
import { asBuffer } from '../xml/shared-memory.js';
import type { Client } from './client.js';

/** Marks a response as depending on the client. A host application's own Vary is kept. */
export function markNegotiated(reply: FastifyReply, device: DeviceClass, compressible = false): void {
  const ours = compressible ? 'User-Agent, Accept, Accept-Encoding' : 'User-Agent, Accept';
  const theirs = String(reply.getHeader('vary') ?? '')
    .split(/\s*,\s*/)
    .filter((name) => name && !ours.split(', ').includes(name));
  reply.header('vary', [...theirs, ours].join(', '));
  reply.header('x-trifold-profile', device);
}

export function sendContent(reply: FastifyReply, { mediaType, charset, body }: Content): FastifyReply {
  // Without this a phone keeps a deck for days.
  reply.header('cache-control', 'no-cache');
  // A gateway sends every header over the air, so a deck gets only those that it needs.
  if (mediaType !== WML_TYPE) reply.header('x-content-type-options', 'nosniff');
  return reply
    .header('content-type', charset ? `${mediaType}; charset=${charset}` : mediaType)
    .send(asBuffer(body));
}

export function sendPage(reply: FastifyReply, page: Page, client: Client): FastifyReply {
  const compression = page.compressed && client.compression;
  const etag = compression ? `"${page.hash}-${compression}"` : `"${page.hash}"`;
  markNegotiated(reply, client.device, page.compressed !== undefined);
  reply.header('etag', etag);

  const held = reply.request.headers['if-none-match'];
  if (held === '*' || held?.includes(etag)) return reply.code(304).header('cache-control', 'no-cache').send();
  if (!compression) return sendContent(reply, page);
  return sendContent(reply.header('content-encoding', compression), {
    ...page,
    body: page.compressed?.[compression] ?? page.body,
  });
}

/** Sends a file as it is. `path` is what was asked for, `file` where its bytes are. */
export async function sendFile(reply: FastifyReply, path: string, file: string): Promise<FastifyReply> {
  const options = { root: dirname(file), contentType: false, dotfiles: 'allow', index: false } as const;
  const sent = await send(reply.request.raw, encodeURIComponent(basename(file)), options);
  // 412 and 416 are answers to the request; any other failure means that the file has just gone.
  if (sent.type !== 'file' && sent.statusCode !== 412 && sent.statusCode !== 416) {
    throw new TrifoldError({
      code: 'not-found',
      file: `catalogs/${path}`,
      cause: 'The file cannot be opened',
    });
  }
  reply.code(sent.statusCode).headers(sent.headers).header('x-content-type-options', 'nosniff');
  // No charset is added: XML, HTML and CSS name their own, and a header would overrule it.
  if (sent.type === 'file')
    reply.header('content-type', send.mime.getType(path) ?? 'application/octet-stream');
  return reply.send(sent.stream);
}
