import assert from 'node:assert/strict';
import { it } from 'node:test';
import Fastify from 'fastify';
import { addSiteHeaders, setSiteHeaders } from '../../../dist/server/http/site-headers.js';
import { openFor, scratch, write } from '../../support/site.js';
import { wines } from '../../support/web-root.js';

const serve = (test, htaccess, files, options) =>
  openFor(test, write(scratch(), { '.htaccess': htaccess, ...files }), options);

it('follows Redirect, but not into a loop or on to another host', async (test) => {
  const htaccess = `Redirect 301 /old.php /new.xml
    Redirect gone /past
    Redirect /up /
    Redirect /far/ https://far.example
    Redirect /moved/index.html /new.xml
    Redirect /same/index.html /same/
    Redirect /secure https://www.example/secure`;
  const { get } = serve(test, htaccess, { 'old.php': 'SECRET', 'secure/a.txt': 'a' });
  const answer = async (url) => get(url).then(({ status, headers }) => [status, headers.location]);
  assert.deepEqual(await answer('/old.php?a=1'), [301, '/new.xml?a=1']);
  assert.deepEqual(await answer('/up/other.example'), [302, '/.//other.example']);
  assert.deepEqual(await answer('/far/.other.example'), [302, 'https://far.example/.other.example']);
  assert.deepEqual(await answer('/moved/'), [302, '/new.xml']);
  assert.deepEqual(await answer('/same/'), [404, undefined]);
  assert.deepEqual(await answer('/secure/a.txt'), [200, undefined]);
  const gone = await get('/past/a.xml', 'PHONE');
  assert.deepEqual([gone.status, /<card/.test(gone.text)], [410, true]);

  const mounted = serve(test, 'Redirect /a /b\nRedirect /shop/c /shop/d', {}, { basePath: '/shop' });
  for (const [from, to] of [
    ['a', 'b'],
    ['c', 'd'],
  ])
    assert.equal((await mounted.get(`/shop/${from}`)).headers.location, `/shop/${to}`);
});

it('sends no other form of a file that is redirected or closed', async (test) => {
  const htaccess = `Redirect /moved.xml /login.html
    <Files staff.xml>\nRequire valid-user\n</Files>
    RewriteRule ^page.html$ page.en.html`;
  const closed = ['moved.xml', 'moved.de.xml', 'staff.de.xml', 'staff.xml.de', 'staff.pt-BR.xml'];
  const files = Object.fromEntries(
    [...closed, 'page.en.html', 'open.de.xml'].map((name) => [name, wines(2)]),
  );
  for (const languages of [undefined, ['en', 'de']]) {
    const { get } = serve(test, htaccess, files, { languages });
    for (const path of [
      ...closed,
      'moved',
      'moved.json',
      'staff.xml',
      'staff',
      'staff.de.json',
      'staff.json',
    ])
      assert.doesNotMatch((await get(`/${path}`, 'PC', { 'accept-language': 'de' })).text, /Wine/, path);
    assert.equal((await get('/staff.de.xml')).status, 403);
    assert.doesNotMatch((await get('/')).text, /staff|moved/);
    for (const path of ['/page.en.html', '/open.de.xml']) assert.equal((await get(path)).status, 200, path);
  }
});

it('sets headers on pages and files, except those that only the server can know', async (test) => {
  const reserved = [
    'Vary',
    'Content-Type',
    'Content-Length',
    'Content-Encoding',
    'Transfer-Encoding',
    'ETag',
  ];
  const htaccess = `${reserved.map((name) => `Header always set ${name} wrong`).join('\n')}
    Header always set Cache-Control max-age=60
    Header set Content-Security-Policy "default-src 'self'"
    <Files index.xml>\nHeader set X-Robots-Tag noindex\n</Files>`;
  const { get } = serve(test, htaccess, { 'index.xml': wines(2), 'a.txt': 'a' });
  // The second request for a page is answered from the cache of recent ones.
  for (const path of ['/', '/', '/a.txt', '/index.xml?raw']) {
    const { headers } = await get(path);
    assert.doesNotMatch(JSON.stringify(headers), /wrong/);
    assert.equal(headers['cache-control'], 'max-age=60');
    assert.equal(headers['x-robots-tag'], path === '/a.txt' ? undefined : 'noindex');
    const unchanged = await get(path, 'PC', { 'if-none-match': headers.etag });
    assert.deepEqual([unchanged.status, unchanged.headers['cache-control']], [304, 'max-age=60']);
  }
  assert.match((await get('/')).headers['content-security-policy'], /style-src 'self' 'sha256-/);
  assert.equal((await get('/', 'PHONE')).headers['x-robots-tag'], undefined);
  assert.equal((await get('/missing')).headers['cache-control'], 'no-cache');
});

it('lets no header make a private response public', async (test) => {
  const app = Fastify();
  test.after(() => app.close());
  app.get('/:value', ({ params: { value } }, reply) => {
    setSiteHeaders(reply, {
      always: { 'cdn-cache-control': [value] },
      onSuccess: { 'cache-control': [value] },
    });
    return addSiteHeaders(reply.header('cache-control', 'private, no-cache')).send();
  });
  const { headers } = await app.inject('/public');
  assert.deepEqual(
    [headers['cache-control'], headers['cdn-cache-control']],
    ['private, no-cache', undefined],
  );
  assert.equal((await app.inject('/no-store')).headers['cache-control'], 'no-store');
});
