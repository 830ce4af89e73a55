// The tasks that list folders. A folder can hold any number of files, so the main thread does not read it.
import { readdirSync } from 'node:fs';
import { describeText } from '../../catalog/texts.js';
import type { Vocabulary } from '../../catalog/vocabulary.js';
import { builtInVocabularies } from '../../config/vocabularies.js';
import { Tree } from '../../engine/xml/tree.js';
import { salvageTree } from '../../catalog/salvage.js';
import { hasCatalogs, listCatalogPaths, listFolder } from '../../sources/files/catalog-list.js';
import { hasFileType } from '../../sources/files/file-types.js';
import { writeFolderDocument } from '../../sources/files/folder-document.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import { toDownload, type Download } from '../../sources/origin/copy.js';

const SAMPLED_FILES = 9;
const SAMPLED_BYTES = 65_536;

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

/** Whether most of a folder's documents are texts, such as letters or articles. It reads the start of a few. */
export function holdsTexts(
  { name, vocabularies = [] }: ListingJob & { vocabularies?: Vocabulary[] },
  files: SiteFiles,
): boolean {
  const folder = files.locateFolder(name);
  const names = (folder === undefined ? [] : readdirSync(folder))
    .filter((one) => hasFileType(one, 'catalog', 'feed'))
    .sort();
  const step = Math.ceil(names.length / SAMPLED_FILES);
  const starts = names.flatMap(
    (one, n) => (n % step === 0 && files.readStart(name + one, SAMPLED_BYTES)) || [],
  );
  const all = [...vocabularies, ...builtInVocabularies()];
  return (
    2 * starts.filter((bytes) => describeText(new Tree(salvageTree({ bytes })), all)).length > starts.length
  );
}
