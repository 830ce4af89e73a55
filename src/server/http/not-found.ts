// Finds a site's custom 404 page: 404.xml or 404.html in its web root.
import { readFile } from 'node:fs/promises';
import { faultOf } from '../../engine/errors.js';
import { HTML_TYPE, MOBILE_XHTML_TYPE, toPage, WML_TYPE, XHTML_TYPE, type Page } from '../../render/page.js';
import { resolveProfile } from '../../config/profiles.js';
import { getRelativeRoot } from '../../sources/files/catalog-list.js';
import type { Log } from '../../common/log.js';
import { askAsBrowser, wantsXml, type Client } from '../ask.js';
import { handle } from '../handle.js';
import type { Site } from '../site/site.js';

/** Returns undefined if the site has no 404 page in a format that the client can read. */
export async function findNotFoundPage(
  site: Site,
  client: Client,
  requested: string,
  log: Log,
): Promise<Page | undefined> {
  const exists = async (path: string): Promise<boolean> => (await site.webRoot.find(path)) === path;
  const root = getRelativeRoot(requested);
  if (await exists('404.xml')) {
    const ask = askAsBrowser('404.xml', {
      ...client,
      reader: 'browser',
      forced: undefined,
      accepts: undefined,
    });
    const overrides = { hasNoAddress: true, parameters: { Root: root } };
    const format = wantsXml({ client }) ? 'xml' : undefined;
    const answer = await handle(site, { ...ask, format, overrides }).catch((error: unknown) => {
      log.error(faultOf(error), "the site's own 404 page cannot be rendered, so the standard one is sent");
    });
    if (answer?.kind === 'file' && format) return readPage(answer.realPath, 'application/xml');
    if (answer?.kind === 'page' && canRead(site, client, answer.page.mediaType)) return answer.page;
  }
  if (wantsXml({ client }) || !canRead(site, client, HTML_TYPE) || !(await exists('404.html')))
    return undefined;
  return (
    (await site.pages.getPolyfilled('404.html', root)) ?? readPage(site.webRoot.locate('404.html'), HTML_TYPE)
  );
}

async function readPage(realPath: string, mediaType: string): Promise<Page> {
  return toPage({ mediaType, body: await readFile(realPath) });
}

function canRead(site: Site, { device, abilities }: Client, mediaType: string): boolean {
  const wantsDecks = resolveProfile(site.profile(device), abilities).OutputFileType === 'WML';
  if (mediaType === HTML_TYPE) return !wantsDecks && !abilities?.refusesHtml;
  return mediaType === WML_TYPE ? wantsDecks : mediaType === XHTML_TYPE || mediaType === MOBILE_XHTML_TYPE;
}
