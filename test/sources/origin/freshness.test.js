import assert from 'node:assert/strict';
import { it } from 'node:test';
import { inFront, pageXsl } from '../../support/proxy.js';
import { until } from '../../support/sockets.js';

const XML = { 'content-type': 'application/xml' };
const FRESH = { 'cache-control': 'max-age=600' };
const noteIn = ({ text }) => /note: (\w*)/.exec(text)?.[1];
const inSeconds = (seconds) => new Date(Date.now() + seconds * 1000).toUTCString();

it('reuses a document only while RFC 9111 calls it fresh', async (test) => {
  const { get, origin } = await inFront(test, {});
  for (const [n, [isReused, headers, asked = {}]] of [
    [true, { expires: inSeconds(600) }],
    [true, { expires: 'Sun Nov  6 08:49:37 2044' }],
    [true, { expires: 'Sunday, 06-Nov-44 08:49:37 GMT' }],
    [true, { 'cache-control': 'MAX-AGE="600"', expires: '0' }],
    [true, { 'cache-control': 'max-age=0, s-maxage=600' }],
    [false, { expires: '3600' }],
    [false, { expires: '2044-01-01' }],
    [false, { expires: inSeconds(-1) }],
    [false, { 'cache-control': 'max-age=600s', expires: inSeconds(600) }],
    [false, { 'cache-control': 'max-age=0, max-age=600' }],
    [false, { 'cache-control': 'note="a, max-age=600"' }],
    [false, { 'cache-control': 'max-age=600, no-cache' }],
    [false, { ...FRESH, age: '700, 1' }],
    [false, { ...FRESH, date: inSeconds(-700) }],
    [false, FRESH, { pragma: 'no-cache' }],
    [false, FRESH, { 'cache-control': 'max-age=0' }],
    [false, FRESH, { 'cache-control': 'min-fresh=700' }],
    [false, FRESH, { 'cache-control': 'no-store' }],
  ].entries()) {
    origin.routes[`/${n}.xml`] = ['<note>old</note>', headers];
    await get(`/${n}.xml`, { headers: asked });
    origin.routes[`/${n}.xml`] = ['<note>new</note>'];
    const page = await get(`/${n}.xml`, { headers: asked });
    assert.equal(noteIn(page), isReused ? 'old' : 'new', JSON.stringify([headers, asked]));
  }
});

it('shows a write at once, under any of our parameters, host or name that it has', async (test) => {
  const { get, origin } = await inFront(
    test,
    {
      '/form': ['', { location: 'n.xml?item=7' }, 303],
      '/edit': ['', { 'content-location': '/n.xml' }],
    },
    {
      files: {
        'stylesheets/note.xsl': pageXsl('note').replace('<xsl:template', '<xsl:param name="Start"/>$&'),
      },
    },
  );
  for (const [n, [path, options]] of [
    ['/n.xml?item=7', { method: 'POST' }],
    ['/n.xml', { method: 'PUT', headers: { host: 'other.example' } }],
    ['/form', { method: 'POST' }],
    ['/edit', { method: 'PATCH' }],
    ['/edit', { method: 'MOVE', headers: { destination: '/n.xml' } }],
  ].entries()) {
    origin.routes['/n.xml'] ??= ['<note>first</note>', FRESH];
    await get('/n.xml?q=7');
    origin.routes['/n.xml'] = [`<note>v${n}</note>`, FRESH];
    await get(path, options);
    assert.equal(noteIn(await get('/n.xml?q=7')), `v${n}`, path);
  }
});

it('shows a write to a file that the page reads', async (test) => {
  const files = { 'stylesheets/note.xsl': pageXsl('note', `<xsl:value-of select="document('/d.xml')"/>`) };
  const routes = { '/n.xml': ['<note/>', FRESH], '/d.xml': ['<d>old</d>', FRESH] };
  const { get } = await inFront(test, routes, { files });
  for (const word of ['old', 'old', 'new']) {
    routes['/d.xml'] = [`<d>${word}</d>`, FRESH];
    await get('/d.xml', { method: 'PUT' });
    assert.equal(noteIn(await get('/n.xml')), word);
  }
});

it('neither shares nor keeps an answer that was under way during a write', async (test) => {
  let finishSlow;
  const slow = (_request, response) => {
    finishSlow = () => response.writeHead(200, { ...XML, ...FRESH }).end('<note>old</note>');
  };
  const { get, origin } = await inFront(test, { '/n.xml': slow });
  const early = get('/n.xml');
  await until(() => finishSlow);
  origin.routes['/n.xml'] = ['<note>new</note>', FRESH];
  await get('/n.xml', { method: 'POST' });
  assert.equal(noteIn(await get('/n.xml')), 'new');
  finishSlow();
  assert.equal(noteIn(await early), 'old');
  assert.equal(noteIn(await get('/n.xml')), 'new');
});

it('does not renew a copy by a 304 about another version', async (test) => {
  const { get, origin } = await inFront(test, { '/n.xml': ['<note>old</note>', { etag: '"1"' }] });
  await get('/n.xml');
  origin.routes['/n.xml'] = ({ headers }, response) =>
    response.writeHead(headers['if-none-match'] ? 304 : 200, { ...XML, etag: '"2"' }).end('<note>new</note>');
  assert.equal(noteIn(await get('/n.xml')), 'new');
});
