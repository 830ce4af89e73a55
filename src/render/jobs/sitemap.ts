// The tasks that make a sitemap. A catalog's URLs travel as lines of one string, which is cheap to send between threads.
import { statSync } from 'node:fs';
import { indexItems, type ItemIndex, type ItemRule } from '../../catalog/index/item-index.js';
import { rowAt } from '../../catalog/index/text-column.js';
import { findSuffixes } from '../../catalog/language-suffixes.js';
import { mayHaveTranslations } from '../../catalog/translations.js';
import type { Vocabulary } from '../../catalog/vocabulary.js';
import { TrifoldError } from '../../engine/errors.js';
import { hasIncludes } from '../../engine/xinclude/expand.js';
import { parseDocument } from '../../engine/xml/document.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { buildSitemapFiles } from '../formats/sitemap.js';
import { toPage, type Page } from '../page.js';
import { readXmlInput } from './inputs.js';
import { cutPrivateContent, guessView } from './view-steps.js';

/** A larger catalog is worth its own tasks, and a place in the caches. */
const SMALL_BYTES = 64 * 1024;

/** The text before and after the key in an item's URL. */
export type UrlTemplate = [before: string, after: string];

export interface Addresses {
  list: string;
  item: UrlTemplate;
  /** For a key that starts with a dot, which an item's route does not take. */
  dottedItem: UrlTemplate;
}

/** A file that the built-in view shows with no route, language variants or hidden fields. */
export interface PlainCatalog {
  name: string;
  rule: ItemRule;
  addresses: Addresses;
}

interface PlainCatalogsJob {
  name: string;
  catalogs: PlainCatalog[];
  vocabularies?: Vocabulary[];
  show?: string[];
  languages: string[];
}

interface ItemUrlsJob {
  name: string;
  keys: ItemIndex['keys'];
  addresses: Addresses;
  /** The URLs of a collection's items that have pages of their own, by key. */
  own?: Map<string, string>;
}

export function writeItemUrls({ keys, addresses, own }: ItemUrlsJob): string {
  const urls = Array.from({ length: keys.starts.length - 1 }, (_, position) => {
    const key = rowAt(keys, position);
    const [before, after] = key.startsWith('.') ? addresses.dottedItem : addresses.item;
    return own?.get(key) ?? before + encodeURIComponent(key) + after;
  });
  return [addresses.list, ...urls].join('\n');
}

/**
 * Returns the URLs of each catalog, or undefined for one that must go through the full rendering pipeline. For a small catalog, sending
 * those steps to a worker one by one and caching each result costs more than the work itself.
 */
export function writePlainCatalogUrls(job: PlainCatalogsJob, files: SiteFiles): (string | undefined)[] {
  return job.catalogs.map((catalog) => {
    try {
      return writeUrlsIfSimple(catalog, job, files);
    } catch (error) {
      // The steps of a page may repair the catalog, or else they report the error.
      if (error instanceof TrifoldError) return undefined;
      throw error;
    }
  });
}

/** This must find the same items as `Lists.build`. */
function writeUrlsIfSimple(
  { name, rule, addresses }: PlainCatalog,
  { vocabularies, show = [], languages }: PlainCatalogsJob,
  files: SiteFiles,
): string | undefined {
  const path = files.locate(name);
  if (path === undefined || statSync(path).size > SMALL_BYTES) return undefined;
  const whole = parseDocument(readXmlInput({ name }, files)).tree;
  if (hasIncludes(whole) || mayHaveTranslations(whole)) return undefined;
  if (languages.length && findSuffixes({ tree: whole, languages, stated: [] }).size) return undefined;
  const privacy = { rule: { ...rule, show: [...show, ...(rule.show ?? [])] }, vocabularies };
  const { tree = whole } = cutPrivateContent({ name, tree: whole, dropped: [], ...privacy }, files);
  const { kinds, format } = guessView({ name, tree, rule, own: vocabularies }, files);
  const [kind] = kinds;
  if (kind.rule.item === undefined) return addresses.list;
  // A feed or a sitemap is not listed, and '' says so without asking for the full pipeline.
  if (format) return '';
  const { keys } = indexItems(tree, { ...kind.rule, filter: [] }, kind.reading);
  return writeItemUrls({ name, keys, addresses });
}

/** Returns the sitemap's files by name. `home` is the site's URL. */
export function writeSitemapPages({
  lists,
  home,
}: {
  name: string;
  lists: string[];
  home: string;
}): Map<string, Page> {
  const urls = new Set(lists.flatMap((list) => (list ? list.split('\n') : [])));
  const pages = new Map<string, Page>();
  for (const [name, body] of buildSitemapFiles([...urls], home))
    pages.set(name, toPage({ mediaType: 'application/xml', charset: 'UTF-8', body }));
  return pages;
}
