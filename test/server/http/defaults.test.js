import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { styles, textXsl, xsl } from '../../support/fixtures.js';
import { linkIn } from '../../support/pages.js';
import { shop } from '../../support/private-catalogs.js';
import { trifold } from '../../support/process.js';
import { pageXsl, styled } from '../../support/proxy.js';
import { demoWith, editsToShow, openFor, ROOT, scratch, write } from '../../support/site.js';
import { send, startOrigin, until } from '../../support/sockets.js';

const folderOf = (test, files, options) => openFor(test, write(scratch(), files), options);
const XINCLUDE = 'http://www.w3.org/2001/XInclude';

it('expands XInclude in local documents, unless a browser would not have or the stylesheet does', async (test) => {
  const including = (root) => `<${root}>[<xi:include xmlns:xi="${XINCLUDE}" href="/part.xml"/>]</${root}>`;
  const supplier = await startOrigin(test, { '/feed': [including('plain')] });
  const { get } = folderOf(test, {
    ...styles(`<Stylesheets><Stylesheet root="plain">text.xsl</Stylesheet><Stylesheet root="aware">aware.xsl</Stylesheet></Stylesheets>
      <Routes><Route path="/remote" source="${supplier.url}/feed"/></Routes>`),
    'stylesheets/text.xsl': textXsl('/'),
    'stylesheets/aware.xsl': textXsl('/').replace('<xsl:stylesheet', `$& xmlns:xi="${XINCLUDE}"`),
    'catalogs/text.xsl': textXsl('/'),
    'catalogs/part.xml': '<part>inside</part>',
    'catalogs/plain.xml': including('plain'),
    'catalogs/aware.xml': including('aware'),
    'catalogs/linked.xml': `<?xml-stylesheet type="text/xsl" href="text.xsl"?>${including('linked')}`,
  });
  assert.equal((await get('/plain.xml')).text, '[inside]');
  for (const path of ['/aware.xml', '/linked.xml', '/remote'])
    assert.match((await get(path)).text, /\[\]/, path);
});

it('gives the polyfill to a site whose scripts use XSLTProcessor, and to no other', async (test) => {
  const hasPolyfill = async (files, options) =>
    /xslt-processor\.js/.test(
      (await folderOf(test, { 'index.html': '<html><p>XSLTProcessor', ...files }, options).get('/')).text,
    );
  const script = { 'js/app.js': 'const p = new XSLTProcessor();' };
  assert.deepEqual(
    [await hasPolyfill(script), await hasPolyfill({}), await hasPolyfill(script, { polyfill: false })],
    [true, false, false],
  );
});

it('has the preview only for the demo and under --dev, and a copy of the demo does not link to it', async (test) => {
  const sites = [openFor(test, ROOT), openFor(test, demoWith(), { dev: true }), openFor(test, demoWith())];
  for (const [n, { get }] of sites.entries())
    assert.deepEqual(
      [(await get('/-/preview')).status, (await get('/')).text.includes('-/preview')],
      n < 2 ? [200, true] : [404, false],
    );
});

it('gives the metrics only to a direct request from loopback, unless they are on', async (test) => {
  const [closed, open] = [
    await folderOf(test, {}).listen(),
    await folderOf(test, {}, { metrics: true }).listen(),
  ];
  assert.equal((await send(closed, '/-/metrics')).status, 200);
  for (const headers of [
    { 'x-forwarded-for': '127.0.0.1' },
    { via: '1.1 proxy' },
    { host: 'shop.example' },
  ]) {
    assert.equal((await send(closed, '/-/metrics', { headers })).status, 403);
    assert.equal((await send(open, '/-/metrics', { headers })).status, 200);
  }
});

it('lists one folder on each home page, and no subfolder of a site that has its own', async (test) => {
  const files = { 'a.xml': shop(), 'teas/green/b.xml': shop(), 'pictures/c.png': '' };
  const { get } = folderOf(test, files, { siteUrl: 'https://shop.example' });
  const home = (await get('/')).text;
  assert.deepEqual(home.match(/(?<=<a href=")[^"]*/g), ['a.xml', 'teas/']);
  assert.equal(linkIn((await get('/teas/')).text, 'Green'), 'green/');
  assert.match((await get('/teas/green/', 'PHONE')).text, /<wml>[^]*href="b.xml"/);
  assert.equal((await get('/teas')).headers.location, './teas/');
  assert.equal((await get('/pictures/')).status, 404);
  assert.doesNotMatch((await get('/sitemap.xml')).text, /teas/);
  const moved = folderOf(test, { ...files, 'index.html': '<p>Home' }, { siteUrl: 'https://shop.example' });
  for (const path of ['/teas/', '/sitemap.xml']) assert.equal((await moved.get(path)).status, 404, path);
});

it('serves the last good version of a malformed catalog for a while, but not under --dev', async (test) => {
  const files = { 'a.xml': shop(), 'b.xml': styled('s.xsl'), 's.xsl': pageXsl('s') };
  const [live, dev] = [
    folderOf(test, files, { limits: { staleSeconds: 4 } }),
    folderOf(test, files, { dev: true }),
  ];
  for (const { get, folder } of [live, dev]) {
    for (const path of ['/a.xml', '/b.xml']) await get(path);
    write(folder, { 'a.xml': shop().slice(0, 99), 'b.xml': '' });
  }
  await editsToShow();
  assert.match((await live.get('/a.xml?item=p3')).text, /Tea 3/);
  assert.match((await live.get('/b.xml')).text, /s: hello/);
  assert.equal(live.logged('its last good version is served').length, 2);
  assert.equal((await dev.get('/a.xml')).status, 500);
  await until(async () => (await live.get('/a.xml?item=p3')).status === 500);
});

async function withSupplier(test, address, body) {
  const supplier = await startOrigin(test, { [address.split('?')[0]]: [body] });
  const site = folderOf(test, {
    ...styles(`<Routes><Route path="/view" source="${supplier.url}${address}" maxAge="0"/>
      <Route path="/copy" source="${supplier.url}${address}" stylesheet="copy.xsl"/></Routes>`),
    'stylesheets/copy.xsl': xsl(
      '<xsl:template match="/"><html><xsl:copy-of select="."/></html></xsl:template>',
    ),
    'stylesheets/functions.mjs': 'const key = "SECRET";',
    'catalogs/notes.txt': 'SECRET',
    'catalogs/words.dtd': '<!ENTITY tea "Assam">',
  });
  return { ...site, supplier };
}

it("shows no key of a remote source's URL, though the source echoes it", async (test) => {
  const address = '/f9a8b7c6d5e4f3a2b1/feed?category=electronics&amp;apikey=open%2Bsesame';
  const { get } = await withSupplier(
    test,
    address,
    `<rss xmlns:atom="http://www.w3.org/2005/Atom"><channel><title>Feed of open+sesame</title><atom:link rel="self" href="http://supplier.example${address}"/><item><title>New electronics</title></item></channel></rss>`,
  );
  for (const path of ['/view', '/view.json', '/view.md', '/copy']) {
    const { text } = await get(path);
    assert.match(text, /New electronics/, path);
    assert.doesNotMatch(text, /sesame|f9a8b7/, path);
  }
});

it('gives no page for an error with status 200, and drops a source that is gone', async (test) => {
  const { get, supplier } = await withSupplier(test, '/feed', '<error>Bad key</error>');
  assert.equal((await get('/view')).status, 502);
  supplier.routes['/feed'] = [shop()];
  assert.equal((await get('/view')).status, 200);
  supplier.routes['/feed'] = ['', {}, 410];
  await until(async () => (await get('/view')).status === 404);
});

it('lets a remote document read a DTD, and no other local file', async (test) => {
  const reading = async (doctype) =>
    (await (await withSupplier(test, '/feed', `<!DOCTYPE a ${doctype}><a>&tea;</a>`)).get('/copy')).text;
  assert.match(await reading('SYSTEM "/words.dtd"'), /Assam/);
  for (const file of ['file:///site/stylesheets/functions.mjs', '/notes.txt'])
    assert.match(await reading(`[<!ENTITY tea SYSTEM "${file}">]`), /Code: origin-failed/, file);
});

it("builds each folder's list, and a sitemap of the root's catalogs alone", () => {
  const [folder, out] = [write(scratch(), { 'a.xml': shop(), 'teas/green/b.xml': shop() }), scratch()];
  assert.equal(trifold(['build', folder, '--out', out, '--site-url', 'https://shop.example']).status, 0);
  const read = (name) => readFileSync(join(out, name), 'utf8');
  assert.match(linkIn(read('index.html'), 'Teas'), /^teas\/(index.html)?$/);
  assert.equal(linkIn(read('teas/green/index.html'), 'B'), 'b.html');
  assert.match(read('sitemap.xml'), /\/a\.html/);
  assert.doesNotMatch(read('sitemap.xml'), /teas/);
});
