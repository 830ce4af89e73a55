import { readdirSync, statSync, type Dirent } from 'node:fs';
import { hasFileType } from './file-types.js';
import type { Prolog } from '../../engine/xml/document.js';
import type { FileContent } from '../../engine/xml/input.js';
import { escapeXml } from '../../engine/xml/text.js';
import { entriesUnder, namesUnder } from './listing.js';
import type { SiteFiles } from './site-files.js';
import { hrefOf, WEB_ROOT } from './site-url.js';

export const INDEX_STYLESHEET = 'built-in/index.xsl';

export const LIST_PROLOG: Prolog = {
  rootName: 'catalogs',
  rootNamespace: 'urn:trifold:index',
  stylesheetLinks: [],
};

/** Whether a path from the web root is a folder's, which the built-in home page answers. */
export function isFolderPath(path: string): boolean {
  return path === '' || path.endsWith('/');
}

function isListed(files: SiteFiles, name: string): boolean {
  return hasFileType(name, 'catalog', 'feed') && !name.includes('/.') && files.isListed(name);
}

/** The catalogs in all folders, as sorted paths from the web root. A site's own stylesheet for the home page gets these. */
export function catalogPaths(files: SiteFiles): string[] {
  const names = namesUnder(
    files,
    'catalogs',
    (name) => hasFileType(name, 'catalog') && isListed(files, name),
  );
  return names.map((name) => name.slice(WEB_ROOT.length)).sort();
}

/** What the built-in home page lists of one folder: its catalogs and feeds, and the subfolders that have some. */
export function listFolder(files: SiteFiles, folder: string): { catalogs: string[]; folders: string[] } {
  const real = files.place((WEB_ROOT + folder).slice(0, -1));
  const entries = real === undefined ? [] : readdirSync(real, { withFileTypes: true });
  const paths = (wanted: Dirent[]): string[] => wanted.map(({ name }) => folder + name).sort();
  return {
    catalogs: paths(entries).filter(
      (path) => isListed(files, WEB_ROOT + path) && files.locate(WEB_ROOT + path),
    ),
    folders: paths(entries.filter((entry) => entry.isDirectory()))
      .map((path) => `${path}/`)
      .filter((path) => hasCatalogs(files, path)),
  };
}

/** Whether a subfolder has something to list, at any depth. */
export function hasCatalogs(files: SiteFiles, folder: string): boolean {
  const name = WEB_ROOT + folder;
  const real = files.place(name.slice(0, -1));
  if (real === undefined || !statSync(real).isDirectory() || !files.isListed(name)) return false;
  const isWanted = (one: string): boolean => isListed(files, one);
  for (const { why } of entriesUnder(files, name.slice(0, -1), { isWanted })) if (!why) return true;
  return false;
}

/** The list of catalogs is a document like any other, under the name of the web root itself. */
export function indexDocument(files: SiteFiles): FileContent {
  return listDocument(catalogPaths(files).map((path) => ({ path })));
}

/** Each path is from `folder`, and a subfolder's ends in "/". */
export function listDocument(catalogs: { path: string; heading?: string }[], folder = ''): FileContent {
  const entries = catalogs.map(({ path, heading }) => {
    const named = heading === undefined ? '' : `<heading>${escapeXml(heading)}</heading>`;
    return `<catalog><path>${escapeXml(path)}</path><href>${hrefOf(path)}</href>${named}</catalog>`;
  });
  const place = folder && ` folder="${escapeXml(folder.slice(0, -1))}"`;
  return { bytes: Buffer.from(`<catalogs xmlns="urn:trifold:index"${place}>${entries.join('')}</catalogs>`) };
}

/** The relative URL of the web root, from a path under it. Relative links work under any prefix or proxy. */
export function rootFrom(path: string): string {
  return '../'.repeat(path.split('/').length - 1) || './';
}
