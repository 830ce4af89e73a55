// What leaves a site that has no flags, and the ways round `hide`.
import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { styles, textXsl, textXsl3, xsl } from '../../support/fixtures.js';
import { keysIn } from '../../support/pages.js';
import { repeat, row, SECRET, sheet, shop, workbook } from '../../support/private-catalogs.js';
import { trifold } from '../../support/process.js';
import { styled } from '../../support/proxy.js';
import { openFor, scratch, write } from '../../support/site.js';
import { send, startOrigin, until } from '../../support/sockets.js';

const SHOP = shop('<cost>7391.20</cost>');
const SUPPLIED = shop('<maker>SECRET</maker>');
const CURL = { 'user-agent': 'curl/8', accept: '*/*' };
const XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"';
const VIEW = '<Stylesheets><Stylesheet root="*"/></Stylesheets>';
const folderOf = (test, files, options) => openFor(test, write(scratch(), files), options);
const itemsOf = async ({ get }, url) => JSON.parse((await get(url)).text).items;

async function assertRefused({ get }, path, headers = CURL) {
  const { status, text } = await get(path, 'PC', headers);
  assert.deepEqual([path, status, SECRET.test(text)], [path, 403, false]);
}

it("refuses a private catalog's bytes under any name, packed, cut short or malformed", async (test) => {
  const files = {
    'a.xml': SHOP,
    'a.txt': SHOP,
    'a.xml.1.gz': gzipSync(SHOP),
    'cut.xml': SHOP.slice(0, 150),
    'crossed.xml': SHOP.replace('</name>', '</nam>'),
    'wide.xml': Buffer.from(`\ufeff${SHOP}`, 'utf16le'),
  };
  const site = folderOf(test, { ...files, 'plain.xml': shop() });
  for (const name of Object.keys(files)) await assertRefused(site, `/${name}?raw`);
  assert.equal((await site.get('/plain.xml?raw')).text, shop());
});

it('judges the bytes that it sends, at once after an edit', async (test) => {
  for (const [xml, options] of [[SHOP], [SUPPLIED, { hide: ['maker'] }]]) {
    const site = folderOf(test, { 'a.xml': shop() }, options);
    assert.equal((await site.get('/a.xml?raw')).status, 200);
    write(site.folder, { 'a.xml': xml });
    await assertRefused(site, '/a.xml?raw');
  }
});

it("leaves a moved site's files public, but not its view", async (test) => {
  const { get } = folderOf(test, { 'a.xml': SHOP, 'index.html': '<p>Home' });
  assert.equal((await get('/a.xml?raw')).text, SHOP);
  for (const path of ['/a.xml?item=p1', '/a.json']) assert.doesNotMatch((await get(path)).text, SECRET);
});

it("gives a site's own stylesheet the whole document, and JSON only what is public", async (test) => {
  const site = folderOf(test, {
    ...styles('<Stylesheets><Stylesheet root="shop" item="product">own.xsl</Stylesheet></Stylesheets>'),
    'stylesheets/own.xsl': xsl(
      '<xsl:param name="Start"/><xsl:template match="/"><html><xsl:value-of select="."/></html></xsl:template>',
    ),
    'catalogs/a.xml': SHOP,
  });
  assert.match((await site.get('/a.xml')).text, SECRET);
  assert.deepEqual((await itemsOf(site, '/a.json'))[0].fields, { '@id': 'p1', name: 'Tea 1', price: '1.50' });
});

it('publishes what show names, from a flag, a rule or a route, and lists the rest at start-up', async (test) => {
  const xml = shop('<cost>7391</cost><internal_note>SECRET</internal_note>');
  const byFlag = folderOf(test, { 'a.xml': xml }, { show: 'cost,internal_note' });
  assert.equal((await byFlag.get('/a.xml?raw')).text, xml);
  const site = folderOf(test, {
    ...styles(`<Stylesheets><Stylesheet root="shop" show="cost"/></Stylesheets>
      <Routes><Route path="/all" source="catalogs/a.xml" show="cost, internal_note"/></Routes>`),
    'catalogs/a.xml': xml,
  });
  await site.listen();
  await until(() => site.logged('Left out as private: internal_note (internal fields)').length);
  assert.deepEqual(Object.keys((await itemsOf(site, '/a.json'))[0].fields), ['@id', 'name', 'price', 'cost']);
  assert.match((await site.get('/all?item=p1')).text, /SECRET/);
  await assertRefused(site, '/a.xml');
});

it('does not publish a draft because hide takes its status out', async (test) => {
  const xml = shop('<status>live</status>')
    .replace('Tea 2', 'SECRET')
    .replace(/(SECRET.*?)live/, '$1draft');
  assert.deepEqual(
    keysIn((await folderOf(test, { 'a.xml': xml }, { hide: ['status'] }).get('/a.xml')).text),
    ['p1', 'p3'],
  );
});

it("has no field in JSON or CSV that a vocabulary's pages do not show", async (test) => {
  const point = (n) =>
    `<wpt lat="5${n}" lon="4"><name>Spot ${n}</name><extensions><owner>SECRET</owner></extensions></wpt>`;
  const site = folderOf(test, { 'a.xml': `<gpx>${repeat(2, point)}</gpx>` });
  assert.deepEqual((await itemsOf(site, '/a.json'))[0].fields, { '@lat': '51', '@lon': '4', name: 'Spot 1' });
  assert.doesNotMatch((await site.get('/a.csv')).text, SECRET);
});

it('reads each sheet of a workbook by its own headers', async (test) => {
  const teas = sheet(
    'Tea',
    row(['Name', 'Price', 'Shelf']) + repeat(4, (n) => row([`Tea ${n}`, 50 + n, 7391])),
  );
  const coffees = sheet(
    'Coffee',
    row(['Name', 'Shelf', 'Price']) + repeat(3, (n) => row([`Mocha ${n}`, 7391, 70 + n])),
  );
  const site = folderOf(test, { 'a.xml': workbook(teas, coffees) }, { hide: ['Shelf'] });
  assert.match(
    (await site.get('/a.xml?item-kind=Coffee')).text,
    /<h1>A<\/h1>[^]*Tea[^(]*\(4\)[^]*Coffee[^(]*\(3\)/,
  );
  assert.deepEqual((await itemsOf(site, '/a.json?item-kind=Coffee')).map(({ fields }) => fields)[0], {
    Name: 'Mocha 1',
    Price: '71',
  });
});

it('stops at start-up if a single file lacks what hide names', () => {
  const file = join(write(scratch(), { 'a.xml': SUPPLIED }), 'a.xml');
  for (const command of [['serve', '--port', '0'], ['check'], ['build', '--out', scratch()]]) {
    const { status, err } = trifold([...command, file, '--hide', 'price,makr'], { timeout: 30_000 });
    assert.equal(status, 1, command[0]);
    assert.match(err, /The field "makr" in hide is not in this file. Did you mean maker\?/);
  }
});

it('lets no document or stylesheet read round hide', async (test) => {
  const readers = {
    text: `<d ${XI}><xi:include href="a.xml" parse="text"/></d>`,
    pointer: `<d ${XI}><xi:include href="a.xml" xpointer="xpointer(//maker/text())"/></d>`,
    include: `<d ${XI}><xi:include href="a.xml"/></d>`,
    entity: '<!DOCTYPE d [<!ENTITY a SYSTEM "a.xml">]><d>&a;</d>',
    cdata: '<!DOCTYPE d SYSTEM "wrap.dtd"><d>&a;</d>',
    script: '<!DOCTYPE d [<!ENTITY a SYSTEM "../stylesheets/functions.mjs">]><d>&a;</d>',
    unparsed: '<u/>',
    lookup: '<l/>',
  };
  const { get } = folderOf(test, {
    ...styles(`<Stylesheets><Stylesheet root="shop" hide="maker"/><Stylesheet root="d">text.xsl</Stylesheet>
      <Stylesheet root="u">unparsed.xsl</Stylesheet><Stylesheet root="l">lookup.xsl</Stylesheet></Stylesheets>`),
    'stylesheets/text.xsl': textXsl('/'),
    'stylesheets/unparsed.xsl': textXsl3("unparsed-text('../catalogs/a.data')"),
    'stylesheets/lookup.xsl': textXsl("document('../catalogs/entity.xml')"),
    'stylesheets/functions.mjs': 'const key = "SECRET";',
    'catalogs/a.xml': SUPPLIED,
    'catalogs/a.data': SUPPLIED,
    'catalogs/wrap.dtd': '<!ENTITY % file SYSTEM "a.xml"><!ENTITY a "<![CDATA[%file;]]>">',
    ...Object.fromEntries(Object.entries(readers).map(([name, xml]) => [`catalogs/${name}.xml`, xml])),
  });
  for (const name of Object.keys(readers)) {
    const { text } = await get(`/${name}.xml`);
    assert.doesNotMatch(text, SECRET, name);
    if (/include|entity|unparsed|lookup/.test(name)) assert.match(text, /Tea 1/, name);
  }
});

it('lets no document show a private catalog as text', async (test) => {
  const { get } = folderOf(test, {
    'a.xml': SHOP,
    'b.xml': `<d ${XI}><p><xi:include href="a.xml" parse="text"/></p></d>`,
  });
  assert.doesNotMatch((await get('/b.xml')).text, SECRET);
});

it("holds a route's hide for every name that its file has through links", async (test) => {
  const folder = write(scratch(), {
    ...styles(`${VIEW}<Routes><Route path="/shop" source="catalogs/current.xml" hide="maker"/></Routes>`),
    'catalogs/2026/stock.xml': SUPPLIED,
  });
  symlinkSync('2026/stock.xml', join(folder, 'catalogs/current.xml'));
  symlinkSync('2026', join(folder, 'catalogs/latest'));
  const site = openFor(test, folder);
  for (const path of ['/2026/stock.xml', '/latest/stock.xml']) {
    await assertRefused(site, path);
    assert.doesNotMatch((await site.get(`${path}?item=p1`)).text, SECRET);
  }
});

async function proxyFor(test, routes, options) {
  const origin = await startOrigin(test, routes);
  const url = await openFor(test, scratch(), { upstream: origin.url, ...options }).listen();
  return (path, headers) => send(url, path, { headers: { ...CURL, ...headers } });
}

it("judges an origin's response by its content, and passes a harmless one byte for byte", async (test) => {
  const as = (type, body, more) => [body, { 'content-type': type, ...more }];
  const refused = {
    '/text': as('text/plain', SUPPLIED),
    '/html': as('text/html', SUPPLIED),
    '/packed': as('application/octet-stream', gzipSync(SUPPLIED)),
    '/json': as('application/json', '[{"name":"Tea","Maker":"SECRET"}]'),
    '/escaped': as('text/html', '{"m\\u0061ker":"SECRET"}'),
    '/pair': as('application/json', gzipSync('{"name":"maker","value":"SECRET"}'), {
      'content-encoding': 'gzip',
    }),
  };
  const passed = {
    '/other': as('application/json', '{"job":"maker"}', { etag: '"1"' }),
    '/page': as('text/html', '<!doctype html><html><p>maker'),
    '/notes': as('text/plain', 'maker'),
  };
  const get = await proxyFor(test, { ...refused, ...passed }, { hide: ['maker'] });
  for (const path of Object.keys(refused)) assert.equal((await get(path)).status, 403, path);
  for (const [path, [body, { etag }]] of Object.entries(passed)) {
    const { text, headers } = await get(path);
    assert.deepEqual([text, headers.etag], [body, etag]);
  }
});

it("refuses an origin's private catalog with no flags, whole or in ranges", async (test) => {
  const ranged = (xml) => (request, response) => {
    const { range } = request.headers;
    response
      .writeHead(range ? 206 : 200, { 'content-type': 'text/xml', etag: '"1"' })
      .end(range ? xml.slice(20) : xml);
  };
  const get = await proxyFor(test, { '/a.xml': ranged(SHOP), '/b.xml': ranged(shop()) });
  for (const headers of [{}, { range: 'bytes=20-' }])
    assert.equal((await get('/a.xml', headers)).status, 403);
  assert.equal((await get('/b.xml', { range: 'bytes=20-' })).text, shop().slice(20));
});

it('gives a document that names its own stylesheet to programs whole', async (test) => {
  const xml = styled('s.xsl').replace('hello', '<password>7391</password>');
  assert.equal((await folderOf(test, { 'a.xml': xml }).get('/a.xml', 'PC', CURL)).text, xml);
});
