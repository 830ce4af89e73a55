import type { Prolog } from '../engine/xml/document.js';

export function isFeedOrSitemap({ rootName }: Pick<Prolog, 'rootName'>): boolean {
  return /^(rss|feed|RDF|urlset|sitemapindex)$/.test(rootName);
}
