// Turns a folder source with no stylesheet into a list of links, which the built-in home page's stylesheet shows.
import { basename } from 'node:path';
import type { Config, Route } from '../../config/model.js';
import type { RouteMatch } from '../../config/route-match.js';
import { isFallback, matchesRule } from '../../config/rules.js';
import { createAddressFinder } from '../../config/source-addresses.js';
import { asBuffer } from '../../engine/platform.js';
import { escapeXml, unescapeXml } from '../../engine/xml/text.js';
import { getRelativeRoot, LIST_PROLOG } from '../../sources/files/catalog-list.js';
import type { DocumentBytes } from '../../sources/files/document-bytes.js';
import { inSlices } from '../../sources/files/time-slices.js';
import { toDownload, type Download } from '../../sources/origin/copy.js';

const LISTING_PROLOG = { rootName: 'list', rootNamespace: '', stylesheetLinks: [] };
const ENTRY = /^<(file|directory)( [^>]*)>([^<]*)</gm;

/** Whether nothing in the configuration relies on the listing's own XML. */
export function showsFolderLinks({ rule, parts, query }: Route, { rules }: Config): boolean {
  const isClaimed = rules.some((one) =>
    isFallback(one) ? one.stylesheet : matchesRule(one, LISTING_PROLOG),
  );
  return !isClaimed && !parts && !query && !rule.stylesheet && !(rule.item ?? rule.format ?? rule.formats);
}

/** `listing` is the result of `writeFolderDocument`. An entry that has no URL is listed without a link. */
export async function linkFolderEntries(
  folder: string,
  listing: DocumentBytes,
  { route, path }: RouteMatch,
  routes: Route[],
): Promise<Download> {
  const findAddress = createAddressFinder(routes, route.rule.profile ?? 'PC');
  const writeEntry = (name: string, heading: string, attributes = ''): string => {
    const address = findAddress(name);
    const href = address === undefined ? '' : `<href>${escapeXml(getRelativeRoot(path) + address)}</href>`;
    return `<catalog${attributes}>${href}<heading>${escapeXml(heading)}</heading></catalog>`;
  };
  const parent = folder.replace(/[^/]+\/$/, '');
  const entries = findAddress(parent) === undefined ? [] : [writeEntry(parent, '../')];
  for await (const [, kind, attributes, text = ''] of inSlices(
    asBuffer(listing.bytes).toString().matchAll(ENTRY),
  )) {
    const entry = unescapeXml(text) + (kind === 'file' ? '' : '/');
    entries.push(writeEntry(folder + entry, entry, attributes));
  }
  const heading = escapeXml(route.rule.heading ?? basename(folder));
  const xml = `<catalogs xmlns="${LIST_PROLOG.rootNamespace}" heading="${heading}">${entries.join('')}</catalogs>`;
  return toDownload(new TextEncoder().encode(xml));
}
