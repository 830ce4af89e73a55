import { escape, range, xsl } from './fixtures.js';
import { scratch, write } from './site.js';

export const instruction = (href) =>
  `<?xml version="1.0"?>\n<?xml-stylesheet type="text/xsl" href="${href}"?>\n`;
const page = (title, body = '') => `${instruction('/style/page.xsl')}<page title="${title}">${body}</page>`;

/** A site that was written for the XSLT of browsers. */
export const BROWSER_SITE = {
  'index.xml': page(
    'Home',
    '<to href="blog/"/><to href="/blog/first post.xml#end"/><to href="news.rss"/><to href="about.xhtml"/><to href="data.xml"/>',
  ),
  'blog/index.xml': page('Blog', '<to href="first post.xml"/><to href="/"/>'),
  'blog/first post.xml': page('Café', '<to href="../index.xml"/><to href="/blog"/>'),
  '404.xml': page('Lost'),
  'data.xml': page('Data'),
  'news.rss': `${instruction('style/feed.xsl')}<rss version="2.0"><channel><title>News</title><item><title>One</title></item></channel></rss>`,
  'about.xhtml': `${instruction('style/xhtml.xsl')}<html xmlns="http://www.w3.org/1999/xhtml"><head><title>About</title></head><body><h1>About</h1><p/><p>us</p></body></html>`,
  'plain.rss': '<rss version="2.0"><channel><title>Plain</title></channel></rss>',
  'docs/index.html': '<!DOCTYPE html><title>Docs</title>',
  '.well-known/security.txt': 'Contact: none',
  '.env': 'secret',
  'style/site.css': 'h1 { color: rgb(1, 2, 3) }',
  'style/page.xsl': xsl(
    `<xsl:template match="/page"><html><head><title><xsl:value-of select="@title"/></title>
      <link rel="stylesheet" href="/style/site.css"/><link rel="alternate" type="application/rss+xml" href="/news.rss"/></head>
      <body><h1><xsl:value-of select="@title"/></h1>
      <xsl:for-each select="to"><p><a href="{@href}">Link <xsl:value-of select="position()"/></a></p></xsl:for-each>
      <script>var rootOf = (url) => fetch(url).then((reply) => reply.text()).then((text) => text.match(/&lt;(\\w+)/)[1]);</script>
      </body></html></xsl:template>`,
    '1.0',
  ),
  'style/feed.xsl': xsl(
    `<xsl:output doctype-system="about:legacy-compat"/><xsl:template match="/"><html><head><title>Feed</title></head>
      <body><h1><xsl:value-of select="//title"/></h1><ul><xsl:for-each select="//item"><li><xsl:value-of select="title"/></li></xsl:for-each></ul></body></html></xsl:template>`,
    '1.0',
  ),
  'style/xhtml.xsl': xsl(
    '<xsl:template match="* | @*"><xsl:copy><xsl:apply-templates select="@* | node()"/></xsl:copy></xsl:template>',
    '1.0',
  ),
};

export const webRoot = (files = {}) => write(scratch(), { ...BROWSER_SITE, ...files });

export const wines = (count, more = () => '') =>
  `<wines>${Array.from({ length: count }, (_, n) => `<wine id="w${n + 1}"><name>Wine ${n + 1}</name><price>${count - n},50 €</price><colour>${['Red', 'White', 'Rosé'][n % 3]}</colour>${more(n + 1)}</wine>`).join('\n')}</wines>`;

export const podcast = (count, html = (n) => `<p>We heard <b>frogs</b> on day ${n}.</p>`) =>
  `<rss xmlns:i="http://www.itunes.com/dtds/podcast-1.0.dtd"><channel><title>Pond radio</title><description>Sounds of a pond</description><i:image href="cover.svg"/>${range(
    1,
    count,
  )
    .map(
      (n) =>
        `<item><title>Episode ${n}</title><link>https://pond.example/${n}</link><guid isPermaLink="false">e${n}</guid><pubDate>Sun, 0${n} Mar 2026 10:00:00 GMT</pubDate><i:duration>3661</i:duration><description>${escape(html(n))}</description><enclosure url="${n}.mp3" type="audio/mpeg"/></item>`,
    )
    .join('')}</channel></rss>`;

export const sitemap = (count) =>
  `<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">${range(1, count)
    .map((n) => `<url><loc>https://pond.example/${n}</loc><lastmod>2026-01-0${1 + (n % 9)}</lastmod></url>`)
    .join('')}</urlset>`;
