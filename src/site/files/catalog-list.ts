import type { Prolog } from '../../engine/xml/document.js';
import type { FileContent } from '../../engine/xml/input.js';
import { escapeXml } from '../../engine/xml/text.js';
import { namesUnder } from './listing.js';
import { isDocument, type SiteFiles } from './site-files.js';
import { hrefOf, WEB_ROOT } from './site-url.js';

export const INDEX_STYLESHEET = 'built-in/index.xsl';

export const LIST_PROLOG: Prolog = {
  rootName: 'catalogs',
  rootNamespace: 'urn:trifold:index',
  stylesheetLinks: [],
};

export function isFeedName(path: string): boolean {
  return /\.(rss|atom)$/i.test(path);
}

/** Paths from the web root, sorted. */
export function catalogPaths(files: SiteFiles, isCatalog = isDocument): string[] {
  return namesUnder(
    files,
    'catalogs',
    (name) => isCatalog(name) && !name.includes('/.') && files.isListed(name),
  )
    .map((name) => name.slice(WEB_ROOT.length))
    .sort();
}

/** The list of catalogs is a document like any other, under the name of the web root itself. */
export function indexDocument(files: SiteFiles): FileContent {
  return listDocument(catalogPaths(files).map((path) => ({ path })));
}

export function listDocument(catalogs: { path: string; heading?: string }[]): FileContent {
  const entries = catalogs.map(({ path, heading }) => {
    const named = heading === undefined ? '' : `<heading>${escapeXml(heading)}</heading>`;
    return `<catalog><path>${escapeXml(path)}</path><href>${hrefOf(path)}</href>${named}</catalog>`;
  });
  return { bytes: Buffer.from(`<catalogs xmlns="urn:trifold:index">${entries.join('')}</catalogs>`) };
}

/** The relative URL of the web root, from a path under it. Relative links work under any prefix or proxy. */
export function rootFrom(path: string): string {
  return '../'.repeat(path.split('/').length - 1) || './';
}
