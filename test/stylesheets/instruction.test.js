import assert from 'node:assert/strict';
import { after, it } from 'node:test';
import { config, rulesFor } from '../support/fixtures.js';
import { pageXsl, styled } from '../support/proxy.js';
import { AGENTS, BROWSER, demoWith, editsToShow, open, openFor, write } from '../support/site.js';

const link = (attributes) => `<?xml-stylesheet ${attributes}?>`;
const SEVERAL = [
  link('type="text/css" href="a.css"'),
  link('type="text/xsl" href="gone.xsl" alternate="yes" title="x"'),
  link('type="text/xsl" href="gone.xsl" media="print"'),
  link(`type='application/xslt+xml' href='small.xsl' media='handheld'`),
  styled('wide.xsl'),
].join('');

const folder = demoWith({
  ...config(rulesFor('feed')),
  'stylesheets/feed.xsl': pageXsl('rule'),
  'stylesheets/kept.xsl': pageXsl('small'),
  'catalogs/wide.xsl': pageXsl('wide'),
  'catalogs/small.xsl': pageXsl('small'),
  'catalogs/eval.xsl': pageXsl(
    'x',
    '<xsl:value-of xmlns:i="http://saxonica.com/ns/interactiveXSLT" select="i:eval(\'1\')"/>',
  ),
  'catalogs/several.xml': SEVERAL,
  'catalogs/feed.xml': `${link('type="text/xsl" href="wide.xsl"')}<feed>hello</feed>`,
  'catalogs/a/relative.xml': styled('../wide.xsl?v=1&amp;w=2'),
  'catalogs/a/root.xml': styled('/wide.xsl', 'hello', 'type="text/xml"'),
  'catalogs/a/absolute.xml': styled('https://shop.example/wide.xsl'),
  'catalogs/a/kept.xml': styled('https://cdn.example/xsl/kept.xsl'),
  'catalogs/dtd.xml': styled('wide.xsl').replace('<doc>', '<!DOCTYPE doc SYSTEM "doc.dtd">$&'),
  'catalogs/embedded.xml': `${link('type="text/xsl" href="#s"')}<doc xmlns:xsl="http://www.w3.org/1999/XSL/Transform">hello${pageXsl('embedded').replace(/xmlns:xsl="[^"]*"/, 'id="s"')}</doc>`,
  'catalogs/css.xml': styled('a.css', 'hello', 'type="text/css"'),
  'catalogs/missing.xml': styled('gone.xsl'),
  'catalogs/eval.xml': styled('eval.xsl'),
});
const site = open(folder);
after(site.close);

for (const [path, device, label] of [
  ['/several.xml', 'PC', 'wide'],
  ['/several.xml', 'PDA', 'small'],
  ['/several.xml', 'PHONE', 'small'],
  ['/feed.xml', 'PC', 'rule'],
  ['/a/relative.xml', 'PDA', 'wide'],
  ['/a/root.xml', 'PC', 'wide'],
  ['/a/absolute.xml', 'PC', 'wide'],
  ['/a/kept.xml', 'PC', 'small'],
  ['/dtd.xml', 'PC', 'wide'],
  ['/embedded.xml', 'PC', 'embedded'],
]) {
  it(`gives ${device} the stylesheet "${label}" for ${path}`, async () => {
    assert.match(
      (await site.get(path, device, { host: 'shop.example' })).text,
      new RegExp(`${label}: hello`),
    );
  });
}

it('sends the XML if its stylesheet is CSS or on another host, and names one that is missing', async () => {
  assert.equal((await site.get('/css.xml')).type, 'application/xml');
  assert.equal((await site.get('/a/absolute.xml', 'PC', { host: 'other.example' })).type, 'application/xml');
  assert.equal(site.logged('is on another host').length, 1);
  assert.equal((await site.get('/missing.xml')).status, 500);
  assert.equal(site.logged('catalogs/gone.xsl is missing').length, 1);
});

it('runs no JavaScript from catalogs/', async () => {
  assert.match((await site.get('/eval.xml')).text, /bad-stylesheet/);
  assert.equal(site.logged('can run JavaScript').length, 1);
});

const FEEDS = 'application/atom+xml,application/rss+xml,application/xml,text/xml,text/html';
const IPHONE =
  'Mozilla/5.0 (iPhone; CPU iPhone OS 17_0 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148 Safari/604.1';

for (const [who, agent, accept, isBrowser] of [
  ['a desktop browser', AGENTS.PC, BROWSER, true],
  ['a browser that leaves XML to a wildcard', AGENTS.PC, 'text/html, application/xhtml+xml, */*', true],
  ['a Pocket PC', AGENTS.PDA, '*/*', true],
  ['a phone behind Kannel', AGENTS.PHONE, '*/*, text/vnd.wap.wml', true],
  ['a smartphone that ranks XML first', IPHONE, 'application/xml,text/html;q=0.9,*/*;q=0.5', true],
  ['curl', 'curl/8.0', '*/*', false],
  ['a script in a browser', AGENTS.PC, '*/*', false],
  ['a reader that lists HTML level with XML', 'Reader/2', FEEDS, false],
  ['a reader that lists HTML first but level', 'Reader/2', 'text/html, application/xml, */*;q=0.1', false],
  ['a reader on a smartphone', IPHONE, FEEDS, false],
  ['an app', 'Dalvik/2.1.0 (Linux; U; Android 13; Pixel 7)', '*/*', false],
]) {
  it(`gives ${who} ${isBrowser ? 'a page' : 'the original bytes'}`, async () => {
    for (const path of ['/several.xml', '/feed.xml', '/dtd.xml']) {
      const { status, text, headers } = await site.get(path, 'PC', { 'user-agent': agent, accept });
      assert.equal(status, 200);
      if (isBrowser) assert.match(text, /: hello/);
      else assert.equal(text, (await site.get(`${path}?raw`)).text);
      assert.match(headers.vary, /^User-Agent, Accept/);
    }
  });
}

it('follows an edit to an embedded stylesheet', async (test) => {
  const version = (label) => ({
    'catalogs/e.xml': styled('#s', `hello${pageXsl(label).replace(' ', ' id="s" ')}`),
  });
  const { get, folder: own } = openFor(test, demoWith({ ...config(''), ...version('old') }));
  assert.match((await get('/e.xml')).text, /old: hello/);
  write(own, version('new'));
  await editsToShow();
  assert.match((await get('/e.xml')).text, /new: hello/);
});
