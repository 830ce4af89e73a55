import { isUtf8 } from 'node:buffer';
import { existsSync, readdirSync, statSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import type { SiteFiles } from './site-files.js';

/** A file with this name marks a folder as build output, so that a later build does not read it as source. */
export const BUILD_MARKER = '.trifold-build';

/** Without a limit, a few linked folders can produce a huge number of paths. */
const MAX_LINKS_IN_A_PATH = 3;

export interface Entry {
  name: string;
  /** Set if the file is not served: the reason. An excluded folder has a single entry, whose name ends in "/". */
  why?: string;
  /** True if the file is excluded because it is private. */
  isHeld?: boolean;
  isUnreadable?: boolean;
}

export interface ListingOptions {
  /** Follow links to folders, and skip the output of an earlier build. */
  forBuild?: boolean;
  /** Files that fail this test are skipped without being examined. */
  isWanted?: (name: string) => boolean;
  /** Subfolders that fail this test are skipped. */
  entersFolder?: (name: string) => boolean;
}

/** Lists a folder of the site recursively. An unreadable subfolder gives an entry instead of an error. */
export function* listEntries(
  files: SiteFiles,
  top: string,
  { forBuild = false, isWanted = () => true, entersFolder = () => true }: ListingOptions = {},
): Generator<Entry> {
  function* walk(folder: string, path: string, ancestors: string[], links: number): Generator<Entry> {
    let found: Dirent[];
    try {
      found = readdirSync(path, { withFileTypes: true });
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      yield { name: `${folder}/`, why: `it cannot be read (${code})`, isUnreadable: true };
      return;
    }
    for (const entry of found) {
      const name = `${folder}/${entry.name}`;
      const isLink = entry.isSymbolicLink();
      if (!entry.isDirectory() && !isLink && !isWanted(name)) continue;
      const real = files.resolveRealPath(name);
      if (real === undefined)
        yield { name: entry.isDirectory() ? `${name}/` : name, why: whyOutOfBounds(entry, path) };
      else if (!(isLink ? statSync(real) : entry).isDirectory()) {
        if (isWanted(name)) yield fileEntry(files, name, real);
      } else if (entersFolder(name)) {
        const isEndless = ancestors.includes(real) || links + Number(isLink) > MAX_LINKS_IN_A_PATH;
        if (isEndless) yield { name: `${name}/`, why: 'its symbolic links form a loop, or too long a chain' };
        else if (forBuild && existsSync(join(real, BUILD_MARKER)))
          yield { name: `${name}/`, why: "it is an earlier build's output" };
        else if (forBuild || !isLink)
          yield* collapsePrivate(files, name, walk(name, real, [...ancestors, real], links + Number(isLink)));
      }
    }
  }
  const root = files.resolveRealPath(top);
  if (root !== undefined) yield* walk(top, root, [root], 0);
}

/** Returns the names of the served files under a folder. */
export function listServedNames(
  files: SiteFiles,
  folder: string,
  isWanted?: (name: string) => boolean,
): string[] {
  return Array.from(listEntries(files, folder, { isWanted })).flatMap(({ name, why }) => (why ? [] : name));
}

/** Returns undefined if the site has no such file. */
export function findEntry(files: SiteFiles, name: string): Entry | undefined {
  const real = files.locate(name) ?? files.resolveRealPath(name);
  return real === undefined ? undefined : fileEntry(files, name, real);
}

function fileEntry(files: SiteFiles, name: string, real: string): Entry {
  const held = files.whyHeld(name, real);
  if (held) return { name, why: held, isHeld: true };
  return statSync(real, { throwIfNoEntry: false })?.isFile()
    ? { name }
    : { name, why: 'it is not a regular file' };
}

/** Collapses a private folder into one entry, unless it contains a file that is served. */
function* collapsePrivate(files: SiteFiles, folder: string, entries: Iterable<Entry>): Generator<Entry> {
  const why = files.whyHeld(`${folder}/`);
  if (!why) yield* entries;
  else {
    const all = [...entries];
    yield* all.every((entry) => entry.why) ? [{ name: `${folder}/`, why, isHeld: true }] : all;
  }
}

function whyOutOfBounds(entry: Dirent, folder: string): string {
  if (entry.name.startsWith('.')) return 'it is hidden';
  if (entry.name.includes('\ufffd') && !readdirSync(folder, 'buffer').every((name) => isUtf8(name)))
    return 'its name is not UTF-8';
  return entry.isSymbolicLink()
    ? 'it is a link that leads nowhere, or to what is not served'
    : 'it has no URL in the site';
}
