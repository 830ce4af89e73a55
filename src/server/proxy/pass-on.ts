// The origin's responses that go to the client as they are, unless their XML is not on offer or holds something hidden or private.
import type { FastifyReply } from 'fastify';
import { MEGABYTE } from '../../engine/units.js';
import { BECAUSE_OF_HIDE, sniffProlog } from '../../render/jobs/withholding.js';
import { fieldsOf, jsonHasField } from '../../config/hidings.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import { withheld } from '../site/guard.js';
import type { ProxyContext } from '../http/context.js';
import type { Ask, Client } from '../ask.js';
import type { Site } from '../site/site.js';
import { bufferBody, decodeStart, peekProlog } from '../../sources/origin/body.js';
import { toDownload } from '../../sources/origin/copy.js';
import { charsetParameterOf, isXml, mayChange, mediaTypeOf } from '../../sources/origin/headers.js';
import type { OriginRequest, OriginResponse } from '../../sources/origin/origin.js';
import { decideByProlog, hasRouteForAll, mayBecomePage, originSource } from './candidates.js';
import { DOWNLOADS } from './download.js';
import { forWhole } from './forward.js';
import { hasBody, relay, releaseWith } from './respond.js';

/** Types that hold neither XML nor JSON, or that never end. */
const NOT_DATA =
  /^(image|audio|video|font)\/|^text\/(css|event-stream)$|javascript$|^application\/(pdf|zip|wasm|grpc)/;

/** `client` is given if another client might get a page instead. */
export function passOn(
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
  releaseWith(reply, response);
  if (response.status !== 206) return inspect(context, ask, asked, response).then(pass);
  // A range tells nothing of the rest, so the whole document is fetched and judged in its place.
  return upstream.origin.request(forWhole(asked, asked.target)).then(async (whole) => {
    try {
      if (whole.status !== 200)
        throw withheld(WEB_ROOT + asked.target.slice(1), 'the origin sends only parts of it');
      if (mayHoldSecrets(site, ask, asked, whole)) await inspect(context, ask, asked, whole);
    } finally {
      whole.body.destroy();
    }
    return pass(response);
  });
}

function mayHoldSecrets(site: Site, ask: Ask, asked: OriginRequest, response: OriginResponse): boolean {
  const isData = !NOT_DATA.test(mediaTypeOf(response.headers));
  return (
    (site.config.current().hidings !== undefined && isData) ||
    couldGetView(site, asked, response) ||
    isForAll(site, ask, response)
  );
}

function isForAll(site: Site, ask: Ask, { status, headers }: OriginResponse): boolean {
  return (status === 206 || isXml(headers)) && hasRouteForAll(site, ask);
}

/** Whether a browser might get the built-in view of this response. Only then is anything left out of it by default. */
function couldGetView({ mount }: Site, asked: OriginRequest, { status, headers }: OriginResponse): boolean {
  const type = mediaTypeOf(headers);
  const isDocument =
    type === 'multipart/byteranges' || (type !== 'text/html' && mayBecomePage(headers, asked.target, mount));
  return asked.method === 'GET' && status < 300 && isDocument && mayChange(headers);
}

/** Throws a 403 if the response must not be passed on. The response that it returns still has the whole body, byte for byte. */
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
  const [peeked, unread] = await upstream.origin.inTime(body, () => peekProlog(response));
  const start = peeked || !hidings ? undefined : decodeStart(unread);
  const prolog = peeked ?? (start && sniffProlog({ bytes: start }));
  const source = originSource(site, ask, path, toDownload(new Uint8Array()));
  const mustBeOffered = !isOnlyForHide || isForAll(site, ask, response);
  const decision =
    prolog && mustBeOffered ? await decideByProlog(site, { ...ask, format: 'xml' }, path, prolog) : undefined;
  if (decision?.kind === 'refuse') throw decision.error;
  if (!prolog && isForAll(site, ask, response) && headers['content-length'] !== '0')
    throw upstream.origin.failure(new Error('its document cannot be read as XML'));
  const isJson =
    start !== undefined && (/json/.test(mediaTypeOf(headers)) || /^\W?\s*[[{]/.test(start.toString()));
  if (!isJson && !(await guard.mustInspect(source, prolog, isOnlyForHide))) return unread;

  const read = (): ReturnType<typeof bufferBody> => bufferBody(unread, limits.maxDocumentMb * MEGABYTE);
  const [bytes, buffered] = await scheduler.queue.admit(DOWNLOADS, () => upstream.origin.inTime(body, read));
  if (!bytes && hidings) throw withheld(WEB_ROOT + path, `${BECAUSE_OF_HIDE}, and it cannot be read`);
  // A document that is too large for the view has nothing left out of it.
  if (!bytes) return buffered;
  if (!isJson)
    await guard.assertSendable(source, toDownload(bytes, charsetParameterOf(headers)), isOnlyForHide);
  else if (jsonHasField(bytes, fieldsOf(hidings ?? []))) throw withheld(WEB_ROOT + path, BECAUSE_OF_HIDE);
  return buffered;
}
