import type { Prolog } from '../engine/xml/document.js';
import { Tree } from '../engine/xml/tree.js';
import { finderOf, readerOf } from './fields.js';

/** The three formats that the view knows: RSS and Atom are feeds. */
export interface Format {
  name: 'feed' | 'sitemap';
  /** A rule's `item` for its entries. */
  item: string;
}

export function formatOf(tree: Tree): Format | undefined {
  const { local, uri } = tree.nameOf(tree.root());
  const has = (field: string): boolean => finderOf(tree, field)(tree.root()).length > 0;
  if ((local === 'rss' || local === 'RDF') && has('channel')) return { name: 'feed', item: 'item' };
  if (local === 'feed' && /atom/i.test(uri)) return { name: 'feed', item: 'entry' };
  if (local === 'urlset') return { name: 'sitemap', item: 'url' };
  return local === 'sitemapindex' ? { name: 'sitemap', item: 'sitemap' } : undefined;
}

/** Such a document is written for programs first. */
export function isFeedOrSitemap({ rootName }: Pick<Prolog, 'rootName'>): boolean {
  return /^(rss|feed|RDF|urlset|sitemapindex)$/.test(rootName);
}

/** The node that holds the address of a feed's or an entry's web page. */
export function pageOfEntry(tree: Tree, entry: number): number | undefined {
  const find = (field: string, node = entry): number[] => finderOf(tree, field)(node);
  const textOf = (field: string, node: number): string => readerOf(tree, field)(node)[0] ?? '';
  const isPage = (link: number): boolean =>
    /^(alternate)?$/.test(textOf('@rel', link)) && /^$|html/.test(textOf('@type', link));
  const isPermalink = (guid: number): boolean =>
    textOf('@isPermaLink', guid) !== 'false' && /^https?:/.test(textOf('.', guid));
  return [
    ...find('link').filter((link) => textOf('.', link)),
    ...find('link')
      .filter(isPage)
      .flatMap((link) => find('@href', link)),
    ...find('guid').filter(isPermalink),
  ][0];
}

/** The files that come with an entry, such as a podcast's episode. */
export function enclosuresOf(tree: Tree, entry: number): { address: number; type: string }[] {
  const elements = ['enclosure', "link[@rel='enclosure']"].flatMap((field) => finderOf(tree, field)(entry));
  return elements.flatMap((element) =>
    ['@url', '@href']
      .flatMap((field) => finderOf(tree, field)(element))
      .map((address) => ({ address, type: readerOf(tree, '@type')(element)[0] ?? '' })),
  );
}
