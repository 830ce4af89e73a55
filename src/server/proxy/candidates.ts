// Decides which of the origin's responses can be transformed into a page.
import type { Prolog } from '../../engine/xml/document.js';
import { HTML_PROLOG } from '../../render/jobs/html-file.js';
import { isGzippedDocument } from '../../sources/files/gzip.js';
import type { Mount } from '../../sources/files/mount.js';
import { isForAll } from '../../config/route-match.js';
import type { Ask } from '../ask.js';
import type { Decision } from '../decide.js';
import { chooseAndDecide } from '../handle.js';
import type { Site } from '../site/site.js';
import { bytesSource, type Source } from '../../sources/source.js';
import type { Download } from '../../sources/origin/copy.js';
import { peekProlog } from '../../sources/origin/body.js';
import { isGzipFile, isHtml, isXml, type Headers } from '../../sources/origin/headers.js';
import type { Origin, OriginResponse } from '../../sources/origin/origin.js';

export function mayBecomePage(headers: Headers, target: string, { upstream }: Mount): boolean {
  return (
    isXml(headers) ||
    (upstream?.changesHtml === true && isHtml(headers)) ||
    (isGzipFile(headers) && isGzippedDocument(target))
  );
}

/** Reads the prolog of an XML response, or gives HTML_PROLOG for HTML. The returned response has the whole body. */
export async function peekStart(
  response: OriginResponse,
  origin: Origin,
): Promise<[Prolog | undefined, OriginResponse]> {
  return isHtml(response.headers)
    ? [HTML_PROLOG, response]
    : origin.readWithTimeout(response.body, () => peekProlog(response));
}

/** Whether a route with for="all" matches the URL. The origin's XML is then always transformed, and never relayed. */
export function hasRouteForAll(site: Site, { path, client, search }: Ask): boolean {
  const match = site.router.match(path, client.device, search);
  return match !== undefined && isForAll(match.route);
}

/** Wraps a download from the origin as a source for `handle`. `path` includes the origin's query parameters. */
export function createOriginSource(
  site: Site,
  ask: Ask,
  path: string,
  download: Download,
  isOneOff = false,
): Source {
  const source = {
    route: site.router.match(ask.path, ask.client.device, ask.search),
    ...bytesSource(path, download, isOneOff),
  };
  return download.prolog === HTML_PROLOG ? { ...source, type: 'html' } : source;
}

/** Decides from the prolog alone what the client would get, so that the proxy downloads the rest only if it must. */
export function decideByProlog(site: Site, ask: Ask, path: string, prolog: Prolog): Promise<Decision> {
  const source = createOriginSource(site, ask, path, { bytes: new Uint8Array(), hash: '', prolog });
  return chooseAndDecide(site, ask, source, prolog === HTML_PROLOG ? {} : { prolog, isPartial: true });
}
