import { posix } from 'node:path';
import type { FastifyReply } from 'fastify';
import { PAGING_PARAMETERS } from '../../config/model.js';
import { notFound } from '../../engine/errors.js';
import { withoutParameters } from '../../render/query.js';
import type { OriginRequest, OriginResponse } from '../../sources/origin/origin.js';
import type { ProxyContext } from '../http/context.js';
import { buildOriginRequest, toFullRequest, toOriginTarget } from './forward.js';
import { ProxiedGet } from './get.js';
import { answerOneOff, isOneOff } from './one-off.js';
import { toPublicHeaders } from './public-headers.js';
import { inspectAndRelay } from './pass-on.js';
import { isWebSocket, tunnel } from './websocket.js';
import { hasSource } from '../../config/route-match.js';
import { handle } from '../handle.js';
import { redirectTo, resolveOtherSpelling } from '../resolve.js';
import { sendAnswer } from '../http/send-answer.js';
import { setSiteHeaders } from '../http/site-headers.js';
import { listSiteFormats } from '../../config/flags.js';
import { mayBecomePage } from './candidates.js';
import { withoutQuery } from '../../sources/files/file-types.js';
import { FORMATS, splitFormat, type FormatName } from '../../config/formats.js';
import type { Mount } from '../../sources/files/mount.js';

const SAFE_METHOD = /^(GET|HEAD|OPTIONS|TRACE|PROPFIND|REPORT|SEARCH|QUERY)$/;

/** Answers any request with the origin's response, or with a page made from it. */
export async function proxy(context: ProxyContext, reply: FastifyReply): Promise<FastifyReply> {
  const { site, parameters, upstream } = context;
  const { method, url } = reply.request;
  const target = toOriginTarget(url, site.mount);
  if (target === undefined) throw notFound('The address is outside the base path');

  const ask = context.asks.read(reply.request);
  const route = site.router.match(ask.path, ask.client.device, ask.search)?.route;
  setSiteHeaders(reply, route?.headers ?? site.config.current().headers);
  if (!route && site.router.match(normalize(ask.path), ask.client.device))
    throw notFound(
      'The path has "..", "//" or an encoded slash, and the origin might read it as a route\'s path',
    );
  const isRead = method === 'GET' || method === 'HEAD';
  if (route?.redirect || (route && hasSource(route) && isRead))
    return sendAnswer(context, reply, await handle(site, ask));

  const request = buildOriginRequest(reply, target, site.mount);
  if (isWebSocket(reply.request.raw)) return tunnel(context, reply, request);
  if (isRead && !request.body) {
    const { format } = splitFormat(ask.path) ?? {};
    if (format && listSiteFormats(site.config.current(), site.mount).includes(format))
      return answerWithExtension(context, reply, request, format);
    return new ProxiedGet(context, reply, request).answer();
  }

  const response = await upstream.origin.request(request);
  if (response.status < 400 && !SAFE_METHOD.test(method)) {
    const targets = [target, ...listChangedUrls(reply, response, site.mount)].flatMap((changed) => {
      const standard = withoutParameters(changed, parameters.listStandard(changed));
      const whole = withoutParameters(standard, parameters.predict(changed, site.profile('PHONE')));
      return [...new Set([changed, standard, whole, withoutParameters(whole, PAGING_PARAMETERS)])];
    });
    // Invalidate the cache in every server process, because the client's next request may reach any of them.
    await context.siblings.ask({ topic: 'written', targets });
  }
  if (isOneOff(site, ask, method, response)) return answerOneOff(context, reply, request, response);
  return inspectAndRelay(context, reply, request, response);
}

/** The path that most servers would serve for this one, with encoded slashes, doubled slashes and dot segments resolved. */
function normalize(path: string): string {
  return posix.normalize(path.replace(/%2f|%5c|\\/gi, '/').replace(/%2e/gi, '.'));
}

/**
 * Relays a URL such as /wines.json if the origin has it. On a 404, redirects to that format of a route or a document.
 */
async function answerWithExtension(
  context: ProxyContext,
  reply: FastifyReply,
  request: OriginRequest,
  format: FormatName,
): Promise<FastifyReply> {
  const { site, upstream } = context;
  const own = await upstream.origin.request(request);
  const ask = context.asks.read(reply.request);
  if (own.status !== 404) {
    const answer = isOneOff(site, ask, request.method, own) ? answerOneOff : inspectAndRelay;
    return answer(context, reply, request, own);
  }
  own.body.destroy();
  const routeRedirect = await resolveOtherSpelling(site, ask);
  if (routeRedirect) return sendAnswer(context, reply, routeRedirect);
  const { extension, isData } = FORMATS[format];
  for (const other of site.mount.upstream?.changesHtml && !isData ? ['.xml', '.html', ''] : ['.xml', '']) {
    const swapExtension = (path: string): string => path.slice(0, -extension.length) + other;
    const target = swapExtension(withoutQuery(request.target)) + (ask.search && `?${ask.search}`);
    const { status, headers, body } = await upstream.origin.request(toFullRequest(request, target));
    body.destroy();
    if (status < 400 ? status < 300 && mayBecomePage(headers, target, site.mount) : status !== 404)
      return sendAnswer(context, reply, redirectTo(ask, swapExtension(ask.path.slice(1)), 'as', format));
  }
  throw notFound('The origin has neither this file nor an XML document of the same name');
}

/** Lists the URLs besides its own that a write request may have changed (RFC 9111, section 4.4). */
function listChangedUrls(reply: FastifyReply, response: OriginResponse, mount: Mount): string[] {
  const { host, url, headers } = reply.request;
  const answered = toPublicHeaders(response.headers, host, mount);
  const base = `http://${host}${url}`;
  return [answered.location, answered['content-location'], headers.destination].flatMap((reference) => {
    if (typeof reference !== 'string' || !URL.canParse(reference, base)) return [];
    const found = new URL(reference, base);
    return (found.host === new URL(base).host && toOriginTarget(found.pathname + found.search, mount)) || [];
  });
}
