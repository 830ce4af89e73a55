import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, it } from 'node:test';
import sharp from 'sharp';
import { buildSitemapFiles } from '../../../dist/render/formats/sitemap.js';
import { escape, range } from '../../support/fixtures.js';
import { keysIn, linkIn, textsOf } from '../../support/pages.js';
import { trifold } from '../../support/process.js';
import { routedSite } from '../../support/routes.js';
import { open, openFor, scratch, write } from '../../support/site.js';
import { instruction, podcast, sitemap, wines } from '../../support/web-root.js';

const PHOTO = await sharp({ create: { width: 1600, height: 1200, channels: 3, background: 'teal' } })
  .jpeg()
  .toBuffer();
const LOOK = { logo: 'logo.jpg', accent: 'teal', css: 'own.css', siteUrl: 'https://shop.example/cellar' };
const FILES = {
  'logo.jpg': PHOTO,
  'own.css': 'h1 { color: red }',
  'red/wines.xml': wines(
    600,
    (n) => `<image>../logo.jpg</image><description>Bottle "${n}" of the old cellar</description>`,
  ),
  'makers.xml': `<list>${range(1, 1500)
    .map((n) => `<it id="${n}"><name>N${n}</name><brand>Brand ${n % 150}</brand></it>`)
    .join('')}</list>`,
  'radio.rss': podcast(2),
  'lost.xml': instruction('gone.xsl') + podcast(1),
  'far.xml': instruction('https://elsewhere.example/feed.xsl') + podcast(1),
  'map.xml': sitemap(3),
};
const site = open(write(scratch(), FILES), LOOK);
after(() => site.close());
const page = async (...asked) => (await site.get(...asked)).text;
const locations = (xml) => textsOf(xml, 'loc');

it('gives the view a logo, an accent and a CSS file that comes after its own', async () => {
  assert.match(
    await page('/red/wines.xml'),
    /--accent: teal.*<\/style><link rel="stylesheet" href="\.\.\/own\.css">.*<header><a href="wines\.xml"><img src="\.\.\/logo\.jpg" alt="Wines"/s,
  );
  for (const path of ['/', '/missing']) assert.match(await page(path), /--accent: teal/);
  for (const accent of ['tael', 'red; } * { display: none'])
    assert.throws(() => open(scratch(), { accent }), /must be a CSS colour/);
});

it("gives a link preview an item's page, with its description, picture and canonical address", async () => {
  const crawler = { 'user-agent': 'facebookexternalhit/1.1', accept: '*/*' };
  const text = await page('/red/wines.xml?item=w7&item-from=q%3Dwine&utm=1', 'PC', crawler);
  for (const part of [
    '<link rel="canonical" href="https://shop.example/cellar/red/wines.xml?item=w7">',
    '"og:title" content="Wine 7"',
    '"description" content="Bottle &#34;7&#34; of the old cellar"',
    '"og:image" content="https://shop.example/cellar/logo.jpg"',
  ])
    assert.ok(text.includes(part), part);
  assert.match(await page('/red/wines.xml', 'PC', crawler), /^<!DOCTYPE html/);
  assert.match(
    await page('/red/wines.xml?item=w7', 'PC', { 'user-agent': 'curl/8', accept: '*/*' }),
    /^<wines/,
  );
});

it('lists catalogs and items in a sitemap, by their routes if they have any', async (test) => {
  const urls = locations(await page('/sitemap.xml'));
  // The home page lists makers.xml, and only links to the folder of the wines.
  assert.equal(urls.length, 1501);
  assert.ok(urls.every((url) => url.startsWith('https://shop.example/cellar/makers.xml')));
  const routed = openFor(
    test,
    routedSite(
      '<Route path="/wines" source="data/w.xml"/><Route path="/wines/:id" source="data/w.xml" query="item={id}"/>',
      { 'data/w.xml': wines(2) },
    ),
    { siteUrl: 'https://shop.example' },
  );
  assert.deepEqual(
    locations((await routed.get('/sitemap.xml')).text),
    ['', '/w1', '/w2'].map((rest) => `https://shop.example/wines${rest}`),
  );
  assert.match(
    (await routed.get('/wines/w2')).text,
    /rel="canonical" href="https:\/\/shop.example\/wines\/w2"/,
  );
  const files = buildSitemapFiles(range(1, 50_001).map(String), 'https://h/');
  assert.deepEqual(locations(files.get('sitemap.xml').toString()), [
    'https://h/sitemap-1.xml',
    'https://h/sitemap-2.xml',
  ]);
  assert.deepEqual(locations(files.get('sitemap-2.xml').toString()), ['50001']);
});

it('builds the sitemap and canonical links with the names of the files', async () => {
  const out = scratch();
  await trifold([
    'build',
    write(scratch(), { 'a.xml': wines(2) }),
    '--out',
    out,
    '--site-url',
    'https://shop.example/c',
  ]);
  const urls = locations(readFileSync(join(out, 'sitemap.xml'), 'utf8'));
  assert.equal(urls.length, 3);
  for (const url of urls)
    assert.ok(
      readFileSync(join(out, url.split('/').at(-1)), 'utf8').includes(`rel="canonical" href="${url}"`),
      url,
    );
});

it('lists catalogs and feeds by their headings, and shows a feed whose stylesheet cannot be had', async () => {
  assert.match(await page('/'), /href="radio.rss">Pond radio<.*href="red\/">Red</s);
  assert.match(await page('/red/'), /href="wines.xml">Wines</);
  for (const path of ['/radio.rss', '/lost.xml', '/far.xml'])
    assert.deepEqual(textsOf(await page(path), 'h1'), ['Pond radio'], path);
  assert.ok(site.log.some(({ msg }) => /the stylesheet gone.xsl is missing/.test(msg)));
});

it('numbers the pages, and leads back from an item to the search that found it', async () => {
  const pager = /<nav class="pager".*?<\/nav>/s.exec(await page('/red/wines.xml?start=251'))[0];
  assert.deepEqual(textsOf(pager, 'a'), ['Previous', '1', '4', '5', '6', '7', '8', '12', 'Next']);
  assert.equal(keysIn(await page(`/red/${linkIn(pager, '12')}`)).at(-1), 'w600');
  const found = await page('/red/wines.xml?start=51&q=%C3%B3ld+%26+cellar&sort=-price');
  const item = await page(`/red/${linkIn(found, `Wine ${keysIn(found)[0].slice(1)}`)}`);
  assert.equal(linkIn(item, 'All items'), 'wines.xml?start=51&q=%C3%B3ld%20%26%20cellar&sort=-price');
  assert.equal(linkIn(await page('/red/wines.xml?item=w1&item-from=sort%3Dgone'), 'All items'), 'wines.xml');
});

it('says so when a filter lists only its commonest values', async (test) => {
  const { get } = openFor(test, write(scratch(), FILES), { filter: ['brand'] });
  assert.match((await get('/makers.xml')).text, /The commonest 100 of 150/);
});

it("sorts a sitemap's columns, and keeps its addresses under --sort", async (test) => {
  assert.deepEqual(
    textsOf(await page(`/${linkIn(await page('/map.xml?sort=lastmod'), 'Last changed')}`), 'a').filter(
      (text) => text.startsWith('https'),
    ),
    [3, 2, 1].map((n) => `https://pond.example/${n}`),
  );
  const { get } = openFor(test, write(scratch(), FILES), { sort: ['lastmod'], text: '' });
  assert.match((await get('/map.xml')).text, /href="https:\/\/pond.example\/2"/);
  assert.doesNotMatch((await get('/red/wines.xml')).text, /old cellar/);
});

it('gives a smartphone a sharp picture in a small format, and an old PDA its own', async () => {
  const [, src, srcset] = /<img src="([^"]*depth[^"]*)"[^>]*srcset="([^"]*)"/.exec(
    await page('/red/wines.xml?item=w1', 'PDA'),
  );
  const imageAt = async (url, accept) =>
    sharp((await site.get(url.replace('..', '').replace('&amp;', '&'), 'PDA', { accept })).bytes).metadata();
  const wide = /(\S+) 960w/.exec(srcset)[1];
  for (const [url, accept, expected] of [
    [wide, 'image/avif,image/webp,*/*', ['webp', 960]],
    [wide, 'image/png,image/*', ['jpeg', 960]],
    [src, '*/*', ['png', 180]],
  ]) {
    const { format, width } = await imageAt(url, accept);
    assert.deepEqual([format, width], expected);
  }
});

it('serves the pictures of a file that is served alone, whatever they are called and wherever they stand', async (test) => {
  const names = ['no#1.jpg', '100%.jpg'];
  const xml = wines(
    2,
    (n) =>
      `<image>${names[n - 1]}</image><description>${escape('<p>See it on the shelf <img src="inner.jpg"></p>')}</description>`,
  );
  const folder = write(scratch(), {
    'a.xml': xml,
    ...Object.fromEntries([...names, 'inner.jpg', 'logo.jpg', 'private.jpg'].map((name) => [name, PHOTO])),
  });
  const { get } = openFor(test, join(folder, 'a.xml'), { logo: 'logo.jpg' });
  const text = (await get('/')).text + (await get('/?item=w1')).text;
  const sources = new Set(
    Array.from(text.matchAll(/<img src="([^"]*)"/g), ([, src]) => new URL(src, 'http://h/').pathname),
  );
  assert.equal(sources.size, 4);
  for (const path of sources) assert.equal((await get(path)).status, 200, path);
  assert.equal((await get('/private.jpg')).status, 404);
});
