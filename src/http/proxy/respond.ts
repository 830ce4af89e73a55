import type { OutgoingHttpHeaders } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { FastifyReply } from 'fastify';
import { WML_TYPE, type Page } from '../../output/page.js';
import { publicUrl, type Mount } from '../../source/mount.js';
import { directivesOf, isXml, listOf, without, type Headers } from '../../upstream/headers.js';
import type { Origin, OriginResponse } from '../../upstream/origin.js';
import type { Held } from '../../upstream/store.js';
import type { Client } from '../client.js';
import { joinVary, PRIVATE, REVALIDATE, sendPage } from '../send.js';

/** These describe the origin's bytes or its moment, and would be wrong on a page. */
const OF_THE_DOCUMENT =
  /^(content-(type|length|encoding|range|location|md5|digest|disposition)|(repr-)?digest|etag|last-modified|accept-ranges|date|age|server|alt-svc|x-request-id)$/;
/** A gateway sends every header over the air. */
const FOR_A_DECK = /^(set-cookie|vary|expires)$/;

/** Streams the origin's response to the client. `client` is given if another might get a page instead. */
export async function relay(
  reply: FastifyReply,
  response: OriginResponse,
  origin: Origin,
  mount: Mount,
  client?: Client,
): Promise<void> {
  const { status, body } = response;
  const headers = { ...(reply.getHeaders() as Headers), ...response.headers };
  for (const name of ['location', 'content-location']) {
    if (headers[name] !== undefined)
      headers[name] = publicLocation(String(headers[name]), reply.request.host, mount);
  }
  if (client && (isXml(headers) || status === 304)) {
    headers.vary = joinVary(String(headers.vary ?? ''), client.vary);
    headers['x-trifold-profile'] = client.device;
  }

  // Fastify would hold the headers back until the first chunk, and could not cut a response short.
  reply.hijack().raw.writeHead(status, headers as OutgoingHttpHeaders);
  if (headers['content-length'] === undefined) reply.raw.flushHeaders();
  body.once('error', (error) => {
    if (reply.raw.destroyed) return;
    reply.log.error(
      { url: reply.request.url, cause: origin.failure(error).message },
      'the origin cut a response short',
    );
  });
  await pipeline(body, reply.raw).catch(() => undefined);
}

/** Sends a page with its document's cookies, policies and lifetime. */
export function sendDerived(
  reply: FastifyReply,
  page: Page,
  client: Client,
  held: Held,
): FastifyReply | Promise<FastifyReply> {
  const { copy, stale } = held;
  for (const [name, value] of Object.entries(without(copy.headers, stale ? ['expires'] : []))) {
    if (page.mediaType === WML_TYPE ? FOR_A_DECK.test(name) : !OF_THE_DOCUMENT.test(name))
      reply.header(
        name,
        name === 'vary' ? joinVary(String(reply.getHeader(name) ?? ''), String(value)) : value,
      );
  }
  if (copy.isPublic && copy.age() >= 1) reply.header('age', Math.floor(copy.age()));
  return sendPage(reply, page, client, cacheControlOf(held));
}

function cacheControlOf({ copy, stale }: Held): string {
  const directives = directivesOf(copy.headers);
  const own = listOf(copy.headers['cache-control']).join(', ');
  if (!copy.isPublic) return directives.get('private') === '' || directives.has('no-store') ? own : PRIVATE;
  if (stale) return REVALIDATE;
  return own || (copy.headers.expires ? 'must-revalidate' : REVALIDATE);
}

/** An origin that reads X-Forwarded-Host names the public host, but may not know the prefix. */
function publicLocation(location: string, host: string, mount: Mount): string {
  const url = URL.canParse(location) ? new URL(location) : undefined;
  if (url?.host !== host) return publicUrl(mount, location);
  return url.origin + publicUrl(mount, url.pathname + url.search + url.hash);
}
