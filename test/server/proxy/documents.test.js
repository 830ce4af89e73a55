import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { numbered } from '../../support/fixtures.js';
import { keysIn, linkIn } from '../../support/pages.js';
import { inFront, pageXsl, styled } from '../../support/proxy.js';
import { editsToShow, ROOT } from '../../support/site.js';

it('makes each class its page from the origin, and ignores catalogs/', async (test) => {
  const { get } = await inFront(test, { '/films': [numbered(3)] });
  assert.deepEqual(keysIn((await get('/films')).text), ['1', '2', '3']);
  assert.equal((await get('/films', { device: 'PDA' })).type, 'text/html; charset=US-ASCII');
  assert.equal((await get('/films', { device: 'PHONE' })).type, 'text/vnd.wap.wml; charset=ISO-8859-1');
  assert.equal((await get('/films', { method: 'HEAD' })).type, 'text/html; charset=UTF-8');
  assert.equal((await get('/dvdlist.xml')).status, 404);
});

it("keeps our parameters from the origin, and the origin's in the page's links", async (test) => {
  const { get, origin } = await inFront(test, {
    '/films.xml': [numbered(60)],
    '/find': ['ok', { 'content-type': 'text/html' }],
  });
  const { text } = await get('/films.xml?shelf=a%20b&start=2&profile=PDA&q=film');
  assert.equal(linkIn(text, 'Next'), 'films.xml?shelf=a%20b&start=22&q=film&profile=PDA');
  assert.match(text, /type="hidden" name="shelf" value="a b"/);
  assert.equal((await get('/films.xml?as=markdown&shelf=c')).status, 403);
  assert.equal((await get('/films.xml?start=x')).status, 400);
  assert.deepEqual(
    origin.askedFor('/films.xml').map(({ url }) => url),
    ['/films.xml?shelf=a%20b', '/films.xml?shelf=c', '/films.xml'],
  );

  assert.equal((await get('/find?q=a+b&start=x&profile=admin')).text, 'ok');
  assert.deepEqual(
    origin.askedFor('/find').map(({ url }) => url),
    ['/find?q=a+b&start=x&profile=admin'],
  );
});

it('finds a document that its path does not show, whatever the first request was', async (test) => {
  const partial = (request, response) =>
    response
      .writeHead(request.headers.range ? 206 : 200, { 'content-type': 'text/xml' })
      .end(request.headers.range ? '<!D' : numbered(2));
  const { get, origin } = await inFront(test, { '/a': [numbered(60)], '/b': [numbered(2)], '/c': partial });
  assert.equal(keysIn((await get('/a?start=60')).text).join(), '60');
  assert.equal(keysIn((await get('/a?start=59')).text).join(), '59,60');
  assert.deepEqual(
    origin.askedFor('/a').map(({ url }) => url),
    ['/a?start=60', '/a', '/a'],
  );
  assert.match((await get('/b', { method: 'HEAD' })).type, /^text\/html/);
  assert.equal(keysIn((await get('/c', { headers: { range: 'bytes=0-2' } })).text).join(), '1,2');
});

it('leaves the origin the parameters that are named as its own', async (test) => {
  const { get, origin } = await inFront(test, { '/films.xml': [numbered(3)] }, { originParams: ['q'] });
  assert.deepEqual((await get('/films.xml?q=nothing&start=2')).text.match(/Film \d/g), ['Film 2', 'Film 3']);
  assert.equal(origin.asked[0].url, '/films.xml?q=nothing');
});

it('ranks the byte-order mark, then the charset parameter, then the declaration', async (test) => {
  const note = (declared) => `<?xml version="1.0" encoding="${declared}"?><note>Привет</note>`;
  const header = { 'content-type': 'text/xml; charset="windows-1251"' };
  const { get } = await inFront(test, {
    '/header.xml': [iconv.encode(note('UTF-8'), 'windows-1251'), header],
    '/mark.xml': [Buffer.from(`\ufeff${note('KOI8-R')}`), header],
    '/wide.xml': [iconv.encode(note('UTF-8'), 'utf-16'), header],
    '/declared.xml': [iconv.encode(note('KOI8-R'), 'koi8-r'), { 'content-type': 'text/xml' }],
  });
  for (const name of ['header', 'mark', 'wide', 'declared'])
    assert.match((await get(`/${name}.xml`)).text, /note: Привет/, name);
});

it('reads compressed documents, and limits their size after decompression', async (test) => {
  const padded = (bytes) => `<note>hi</note>`.padEnd(bytes);
  const { get } = await inFront(
    test,
    {
      '/br.xml': [brotliCompressSync('<note>hi</note>'), { 'content-encoding': 'br' }],
      '/fits.xml': [gzipSync(padded(2 ** 21)), { 'content-encoding': 'gzip' }],
      '/over.xml': [gzipSync(padded(2 ** 21 + 1)), { 'content-encoding': 'gzip' }],
    },
    { limits: { maxDocumentMb: 2 } },
  );
  assert.match((await get('/br.xml')).text, /note: hi/);
  assert.match((await get('/fits.xml')).text, /note: hi/);
  const over = await get('/over.xml');
  assert.equal(over.status, 502);
  assert.match(over.text, /size limit of 2 MB/);
});

it('takes a DTD from the origin, and follows an edit to it', async (test) => {
  const { get, origin } = await inFront(test, {
    '/a/n.xml': ['<!DOCTYPE note SYSTEM "../n.dtd"><note>&who;</note>'],
    '/n.dtd': ['<!ENTITY who "Ada">', { 'content-type': 'application/xml-dtd' }],
    '/lax.xml': ['<!DOCTYPE note SYSTEM "soft.dtd"><note>fine</note>'],
    '/soft.dtd': ['<!DOCTYPE html><html><body>No such page</body></html>', { 'content-type': 'text/html' }],
  });
  assert.match((await get('/a/n.xml')).text, /note: Ada/);
  origin.routes['/n.dtd'][0] = '<!ENTITY who "Bea">';
  await editsToShow();
  assert.match((await get('/a/n.xml')).text, /note: Bea/);
  assert.match((await get('/lax.xml')).text, /note: fine/);
});

it("runs the site's copy of a stylesheet, and never asks an untrusted origin for one", async (test) => {
  const embedded = styled('#s', pageXsl('embedded').replace(' ', ' id="s" '));
  const { get, origin, logged } = await inFront(
    test,
    {
      '/copy.xml': [styled('/assets/mine.xsl?v=2')],
      '/theirs.xml': [styled('theirs.xsl')],
      '/embedded.xml': [embedded],
      '/sly.xml': [styled('sly.xsl')],
      '/theirs.xsl': [pageXsl('theirs')],
    },
    {
      files: {
        'stylesheets/mine.xsl': pageXsl('mine'),
        'stylesheets/sly.xsl': pageXsl('sly').replace('<xsl:template', '<xsl:import href="/theirs.xsl"/>$&'),
      },
    },
  );
  assert.match((await get('/copy.xml')).text, /mine: hello/);
  assert.equal((await get('/theirs.xml')).text, styled('theirs.xsl'));
  assert.equal((await get('/embedded.xml')).text, embedded);
  assert.equal(logged('--trust-upstream-stylesheets').length, 2);
  assert.match((await get('/sly.xml')).text, /bad-stylesheet/);
  assert.deepEqual(
    origin.asked.filter(({ url }) => url.includes('.xsl')),
    [],
  );
});

it("runs a trusted origin's stylesheets, and refuses an error page in place of one", async (test) => {
  const html = ['<!DOCTYPE html><html><body>Please log in</body></html>', { 'content-type': 'text/html' }];
  const { get, origin } = await inFront(
    test,
    {
      '/a.xml': [styled('xsl/main.php?theme=dark')],
      '/xsl/main.php': [
        pageXsl('main', '<xsl:call-template name="foot"/>').replace(
          '<xsl:template',
          '<xsl:import href="foot.xsl"/>$&',
        ),
        { 'content-type': 'text/html' },
      ],
      '/xsl/foot.xsl': [
        pageXsl('unused').replace(
          '<xsl:template',
          `<xsl:template name="foot"><xsl:value-of select="document('/extra.xml')"/></xsl:template>$&`,
        ),
      ],
      '/extra.xml': ['<extra>, world</extra>'],
      '/soft.xml': [styled('soft.xsl')],
      '/soft.xsl': html,
      '/gone.xml': [styled('gone.xsl')],
    },
    { trustUpstreamStylesheets: true },
  );
  assert.match((await get('/a.xml')).text, /main: hello, world/);
  assert.equal(origin.askedFor('/xsl/main.php')[0].url, '/xsl/main.php?theme=dark');
  for (const name of ['soft', 'gone']) {
    const { status, text } = await get(`/${name}.xml`);
    assert.equal(status, 502);
    assert.match(text, new RegExp(`stylesheet /${name}.xsl with an error, a redirect or an HTML page`));
  }
  origin.routes['/soft.xsl'] = [pageXsl('mended')];
  assert.match((await get('/soft.xml')).text, /mended: hello/);
});

it('keeps stylesheets, links and redirects working between two prefixes', async (test) => {
  const links = '<a href="/app/b.xml"/><img src="/app/i.png"/><a href="//cdn.example/x"/>';
  const { get, origin } = await inFront(
    test,
    { '/app/a.xml': [styled('/app/s.xsl')], '/app/s.xsl': [pageXsl('s', links)] },
    { originPath: '/app/', basePath: '/shop', trustUpstreamStylesheets: true },
  );
  assert.match(
    (await get('/shop/a.xml')).text,
    /href="\/shop\/b.xml".*src="\/shop\/i.png".*href="\/\/cdn.example\/x"/,
  );
  origin.routes['/app/old'] = ['', { location: `${origin.url}/app/a.xml?x=1` }, 301];
  assert.equal((await get('/shop/old')).headers.location, '/shop/a.xml?x=1');
  for (const path of ['/shop/../secret', '/shop/%2e%2E%2fsecret'])
    assert.equal((await get(path)).status, 400);
  assert.equal((await get('/a.xml')).status, 404);
  assert.ok(origin.asked.every(({ url }) => url.startsWith('/app/') && !url.includes('secret')));
});

it('reduces an image from the origin, and previews its documents', async (test) => {
  const cover = readFileSync(join(ROOT, 'catalogs/covers/64K/3001.jpg'));
  const { get } = await inFront(
    test,
    {
      '/c.jpg': [cover, { 'content-type': 'image/jpeg' }],
      '/n.xml': ['<note/>'],
    },
    { preview: true },
  );
  assert.equal((await get('/c.jpg?depth=WBMP', { device: 'PHONE' })).type, 'image/vnd.wap.wbmp');
  assert.deepEqual((await get('/c.jpg?depth=deep')).bytes, cover);
  assert.match((await get('/-/preview?catalog=n.xml')).text, /<dd>note.xsl<\/dd>/);
  assert.equal((await get('/-/preview')).status, 200);
});

it("splits a large deck of an origin's document, and keeps ?part= from the origin", async (test) => {
  const words = Array.from({ length: 900 }, (_, n) => `w${n}`).join(' ');
  const { get } = await inFront(
    test,
    {
      '/a.xml': (request, response) =>
        response
          .setHeader('content-type', 'text/xml')
          .end(request.url.includes('part') ? '<note/>' : `<note>${words}</note>`),
    },
    {
      files: {
        'stylesheets/note.xsl': pageXsl('note')
          .replace('<html><body>', '<wml><card><p>')
          .replace('</body></html>', '</p></card></wml>'),
      },
    },
  );
  const { text } = await get('/a.xml?part=2', {
    headers: { 'user-agent': 'Nokia7110/1.0 (05.01)', accept: '*/*' },
  });
  assert.match(text, /<p>w[1-9].*href="a.xml\?part=3"/);
});
