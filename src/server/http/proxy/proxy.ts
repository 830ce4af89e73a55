import type { FastifyReply } from 'fastify';
import { PAGING_PARAMETERS } from '../../../site/config/model.js';
import { TrifoldError } from '../../../engine/errors.js';
import { withoutParameters } from '../../../pages/query.js';
import type { OriginRequest, OriginResponse } from '../../upstream/origin.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { Context } from '../context.js';
import { forwarded, targetOf } from './forward.js';
import { ProxiedGet } from './get.js';
import { answerOneOff, isOneOff } from './one-off.js';
import { publicHeaders } from './public-headers.js';
import { relay } from './respond.js';
import { isWebSocket, tunnel } from './websocket.js';
import { hasSource } from '../../../site/config/route-match.js';
import { routeFor, sendPageOf, sendRedirect } from '../routed.js';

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
  if (target === undefined)
    throw new TrifoldError({ code: 'not-found', cause: 'The address is outside the base path' });

  const match = routeFor(context, reply.request);
  if (match?.route.redirect) return sendRedirect(context, match, reply);
  const isRead = method === 'GET' || method === 'HEAD';
  if (match && hasSource(match.route) && isRead) {
    await sendPageOf(context, await site.router.sourceOf(match), reply);
    return reply;
  }

  const request = forwarded(reply, target, site.mount);
  if (isWebSocket(reply.request.raw)) return tunnel(reply, request, upstream.origin, site.mount);
  if (isRead && !request.body)
    return new ProxiedGet({ upstream, route: match, ...context }, reply, request).answer();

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
  if (isOneOff(method, response)) return answerOneOff(context, upstream, reply, target, response);
  return relay(reply, response, upstream.origin, site.mount);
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
