import { dirname, relative, sep } from 'node:path';
import { parseDatabaseUrl, type Database } from '../sources/database/model.js';
import { TrifoldError } from '../engine/errors.js';
import type { Config } from './model.js';
import { parseVariableName, type Element, type Warn } from './element.js';

/** Reads the <Database> elements. Messages never include a URL, because it may contain a password. */
export function toDatabases(
  elements: Element[],
  configFile: string,
  warn: Warn,
): Pick<Config, 'databases' | 'databaseUrls'> {
  const root = dirname(dirname(configFile));
  const databases: Database[] = [];
  const databaseUrls = new Map<string, string>();
  for (const { attributes } of elements) {
    const { name = '', url: written = '', maxAge = '0' } = attributes;
    const mistake = (what: string): TrifoldError =>
      new TrifoldError({ code: 'bad-config', file: configFile, cause: `The database ${name} ${what}` });
    if (databases.some((other) => other.name === name)) throw mistake('is there twice');
    const variable = parseVariableName(written);
    const url = variable ? process.env[variable]?.trim() : written;
    const place = url ? parseDatabaseUrl(url, root) : undefined;
    if (variable && !url) warn(`The database ${name} cannot be read: the variable ${variable} is not set`);
    else if (!place)
      throw mistake(
        `needs a url${variable ? ` in ${variable}` : ''} like sqlite:data/shop.db or postgresql://user@host/shop`,
      );

    const [folder] = place?.file ? relative(root, place.file).split(sep) : [];
    if (folder === '..' && !variable) throw mistake('is outside the site');
    databases.push({ name, maxAge: Number(maxAge), ...place });
    if (url && place?.address) databaseUrls.set(name, url.replace(/^jdbc:/i, ''));
  }
  return { databases, databaseUrls };
}
