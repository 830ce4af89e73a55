import { readdirSync, type Dirent } from 'node:fs';
import { hasFileType } from './file-types.js';
import type { Prolog } from '../../engine/xml/document.js';
import type { FileContent } from '../../engine/xml/input.js';
import { escapeXml } from '../../engine/xml/text.js';
import { listEntries, listServedNames } from './listing.js';
import type { SiteFiles } from './site-files.js';
import { encodePath, WEB_ROOT } from './site-url.js';

export const INDEX_STYLESHEET = 'built-in/index.xsl';

export const LIST_PROLOG: Prolog = {
  rootName: 'catalogs',
  rootNamespace: 'urn:trifold:index',
  stylesheetLinks: [],
};

/** Whether a path from the web root names a folder, which gets the built-in home page. */
export function isFolderPath(path: string): boolean {
  return path === '' || path.endsWith('/');
}

function isListed(files: SiteFiles, name: string): boolean {
  return hasFileType(name, 'catalog', 'feed') && !name.includes('/.') && files.isListed(name);
}

/** Lists the catalogs in all folders as sorted paths from the web root, for a site's own home page stylesheet. */
export function listCatalogPaths(files: SiteFiles): string[] {
  const names = files.dependencies.noteListing(() =>
    listServedNames(files, 'catalogs', (name) => hasFileType(name, 'catalog') && isListed(files, name)),
  );
  return names.map((name) => name.slice(WEB_ROOT.length)).sort();
}

/** Lists one folder for the built-in home page: its catalogs and feeds, and the subfolders that contain any. */
export function listFolder(files: SiteFiles, folder: string): { catalogs: string[]; folders: string[] } {
  const real = files.resolveRealPath((WEB_ROOT + folder).slice(0, -1));
  const entries = real === undefined ? [] : readdirSync(real, { withFileTypes: true });
  const paths = (wanted: Dirent[]): string[] => wanted.map(({ name }) => folder + name).sort();
  return files.dependencies.noteListing(() => ({
    catalogs: paths(entries).filter(
      (path) => isListed(files, WEB_ROOT + path) && files.locate(WEB_ROOT + path),
    ),
    folders: paths(entries.filter((entry) => entry.isDirectory()))
      .map((path) => `${path}/`)
      .filter((path) => hasCatalogs(files, path)),
  }));
}

/** Whether a subfolder has something to list, at any depth. */
export function hasCatalogs(files: SiteFiles, folder: string): boolean {
  const name = WEB_ROOT + folder;
  if (files.locateFolder(name) === undefined || !files.isListed(name)) return false;
  const isWanted = (one: string): boolean => isListed(files, one);
  for (const { why } of listEntries(files, name.slice(0, -1), { isWanted })) if (!why) return true;
  return false;
}

/** Generates the XML list of all catalogs, which stylesheets read under the name of the web root itself. */
export function writeIndexDocument(files: SiteFiles): FileContent {
  return writeListDocument(listCatalogPaths(files).map((path) => ({ path })));
}

/** Writes a list of catalogs as XML. Each path is relative to `folder`, and a subfolder's ends in "/". */
export function writeListDocument(catalogs: { path: string; heading?: string }[], folder = ''): FileContent {
  const entries = catalogs.map(({ path, heading }) => {
    const named = heading === undefined ? '' : `<heading>${escapeXml(heading)}</heading>`;
    return `<catalog><path>${escapeXml(path)}</path><href>${encodePath(path)}</href>${named}</catalog>`;
  });
  const place = folder && ` folder="${escapeXml(folder.slice(0, -1))}"`;
  return { bytes: Buffer.from(`<catalogs xmlns="urn:trifold:index"${place}>${entries.join('')}</catalogs>`) };
}

/** The relative URL of the web root, from a path under it. Relative links work under any prefix or proxy. */
export function getRelativeRoot(path: string): string {
  return '../'.repeat(path.split('/').length - 1) || './';
}
