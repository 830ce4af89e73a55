import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ASSETS, PACKAGE_ROOT } from '../package.js';

/** Where the parts of a site are, as absolute paths. */
export interface SiteLayout {
  configFile: string;
  /** Where stylesheets may run scripts. A plain web root has no such folder. */
  stylesheets?: string;
  catalogs: string;
  /** What databases are found from. */
  root: string;
  /** It is a folder or a file with no configuration of its own. */
  isPlain?: boolean;
  /** The name of the one document in `catalogs` that is served. */
  onlyDocument?: string;
  /** A folder inside the site that is no part of it. */
  excluded?: string;
}

/** `place` is a site, any other folder, or one document. In front of an origin, a plain folder holds stylesheets. */
export function layoutOf(place: string, { hasOrigin = false } = {}): SiteLayout {
  const root = resolve(place);
  const stats = statSync(root, { throwIfNoEntry: false });
  if (!stats) throw new Error(`${place}: no such folder or file`);
  if (isSite(root))
    return {
      root,
      configFile: configIn(root),
      stylesheets: join(root, 'stylesheets'),
      catalogs: join(root, 'catalogs'),
    };
  const plain = { configFile: join(ASSETS, 'defaults.xml'), isPlain: true };
  if (stats.isDirectory())
    return { ...plain, root, catalogs: root, stylesheets: hasOrigin ? root : undefined };
  if (hasOrigin) throw new Error(`${place} is a file, and in front of an origin no local document is served`);
  const file = realpathSync(root);
  return { ...plain, root: dirname(file), catalogs: dirname(file), onlyDocument: basename(file) };
}

/** The current folder if it is a site, else the demo. */
export function defaultSite(): string {
  return isSite('.') ? '.' : PACKAGE_ROOT;
}

/** A site whose configuration is lost or misnamed would be served whole, with the files that were private. */
export function looksLikeSite({ isPlain, onlyDocument, root }: SiteLayout): boolean {
  return (
    isPlain === true &&
    !onlyDocument &&
    ['catalogs', 'stylesheets'].every((name) => existsSync(join(root, name)))
  );
}

/** A file's name, or a message with some in it. Under a plain folder there is no catalogs/ to speak of. */
export function shownName({ isPlain }: SiteLayout, name: string): string {
  return isPlain ? name.replace(/(?<=^| )(catalogs|stylesheets)\/(?=\S)/g, '') : name;
}

function configIn(folder: string): string {
  return join(folder, 'config', 'XSLConfig.xml');
}

function isSite(folder: string): boolean {
  return existsSync(configIn(folder));
}
