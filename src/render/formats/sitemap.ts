import { escapeXml } from '../../engine/xml/text.js';

export const SITEMAP_PATH = /^sitemap(-[1-9]\d*)?\.xml$/;

/** The sitemap protocol's limit for one file. */
const MOST_URLS = 50_000;

/** Returns the sitemap's files by name. For a large site, sitemap.xml indexes the others. `home` is the site's URL. */
export function sitemapFiles(urls: string[], home: string): Map<string, Uint8Array> {
  const fileOf = (root: string, entry: string, addresses: string[]): Uint8Array => {
    const lines = addresses.map((url) => `<${entry}><loc>${escapeXml(url)}</loc></${entry}>\n`).join('');
    return Buffer.from(
      `<?xml version="1.0" encoding="UTF-8"?>\n<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n${lines}</${root}>\n`,
    );
  };
  if (!urls.length) return new Map();
  if (urls.length <= MOST_URLS) return new Map([['sitemap.xml', fileOf('urlset', 'url', urls)]]);
  const parts = Array.from(
    { length: Math.ceil(urls.length / MOST_URLS) },
    (_, n) =>
      [
        `sitemap-${n + 1}.xml`,
        fileOf('urlset', 'url', urls.slice(n * MOST_URLS, (n + 1) * MOST_URLS)),
      ] as const,
  );
  return new Map([
    [
      'sitemap.xml',
      fileOf(
        'sitemapindex',
        'sitemap',
        parts.map(([name]) => home + name),
      ),
    ],
    ...parts,
  ]);
}
