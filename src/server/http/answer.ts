// Serves a GET for a local site, from the cache of recent responses or else through `handle`.
import type { FastifyReply } from 'fastify';
import { faultOf } from '../../engine/errors.js';
import { handle } from '../handle.js';
import type { Context } from './context.js';
import { logError } from './errors.js';
import { followHtaccess } from './htaccess.js';
import { findNotFoundPage } from './not-found.js';
import { sendAnswer } from './send-answer.js';
import { markNegotiated, sendContent, sendPage } from './send.js';
import { getSiteHeaders, setSiteHeaders } from './site-headers.js';

/** `requested` is the unescaped path under the web root. Returns undefined if the response was sent synchronously. */
export function answer(
  context: Context,
  requested: string,
  reply: FastifyReply,
): Promise<FastifyReply> | undefined {
  const { site, asks, recent, cacheControl } = context;
  const cached = recent?.get(reply.request, asks.readClient(reply.request.headers));
  if (!cached)
    return answerUncached(context, requested, reply).catch((error: unknown) =>
      sendNotFoundPage(context, requested, reply, error),
    );
  site.metrics.cache('page')(true);
  setSiteHeaders(reply, cached.headers);
  const sent = sendPage(reply, cached.page, cached.plan, cacheControl);
  return sent instanceof Promise ? sent : undefined;
}

async function answerUncached(
  context: Context,
  requested: string,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { site, asks, recent } = context;
  const { request } = reply;
  if (await followHtaccess(context, requested, reply)) return reply;
  const ask = asks.read(request);
  const { headers, routes } = site.config.current();
  const match = routes.some((route) => route.headers)
    ? site.router.match(ask.path, ask.client.device)
    : undefined;
  setSiteHeaders(reply, match?.route.headers ?? headers);
  const answer = await handle(site, ask);
  const { path = requested, route } =
    (answer.kind === 'file' ? answer.source : answer.kind === 'page' && answer.plan?.source) || {};
  // A request for a folder gets its index file, for which .htaccess or a route may set other headers.
  setSiteHeaders(reply, route?.route.headers);
  if (path !== requested) setSiteHeaders(reply, (await site.webRoot.readDirectives(path)).headers);
  if (answer.kind === 'page' && answer.plan)
    recent?.set(request, asks.readClient(request.headers), {
      page: answer.page,
      plan: answer.plan,
      headers: getSiteHeaders(reply),
    });
  return sendAnswer(context, reply, answer);
}

/** Rethrows the error, unless it is a 404 and the site has its own page for that. */
async function sendNotFoundPage(
  { site, asks }: Context,
  requested: string,
  reply: FastifyReply,
  error: unknown,
): Promise<FastifyReply> {
  const { request } = reply;
  const { client } = asks.read(request);
  const customPage =
    faultOf(error).code === 'not-found' && (await findNotFoundPage(site, client, requested, request.log));
  if (!customPage) throw error;
  logError(error, request, site.layout);
  markNegotiated(reply.code(404), {
    client,
    config: customPage.stylesheet ? site.config.current() : undefined,
  });
  return sendContent(reply, customPage);
}
