import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PACKAGE_ROOT } from '../package.js';

/** Where the parts of a site are, as absolute paths. */
export interface SiteLayout {
  configFile: string;
  stylesheets: string;
  catalogs: string;
}

export function layoutOf(folder: string): SiteLayout {
  const root = resolve(folder);
  return {
    configFile: join(root, 'config', 'XSLConfig.xml'),
    stylesheets: join(root, 'stylesheets'),
    catalogs: join(root, 'catalogs'),
  };
}

/** The current folder if it is a site, else the demo. */
export function defaultSite(): string {
  return existsSync(layoutOf('.').configFile) ? '.' : PACKAGE_ROOT;
}
