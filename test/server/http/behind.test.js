import assert from 'node:assert/strict';
import { Agent } from 'node:http';
import { it } from 'node:test';
import { config, rulesFor } from '../../support/fixtures.js';
import { startServer, trifold } from '../../support/process.js';
import { pageXsl, styled } from '../../support/proxy.js';
import { AGENTS, demoWith, demoWithCovers, openFor, ROOT, write } from '../../support/site.js';
import { send, startOrigin, until } from '../../support/sockets.js';

it('keeps every link, image and stylesheet reference working under a base path', async (test) => {
  const links = `<a href="/a.xml"/><a href="/shop/a.xml"/><img srcset="/a.png 1x, /b.png 2x" style="background: url('/c.png')"/>`;
  const { get } = openFor(
    test,
    demoWithCovers({
      'catalogs/s.xsl': pageXsl('s', links),
      'catalogs/a/bare.xml': styled('/s.xsl'),
      'catalogs/a/prefixed.xml': styled('/shop/s.xsl'),
    }),
    { basePath: 'shop/' },
  );
  for (const name of ['bare', 'prefixed']) {
    assert.match(
      (await get(`/shop/a/${name}.xml`)).text,
      /href="\/shop\/a.xml".*href="\/shop\/a.xml".*"\/shop\/a.png 1x, \/shop\/b.png 2x".*url\('\/shop\/c.png'\)/,
    );
  }
  for (const path of ['/shop/', '/shop/dvdlist', '/shop/no/such']) {
    for (const [, url] of (await get(path)).text.matchAll(/(?:href|src)="([^"]*)"/g)) {
      const { pathname, search } = new URL(url.replaceAll('&amp;', '&'), `http://site${path}`);
      assert.equal((await get(pathname + search)).status, 200, url);
    }
  }
  assert.equal((await get('/shop?profile=PDA')).headers.location, './shop/?profile=PDA');
  assert.match((await get('/dvdlist.xml', 'PHONE')).text, /not-found.*href="\/shop\/"/);
  for (const path of ['/-/health', '/shop/-/health']) assert.equal((await get(path)).status, 200);
});

it('takes the class from the profile header, and varies on it and not on User-Agent', async (test) => {
  const folder = demoWith({ 'catalogs/s.xsl': pageXsl('s'), 'catalogs/s.xml': styled('s.xsl') });
  const { get } = openFor(test, folder, { profileHeader: 'X-Class' });
  const told = async (path, value) => {
    const { headers } = await get(path, 'PC', { 'x-class': value });
    return [headers['x-trifold-profile'], headers.vary, headers['content-type'].split(';')[0]];
  };
  assert.deepEqual(await told('/dvdlist', ' phone'), ['PHONE', 'X-Class, Accept', 'text/vnd.wap.wml']);
  assert.deepEqual(await told('/missing', 'PDA'), ['PDA', 'X-Class, Accept', 'text/html']);
  assert.deepEqual(await told('/s.xml', 'PC; program'), [
    'PC',
    'X-Class, User-Agent, Accept, Accept-Encoding',
    'application/xml',
  ]);
  assert.deepEqual(await told('/missing', 'toaster'), ['PC', 'X-Class, User-Agent, Accept', 'text/html']);
  assert.equal((await get('/dvdlist')).headers['cache-control'], 'max-age=0, s-maxage=1');
  assert.equal((await get('/-/classify', 'PHONE')).headers['x-trifold-class'], 'PHONE');
  assert.equal(
    (await get('/-/classify', 'PC', { 'user-agent': 'Somebot/1' })).headers['x-trifold-class'],
    'PC; program',
  );
});

it('is ready only when every configured stylesheet compiles', async (test) => {
  const { get, folder, logged } = openFor(test, demoWith(config(rulesFor('note'))));
  assert.equal((await get('/-/ready')).status, 503);
  await until(() => logged('note.xsl is missing').length);
  assert.deepEqual([(await get('/-/ready')).status, (await get('/-/health')).status], [503, 200]);
  write(folder, { 'stylesheets/note.xsl': pageXsl('note') });
  await until(async () => (await get('/-/ready')).status === 200);
});

it('counts requests, cache hits and renders, and logs a request under its id', async (test) => {
  const { get, log } = openFor(test, ROOT);
  for (const device of ['PC', 'PC', 'PHONE']) await get('/dvdlist.xml', device);
  await get('/missing', 'PDA', { 'x-request-id': 'from-nginx' });
  await get('/-/metrics');
  const { text, type } = await get('/-/metrics');
  assert.match(type, /^text\/plain; version=0.0.4/);
  for (const line of [
    'trifold_requests_total{class="PC",status="200"} 2',
    'trifold_requests_total{class="PHONE",status="200"} 1',
    'trifold_requests_total{class="PDA",status="404"} 1',
    'trifold_cache_hits_total{cache="page"} 1',
    'trifold_cache_misses_total{cache="page"} 2',
    'trifold_render_seconds_count 2',
    'trifold_queue_depth 0',
    '# TYPE trifold_compile_seconds histogram',
  ])
    assert.ok(text.split('\n').includes(line), line);
  assert.equal(log.find(({ code }) => code === 'not-found').reqId, 'from-nginx');
});

it('finishes a request in flight on SIGTERM, and exits though the connection is kept alive', async (test) => {
  let finish;
  const origin = await startOrigin(test, {
    '/n.xml': (_request, response) =>
      (finish = () => response.writeHead(200, { 'content-type': 'text/xml' }).end('<note>late</note>')),
  });
  const folder = demoWith({ ...config(rulesFor('note')), 'stylesheets/note.xsl': pageXsl('note') });
  const server = await startServer(test, [folder, '--shutdown-seconds', '600'], {
    TRIFOLD_UPSTREAM: origin.url,
  });
  const page = server.get('/n.xml', { agent: new Agent({ keepAlive: true }) });
  await until(() => finish);
  server.child.kill('SIGTERM');
  await until(() =>
    send(server.url, '/-/health').then(
      () => false,
      () => true,
    ),
  );
  finish();
  assert.match((await page).text, /note: late/);
  assert.deepEqual(await server.exited, [0, null]);
});

it('does not trust the origin when the variable says "false"', async (test) => {
  const origin = await startOrigin(test, { '/a.xml': [styled('s.xsl')], '/s.xsl': [pageXsl('s')] });
  for (const [value, type] of [
    ['false', /xml/],
    ['true', /html/],
  ]) {
    const { get } = await startServer(test, [ROOT, '--upstream', origin.url], {
      TRIFOLD_TRUST_UPSTREAM_STYLESHEETS: value,
    });
    assert.match((await get('/a.xml', { headers: { 'user-agent': AGENTS.PC } })).type, type);
  }
});

it('refuses a bad upstream, base path or header name as wrong usage', () => {
  for (const [flag, value, cause] of [
    ['--upstream', 'origin:80', /http or https URL/],
    ['--base-path', '/a/../b', /must be like \/shop/],
    ['--profile-header', 'X Class', /valid HTTP token/],
  ]) {
    const { status, err } = trifold(['serve', flag, value]);
    assert.equal(status, 2);
    assert.match(err, cause);
  }
});
