import { existsSync, readdirSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Limits } from '../../common/limits.js';
import type { Log } from '../../common/log.js';
import { ASSETS, PACKAGE_ROOT } from '../../common/package.js';
import { MEGABYTE } from '../../engine/units.js';

export const PLAIN_CONFIG = join(ASSETS, 'defaults.xml');

/** Where the parts of a site are, as absolute paths. */
export interface SiteLayout {
  configFile: string;
  /** The folder whose stylesheets may run scripts. A plain web root has none. */
  stylesheets?: string;
  catalogs: string;
  /** The folder that relative database paths are resolved against. */
  root: string;
  /** True if the site is a folder or a file with no configuration of its own. */
  isPlain?: boolean;
  /** Serve the files that look private too, except a configured database. */
  allFiles?: boolean;
  /** Set if only one document in `catalogs` is served: its file name. */
  onlyDocument?: string;
  /** Set if that document's stylesheet is outside its folder: a folder that contains both, and the stylesheet's name. */
  above?: { folder: string; stylesheet: string };
  /** A folder inside the site that must not be read, such as a build's output. */
  excluded?: string;
}

/** `place` is a site, a plain folder or one document. With an origin, a plain folder supplies the stylesheets. */
export function detectLayout(place: string, { hasOrigin = false, allFiles = false } = {}): SiteLayout {
  const root = resolve(place);
  const stats = statSync(root, { throwIfNoEntry: false });
  if (!stats) throw new Error(`${place}: no such folder or file`);
  if (isSite(root))
    return {
      root,
      allFiles,
      configFile: configPath(root),
      stylesheets: join(root, 'stylesheets'),
      catalogs: join(root, 'catalogs'),
    };
  const plain = { configFile: PLAIN_CONFIG, isPlain: true, allFiles };
  if (stats.isDirectory())
    return { ...plain, root, catalogs: root, stylesheets: hasOrigin ? root : undefined };
  if (hasOrigin)
    throw new Error(
      `${place} is a file, but with --upstream the documents come from the origin; give a folder of stylesheets`,
    );
  const file = realpathSync(root);
  return { ...plain, root: dirname(file), catalogs: dirname(file), onlyDocument: basename(file) };
}

export function checkIndexFiles(names: unknown): void {
  const isName = (name: unknown): boolean => typeof name === 'string' && /^[^./\\][^/\\]*$/.test(name);
  if (!Array.isArray(names) || !names.length || !names.every(isName))
    throw new RangeError('The index files must be a list of names, such as index.html, with no folder.');
}

/** The current folder if it is a site, else the demo. */
export function defaultSite(): string {
  return isSite('.') ? '.' : PACKAGE_ROOT;
}

/** Whether to hide the files that a web server would keep private, such as scripts and those denied by .htaccess. */
export function holdsBack({ isPlain, allFiles }: SiteLayout): boolean {
  return isPlain === true && !allFiles;
}

/** Whether to hide dumps, keys and the like. Not when `render` applies a site's configuration to a file elsewhere. */
export function holdsBackPrivateFiles({ isPlain, allFiles, root, catalogs }: SiteLayout): boolean {
  return !allFiles && (isPlain === true || catalogs === join(root, 'catalogs'));
}

/** Throws at startup for problems that would otherwise appear at the first request, or go unnoticed. */
export function refuseUnusable(layout: SiteLayout, { maxDocumentMb }: Limits): void {
  const { root, onlyDocument } = layout;
  if (onlyDocument && statSync(join(root, onlyDocument)).size > maxDocumentMb * MEGABYTE)
    throw new Error(`${onlyDocument} is over the size limit of ${maxDocumentMb} MB; raise --max-document-mb`);
  const sign = holdsBack(layout) && !onlyDocument && findSignOfSite(root);
  if (sign)
    throw new Error(
      `${root} looks like a site (it has ${sign}), but config/XSLConfig.xml is missing. Put that back; or, to publish every file in the folder, give --all-files on`,
    );
}

/** Detects a site whose configuration is missing or misnamed. Served as a plain folder, it would expose private files. */
function findSignOfSite(root: string): string | undefined {
  const names = readFolder(root).map(({ name }) => name);
  const inFolders = names
    .filter((name) => /^config/i.test(name))
    .flatMap((folder) => readFolder(join(root, folder)).map(({ name }) => `${folder}/${name}`));
  const stray = [...names, ...inFolders].find((name) => /xslconfig/i.test(name));
  if (stray) return stray;
  // An ordinary web root may also have folders with these names, but it has an index page next to them.
  if (!names.includes('catalogs') || names.some((name) => /^index\./i.test(name))) return undefined;
  const other = names.find((name) => name === 'stylesheets' || name === 'config');
  return other && `catalogs/ and ${other}/`;
}

/** Returns no entries for a folder that cannot be read. */
export function readFolder(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Strips the internal folder prefixes, such as "catalogs/", from a name or message. A plain folder does not have them. */
export function shownName({ isPlain, root, stylesheets }: SiteLayout, name: string): string {
  const prefixes =
    stylesheets === root ? /(?<=^| )(catalogs|stylesheets)\/(?=\S)/g : /(?<=^| )catalogs\/(?=\S)/g;
  return isPlain ? name.replace(prefixes, '') : name;
}

/** Wraps a log so that it shows file names without the internal prefixes. */
export function withShownNames(log: Log, layout: SiteLayout): Log {
  if (!layout.isPlain) return log;
  const shown = ([key, value]: [string, unknown]): [string, unknown] => [
    key,
    typeof value === 'string' && /^(file|catalog|cause)$/.test(key) ? shownName(layout, value) : value,
  ];
  const at =
    (level: keyof Log): Log['info'] =>
    (fields, message) => {
      log[level](Object.fromEntries(Object.entries(fields).map(shown)), shownName(layout, message));
    };
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}

export function configPath(folder: string): string {
  return join(folder, 'config', 'XSLConfig.xml');
}

function isSite(folder: string): boolean {
  return existsSync(configPath(folder));
}
