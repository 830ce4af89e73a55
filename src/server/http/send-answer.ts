// The last step of a request: sends the result of `handle` as an HTTP response.
import type { FastifyReply } from 'fastify';
import type { Answer } from '../produce.js';
import { toDocument } from '../../sources/source.js';
import type { Context } from './context.js';
import { markNegotiated, sendContent, sendFile, sendPage, REVALIDATE, getTypeByExtension } from './send.js';
import { addSiteHeaders } from './site-headers.js';

export async function sendAnswer(
  context: Context,
  reply: FastifyReply,
  answer: Answer,
  cacheControl = context.cacheControl,
): Promise<FastifyReply> {
  if (answer.kind === 'page') return sendPage(reply, answer.page, answer.negotiation, cacheControl);
  if (answer.kind === 'redirect') {
    if (answer.dependsOnDevice) markNegotiated(reply, { client: context.asks.read(reply.request).client });
    return addSiteHeaders(reply.code(answer.status)).redirect(answer.location, answer.status);
  }
  if (answer.kind === 'bytes') {
    const { charset, bytes: body } = answer.download;
    markNegotiated(reply, answer.negotiation);
    return sendContent(reply, { mediaType: 'application/xml', charset, body }, cacheControl);
  }
  const { source, neutralPath, edited, realPath, stamp, negotiation } = answer;
  const { client } = context.asks.read(reply.request);
  if (edited) return sendPage(reply, edited, negotiation ?? { client: { ...client, vary: '' } }, REVALIDATE);
  if (negotiation) markNegotiated(reply, negotiation);
  const type =
    getTypeByExtension(neutralPath) ?? (await context.site.webRoot.detectMediaType(toDocument(source).name));
  return sendFile(reply, realPath, neutralPath, { type, stamp, compression: client.compression });
}
