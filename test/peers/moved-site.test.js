// A site that relied on the browser's XSLT, served and built, beside what Chromium's own XSLT makes of it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, it } from 'node:test';
import { launch } from '../support/chromium.js';
import { trifold } from '../support/process.js';
import { open, scratch, write } from '../support/site.js';
import { startStaticHost } from '../support/static-host.js';
import { instruction } from '../support/web-root.js';

const XHTML = 'xmlns="http://www.w3.org/1999/xhtml"';
const sheet = (body, output = '', version = '1.0') =>
  `<xsl:stylesheet version="${version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:output ${output}/><xsl:template match="/">${body}</xsl:template></xsl:stylesheet>`;
const page = (body, ...rest) => sheet(`<html><body>${body}</body></html>`, ...rest);
const each = (content) => `<xsl:for-each select="a/i">${content}</xsl:for-each>`;
const VALUE = '<xsl:value-of select="."/>';
const PLAIN = page(VALUE);

const SHEETS = {
  menu: page(`<ul>${each(`<li style="display:inline"><a>${VALUE}</a></li>`)}</ul>`),
  numbers: page(`<xsl:value-of select="concat(1.1 * 3, ' ', 100 div 3, ' ', format-number(2.5, '0'))"/>`),
  sorted: page(each(`<xsl:sort select="."/><p>${VALUE}</p>`)),
  unknown: page('a <xsl:eval>1</xsl:eval> b', '', '2.0'),
  html4: page('a', 'method="html" version="4.01"'),
  fragment: sheet('<p>é</p>', 'method="html" doctype-system="about:legacy-compat"'),
  xml: sheet(`<list>${each(`<one>${VALUE}</one>`)}</list>`),
  text: sheet('é,&lt;b>', 'method="text" media-type="text/csv"'),
  xhtml: sheet(
    `<html ${XHTML}><body><table><tr/></table><script>document.body.append(document.querySelectorAll('table > tr').length + location.search + location.hash)</script></body></html>`,
  ),
  framing: page(
    '<iframe src="data.xml" onload="document.body.append(this.contentDocument.documentElement.localName)"/>',
  ),
};
const HREFS = [
  '../../../plain.xsl',
  '..\\plain.xsl',
  '/.//plain.xsl?v=1&amp;w=2#f',
  `data:text/xsl;base64,${btoa(PLAIN)}`,
];
const DATA = '<a><i>b</i><i>A</i><i>a</i><i> z</i><i>B</i></a>';
const FILES = {
  ...Object.fromEntries(
    Object.entries(SHEETS).flatMap(([name, text]) => [
      [`${name}.xsl`, text],
      [`${name}.xml`, instruction(`${name}.xsl`) + DATA],
    ]),
  ),
  ...Object.fromEntries(HREFS.map((href, n) => [`in/${n}.xml`, instruction(href) + DATA])),
  'plain.xsl': PLAIN,

  'data.xml': '<data><r>1</r><r>2</r></data>',
  'index.xml': '<rss><channel><title>Feed</title></channel></rss>',
  'index.html': '<!DOCTYPE html><p>Home</p>',
};
const PATHS = [
  '',

  'xhtml.xml?profile=alice&q=1#end',
  ...Object.keys(SHEETS).map((name) => `${name}.xml`),
  ...HREFS.map((_, n) => `in/${n}.xml`),
];

const closings = [];
const places = {};

async function staticHost(root) {
  const { url, stop } = await startStaticHost(root);
  closings.push(stop);
  return url;
}

before(async () => {
  const [folder, out] = [write(scratch(), FILES), scratch()];
  const { status, err } = trifold(['build', folder, '--out', out, '--forward', 'on']);
  assert.equal(status, 0, err);
  const site = open(folder);
  const [old, modern] = await Promise.all([launch({ xslt: true }), launch({ xslt: false })]);
  closings.push(
    () => old.close(),
    () => modern.close(),
    site.close,
  );
  places.original = [await old.newPage(), await staticHost(folder)];
  places.served = [await modern.newPage(), await site.listen()];
  places.built = [await modern.newPage(), await staticHost(out)];
  places.out = out;
});
after(() => Promise.all(closings.map((close) => close())));

async function shown([tab, base], path) {
  await tab.goto('about:blank');
  await tab.goto(`${base}/${path}`, { waitUntil: 'commit' });
  const seen = await tab.waitForFunction(() => {
    const { body, compatMode, documentElement, readyState } = globalThis.document;
    const isOnItsWay = readyState !== 'complete' || documentElement?.querySelector('[data-page], noscript');
    const text = body?.innerText ?? documentElement?.textContent;
    return !isOnItsWay && text && `${compatMode} ${text.replace(/\s+/g, ' ').trim()}`;
  });
  return seen.jsonValue();
}

for (const path of PATHS) {
  it(`shows /${path} as the browser's own XSLT did`, async () => {
    const [original, ...ours] = await Promise.all(
      ['original', 'served', 'built'].map((name) => shown(places[name], path)),
    );
    assert.deepEqual(ours, [original, original]);
  });
}

it('leads the .html name of an XHTML page to it, and keeps a forwarding feed a feed', async () => {
  assert.equal(await shown(places.built, 'xhtml.html?a#b'), 'CSS1Compat 1?a#b');
  assert.match(
    readFileSync(join(places.out, 'index.xml'), 'utf8'),
    /^<rss><channel><script [^>]*\/><title>Feed<\/title><\/channel><\/rss>$/,
  );
});
