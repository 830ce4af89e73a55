import type { ProxyContext } from '../http/context.js';
import type { Download } from '../../sources/origin/copy.js';
import type { OriginResponse } from '../../sources/origin/origin.js';
import type { Prolog } from '../../engine/xml/document.js';
import { HTML_PROLOG } from '../../render/jobs/html-file.js';
import { isFeedOrSitemap } from '../../catalog/feeds.js';

/** The key that all downloads share in the scheduler's queue. Other keys are document paths, so it cannot clash. */
export const DOWNLOAD_QUEUE_KEY = '\0';

/**
 * Downloads a response's whole body, which counts towards `maxWaiting`. Pass `name` for a document that may be cached:
 * it is then parsed too, so that a malformed one throws.
 */
export function downloadBody(
  { site, upstream }: ProxyContext,
  response: OriginResponse,
  prolog?: Prolog,
  name?: string,
): Promise<Download> {
  const read = async (): Promise<Download> => {
    const whole = await upstream.download(response, prolog, !prolog || name !== undefined);
    // Many feeds have small syntax errors that their publishers never fix, so those are repaired.
    const check = prolog && isFeedOrSitemap(prolog) ? 'parseAndRepair' : 'parse';
    if (name !== undefined && prolog !== HTML_PROLOG) await site.documents[check](name, whole);
    return whole;
  };
  return site.scheduler.queue.admit(DOWNLOAD_QUEUE_KEY, read).finally(() => response.body.destroy());
}
