import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { it } from 'node:test';
import { writeHtml } from '../../../dist/engine/output/html/writer.js';
import { safeHtml } from '../../../dist/catalog/view/safe-html.js';
import { Wording } from '../../../dist/common/wording.js';
import { escape, range } from '../../support/fixtures.js';
import { textsOf } from '../../support/pages.js';
import { trifold } from '../../support/process.js';
import { openFor, scratch, write } from '../../support/site.js';
import { podcast, sitemap } from '../../support/web-root.js';

const ATOM = `<feed xmlns="http://www.w3.org/2005/Atom" xml:base="https://pond.example/log/"><title>Log</title><link rel="self" href="https://pond.example/atom"/>
  <entry><title type="html">${escape('Newts &amp; <b>toads</b>')}</title><link href="1"/><updated>2026-03-04T10:00:00Z</updated>
    <content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml"><p onclick="x()">See <a href="../map">the map</a><br/>today</p><script>x()</script></div></content></entry>
  <entry><title>The &lt;b> tag</title><content>Write &lt;b>this&lt;/b></content></entry></feed>`;

it("shows a podcast's cover, episodes and audio, and how to subscribe", async (test) => {
  const { get } = openFor(test, write(scratch(), { 'a.xml': podcast(2) }));
  const { text } = await get('/a.xml');
  assert.deepEqual([textsOf(text, 'h1'), textsOf(text, 'h2')], [['Pond radio'], ['Episode 2', 'Episode 1']]);
  for (const part of [
    '<img src="cover.svg"',
    'href="a.xml?raw"',
    '<a href="https://pond.example/1">',
    '1 Mar 2026',
    '1:01:01',
    'src="1.mp3"',
    '<b>frogs</b>',
  ])
    assert.ok(text.includes(part), part);
  assert.match((await get('/a.xml', 'PHONE')).text, /item=[^"]*">Episode 1<\/a>, 1 Mar 2026/);
  assert.deepEqual(textsOf((await get('/a.xml?item=e2')).text, 'h2'), ['Episode 2']);
  assert.match((await get('/a.xml?item=e2', 'PHONE')).text, /href="2.mp3".*We heard <b>frogs<\/b> on day 2/);
});

it('reads each part of an Atom feed as the type that it has', async (test) => {
  const { text } = await openFor(test, write(scratch(), { 'a.xml': ATOM })).get('/a.xml');
  assert.deepEqual(textsOf(text, 'h2'), ['Newts &amp; toads', 'The &lt;b&gt; tag']);
  assert.match(text, /<code>https:\/\/pond.example\/atom<.*href="https:\/\/pond.example\/log\/1"/s);
  assert.match(text, /<p>See <a href="https:\/\/pond.example\/map"[^>]*>the map<\/a><br>today<\/p>/);
  assert.match(text, /Write &lt;b&gt;this/);
  assert.doesNotMatch(text, /x\(\)/);
});

it('shows a feed with one entry or none, and a feed of goods as a catalog', async (test) => {
  const goods = range(1, 3).map((n) => `<item><title>Pan ${n}</title><price>${n}</price></item>`);
  const site = openFor(
    test,
    write(scratch(), {
      '0.xml': podcast(0),
      '1.xml': podcast(1),
      'shop.xml': `<rss><channel>${goods.join('')}</channel></rss>`,
    }),
  );
  assert.match((await site.get('/0.xml')).text, /Pond radio.*subscribe.*0 items/s);
  assert.deepEqual(textsOf((await site.get('/1.xml')).text, 'h2'), ['Episode 1']);
  assert.deepEqual(textsOf((await site.get('/shop.xml')).text, 'td'), ['1', '2', '3']);
  assert.deepEqual(site.logged('matches nothing'), []);
});

it('shows a sitemap as links, and builds no item or sort pages of it or of a feed', async (test) => {
  const folder = write(scratch(), { 'map.xml': sitemap(60), 'feed.xml': podcast(3) });
  const { text } = await openFor(test, folder).get('/map.xml');
  assert.match(text, /<a href="https:\/\/pond.example\/1">[^<]*<\/a><\/th><td[^>]*>2 Jan 2026<\/td><\/tr>/);
  const out = scratch();
  trifold(['build', folder, '--out', out]);
  assert.equal(readdirSync(out, { recursive: true }).filter((name) => name.endsWith('.html')).length, 4);
});

it('keeps of HTML only what is on the allow-list', () => {
  const clean = (html) =>
    writeHtml(safeHtml(html, { showsPictures: true, wording: Wording.of(), heading: 'h3' }), {
      charset: 'UTF-8',
    })
      .toString()
      .trim();
  for (const [html, expected] of [
    ['<p style="color:red" class="a" id="b" onmouseover="x()">a</p>', '<p>a</p>'],
    [
      '<script>x()</script><style>*{}</style><link rel=stylesheet href=a><meta http-equiv=refresh content=0><base href=/>a',
      'a',
    ],
    ['<a href=" java\tscript:x()">a</a><a href="data:text/html,a">b</a>', 'ab'],
    [
      '<img src="a.png" onerror="x()" srcset="b.png 2x"><img src="javascript:x()">',
      '<img src="a.png" alt="" loading="lazy">',
    ],
    ['<svg><a href="a"><text>a</text></a></svg><form action="a"><input name="a">b</form>', 'b'],
    [
      '<iframe src="https://a.example/" srcdoc="a"></iframe>',
      '<a href="https://a.example/" rel="nofollow ugc">Open the embedded media</a>',
    ],
    ['<noscript><p title="</noscript><img src=x onerror=x()>">a</p></noscript>', '<p>a</p>'],
    ['<h1>a</h1></div></main>&lt;i>', '<h3>a</h3>&lt;i&gt;'],
    [`${'<span>'.repeat(20_000)}a`, 'a'],
  ])
    assert.equal(clean(html), expected);
});
