// The answers that routes give, with or without an origin.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { notFound } from '../../engine/errors.js';
import { refuseBadProfile } from '../../pages/page-query.js';
import { Query } from '../../pages/query.js';
import { redirectOf, type RouteMatch } from '../../site/config/route-match.js';
import type { Source, Overrides } from '../pipeline/plan.js';
import type { Context } from './context.js';
import { markNegotiated, sendPage } from './send.js';
import { getSiteHeaders } from './site-headers.js';

/** A request's URL, cut at the web root. The path is as the client escaped it, which Fastify's parameters do not keep. */
export function addressOf({ url, routeOptions }: FastifyRequest): {
  prefix: string;
  path: string;
  search: string;
} {
  const [, whole = '', search = ''] = /^(?:https?:\/\/[^/?]*)?([^?]*)\??(.*)$/is.exec(url) ?? [];
  const depth = (routeOptions.url ?? '').replace(/\/?\*?$/, '').split('/').length;
  const prefix = whole.split('/', depth).join('/');
  return { prefix, path: whole.slice(prefix.length) || '/', search };
}

/** `ending` is added to the request's path. */
export function routeFor(
  { site, clients }: Context,
  request: FastifyRequest,
  ending = '',
): RouteMatch | undefined {
  if (!site.config.current().routes.length) return undefined;
  const { path, search } = addressOf(request);
  return site.router.match(path + ending, clients.negotiate(request, new Query(request.url)).device, search);
}

export function sendRedirect(
  { site, clients }: Context,
  match: RouteMatch,
  reply: FastifyReply,
): FastifyReply {
  const { request } = reply;
  const { prefix, search } = addressOf(request);
  const location = redirectOf(match, prefix, search);
  if (location === undefined) throw notFound('A capture would lead to a dotfile or out of its folder');
  // Another class may have another route here.
  if (site.config.current().routes.some(({ rule }) => rule.profile))
    markNegotiated(reply, { client: clients.negotiate(request, new Query(request.url)) });
  return reply.redirect(location, match.route.status);
}

/** False, if this client is to get the document as it is. */
export async function sendPageOf(
  { site, clients, recent, cacheControl }: Context,
  source: Source,
  reply: FastifyReply,
  overrides?: Overrides,
): Promise<boolean> {
  const { request } = reply;
  const query = new Query(request.url);
  const plan = await site.negotiator.plan(source, clients.negotiate(request, query), overrides);
  if (!plan) return false;
  refuseBadProfile(query, plan.choice);
  const page = await site.pages.at(plan, query);
  recent?.set(request, clients.of(request.headers), { page, plan, headers: getSiteHeaders(reply) });
  await sendPage(reply, page, plan, cacheControl);
  return true;
}
