import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { it } from 'node:test';
import { gzipSync } from 'node:zlib';
import Fastify from 'fastify';
import { trifold as plugin } from '../../../dist/index.js';
import { config, range, textXsl, textXsl3, xsl } from '../../support/fixtures.js';
import { keysIn } from '../../support/pages.js';
import { trifold } from '../../support/process.js';
import { routedSite } from '../../support/routes.js';
import { CACHE_DIR, openFor, scratch, write } from '../../support/site.js';

const SECRET = /7391|Acme/;
const SHOP = `<shop>${range(1, 12)
  .map(
    (n) =>
      `<product id="p${n}"><name>Mug ${n}</name><price>${n}.50</price><cost>7391.${30 - n}</cost><param name="Supplier">Acme ${n % 2}</param><param name="Size">S</param><variant cost="7391"/></product>`,
  )
  .join('')}</shop>`;
const NOTES = `<notes>${'<note>Hello</note>'.repeat(20_000)}</notes>`;
const HIDE = ['cost', 'Supplier'];
const PROGRAM = { 'user-agent': 'curl/8', accept: '*/*' };
const COPY = xsl(
  '<xsl:template match="/"><html><body><xsl:copy-of select="."/></body></html></xsl:template>',
);

async function assertNoWayOut(get, name) {
  for (const device of ['PC', 'PDA', 'PHONE'])
    for (const path of ['.xml', '.xml?item=p3', '.json', '.csv', '.md', '.md?item=p3']) {
      const { status, text } = await get(`/${name}${path}`, device);
      assert.equal(status, 200, path);
      assert.match(text, /Mug/);
      assert.doesNotMatch(text, SECRET, `${path} for ${device}`);
    }
  for (const query of ['q=7391', 'q=acme'])
    assert.deepEqual(keysIn((await get(`/${name}.xml?${query}`)).text), []);
  assert.match((await get(`/${name}.xml?supplier=Acme+1`)).text, />12 items</);
  assert.equal((await get(`/${name}.xml?sort=cost`)).status, 400);
  for (const [query, headers] of [
    ['?raw'],
    ['', PROGRAM],
    ['', { accept: 'application/xml' }],
    ['', { ...PROGRAM, range: 'bytes=20-300' }],
    ['', { 'sec-fetch-dest': 'iframe' }],
  ]) {
    const { status, text } = await get(`/${name}.xml${query}`, 'PC', headers);
    assert.equal(status, 403, JSON.stringify([query, headers]));
    assert.doesNotMatch(text, SECRET);
  }
}

it('lets no hidden field out of a folder, and still sends the files that have none', async (test) => {
  const { get } = openFor(
    test,
    write(scratch(), {
      'a.xml': SHOP,
      'copy.data': SHOP,
      'b.xml.gz': gzipSync(SHOP),
      'cut.xml': SHOP.slice(0, 300),
      'other.xml': '<notes><note>Hello</note></notes>',
    }),
    { hide: HIDE, dev: true },
  );
  await assertNoWayOut(get, 'a');
  for (const path of ['/copy.data', '/b.xml.gz?raw', '/cut.xml?raw'])
    assert.equal((await get(path)).status, 403, path);
  for (const path of ['/cut.xml', '/b.xml.gz', '/', '/-/preview?path=a.xml'])
    assert.doesNotMatch((await get(path)).text, SECRET, path);
  assert.equal((await get('/other.xml?raw')).status, 200);
});

it("holds for a site's own stylesheets, on both engines, and for what they read with document()", async (test) => {
  const READS =
    "concat(count(document('../catalogs/a.xml')//price), ' ', string(document('../catalogs/a.xml')))";
  const { get, log } = openFor(
    test,
    write(scratch(), {
      ...config(
        '<Stylesheet root="shop" hide="cost Supplier margin">copy.xsl</Stylesheet><Stylesheet root="one">one.xsl</Stylesheet><Stylesheet root="three">three.xsl</Stylesheet>',
      ),
      'stylesheets/copy.xsl': COPY,
      'stylesheets/one.xsl': textXsl(READS),
      'stylesheets/three.xsl': textXsl3(READS),
      'catalogs/a.xml': SHOP,
      'catalogs/one.xml': '<one/>',
      'catalogs/three.xml': '<three/>',
    }),
  );
  for (const path of ['/a.xml', '/one.xml', '/three.xml', '/a.json']) {
    const { text } = await get(path);
    assert.match(text, /Mug 3/, path);
    assert.doesNotMatch(text, SECRET, path);
  }
  assert.equal((await get('/a.xml?raw')).status, 403);
  assert.ok(log.some(({ msg }) => /in hide are not in this document: margin/.test(msg)));
});

it("holds at a file's own address when a route hides it", async (test) => {
  const { get } = openFor(
    test,
    routedSite(
      '<Route path="/shop/:name" source="catalogs/{name}.xml" hide="cost Supplier"/>',
      { 'catalogs/a.xml': SHOP },
      '<Stylesheet root="*"/>',
    ),
  );
  await assertNoWayOut(get, 'a');
  assert.doesNotMatch((await get('/shop/a?item=p3')).text, SECRET);
});

it("holds for an origin's documents", async (test) => {
  const origin = createServer(({ url, method, headers }, response) => {
    const isFound = /^\/(a|other)\.xml/.test(url) || method === 'POST';
    const body = url.startsWith('/other') ? NOTES : SHOP;
    response.writeHead(!isFound ? 404 : headers.range ? 206 : 200, {
      'content-type': isFound ? 'text/xml' : 'text/plain',
    });
    response.end(isFound ? body.slice(headers.range ? 20 : 0) : '');
  });
  await new Promise((resolve) => origin.listen(0, '127.0.0.1', resolve));
  test.after(() => origin.close().closeAllConnections());
  const site = openFor(test, scratch(), {
    upstream: `http://127.0.0.1:${origin.address().port}`,
    hide: HIDE,
    formats: ['json', 'csv', 'markdown'],
  });
  await assertNoWayOut(site.get, 'a');
  assert.equal((await fetch(`${await site.listen()}/form`, { method: 'POST' })).status, 403);
  assert.equal((await site.get('/other.xml', 'PC', PROGRAM)).text, NOTES);
});

it('holds for sendXml', async (test) => {
  const app = Fastify();
  test.after(() => app.close());
  await app.register(plugin, { site: scratch(), cacheDir: CACHE_DIR, serve: false, hide: HIDE });
  app.get('/shop', (_request, reply) => reply.sendXml(SHOP));
  const page = await app.inject({ url: '/shop?item=p3&profile=PC' });
  assert.match(page.body, /Mug 3/);
  assert.doesNotMatch(page.body, SECRET);
  assert.equal((await app.inject({ url: '/shop', headers: PROGRAM })).statusCode, 403);
});

it('builds no file with a hidden field, and fails over a copy from before', async () => {
  const [site, out] = [write(scratch(), { 'a.xml': SHOP }), scratch()];
  const build = () =>
    trifold([
      'build',
      site,
      '--out',
      out,
      '--hide',
      'cost',
      '--hide',
      'Supplier',
      '--formats',
      'json csv markdown',
    ]);
  assert.equal((await build()).status, 0);
  assert.ok(existsSync(join(out, 'a.html')) && !existsSync(join(out, 'a.xml')));
  for (const name of readdirSync(out))
    assert.doesNotMatch(readFileSync(join(out, name), 'utf8'), SECRET, name);
  write(out, { 'a.xml': SHOP });
  assert.notEqual((await build()).status, 0);
});
