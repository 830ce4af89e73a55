import assert from 'node:assert/strict';
import { it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { config, styles, xsl } from '../../support/fixtures.js';
import { inDeck, walk } from '../../support/pages.js';
import { inFront } from '../../support/proxy.js';
import { openFor, scratch, write } from '../../support/site.js';
import { instruction, wines } from '../../support/web-root.js';

const HOME =
  '<!DOCTYPE html><title>Welcome</title><p><a href="one.xml"><img src="1.png" alt="One"></a><a href="/two.xml">Two</a></p>';
const LONG = `<html lang="de"><meta charset="windows-1252"><p>${'Grüße. '.repeat(600)}Ende`;
const HTML = { 'content-type': 'text/html' };
const VIEW = styles('<Stylesheets><Stylesheet root="*"/></Stylesheets>');

it('converts an HTML file for a phone, and leaves it as it is for others', async (test) => {
  const { get } = openFor(
    test,
    write(scratch(), {
      'index.html': HOME,
      'long.html': Buffer.from(LONG, 'latin1'),
      'two.xml': `${instruction('bare.xsl')}<a/>`,
      'bare.xsl': xsl('<xsl:output method="xml"/><xsl:template match="/">hello</xsl:template>'),
      'closed/.htaccess': 'Require all denied',
      'closed/a.html': HOME,
    }),
  );
  const deck = await get('/', 'PHONE');
  assert.deepEqual([inDeck(deck.bytes, '//p'), inDeck(deck.bytes, '//a')], [['One Two'], ['One', 'Two']]);
  assert.deepEqual(inDeck((await get('/two.xml', 'PHONE')).bytes, '//p'), ['hello']);
  assert.match(
    (await get('/', 'PHONE', { accept: 'application/vnd.wap.xhtml+xml, text/vnd.wap.wml' })).text,
    /One<\/a> <a/,
  );
  const parts = await walk((url) => get(url, 'PHONE'), '/long.html', 'Weiter');
  assert.equal(parts.flatMap(({ text }) => text.match(/Grüße/g) ?? []).length, 600);
  for (const page of [
    await get('/'),
    await get('/', 'PDA'),
    await get('/?raw', 'PHONE'),
    await get('/', 'PC', { accept: 'application/json' }),
  ])
    assert.deepEqual([page.text, page.headers.vary], [HOME, 'User-Agent, Accept, Accept-Encoding']);
  assert.equal(
    (await get('/', 'PC', { accept: 'text/markdown' })).text,
    '[![One](1.png)](one.xml) [Two](/two.xml)\n',
  );
  for (const path of ['a.html', 'a.md']) assert.equal((await get(`/closed/${path}`, 'PHONE')).status, 403);
});

it('leaves an HTML file alone for a profile without Convert', async (test) => {
  const { get } = openFor(test, write(scratch(), { ...config(), 'catalogs/a.html': HOME }));
  assert.equal((await get('/a.html', 'PHONE')).text, HOME);
});

it("converts an origin's HTML only if it is asked to, and keeps what is private so", async (test) => {
  const routes = {
    '/': [HOME, HTML],
    '/long': [
      gzipSync(LONG),
      {
        'content-type': 'text/html; charset=utf-8',
        'content-encoding': 'gzip',
        'cache-control': 'max-age=60',
      },
    ],
    '/fixed': [HOME, { ...HTML, 'cache-control': 'no-transform' }],
    '/mine': ({ headers }, response) =>
      response.writeHead(200, HTML).end(`<title>T</title><p>For ${headers.cookie}`),
  };
  const phone = { device: 'PHONE' };
  assert.equal((await (await inFront(test, routes, { files: VIEW })).get('/', phone)).text, HOME);

  const { get, origin } = await inFront(test, routes, {
    files: VIEW,
    originHtml: true,
    formats: ['markdown'],
  });
  assert.deepEqual(inDeck((await get('/', phone)).bytes, '//p'), ['One Two']);
  const page = await get('/');
  assert.deepEqual([page.text, page.headers.vary], [HOME, 'User-Agent, Accept']);
  assert.equal((await get('/fixed', phone)).text, HOME);
  const parts = await walk((url) => get(url, phone), '/long?a=1', 'Weiter');
  assert.deepEqual([parts.length > 2, origin.askedFor('/long').map(({ url }) => url)], [true, ['/long?a=1']]);
  for (const cookie of ['ann', 'bob', 'ann']) {
    const mine = await get('/mine', { ...phone, headers: { cookie } });
    assert.deepEqual(
      [inDeck(mine.bytes, '//p'), mine.headers['cache-control']],
      [[`For ${cookie}`], 'private, no-cache'],
    );
  }
  const [missing, posted] = [
    await get('/none', phone),
    await get('/mine', { ...phone, method: 'POST', headers: { cookie: 'cy' } }),
  ];
  assert.deepEqual(
    [missing.status, inDeck(missing.bytes, '//p'), inDeck(posted.bytes, '//p')],
    [404, ['Not here'], ['For cy']],
  );
  for (const markdown of [
    await get('/mine?as=markdown'),
    await get('/mine', { headers: { accept: 'text/markdown' } }),
  ])
    assert.equal(markdown.text, 'For undefined\n');
});

it("gives an origin's HTML the polyfill, with one request", async (test) => {
  const { get, origin } = await inFront(
    test,
    { '/a/b': [HOME, HTML] },
    { files: VIEW, originHtml: true, polyfill: true },
  );
  const page = await get('/a/b?x=1');
  assert.equal(page.text, HOME.replace('<title>', '<script src="../-/xslt-processor.js"></script>$&'));
  assert.deepEqual([page.type, origin.asked.length], ['text/html', 1]);
});

it('sends XML with no ending as XML, and gives a packed document its page', async (test) => {
  const packed = gzipSync(wines(3));
  const files = {
    onto: '<rdf:RDF xmlns:rdf="urn:r"/>',
    plain: '<?xml version="1.0"?><a/>',
    LICENSE: 'MIT',
    page: '<!DOCTYPE html><html>',
    'a.xml.gz': packed,
    'bad.xml.gz': packed.subarray(0, 9),
    'big.xml.gz': gzipSync(`<a>${' '.repeat(3e6)}</a>`),
  };
  const { get } = openFor(test, write(scratch(), files), { limits: { maxDocumentMb: 1 } });
  for (const [path, type] of [
    ['onto', 'application/rdf+xml'],
    ['plain', 'application/xml'],
    ['LICENSE', 'application/octet-stream'],
    ['page', 'application/octet-stream'],
    ['bad.xml.gz', 'application/gzip'],
  ])
    assert.equal((await get(`/${path}`)).type, type, path);
  assert.match((await get('/a.xml.gz?sort=price')).text, /<h1>A<.*Wine 3.*Wine 1/s);
  assert.match((await get('/big.xml.gz')).text, /size limit of 1 MB/);
  for (const name of ['a.xml.gz', 'big.xml.gz'])
    assert.ok((await get(`/${name}`, 'PC', { accept: '*/*' })).bytes.equals(files[name]));

  const front = await inFront(
    test,
    { '/a.xml.gz': [packed, { 'content-type': 'application/gzip' }] },
    { files: VIEW },
  );
  assert.match((await front.get('/a.xml.gz')).text, /Wine 3/);
  assert.ok((await front.get('/a.xml.gz', { headers: { accept: '*/*' } })).bytes.equals(packed));
});
