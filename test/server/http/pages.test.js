import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { after, it } from 'node:test';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { dvds, numbered } from '../../support/fixtures.js';
import { inDeck, keysIn } from '../../support/pages.js';
import { demoWith, demoWithCovers, open, openFor, ROOT, scratch } from '../../support/site.js';

const folder = demoWithCovers({
  // In one language, and without the rule for any other document.
  'config/XSLConfig.xml': readFileSync(join(ROOT, 'config/XSLConfig.xml'), 'utf8').replace(
    /<Stylesheet root="\*"\/>|languages="[^"]*"/g,
    '',
  ),
  'catalogs/sub folder/é&.xml': numbered(1),
  'catalogs/plain.xml': '<note>no rule, no DTD</note>',
  'catalogs/broken.xml': '<!DOCTYPE a SYSTEM "dvdcatalog.dtd">\n<a>\n</b>',
  'catalogs/toys.xml': '<!DOCTYPE toys SYSTEM "/srv/private/toy$&.dtd"><toys/>',
  'catalogs/markup.xml': dvds([{ ISBN: '$1&', title: '<b>$5 & €</b>' }]),
  'catalogs/.secret': 'secret',
  'catalogs/.git/a.xml': '<secret/>',
  'secret.txt': 'secret',
});
for (const [link, target] of [
  ['out.txt', '../secret.txt'],
  ['up', '..'],
  ['hidden.txt', '.secret'],
  ['alias.css', 'site.css'],
]) {
  symlinkSync(target, join(folder, 'catalogs', link));
}
const site = open(folder);
after(site.close);

for (const [device, type, title, image] of [
  ['PC', 'text/html; charset=UTF-8', 'Amélie', 'covers/64K/3001.jpg'],
  ['PDA', 'text/html; charset=US-ASCII', 'Am&#233;lie', 'covers/256/3001.gif'],
  ['PHONE', 'text/vnd.wap.wml; charset=ISO-8859-1', 'Amélie', undefined],
]) {
  it(`serves the demo to a ${device}`, async () => {
    const page = await site.get('/dvdlist.xml', device);
    assert.deepEqual([page.status, page.type, page.headers['x-trifold-profile']], [200, type, device]);
    assert.ok(page.text.includes(`>${title}</a>`));
    assert.equal(/<img src="([^"]*)"/.exec(page.text)?.[1], image);
    assert.equal((await site.get('/dvdlist', device)).text, page.text);
    for (const path of ['/booklist', '/cdlist']) assert.equal((await site.get(path, device)).type, type);
  });

  it(`keeps ?profile=${device} in every link`, async () => {
    for (const path of ['/?', '/dvdlist?start=11&', '/dvdlist?item=3001&', '/nothing?']) {
      const page = await site.get(`${path}profile=${device.toLowerCase()}`, 'PDA');
      const links = Array.from(page.text.matchAll(/<(?:a|go) [^>]*href="([^"#]+)"/g), ([, href]) => href);
      assert.equal(page.type, type);
      assert.deepEqual(
        links.filter(
          (href) => !href.endsWith(`profile=${device}`) && !/preview$|\.(json|csv|md)\b/.test(href),
        ),
        [],
      );
    }
  });

  for (const [path, status, code, logged] of [
    ['/broken.xml', 500, 'malformed-document', { file: 'catalogs/broken.xml', line: 3 }],
    ['/toys.xml', 500, 'unmatched-dtd', { file: 'catalogs/toys.xml', line: 1 }],
    ['/a/b.xml', 404, 'not-found', { file: 'catalogs/a/b.xml' }],
    ['/%zz', 400, 'bad-request', {}],
    ['/dvdlist.xml?profile=TV', 400, 'bad-request', {}],
  ]) {
    it(`answers ${path} with ${code} for a ${device}`, async () => {
      const page = await site.get(path, device);
      assert.deepEqual(
        [page.status, page.type, page.headers['x-trifold-profile'], page.headers.vary],
        [status, type, device, 'User-Agent, Accept'],
      );
      assert.ok(page.text.includes(`Code: ${code}`));
      assert.doesNotMatch(page.text, /\/tmp|\/srv|catalogs\/|\.js/);
      if (device === 'PHONE') assert.equal(inDeck(page.bytes, '//card').length, 1);
      const { file, line, cause } = site.log.findLast((entry) => entry.url === path);
      assert.deepEqual({ file, line }, { file: undefined, line: undefined, ...logged });
      assert.ok(cause);
    });
  }
}

it('names the DTD that no rule matches', async () => {
  assert.match((await site.get('/toys', 'PHONE')).text, /the DTD toy\$\$&amp;\.dtd\./);
});

it('keeps catalog text as text', async () => {
  assert.match((await site.get('/markup')).text, /item=%241%26">&lt;b&gt;\$5 &amp; €&lt;\/b&gt;</);
  assert.match(
    (await site.get('/markup', 'PHONE')).text,
    /item=%241%26">&lt;b&gt;\$\$5 &amp; EUR&lt;\/b&gt;</,
  );
});

it('lists the catalogs with links that work', async () => {
  const links = inDeck((await site.get('/', 'PHONE')).bytes, '//a/@href');
  assert.deepEqual(
    links,
    [
      'booklist',
      'broken',
      'cdlist',
      'dvdlist',
      'figures',
      'markup',
      'plain',
      'sub%20folder/%C3%A9%26',
      'toys',
    ].map((name) => `${name}.xml`),
  );
  assert.match((await site.get(`/${links[7]}`)).text, /href="\.\.\/site.css"/);
});

it('sends the original for ?raw, for an Accept of XML, and for XML that nothing matches', async () => {
  for (const [path, headers, file] of [
    ['/broken?raw', {}, 'broken'],
    ['/dvdlist', { accept: 'application/xml, */*;q=0.1' }, 'dvdlist'],
    ['/plain', {}, 'plain'],
  ]) {
    const reply = await site.get(path, 'PC', headers);
    assert.deepEqual(
      [reply.type, reply.headers.vary],
      ['application/xml', 'User-Agent, Accept, Accept-Encoding'],
    );
    assert.deepEqual(reply.bytes, readFileSync(join(folder, 'catalogs', `${file}.xml`)));
  }
  assert.match(
    (await site.get('/dvdlist', 'PC', { accept: 'application/xml, text/html;q=0.9' })).type,
    /html/,
  );
});

it('compresses HTML and never a deck', async () => {
  const { bytes, headers } = await site.get('/dvdlist');
  for (const [accepted, used, decompress] of [
    ['gzip, br', 'br', brotliDecompressSync],
    ['gzip, br;q=0', 'gzip', gunzipSync],
  ]) {
    const packed = await site.get('/dvdlist', 'PC', { 'accept-encoding': accepted });
    assert.deepEqual([packed.headers['content-encoding'], decompress(packed.bytes)], [used, bytes]);
    assert.notEqual(packed.headers.etag, headers.etag);
  }
  const deck = await site.get('/dvdlist', 'PHONE', { 'accept-encoding': 'gzip' });
  assert.equal(deck.headers['content-encoding'], undefined);
});

it('answers HEAD and If-None-Match, with an ETag that a replica shares', async (t) => {
  const { headers } = await site.get('/dvdlist');
  const head = await site.get('/dvdlist', 'PC', {}, 'HEAD');
  assert.deepEqual(
    [head.text, head.headers.etag, head.headers['content-length']],
    ['', headers.etag, headers['content-length']],
  );
  const held = { 'if-none-match': `"other", W/${headers.etag}` };
  const again = await openFor(t, site.folder).get('/dvdlist', 'PC', held);
  assert.deepEqual(
    [again.status, again.text, again.headers.vary, again.headers['x-trifold-profile']],
    [304, '', 'User-Agent, Accept, Accept-Encoding', 'PC'],
  );
  assert.equal((await site.get('/dvdlist', 'PDA', held)).status, 200);
});

it('serves other files as they are, with ranges and validators', async () => {
  const { type, headers, text } = await site.get('/alias.css');
  assert.deepEqual([type, text], ['text/css', readFileSync(join(folder, 'catalogs/site.css'), 'utf8')]);
  assert.equal((await site.get('/alias.css', 'PC', { 'if-none-match': headers.etag })).status, 304);
  assert.equal((await site.get('/alias.css', 'PC', { range: 'bytes=0-1' })).text, '/*');
  assert.equal((await site.get('/alias.css', 'PC', { range: 'bytes=999999-' })).status, 416);
});

it('serves no dotfile and nothing outside catalogs/', async () => {
  const { port } = new URL(await site.listen());
  for (const path of [
    '/.secret',
    '/.git/a.xml',
    '/out.txt',
    '/up/secret.txt',
    '/hidden.txt',
    '/../secret.txt',
    '/%2e%2e%2fconfig/XSLConfig.xml?raw',
    '/..%5csecret.txt',
    '/a%00',
    '/covers',
    '/covers/',
    `/${'a'.repeat(5000)}`,
  ]) {
    const reply = await new Promise((resolve) =>
      get({ host: '127.0.0.1', port, path, agent: false }, resolve),
    );
    assert.equal(reply.resume().statusCode, 404, path);
  }
});

it('is healthy, and refuses other methods', async () => {
  assert.equal((await site.get('/-/health')).text, '{"status":"ok"}');
  for (const method of ['POST', 'OPTIONS']) {
    const { status, headers } = await site.get('/dvdlist', 'PC', {}, method);
    assert.deepEqual([status, headers.allow], [405, 'GET, HEAD']);
  }
});

it('sorts and filters the demo, and shows a catalog that is dropped into it', async (test) => {
  const demo = openFor(
    test,
    demoWith({
      'catalogs/toys.xml':
        '<!DOCTYPE toys SYSTEM "toys.dtd"><toys><toy id="1" name="Top"/><toy id="2" name="Kite"/></toys>',
    }),
  );
  for (const device of ['PC', 'PDA', 'PHONE']) {
    assert.deepEqual(keysIn((await demo.get('/cdlist?genre=Jazz&sort=-year', device)).text), [
      '2007',
      '2011',
      '2016',
      '2030',
      '2002',
      '2028',
    ]);
    assert.deepEqual(keysIn((await demo.get('/toys.xml?sort=name', device)).text), ['2', '1']);
  }
});

it("works out the demo's figures in XSLT 3.0 for every class, and no other page waits for its compile", async (test) => {
  const book = (year, price) =>
    `<book><ISBN>${year}</ISBN><title>T</title><genre>Saga</genre><year>${year}</year>${price}</book>`;
  const books =
    book(1401, '<price>1</price>') +
    book(1409, '<price>2</price>') +
    book(1405, '<price currency="EUR">90</price>');
  const folder = demoWith({
    'catalogs/booklist.xml': `<!DOCTYPE Bookcatalog SYSTEM "bookcatalog.dtd"><Bookcatalog>${books}</Bookcatalog>`,
  });
  const { get, logged } = openFor(test, folder, { cacheDir: scratch() });
  const figures = get('/figures.xml');
  for (const path of ['/', '/dvdlist.xml']) assert.equal((await get(path)).status, 200);
  assert.ok(!logged('stylesheet compiled').some(({ file }) => file === 'stylesheets/figures.xsl'));
  for (const { text } of [await figures, await get('/figures.xml', 'PDA')])
    for (const label of ['1400s', 'Saga'])
      assert.match(text.replace(/<[^>]*>/g, ' '), new RegExp(`${label} +3 +\\$1.50`));
  assert.match((await get('/figures.xml', 'PHONE')).text, /1400s: 3 at \$\$1.50/);
});
