import type { ProxyContext } from '../http/context.js';
import type { Download } from '../../sources/origin/copy.js';
import type { OriginResponse } from '../../sources/origin/origin.js';
import type { Prolog } from '../../engine/xml/document.js';
import { HTML_PROLOG } from '../../render/jobs/html-file.js';
import { isFeedOrSitemap } from '../../catalog/feeds.js';

/** All downloads wait in one line of the queue. No document has this path. */
export const DOWNLOADS = '\0';

/** Reads an origin's answer whole, as work that counts towards `maxWaiting`. A document that may be kept has a name, and must be well-formed. */
export function readWhole(
  { site, upstream }: ProxyContext,
  response: OriginResponse,
  prolog?: Prolog,
  name?: string,
): Promise<Download> {
  const read = async (): Promise<Download> => {
    const whole = await upstream.download(response, prolog, !prolog || name !== undefined);
    // Many feeds have slips that are there to stay.
    const check = prolog && isFeedOrSitemap(prolog) ? 'mended' : 'parsed';
    if (name !== undefined && prolog !== HTML_PROLOG) await site.documents[check](name, whole);
    return whole;
  };
  return site.scheduler.queue.admit(DOWNLOADS, read).finally(() => response.body.destroy());
}
