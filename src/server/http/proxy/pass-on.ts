// The origin's answers that go to the client as they are, unless they hold what is hidden.
import type { FastifyReply } from 'fastify';
import { MEGABYTE } from '../../../engine/units.js';
import { hidingsFor } from '../../../site/config/hidings.js';
import { WEB_ROOT } from '../../../site/files/site-url.js';
import type { Client, Source } from '../../pipeline/plan.js';
import type { Site } from '../../pipeline/site.js';
import { withheld } from '../../pipeline/web-root.js';
import { peekProlog } from '../../upstream/body.js';
import { isGzipFile, isXml } from '../../upstream/headers.js';
import type { OriginResponse } from '../../upstream/origin.js';
import type { Upstream } from '../../upstream/upstream.js';
import { markNegotiated } from '../send.js';
import { readWhole } from './download.js';
import { hasBody, relay, releaseWith, sendDownloaded } from './respond.js';

const XML_PATH = /^[^?]*\.(xml|rss|atom|yml)(\.gz)?(\?|$)/i;

/** `client` is given if another might get a page instead. */
export function passOn(
  { site, upstream }: { site: Site; upstream: Upstream },
  reply: FastifyReply,
  target: string,
  response: OriginResponse,
  client?: Client,
): FastifyReply | Promise<FastifyReply> {
  const { status, headers } = response;
  const { hidings } = site.config.current();
  const pass = (unread: OriginResponse): FastifyReply =>
    relay(reply, unread, upstream.origin, site.mount, client);
  if (!hidings || !hasBody(reply, response)) return pass(response);
  const mayBeXml =
    isXml(headers) ||
    /^multipart\/byteranges/i.test(String(headers['content-type'])) ||
    (XML_PATH.test(target) && status < 300) ||
    (isGzipFile(headers) && /\.xml/i.test(target));
  if (!mayBeXml) return pass(response);

  const path = target.slice(1);
  const examine = async (): Promise<FastifyReply> => {
    releaseWith(reply, response);
    // A part of a document tells nothing of the whole.
    if (status === 206) throw withheld(WEB_ROOT + path);
    const [prolog, unread] = await upstream.origin.inTime(response.body, () => peekProlog(response));
    if (prolog && !hidingsFor(hidings, WEB_ROOT + path, prolog).length) return pass(unread);
    if (!prolog || Number(headers['content-length']) > site.limits.maxDocumentMb * MEGABYTE)
      throw withheld(WEB_ROOT + path);
    const download = await readWhole(site, upstream, unread, prolog);
    await refuseIfWithheld(site, { path, download });
    if (client) markNegotiated(reply, { client });
    return sendDownloaded(reply, download, response, site.mount);
  };
  return examine();
}

export async function refuseIfWithheld(site: Site, source: Source): Promise<void> {
  if (await site.withholds(source, source.download?.prolog)) throw withheld(WEB_ROOT + source.path);
}
