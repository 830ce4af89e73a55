import { hasSource, listFixedPaths, sendsFile } from '../../config/route-match.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import { inSlices } from '../../sources/files/time-slices.js';
import type { Site } from '../site/site.js';

/** The paths of a site's listed documents, and of its routes that have no captures. An origin's cannot be listed. */
export async function listCatalogs(site: Site): Promise<string[]> {
  const files = site.files();
  const documents = site.upstream ? [] : await site.webRoot.listDocumentPaths();
  const listed: string[] = [];
  for await (const path of inSlices(documents)) if (files.isListed(WEB_ROOT + path)) listed.push(path);
  const routed = listFixedPaths(
    site.config.current().routes.filter((route) => hasSource(route) && !sendsFile(route)),
  ).filter(Boolean);
  return [...new Set([...listed, ...routed])];
}
