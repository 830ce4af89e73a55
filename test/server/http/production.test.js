import assert from 'node:assert/strict';
import { it } from 'node:test';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { styles } from '../../support/fixtures.js';
import { AGENTS, open, openFor, scratch, write } from '../../support/site.js';
import { send, startOrigin, until } from '../../support/sockets.js';
import { wines } from '../../support/web-root.js';

const CSS = 'p { color: teal }\n'.repeat(200);
const FILES = { 'catalogs/a.xml': wines(3), 'catalogs/static/a.css': CSS, 'catalogs/static/a.bin': CSS };
const ROUTES = `<Routes>
  <Header name="X-Frame-Options">DENY</Header>
  <Header name="Content-Security-Policy">default-src 'self';
    img-src *</Header>
  <Header name="Vary">Nothing</Header>
  <Route path="/static/*rest"><Header name="Cache-Control">public, max-age=86400</Header></Route>
  <Route path="/wines" source="catalogs/a.xml">
    <Header name="cache-control">max-age=60</Header><Header name="X-Frame-Options">SAMEORIGIN</Header>
    <Header name="Content-Type">text/plain</Header>
  </Route>
  <Route path="/old" redirect="/wines"><Header name="X-Reason">moved</Header></Route>
</Routes>`;

async function serve(test, files, options) {
  const site = openFor(test, write(scratch(), files), options);
  const url = await site.listen();
  return { ...site, get: (path, request) => send(url, path, request) };
}

it("sets the site's and a route's headers on pages, files, redirects and errors", async (test) => {
  const { get, logged } = await serve(test, {
    ...styles(`<Stylesheets><Stylesheet root="*"/></Stylesheets>${ROUTES}`),
    ...FILES,
  });
  for (const [path, ...expected] of [
    ['/a.xml', 200, 'DENY', 'no-cache'],
    ['/wines', 200, 'SAMEORIGIN', 'max-age=60'],
    ['/wines', 200, 'SAMEORIGIN', 'max-age=60'],
    ['/wines?as=json', 200, 'SAMEORIGIN', 'max-age=60'],
    ['/wines?item=none', 404, 'SAMEORIGIN', 'no-cache'],
    ['/static/a.css', 200, 'DENY', 'public, max-age=86400'],
    ['/static/none.css', 404, 'DENY', 'no-cache'],
    ['/old', 302, 'DENY', undefined],
  ]) {
    const { status, headers } = await get(path);
    assert.deepEqual([status, headers['x-frame-options'], headers['cache-control']], expected, path);
  }
  const { headers } = await get('/wines');
  assert.match(
    headers['content-security-policy'],
    /^default-src 'self'; ?img-src \*; style-src 'self' 'sha256-/,
  );
  assert.deepEqual(
    [headers['content-type'], /User-Agent/.test(headers.vary)],
    ['text/html; charset=UTF-8', true],
  );
  assert.equal(logged('has no effect: only Trifold may set it').length, 2);
  assert.equal((await get('/old')).headers['x-reason'], 'moved');
  assert.equal((await get('/wines', { device: 'PHONE' })).headers['cache-control'], 'max-age=60');
  const loggedIn = await get('/wines', { headers: { authorization: 'Basic YTpi' } });
  assert.equal(loggedIn.headers['cache-control'], 'no-cache');
});

it("lets no Header make an origin's private response public", async (test) => {
  const text = { 'content-type': 'text/plain' };
  const origin = await startOrigin(test, {
    '/plain': ['a', text],
    '/cookie': ['a', { ...text, 'set-cookie': 'a=1' }],
    '/private': ['a', { ...text, 'cache-control': 'private' }],
    '/private.xml': [wines(3), { 'cache-control': 'private' }],
    '/a.xml': [wines(3)],
  });
  const routes =
    '<Routes><Header name="Cache-Control">public, max-age=60</Header><Header name="X-Site">a</Header></Routes>';
  const files = styles(`<Stylesheets><Stylesheet root="*"/></Stylesheets>${routes}`);
  const { get } = await serve(test, files, { upstream: origin.url });
  const cookie = { headers: { cookie: 'a=1' } };
  for (const [path, isPublic, request] of [
    ['/plain', true],
    ['/a.xml', true],
    ['/plain', false, cookie],
    ['/a.xml', false, cookie],
    ['/plain', false, { method: 'POST' }],
    ['/cookie', false],
    ['/private', false],
    ['/private.xml', false],
  ]) {
    const { headers } = await get(path, request);
    assert.deepEqual([/public/.test(headers['cache-control']), headers['x-site']], [isPublic, 'a'], path);
  }
});

it('refuses a Header that could not be sent', () => {
  for (const [header, message] of [
    ['<Header name="a b">c</Header>', /"a b" is not a valid name/],
    ['<Header name="X-A">日本</Header>', /X-A needs a value, in ASCII/],
  ])
    assert.throws(() => open(write(scratch(), styles(`<Routes>${header}</Routes>`))), message);
});

it('compresses static text, but not a range, a deck or a binary file', async (test) => {
  const deck = `<wml><card><p>${'word '.repeat(100)}</p></card></wml>`;
  const { get } = await serve(test, { 'a.css': CSS, 'a.bin': CSS, 'a.wml': deck });
  const ask = (path, encoding, more) => get(path, { headers: { 'accept-encoding': encoding, ...more } });
  for (const [encoding, decompress] of [
    ['br', brotliDecompressSync],
    ['gzip', gunzipSync],
  ]) {
    const { headers, bytes } = await ask('/a.css', encoding);
    assert.deepEqual(
      [headers['content-encoding'], headers.vary, String(decompress(bytes))],
      [encoding, 'Accept-Encoding', CSS],
    );
    const again = await ask('/a.css', encoding, { 'if-none-match': headers.etag });
    assert.deepEqual([again.status, again.headers.vary], [304, 'Accept-Encoding']);
  }
  const plain = await get('/a.css');
  assert.deepEqual([plain.text, plain.headers.vary], [CSS, 'Accept-Encoding']);
  assert.equal((await ask('/a.css', 'gzip', { range: 'bytes=0-4' })).text, 'p { c');
  for (const path of ['/a.bin', '/a.wml'])
    assert.equal((await ask(path, 'gzip')).headers['content-encoding'], undefined);
});

it('logs each request in one line, with the cause if it failed', async (test) => {
  const { get, log } = await serve(test, { 'a.xml': wines(3), 'a.css': CSS }, { accessLog: true });
  const headers = { referer: 'http://example.org/', 'accept-encoding': 'gzip' };
  for (const [url, device] of [
    ['/a.xml?q=wine', 'PHONE'],
    ['/a.css', 'PDA'],
    ['/none', 'PC'],
    ['/%zz', 'PC'],
  ]) {
    const { status, bytes } = await get(url, { device, headers });
    await until(() => log.some((line) => line.url === url));
    const [line, ...others] = log.filter((one) => one.url === url);
    const expected = {
      method: 'GET',
      status,
      bytes: bytes.length,
      address: '127.0.0.1',
      device,
      userAgent: AGENTS[device],
      referrer: headers.referer,
    };
    assert.deepEqual({ ...line, ...expected }, line);
    assert.deepEqual([others, typeof line.ms, 'cause' in line], [[], 'number', status >= 400]);
  }
});
