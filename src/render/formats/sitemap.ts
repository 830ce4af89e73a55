import { escapeXml } from '../../engine/xml/text.js';

export const SITEMAP_PATH = /^sitemap(-[1-9]\d*)?\.xml$/;

/** The sitemap protocol's limit for one file. */
const MAX_URLS = 50_000;

/** Returns the sitemap's files by name. For a large site, sitemap.xml indexes the others. `home` is the site's URL. */
export function buildSitemapFiles(urls: string[], home: string): Map<string, Uint8Array> {
  if (!urls.length) return new Map();
  if (urls.length <= MAX_URLS) return new Map([['sitemap.xml', writeSitemap('urlset', 'url', urls)]]);
  const parts = new Map<string, Uint8Array>();
  for (let at = 0; at < urls.length; at += MAX_URLS)
    parts.set(`sitemap-${parts.size + 1}.xml`, writeSitemap('urlset', 'url', urls.slice(at, at + MAX_URLS)));
  const partUrls = Array.from(parts.keys(), (name) => home + name);
  return new Map([['sitemap.xml', writeSitemap('sitemapindex', 'sitemap', partUrls)], ...parts]);
}

function writeSitemap(root: string, entry: string, urls: string[]): Uint8Array {
  const lines = urls.map((url) => `<${entry}><loc>${escapeXml(url)}</loc></${entry}>\n`).join('');
  return Buffer.from(
    `<?xml version="1.0" encoding="UTF-8"?>\n<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${lines}</${root}>\n`,
  );
}
