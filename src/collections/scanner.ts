// Lists the files of a collection, again and again.
import { basename } from 'node:path';
import { compileCollectionPattern, getFixedFolder } from '../config/collection-patterns.js';
import { notFound, publicError } from '../engine/errors.js';
import { hasCatalogs } from '../sources/files/catalog-list.js';
import { readStamp } from '../sources/files/dependencies.js';
import { hasFileType } from '../sources/files/file-types.js';
import { listEntries } from '../sources/files/listing.js';
import type { SiteFiles } from '../sources/files/site-files.js';
import { WEB_ROOT } from '../sources/files/site-url.js';
import type { CollectionSettings } from './messages.js';

export const MOST_FILES = 50_000;

export interface Scan {
  /** The public files. */
  names: string[];
  /** For a home page: its subfolders that have something to list, with a slash at the end. */
  folders: string[];
}

export class Scanner {
  private readonly matcher: RegExp;
  /** The stamps of the .htaccess files that decided which files are public. */
  private readonly accessFiles = new Map<string, string>();
  private publicNames = new Set<string>();

  constructor(private readonly settings: CollectionSettings) {
    this.matcher = compileCollectionPattern(settings.pattern);
  }

  hasNewAccessRules(): boolean {
    return [...this.accessFiles].some(([path, stamp]) => readStamp(path) !== stamp);
  }

  /** Judging whether a file is public is slow, so that is not repeated for one that `isUnchanged` vouches for. */
  scan(files: SiteFiles, isUnchanged: (name: string) => boolean): Scan {
    const { pattern, isHome } = this.settings;
    const top = getFixedFolder(pattern);
    if (files.locateFolder(top) === undefined)
      throw notFound("The collection's folder is missing, hidden or outside the site", top);
    if (this.hasNewAccessRules()) this.publicNames.clear();
    const [names, folders]: [string[], string[]] = [[], []];
    let count = 0;
    const isWanted = (name: string): boolean => {
      if (!this.matcher.test(name) || (isHome && !hasFileType(name, 'catalog', 'feed'))) return false;
      if ((count += 1) > MOST_FILES)
        throw publicError('limit-exceeded', `A collection may have at most ${MOST_FILES} files.`, {
          file: pattern,
        });
      const isKnown = this.publicNames.has(name) && isUnchanged(name);
      if (isKnown) names.push(name);
      return !isKnown;
    };
    const depth = pattern.includes('**') ? Infinity : pattern.split('/').length;
    const entersFolder = (name: string): boolean => {
      if (isHome && hasCatalogs(files, `${name.slice(WEB_ROOT.length)}/`)) folders.push(`${name}/`);
      return name.split('/').length < depth;
    };
    for (const { name, why } of listEntries(files, top.slice(0, -1), { isWanted, entersFolder }))
      if (!why) names.push(name);
    for (const [path, stamp] of files.dependencies.stamps)
      if (basename(path) === '.htaccess') this.accessFiles.set(path, stamp);
    this.publicNames = new Set(names);
    return { names, folders };
  }
}
