import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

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

export function isSite(folder: string): boolean {
  return existsSync(layoutOf(folder).configFile);
}
