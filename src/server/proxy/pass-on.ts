// Relays the origin's responses unchanged, after checking that their XML may be sent and has no hidden or private data.
import type { FastifyReply } from 'fastify';
import { MEGABYTE } from '../../engine/units.js';
import { BECAUSE_OF_HIDE, sniffProlog } from '../../render/jobs/withholding.js';
import { listHiddenFields, jsonHasField } from '../../config/hidings.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import { createWithheldError } from '../site/guard.js';
import type { ProxyContext } from '../http/context.js';
import type { Ask, Client } from '../ask.js';
import type { Site } from '../site/site.js';
import { bufferBody, decodeStart, peekProlog } from '../../sources/origin/body.js';
import { toDownload } from '../../sources/origin/copy.js';
import { readCharset, isXml, allowsTransform, readMediaType } from '../../sources/origin/headers.js';
import type { OriginRequest, OriginResponse } from '../../sources/origin/origin.js';
import { decideByProlog, hasRouteForAll, mayBecomePage, createOriginSource } from './candidates.js';
import { DOWNLOAD_QUEUE_KEY } from './download.js';
import { toFullRequest } from './forward.js';
import { hasBody, relay, releaseOnClose } from './respond.js';

/** Media types that are never inspected: they are neither XML nor JSON, or are endless streams. */
const NOT_DATA =
  /^(image|audio|video|font)\/|^text\/(css|event-stream)$|javascript$|^application\/(pdf|zip|wasm|grpc)/;

/** Pass `client` if another client could get a page for this URL, so that the response gets a Vary header. */
export function inspectAndRelay(
  context: ProxyContext,
  reply: FastifyReply,
  asked: OriginRequest,
  response: OriginResponse,
  client?: Client,
): FastifyReply | Promise<FastifyReply> {
  const { site, upstream } = context;
  const ask = context.asks.read(reply.request);
  const pass = (unread: OriginResponse): FastifyReply => relay(context, reply, unread, client);
  if (!hasBody(reply, response) || !mayHoldSecrets(site, ask, asked, response)) return pass(response);
  releaseOnClose(reply, response);
  if (response.status !== 206) return inspect(context, ask, asked, response).then(pass);
  // A 206 shows only part of the document, so fetch and inspect all of it before relaying the part.
  return upstream.origin.request(toFullRequest(asked, asked.target)).then(async (whole) => {
    try {
      if (whole.status !== 200)
        throw createWithheldError(
          WEB_ROOT + asked.target.slice(1),
          'the origin sends only ranges of it, so it cannot be checked for private data',
        );
      if (mayHoldSecrets(site, ask, asked, whole)) await inspect(context, ask, asked, whole);
    } finally {
      whole.body.destroy();
    }
    return pass(response);
  });
}

function mayHoldSecrets(site: Site, ask: Ask, asked: OriginRequest, response: OriginResponse): boolean {
  const isData = !NOT_DATA.test(readMediaType(response.headers));
  return (
    (site.config.current().hidings !== undefined && isData) ||
    couldGetView(site, asked, response) ||
    mustTransform(site, ask, response)
  );
}

function mustTransform(site: Site, ask: Ask, { status, headers }: OriginResponse): boolean {
  return (status === 206 || isXml(headers)) && hasRouteForAll(site, ask);
}

/**
 * Whether a browser could get this response in the built-in view, which omits private data that the XML would reveal.
 */
function couldGetView({ mount }: Site, asked: OriginRequest, { status, headers }: OriginResponse): boolean {
  const type = readMediaType(headers);
  const isDocument =
    type === 'multipart/byteranges' || (type !== 'text/html' && mayBecomePage(headers, asked.target, mount));
  return asked.method === 'GET' && status < 300 && isDocument && allowsTransform(headers);
}

/** Throws a 403 if the response must not be relayed. The returned response still has the whole, unchanged body. */
async function inspect(
  { site, upstream }: ProxyContext,
  ask: Ask,
  asked: OriginRequest,
  response: OriginResponse,
): Promise<OriginResponse> {
  const { guard, limits, scheduler } = site;
  const { headers, body } = response;
  const path = asked.target.slice(1);
  const { hidings } = site.config.current();
  const isOnlyForHide = !couldGetView(site, asked, response);
  const [peeked, unread] = await upstream.origin.readWithTimeout(body, () => peekProlog(response));
  const start = peeked || !hidings ? undefined : decodeStart(unread);
  const prolog = peeked ?? (start && sniffProlog({ bytes: start }));
  const source = createOriginSource(site, ask, path, toDownload(new Uint8Array()));
  const mustBeOffered = !isOnlyForHide || mustTransform(site, ask, response);
  const decision =
    prolog && mustBeOffered ? await decideByProlog(site, { ...ask, format: 'xml' }, path, prolog) : undefined;
  if (decision?.kind === 'refuse') throw decision.error;
  if (!prolog && mustTransform(site, ask, response) && headers['content-length'] !== '0')
    throw upstream.origin.recordFailure(new Error('its document cannot be read as XML'));
  const isJson =
    start !== undefined && (/json/.test(readMediaType(headers)) || /^\W?\s*[[{]/.test(start.toString()));
  if (!isJson && !(await guard.mustInspect(source, prolog, isOnlyForHide))) return unread;

  const read = (): ReturnType<typeof bufferBody> => bufferBody(unread, limits.maxDocumentMb * MEGABYTE);
  const [bytes, buffered] = await scheduler.queue.admit(DOWNLOAD_QUEUE_KEY, () =>
    upstream.origin.readWithTimeout(body, read),
  );
  if (!bytes && hidings)
    throw createWithheldError(WEB_ROOT + path, `${BECAUSE_OF_HIDE}, and it cannot be read`);
  // The view cannot show a document this large, so there is no page whose omissions the XML would reveal.
  if (!bytes) return buffered;
  if (!isJson) await guard.assertSendable(source, toDownload(bytes, readCharset(headers)), isOnlyForHide);
  else if (jsonHasField(bytes, listHiddenFields(hidings ?? [])))
    throw createWithheldError(WEB_ROOT + path, BECAUSE_OF_HIDE);
  return buffered;
}
