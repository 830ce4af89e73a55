// The tasks that list folders. A folder can hold any number of files, so the main thread does not read it.
import { hasCatalogs, listCatalogPaths, listFolder } from '../../sources/files/catalog-list.js';
import { writeFolderDocument } from '../../sources/files/folder-document.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import { toDownload, type Download } from '../../sources/origin/copy.js';

export interface ListingJob {
  /** The name of a folder, which ends in "/". */
  name: string;
  /** The configured databases. Their files are private, and a worker has no configuration. */
  databaseFiles: { file?: string }[];
}

export function makeListingJob(name: string, { databases }: { databases: { file?: string }[] }): ListingJob {
  return { name, databaseFiles: databases.map(({ file }) => ({ file })) };
}

export function readFolderDocument({ name }: ListingJob, files: SiteFiles): Download | undefined {
  const bytes = files.dependencies.noteListing(() => writeFolderDocument(files, name));
  return bytes && toDownload(bytes);
}

export function findAnyCatalog({ name }: ListingJob, files: SiteFiles): boolean {
  return files.dependencies.noteListing(() => hasCatalogs(files, name.slice(WEB_ROOT.length)));
}

/** Lists the catalogs of the web root, and with `isDeep` those of its subfolders too. */
export function listRootCatalogs({ isDeep }: ListingJob & { isDeep: boolean }, files: SiteFiles): string[] {
  return isDeep ? listCatalogPaths(files) : listFolder(files, '').catalogs;
}
