import type { FastifyReply, FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';
import { CHOICES, DEVICE_CLASSES, type ColorDepth, type DeviceClass } from '../config/model.js';
import { acceptedTypes } from '../device/accept.js';
import { publicError } from '../errors.js';
import { chooseFormat, IMAGE_TYPES, type ImageFormat } from '../output/image-format.js';
import type { PageRequest } from '../render/request.js';
import { isDocument } from '../source/site-files.js';
import type { Client, Clients } from './client.js';
import type { Context } from './context.js';
import { Query } from './query.js';
import { markNegotiated, sendFile, sendPage } from './send.js';

/** Answers a GET for a path under catalogs/ with a page, a reduced image or a file. */
export function answer(
  context: Context,
  requested: string,
  reply: FastifyReply,
): Promise<FastifyReply> | undefined {
  const { site, clients, recent, cacheControl } = context;
  const known = recent?.get(reply.request, clients.of(reply.request.headers));
  if (!known) return answerAnew(context, requested, reply);
  site.metrics.cache('page')(true);
  const sent = sendPage(reply, known.page, known.client, cacheControl);
  return sent instanceof Promise ? sent : undefined;
}

async function answerAnew(
  { site, clients, recent, cacheControl }: Context,
  requested: string,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { request } = reply;
  const path = await site.route(requested);
  const query = new Query(request.url);
  const forced = query.choice('profile', DEVICE_CLASSES);
  const client = clientFor(clients, request, forced);

  if (path && !isDocument(path)) {
    const depth = query.choice('depth', CHOICES.ColorDepth);
    if (!depth) return sendFile(reply, path, site.locate(path));
    const image = await site.image({
      path,
      device: client.device,
      depth,
      format: formatFor(depth, request.headers.accept),
    });
    return sendPage(reply, image, client, cacheControl);
  }

  // The list of catalogs has no original to send.
  const raw = path !== '' && (query.has('raw') || client.wantsXml);
  const page = raw
    ? undefined
    : await site.page({
        ...pageRequest(path, request, client, forced),
        view: query.view(site.limits.maxQueryLength),
      });
  if (page) {
    recent?.set(request, clients.of(request.headers), { page, client });
    return sendPage(reply, page, client, cacheControl);
  }
  markNegotiated(reply, client);
  return sendFile(reply, path, site.locate(path));
}

/** Whoever asks for a class by name wants its page. */
export function clientFor(clients: Clients, { headers }: FastifyRequest, forced?: DeviceClass): Client {
  const client = clients.of(headers);
  return forced ? { ...client, device: forced, browser: true, wantsXml: false } : client;
}

export function pageRequest(
  path: string,
  { host }: FastifyRequest,
  { device, browser, readsXhtml }: Client,
  forced?: DeviceClass,
): PageRequest {
  return { path, device, forced: forced !== undefined, program: !browser, readsXhtml, host };
}

export function formatFor(depth: ColorDepth, accept: string | undefined): ImageFormat {
  const negotiator = new Negotiator({ headers: { accept } });
  const format = chooseFormat(depth, {
    listed: acceptedTypes(accept),
    allows: (type) => negotiator.mediaType([type]) !== undefined,
  });
  if (!format)
    throw publicError('not-acceptable', `Accept allows none of ${Object.values(IMAGE_TYPES).join(', ')}.`);
  return format;
}
