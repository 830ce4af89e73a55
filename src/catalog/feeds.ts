import type { Prolog } from '../engine/xml/document.js';

/** Such a document is written for programs first. */
export function isFeedOrSitemap({ rootName }: Pick<Prolog, 'rootName'>): boolean {
  return /^(rss|feed|RDF|urlset|sitemapindex)$/.test(rootName);
}
