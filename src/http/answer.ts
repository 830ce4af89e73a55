import type { FastifyReply } from 'fastify';
import Negotiator from 'negotiator';
import { CHOICES, DEVICE_CLASSES, type ColorDepth } from '../config/model.js';
import { acceptedTypes } from '../device/accept.js';
import { publicError } from '../errors.js';
import { chooseFormat, IMAGE_TYPES, type ImageFormat } from '../output/image-format.js';
import type { Site } from '../render/site.js';
import { isDocument } from '../source/site-files.js';
import { clientOf } from './client.js';
import { Query } from './query.js';
import { markNegotiated, sendFile, sendPage } from './send.js';

/** Answers a GET for a path under the web root with a page, a reduced image or a file. */
export async function answer(site: Site, requested: string, reply: FastifyReply): Promise<FastifyReply> {
  const { url, headers } = reply.request;
  const path = await site.route(requested);
  const query = new Query(url);
  const forced = query.choice('profile', DEVICE_CLASSES);
  const known = clientOf(headers);
  const client = forced ? { ...known, device: forced } : known;
  const { device } = client;

  if (path && !isDocument(path)) {
    const depth = query.choice('depth', CHOICES.ColorDepth);
    if (!depth) return sendFile(reply, path, site.locate(path));
    const image = await site.image({ path, device, depth, format: formatFor(depth, headers.accept) });
    return sendPage(reply, image, client);
  }

  // The list of catalogs has no original to send.
  const raw = path !== '' && (query.has('raw') || (client.wantsXml && !forced));
  const page = raw
    ? undefined
    : await site.page({
        path,
        device,
        forced: forced !== undefined,
        view: query.view(site.limits.maxQueryLength),
      });
  if (page) return sendPage(reply, page, client);
  markNegotiated(reply, device);
  return sendFile(reply, path, site.locate(path));
}

function formatFor(depth: ColorDepth, accept: string | undefined): ImageFormat {
  const negotiator = new Negotiator({ headers: { accept } });
  const format = chooseFormat(depth, {
    listed: acceptedTypes(accept),
    allows: (type) => negotiator.mediaType([type]) !== undefined,
  });
  if (!format)
    throw publicError('not-acceptable', `Accept allows none of ${Object.values(IMAGE_TYPES).join(', ')}.`);
  return format;
}
