// Addresses such as /wines.json, which name a format of another address by their ending.
import type { FastifyReply } from 'fastify';
import { unlessNotFound } from '../../engine/errors.js';
import { formatsOnOffer } from '../../site/config/flags.js';
import { formatByEnding, FORMATS, type FormatName } from '../../site/config/formats.js';
import { hasSource } from '../../site/config/route-match.js';
import type { Site } from '../pipeline/site.js';
import type { Context } from './context.js';
import { addressOf, sendPageOf } from './routed.js';

const DOCUMENT_ENDINGS = ['.xml', '', '.html', '.htm', '.xhtml', '.rss', '.atom'];

export interface Ending {
  format: FormatName;
  /** The path without it. */
  stem: string;
  /** The last segment, with it. */
  alias: string;
}

/** Nothing, unless a path ends as a format does that is on offer. */
export function endingOf({ config, mount }: Site, path: string): Ending | undefined {
  const format = formatByEnding(path);
  if (!format || !formatsOnOffer(config.current(), mount).includes(format)) return undefined;
  const stem = path.slice(0, -FORMATS[format].ending.length);
  return stem.endsWith('/') ? undefined : { format, stem, alias: path.slice(path.lastIndexOf('/') + 1) };
}

/** For an address that has been found to have nothing of its own. False, if it is no form of a local address either. */
export async function sendByEnding(context: Context, reply: FastifyReply): Promise<boolean> {
  const { site } = context;
  const { path, search } = addressOf(reply.request);
  const ending = endingOf(site, path);
  if (!ending) return false;
  const { stem, ...overrides } = ending;
  const folder = stem.endsWith('/index') ? [stem.slice(0, -'index'.length)] : [];
  const isRouted = (address: string): boolean => {
    const match = site.router.match(address, 'PC');
    return match !== undefined && hasSource(match.route);
  };
  const files = [...DOCUMENT_ENDINGS.map((other) => stem + other), ...folder];
  const routes = [stem, `${stem}.xml`, `${stem}.html`, ...folder].filter(isRouted);
  for (const address of [...routes, ...(site.upstream ? [] : files.filter((one) => !isRouted(one)))]) {
    const source = await site.sourceOfAddress(address, 'PC', search).catch(unlessNotFound);
    // A folder's index has links that are right only inside it.
    if (source && (source.name !== undefined || !`/${source.path}`.startsWith(`${stem}/`)))
      return sendPageOf(context, source, reply, overrides);
  }
  return false;
}
