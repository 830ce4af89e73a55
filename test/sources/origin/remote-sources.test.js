import assert from 'node:assert/strict';
import { it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { range, textXsl } from '../../support/fixtures.js';
import { routedSite } from '../../support/routes.js';
import { openFor } from '../../support/site.js';
import { send, startOrigin, until } from '../../support/sockets.js';
import { startServer } from '../../support/process.js';

async function withSupplier(test, feed, attributes = 'maxAge="0" stylesheet="text.xsl"') {
  const supplier = await startOrigin(test, { '/feed': feed });
  const folder = routedSite(`<Route path="/tea" source="${supplier.url}/feed?key=sesame" ${attributes}/>`, {
    'stylesheets/text.xsl': textXsl('/'),
  });
  const site = openFor(test, folder, { limits: { upstreamTimeoutMs: 500, maxDocumentMb: 1 } });
  test.after(() => assert.doesNotMatch(JSON.stringify(site.log), /sesame/));
  return { ...site, supplier };
}

it('fetches once for many visitors, with none of their headers, whatever the type', async (test) => {
  const { get, supplier } = await withSupplier(
    test,
    ['<a>tea</a>', { 'content-type': 'text/plain' }],
    'stylesheet="text.xsl"',
  );
  const pages = await Promise.all(
    range(1, 20).map((n) => get(`/tea?n=${n}`, 'PC', { cookie: 'a=1', authorization: 'b' })),
  );
  assert.deepEqual([...new Set(pages.map(({ text }) => text))], ['tea']);
  await get('/tea', 'PHONE');
  assert.deepEqual(
    supplier.asked.map(({ url, headers }) => [
      url,
      headers.cookie,
      headers.authorization,
      headers['user-agent'],
    ]),
    [['/feed?key=sesame', undefined, undefined, 'Trifold']],
  );
});

it('lets nobody wait for a refresh', async (test) => {
  const { get, supplier } = await withSupplier(test, ['<a>old</a>']);
  await get('/tea');
  const held = [];
  supplier.routes['/feed'] = (_, response) => held.push(response);
  for (const n of range(1, 3)) assert.equal((await get(`/tea?${n}`)).text, 'old');
  await until(() => held.length);
  assert.equal(held.length, 1);
  supplier.routes['/feed'] = ['<a>new</a>'];
  held[0].end('<a>new</a>');
  await until(async () => (await get('/tea')).text === 'new');
});

it('reads gzip, as an encoding or as a file, and follows a redirect on its own host', async (test) => {
  for (const headers of [{ 'content-encoding': 'gzip' }, { 'content-type': 'application/gzip' }]) {
    const { get, supplier } = await withSupplier(test, ['', { location: '/moved' }, 301]);
    supplier.routes['/moved'] = [gzipSync('<a>tea</a>'), headers];
    assert.equal((await get('/tea')).text, 'tea');
  }
});

it('gives a clear error while there is no good copy, and that copy once there is', async (test) => {
  const other = await startOrigin(test, { '/feed': ['<a>theirs</a>'] });
  const { get, supplier, logged } = await withSupplier(test, ['']);
  const faults = [
    [() => undefined, 504],
    [(_, response) => response.write('<a>'), 504],
    [({ socket }) => socket.destroy(), 502],
    [['', {}, 500], 502],
    [['', {}, 404], 404],
    [['<a>cut'], 502],
    [[''], 502],
    [[`<a>${'x'.repeat(2 ** 20)}</a>`], 502],
    [[gzipSync(Buffer.alloc(2 ** 21))], 502],
    [['', { location: `${other.url}/feed` }, 302], 502],
    [['', { location: '/feed?key=sesame' }, 302], 502],
  ];
  for (const [n, [fault, status]] of faults.entries()) {
    supplier.routes['/feed'] = fault;
    const page = await get('/tea');
    assert.deepEqual([n, page.status, page.text.includes('sesame')], [n, status, false]);
  }
  supplier.routes['/feed'] = ['<a>good</a>'];
  await get('/tea');
  for (const [n, fault] of [
    ...faults.flatMap(([one, status]) => (status === 404 ? [] : [one])),
    ['<html>Sorry</html>'],
    ['<error>Quota</error>'],
    ['<other/>'],
  ].entries()) {
    supplier.routes['/feed'] = fault;
    assert.equal((await get(`/tea?${n}`)).text, 'good');
    await until(() => logged('its last good copy is used').length === n + 1);
  }
  assert.deepEqual(other.asked, []);
});

it('takes its URL from the environment, and runs no stylesheet that the document brings', async (test) => {
  const own = `<xsl:stylesheet id="s" version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:template match="/">ran</xsl:template></xsl:stylesheet>`;
  const supplier = await startOrigin(test, {
    '/feed': [
      `<?xml-stylesheet type="text/xsl" href="#s"?><teas><tea>Assam</tea><tea>Sencha</tea>${own}</teas>`,
    ],
  });
  process.env.TEA_URL = `${supplier.url}/feed`;
  const { get } = openFor(test, routedSite('<Route path="/tea" source="env:TEA_URL" heading="Tea"/>'));
  assert.match((await get('/tea')).text, /<h1>Tea<\/h1>[^]*Sencha/);
});

it('reads a gzipped file when it runs as the command, whose code is bundled', async (test) => {
  const supplier = await startOrigin(test, { '/feed.gz': [gzipSync('<a>tea</a>')] });
  const folder = routedSite(`<Route path="/tea" source="${supplier.url}/feed.gz" stylesheet="text.xsl"/>`, {
    'stylesheets/text.xsl': textXsl('/'),
  });
  assert.equal((await (await startServer(test, [folder])).get('/tea')).text, 'tea');
});

/** Moves the clock by which sources expire, so that a test need not wait. */
function mockClock(test) {
  const now = performance.now.bind(performance);
  let skipped = 0;
  test.mock.method(performance, 'now', () => now() + skipped);
  return (seconds) => (skipped += 1000 * seconds);
}

it('has one deadline for all redirects', async (test) => {
  const { listen, supplier } = await withSupplier(test, ['', { location: '/1' }, 302]);
  for (const n of range(1, 4))
    supplier.routes[`/${n}`] = (_, response) =>
      setTimeout(() => response.writeHead(302, { location: `/${n + 1}` }).end(), 200);
  supplier.routes['/5'] = ['<a>tea</a>'];
  assert.equal((await send(await listen(), '/tea')).status, 504);
  assert.deepEqual(supplier.askedFor('/5'), []);
});

it('repeats a failure without a fetch until it is time to try again', async (test) => {
  const skip = mockClock(test);
  const { listen, supplier } = await withSupplier(test, [''], 'maxAge="60" stylesheet="text.xsl"');
  const base = await listen();
  for (const [n, [fault, status]] of [
    [() => undefined, 504],
    [['', {}, 500], 502],
    [['<a>cut'], 502],
    [['', {}, 404], 404],
    [['', {}, 410], 404],
    [['<a>tea</a>'], 200],
  ].entries()) {
    supplier.routes['/feed'] = fault;
    for (const visit of range(1, 3)) assert.equal((await send(base, `/tea?${visit}`)).status, status);
    assert.equal(supplier.asked.length, n + 1);
    skip(10);
  }
  supplier.routes['/feed'] = ['', {}, 410];
  skip(60);
  await until(async () => (await send(base, '/tea')).status === 404);
  assert.equal(supplier.asked.length, 7);
});

it('keeps the login through a redirect on its own host, and gives it to no other', async (test) => {
  const other = await startOrigin(test);
  const supplier = await startOrigin(test, { '/moved': ['<a>tea</a>'] });
  supplier.routes['/near'] = ['', { location: `${supplier.url}/moved` }, 301];
  supplier.routes['/far'] = ['', { location: `${other.url}/moved` }, 301];
  const url = supplier.url.replace('//', '//ann:open%40sesame@');
  const routes = ['near', 'far'].map((name) => `<Route path="/${name}" source="${url}/${name}"/>`);
  const base = await openFor(test, routedSite(routes)).listen();
  assert.deepEqual([(await send(base, '/near')).status, (await send(base, '/far')).status], [200, 502]);
  assert.equal(supplier.askedFor('/moved')[0].headers.authorization, `Basic ${btoa('ann:open@sesame')}`);
  assert.deepEqual(other.asked, []);
});
