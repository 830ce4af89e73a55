import type { FastifyReply, FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';
import type { ColorDepth } from '../../site/config/model.js';
import { acceptedTypes } from '../../devices/accept.js';
import { faultOf, publicError } from '../../engine/errors.js';
import type { Mount } from '../../site/files/mount.js';
import { hrefOf, unescaped, WEB_ROOT } from '../../site/files/site-url.js';
import { depthIn, pixelsIn } from '../../pages/page-query.js';
import { Query, withOnly } from '../../pages/query.js';
import { chooseFormat, IMAGE_TYPES, type Reduction } from '../../devices/phone/image-format.js';
import type { Site } from '../pipeline/site.js';
import type { Context } from './context.js';
import { logError } from './errors.js';
import { followHtaccess } from './htaccess.js';
import { addSiteHeaders, setSiteHeaders } from './site-headers.js';
import { ownNotFoundPage, readsDecks } from './not-found.js';
import {
  addTrailingSlash,
  markNegotiated,
  sendContent,
  sendFile,
  sendPage,
  statusByConditions,
  typeByName,
} from './send.js';
import { hasSource } from '../../site/config/route-match.js';
import { routeFor, sendPageOf, sendRedirect } from './routed.js';
import { sendByEnding } from './endings.js';
import { fileOfSource, inLanguage } from '../pipeline/plan.js';
import { asForm } from '../../site/files/language-forms.js';
import { rootFrom } from '../../site/files/catalog-list.js';
import { withheld } from '../pipeline/guard.js';

/** Answers a GET for a path under the web root with a page, a reduced image or a file. */
export function answer(
  context: Context,
  requested: string,
  reply: FastifyReply,
): Promise<FastifyReply> | undefined {
  const { site, clients, recent, cacheControl } = context;
  const known = recent?.get(reply.request, clients.of(reply.request.headers));
  if (!known) return answerOrMiss(context, requested, reply);
  site.metrics.cache('page')(true);
  setSiteHeaders(reply, known.headers);
  const sent = sendPage(reply, known.page, known.plan, cacheControl);
  return sent instanceof Promise ? sent : undefined;
}

async function answerOrMiss(context: Context, requested: string, reply: FastifyReply): Promise<FastifyReply> {
  const { site, clients } = context;
  const { request } = reply;
  try {
    return await answerAnew(context, requested, reply).catch(async (error: unknown) => {
      if (faultOf(error).code !== 'not-found') throw error;
      const sitemap = await site.sitemap.page(requested);
      const anyone = { client: { ...clients.of(request.headers), vary: '' } };
      if (sitemap) return sendPage(reply, sitemap, anyone, context.cacheControl);
      if (await sendByEnding(context, reply)) return reply;
      throw error;
    });
  } catch (error) {
    if (faultOf(error).code !== 'not-found') throw error;
    if (await isListedFolder(context, request)) return addTrailingSlash(request, reply);
    const client = clients.negotiate(request, new Query(withOnly(request.url, ['profile'])));
    const own = await ownNotFoundPage(site, requested, client, request);
    if (!own) throw error;
    logError(error, request, site.layout);
    markNegotiated(reply.code(404), { client, config: own.stylesheet ? site.config.current() : undefined });
    return sendContent(reply, own);
  }
}

async function answerAnew(context: Context, requested: string, reply: FastifyReply): Promise<FastifyReply> {
  const { site, clients, cacheControl } = context;
  const { request } = reply;
  const match = routeFor(context, request);
  if (match?.route.redirect) return sendRedirect(context, match, reply);
  const isRouted = match && hasSource(match.route);
  if (await followHtaccess(context, requested, reply)) return reply;
  const deck = isRouted ? undefined : await findIndexDeck(context, requested, reply);
  const path = isRouted ? match.path : (deck ?? (await site.webRoot.route(requested)));
  if (!isRouted && namesFolder(requested, path, site.mount)) return addTrailingSlash(request, reply);
  if (path !== requested) setSiteHeaders(reply, (await site.webRoot.readDirectives(path)).headers);
  const source = await site.sourceAt(path, match);
  if (source && (await sendPageOf(context, source, reply))) return reply;

  const query = new Query(request.url);
  const client = clients.negotiate(request, query);
  if (source) {
    const chosen = inLanguage(source, client, site.config.current());
    markNegotiated(reply, { client, source: source.forms && chosen });
    return sendOriginal(site, path, reply, {
      file: fileOfSource(chosen).slice(WEB_ROOT.length),
      isRaw: client.wantsXml && !source.isHtml,
    });
  }
  const depth = depthIn(query, path);
  if (!depth) return sendOriginal(site, path, reply, { isRaw: query.has('raw') });
  const reduction = reductionFor(depth, query, request.headers.accept);
  return sendPage(
    reply,
    await site.pages.image({ path }, client.device, reduction),
    { client },
    cacheControl,
  );
}

/** The index.wml of the requested folder, if it has one and the client is a phone. */
async function findIndexDeck(
  { site, clients }: Context,
  requested: string,
  reply: FastifyReply,
): Promise<string | undefined> {
  const deck = await site.webRoot.findIndexDeck(requested);
  if (deck === undefined) return undefined;
  const client = clients.negotiate(reply.request, new Query(reply.request.url));
  markNegotiated(reply, { client });
  if (readsDecks(site, client)) return deck;
  // A phone that prefers XHTML reads WML too, which is better than no home page.
  return client.device === 'PHONE' && !(await site.webRoot.find(requested)) ? deck : undefined;
}

/** Whether the address, with a slash at its end, is a folder that a route lists. */
async function isListedFolder(context: Context, request: FastifyRequest): Promise<boolean> {
  const match = /^[^?]*\/(\?|$)/.test(request.url) ? undefined : routeFor(context, request, '/');
  if (!match?.route.source?.endsWith('/')) return false;
  return context.site.router.sourceOf(match).then(
    () => true,
    () => false,
  );
}

/** Whether a request led to a folder's index file, though it has no slash at its end. */
function namesFolder(requested: string, path: string, { siteUrl }: Mount): boolean {
  const folder = `/${path}`.replace(/\/[^/]*$/, '');
  return [folder, unescaped((siteUrl?.basePath ?? '') + hrefOf(folder))].includes(`/${requested}`);
}

/** `file` is the form of the path that is sent. */
async function sendOriginal(
  site: Site,
  path: string,
  reply: FastifyReply,
  { file = path, isRaw = false } = {},
): Promise<FastifyReply> {
  const { webRoot } = site;
  const { realPath, why, stamp } = await site.guard.judgeFile(file);
  if (why) throw withheld(WEB_ROOT + file, why);
  const named = asForm(file, site.config.current().languages)?.document ?? file;
  const page = isRaw
    ? undefined
    : ((await webRoot.readDeck(file)) ?? (await site.pages.polyfilled(file, rootFrom(file), named)));
  if (!page)
    return sendFile(reply, realPath, named, typeByName(named) ?? (await webRoot.typeOf(file)), stamp);
  const etag = `"${page.hash}"`;
  reply.header('etag', etag);
  const status = statusByConditions(reply.request, etag);
  return status ? addSiteHeaders(reply.code(status)).send() : sendContent(reply, page);
}

export function reductionFor(depth: ColorDepth, query: Query, accept: string | undefined): Reduction {
  const pixels = pixelsIn(query);
  const negotiator = new Negotiator({ headers: { accept } });
  const format = chooseFormat(pixels && depth === '64K' ? 'photo' : depth, {
    listed: acceptedTypes(accept),
    allows: (type) => negotiator.mediaType([type]) !== undefined,
  });
  if (!format)
    throw publicError('not-acceptable', `Accept allows none of ${Object.values(IMAGE_TYPES).join(', ')}.`);
  return { depth, format, pixels };
}
