import type { FastifyReply } from 'fastify';
import { PAGING_PARAMETERS } from '../../config/model.js';
import { notFound } from '../../engine/errors.js';
import { withoutParameters } from '../../render/query.js';
import type { OriginRequest, OriginResponse } from '../../sources/origin/origin.js';
import type { Upstream } from '../../sources/origin/upstream.js';
import type { Context } from '../http/context.js';
import { forwarded, targetOf } from './forward.js';
import { ProxiedGet } from './get.js';
import { answerOneOff, isOneOff } from './one-off.js';
import { publicHeaders } from './public-headers.js';
import { passOn } from './pass-on.js';
import { isWebSocket, tunnel } from './websocket.js';
import { hasSource } from '../../config/route-match.js';
import { handle } from '../handle.js';
import { resolveOtherSpelling } from '../resolve.js';
import { sendAnswer } from '../http/send-answer.js';
import { formatsOnOffer } from '../../config/flags.js';
import { pathOf } from './parameters.js';
import { formatByEnding, FORMATS, type FormatName } from '../../config/formats.js';

const SAFE_METHOD = /^(GET|HEAD|OPTIONS|TRACE|PROPFIND|REPORT|SEARCH|QUERY)$/;

/** Answers any request with the origin's response, or with a page made from it. */
export async function proxy(
  context: Context,
  upstream: Upstream,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { site, parameters } = context;
  const { method, url } = reply.request;
  const target = targetOf(url, site.mount);
  if (target === undefined) throw notFound('The address is outside the base path');

  const ask = context.asks.read(reply.request);
  const route = site.router.match(ask.path, ask.client.device, ask.search)?.route;
  const isRead = method === 'GET' || method === 'HEAD';
  if (route?.redirect || (route && hasSource(route) && isRead))
    return sendAnswer(context, reply, await handle(site, ask));

  const request = forwarded(reply, target, site.mount);
  if (isWebSocket(reply.request.raw)) return tunnel(reply, request, upstream.origin, site.mount);
  if (isRead && !request.body) {
    const format = formatByEnding(pathOf(target));
    if (format && formatsOnOffer(site.config.current(), site.mount).includes(format))
      return byEnding(context, upstream, reply, request, format);
    return new ProxiedGet({ upstream, ...context }, reply, request).answer();
  }

  const response = await upstream.origin.request(request);
  if (response.status < 400 && !SAFE_METHOD.test(method)) {
    const targets = changedBy(request, response, context, reply).flatMap((changed) => {
      const standard = withoutParameters(changed, parameters.standard(changed));
      const whole = withoutParameters(standard, parameters.expected(changed, site.profile('PHONE')));
      return [...new Set([changed, standard, whole, withoutParameters(whole, PAGING_PARAMETERS)])];
    });
    // The writer's next request may reach any process.
    await context.siblings.ask({ topic: 'written', targets });
  }
  if (isOneOff(method, response, site.mount))
    return answerOneOff(context, upstream, reply, request, response);
  return passOn({ site, upstream }, reply, request, response);
}

/** An address such as /wines.json is the origin's if it has one. Else it is a form of a route, or of the origin's document. */
async function byEnding(
  context: Context,
  upstream: Upstream,
  reply: FastifyReply,
  request: OriginRequest,
  format: FormatName,
): Promise<FastifyReply> {
  const { site } = context;
  const own = await upstream.origin.request(request);
  if (own.status !== 404) return passOn({ site, upstream }, reply, request, own);
  own.body.destroy();
  const other = await resolveOtherSpelling(site, context.asks.read(reply.request));
  if (other) return sendAnswer(context, reply, 'kind' in other ? other : await handle(site, other));
  const stem = pathOf(request.target).slice(0, -FORMATS[format].ending.length);
  const search = request.target.slice(pathOf(request.target).length);
  const hasHtml = site.mount.upstream?.changesHtml && !FORMATS[format].isData;
  const paths = [`${stem}.xml`, ...(hasHtml ? [`${stem}.html`] : []), stem];
  for (const path of paths) {
    const meant = { upstream, ending: format, ...context };
    if (await new ProxiedGet(meant, reply, { ...request, target: path + search }).answerInFormat())
      return reply;
  }
  throw notFound('The origin has no document of which this is a form');
}

/** The targets that a write may have changed (RFC 9111, section 4.4). */
function changedBy(
  request: OriginRequest,
  response: OriginResponse,
  { site: { mount } }: Context,
  { request: { host, url, headers } }: FastifyReply,
): string[] {
  const answered = publicHeaders(response.headers, host, mount);
  const base = `http://${host}${url}`;
  const named = [answered.location, answered['content-location'], headers.destination].flatMap(
    (reference) => {
      if (typeof reference !== 'string' || !URL.canParse(reference, base)) return [];
      const found = new URL(reference, base);
      return (found.host === new URL(base).host && targetOf(found.pathname + found.search, mount)) || [];
    },
  );
  return [request.target, ...named];
}
