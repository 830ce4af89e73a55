import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { inFront } from '../../support/proxy.js';
import { AGENTS, BROWSER } from '../../support/site.js';
import { until } from '../../support/sockets.js';

const REVALIDATED = { 'cache-control': 'public, max-age=0' };

for (const [path, type] of [
  ['/film.mp4', 'video/mp4'],
  ['/data.xml', 'text/plain'],
  ['/data', 'application/xml'],
])
  it(`frees the origin's connection if the client leaves before ${path} comes`, async (test) => {
    let waiting;
    const { url } = await inFront(test, { [path]: (_, response) => (waiting = response) });
    const client = request(url + path, { headers: { accept: BROWSER, 'user-agent': AGENTS.PC } });
    client.on('error', () => undefined).end();
    await until(() => waiting);
    const closed = once(waiting, 'close');
    client.destroy();
    await sleep(100);
    waiting.writeHead(200, { 'content-type': type, 'content-length': 1e9 }).write(Buffer.alloc(4e6, 'a'));
    await closed;
    assert.equal(waiting.writableFinished, false);
  });

const BROKEN = {
  empty: [''],
  'cut in its prolog': ['<?xml version="1.0"?><!-- a'],
  'bad gzip': ['<note>no gzip</note>', { 'content-encoding': 'gzip' }],
};
for (const [fault, [body, headers]] of Object.entries(BROKEN))
  it(`keeps the last good copy when a 200 is ${fault}`, async (test) => {
    const { get, origin } = await inFront(test, { '/a.xml': ['<note>good</note>', REVALIDATED] });
    await get('/a.xml');
    for (const route of [
      [body, { ...REVALIDATED, ...headers }],
      ['', {}, 503],
    ]) {
      origin.routes['/a.xml'] = route;
      assert.match((await get('/a.xml')).text, /note: good/);
    }
  });

it('tells apart documents that start alike, even with a tag in a comment, an entity or an attribute', async (test) => {
  const { get, origin } = await inFront(test, {});
  for (const document of [
    (root) => `<!-- <note> --><${root}>x</${root}>`,
    (root) => `<!DOCTYPE ${root} [<!ENTITY e "<note>x</note>">]><${root}>x</${root}>`,
    (root) => `<?mark <note> ?><${root} sign=">">x</${root}>`,
  ])
    for (const root of ['note', 'other', 'note']) {
      origin.routes['/a.xml'] = [document(root), { 'cache-control': 'no-store' }];
      assert.equal(/note: x/.test((await get('/a.xml')).text), root === 'note', document(root));
    }
});

it("reads a document by its declaration if the origin's charset is nonsense", async (test) => {
  const bytes = Buffer.from('<?xml version="1.0" encoding="windows-1251"?><note>\xe0</note>', 'latin1');
  const { get, origin } = await inFront(test, {});
  for (const charset of ['none', 'binary', '0']) {
    origin.routes[`/${charset}.xml`] = [bytes, { 'content-type': `text/xml; charset=${charset}` }];
    assert.match((await get(`/${charset}.xml`)).text, /note: а/, charset);
  }
});

it('lets a cache count the age of a page once, where there is only Expires', async (test) => {
  const [date, expires] = [-100, 100].map((seconds) => new Date(Date.now() + seconds * 1000).toUTCString());
  const { get } = await inFront(test, { '/a.xml': ['<note/>', { date, expires }] });
  const { headers } = await get('/a.xml');
  const left = (Date.parse(headers.expires) - Date.parse(headers.date)) / 1000 - Number(headers.age ?? 0);
  assert.ok(left > 60 && left <= 101, `${left} s`);
});

it('rewrites a Refresh with and without "url="', async (test) => {
  const { get, origin } = await inFront(test, {});
  for (const start of ['5; url=', '5;', '0, ']) {
    origin.routes['/a.txt'] = ['a', { 'content-type': 'text/plain', refresh: `${start}${origin.url}/next` }];
    const { refresh } = (await get('/a.txt')).headers;
    assert.ok(
      refresh.startsWith(start) && refresh.endsWith('/next') && !refresh.includes(origin.url),
      refresh,
    );
  }
});
