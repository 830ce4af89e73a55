import assert from 'node:assert/strict';
import { it } from 'node:test';
import { range, styles, xsl } from '../../support/fixtures.js';
import { openFor, scratch, write } from '../../support/site.js';

const SMARTPHONE = {
  'user-agent': 'Mozilla/5.0 (Linux; Android 14; K) Chrome/130.0.0.0 Mobile Safari/537.36',
  accept: 'text/html',
};
const PICTURES = ['a.jpg', '/shop/a.jpg', 'https://cdn.example/a.jpg'];
const markupWith = (url) =>
  `<meta http-equiv="refresh" content="5; url=${url}"><link imagesrcset="${url} 1x"><style>p { background: url("${url}") }</style>` +
  `<img src="${url}" srcset="${url}, ${url} 2x,${url} 3x" data-src="${url}" alt="a.jpg"><video poster="${url}" style="background: url(${url})"></video>`;
const pageWith = (url) => {
  const elements = markupWith(url).replace(/<(meta|link|img)[^>]*/g, '$&/');
  const unescaped = `<xsl:text disable-output-escaping="yes"><![CDATA[${markupWith(url)}]]></xsl:text>`;
  return xsl(`<xsl:template match="/"><html><body>${elements}${unescaped}</body></html></xsl:template>`);
};
const folder = write(scratch(), {
  ...styles(`<Stylesheets><Stylesheet root="*"/></Stylesheets><Routes>
    <Route path="/all/mugs" source="catalogs/shop/mugs.xml"/>
    <Route path="/all/relative" source="catalogs/shop/mugs.xml" stylesheet="relative.xsl"/>
    <Route path="/all/rooted" source="catalogs/shop/mugs.xml" stylesheet="rooted.xsl"/></Routes>`),
  'stylesheets/relative.xsl': pageWith('a.jpg'),
  'stylesheets/rooted.xsl': pageWith('/shop/a.jpg'),
  'catalogs/shop/a.jpg': '',
  'catalogs/shop/mugs.xml': `<mugs>${range(0, 2)
    .map((n) => `<mug id="m${n}"><name>Mug ${n}</name><image>${PICTURES[n]}</image></mug>`)
    .join('')}</mugs>`,
});

it("leads a smartphone to a catalog's pictures from a route in another folder", async (test) => {
  const { text } = await openFor(test, folder).get('/all/mugs?item=m0', 'PDA', SMARTPHONE);
  const urls = /srcset="([^"]*)"/.exec(text)[1].split(', ');
  assert.deepEqual(
    urls.map((url) => url.replace(/\?.*/, '')),
    Array(4).fill('../shop/a.jpg'),
  );
});

for (const [name, expected] of [
  ['relative', '../shop/a.jpg'],
  ['rooted', '/base/shop/a.jpg'],
])
  it(`rewrites a ${name} URL in every attribute that holds one, also in unescaped text`, async (test) => {
    const { text } = await openFor(test, folder, { basePath: '/base' }).get(`/base/all/${name}`);
    assert.equal(text.split(markupWith(expected)).length, 3, text);
  });

it('gives og:image as an absolute URL or not at all, whatever Host a request names', async (test) => {
  const findImages = async (site) => {
    const pages = await Promise.all(
      range(0, 2).map((n) => site.get(`/all/mugs?item=m${n}`, 'PC', { host: 'other.example' })),
    );
    return pages.map(({ text }) => /"og:image" content="([^"]*)"/.exec(text)?.[1]);
  };
  assert.deepEqual(await findImages(openFor(test, folder)), [undefined, undefined, PICTURES[2]]);
  const own = 'https://example.org/repo/shop/a.jpg';
  assert.deepEqual(await findImages(openFor(test, folder, { siteUrl: 'https://example.org/repo' })), [
    own,
    own,
    PICTURES[2],
  ]);
});
