import assert from 'node:assert/strict';
import { it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { inFront } from '../../support/proxy.js';
import { until } from '../../support/sockets.js';

const XML = { 'content-type': 'application/xml' };
const noteIn = ({ text }) => /note: (\w*)/.exec(text)?.[1];

it('serves a fresh document without asking, and revalidates any other', async (test) => {
  const modified = 'Sat, 01 Jan 2000 00:00:00 GMT';
  const { get, origin, logged } = await inFront(test, {
    '/fresh.xml': ['<note>a</note>', { 'cache-control': 'max-age=600, must-revalidate', age: '30' }],
    '/tagged.xml': ['<note>a</note>', { etag: '"1"', 'last-modified': modified }],
  });
  await get('/fresh.xml');
  const { headers } = await get('/fresh.xml', { device: 'PDA' });
  assert.equal(origin.asked.length, 1);
  assert.equal(headers['cache-control'], 'max-age=600, must-revalidate');
  assert.ok(headers.age >= 30);
  await get('/fresh.xml', { headers: { 'cache-control': 'no-cache' } });
  await get('/fresh.xml', { method: 'PUT' });
  await get('/fresh.xml');
  assert.equal(origin.asked.length, 4, 'a reload and a write each end its freshness');

  const { etag } = (await get('/tagged.xml')).headers;
  const renders = logged('page rendered').length;
  assert.equal((await get('/tagged.xml', { headers: { 'if-none-match': etag } })).status, 304);
  const asked = origin.asked.at(-1).headers;
  assert.deepEqual([asked['if-none-match'], asked['if-modified-since']], ['"1"', modified]);
  assert.equal(logged('page rendered').length, renders);
  origin.routes['/tagged.xml'] = ['<note>b</note>', { etag: '"2"' }];
  assert.equal(noteIn(await get('/tagged.xml')), 'b');
});

it("keeps a copy for each value of the origin's Vary, and for each public host", async (test) => {
  const byLanguage = ({ headers }, response) =>
    response
      .writeHead(200, { ...XML, vary: 'Accept-Language', 'cache-control': 'max-age=600' })
      .end(`<note>${headers['accept-language']}</note>`);
  const { get, origin } = await inFront(test, { '/n.xml': byLanguage });
  for (const language of ['fi', 'sv', 'fi', 'sv']) {
    const page = await get('/n.xml', { headers: { 'accept-language': language } });
    assert.equal(noteIn(page), language);
    assert.equal(page.headers.vary, 'Accept-Language, User-Agent, Accept, Accept-Encoding');
  }
  assert.equal(origin.asked.length, 2);
  await get('/n.xml', { headers: { 'accept-language': 'fi', host: 'forged.example' } });
  assert.equal(origin.asked.length, 3);
});

/** Sends requests at once. The origin holds its first answer until all of them have reached Trifold. */
async function together(test, answer, requests) {
  let site;
  const held = async (request, response) => {
    await until(() => site.arrived.length >= requests.length);
    answer(request, response);
  };
  site = await inFront(test, { '/n.xml': held });
  return { ...site, replies: await Promise.all(requests.map(([path, options]) => site.get(path, options))) };
}

it('asks once for all who wait on a URL with a lifetime, and still gives a feed reader the XML', async (test) => {
  const browsers = ['PC', 'PDA', 'PHONE'].flatMap((device) =>
    ['', '?profile=PC', '?profile=PDA'].map((query) => [`/n.xml${query}`, { device }]),
  );
  const answer = (_request, response) =>
    response.writeHead(200, { ...XML, 'cache-control': 'max-age=600' }).end('<note>a</note>');
  const { replies, origin, get } = await together(test, answer, browsers);
  assert.deepEqual(replies.map(noteIn), Array(9).fill('a'));
  assert.equal(origin.asked.length, 1);
  assert.equal((await get('/n.xml', { headers: { accept: '*/*' } })).text, '<note>a</note>');
  origin.stop();
  assert.equal(noteIn(await get('/n.xml')), 'a', 'the copy outlives the visit of the feed reader');
});

for (const [name, requestHeader, responseHeaders] of [
  [
    'Set-Cookie',
    'x-user',
    (user) => ({ 'set-cookie': `user=${user}`, 'cache-control': 'public, max-age=600' }),
  ],
  ['a private response', 'x-user', () => ({ 'cache-control': 'Private, max-age=600' })],
  ['no-store', 'x-user', () => ({ 'cache-control': 'no-store' })],
  ['Vary: *', 'x-user', () => ({ vary: '*', 'cache-control': 'max-age=600' })],
  ['Authorization', 'authorization', () => ({ 'cache-control': 'public, max-age=600' })],
  ['a cookie that the origin reads in silence', 'cookie', () => ({ etag: '"same"' })],
]) {
  it(`never gives a second client the answer to ${name}`, async (test) => {
    const answer = ({ headers }, response) =>
      response
        .writeHead(200, { ...XML, ...responseHeaders(headers[requestHeader]) })
        .end(`<note>${headers[requestHeader]}</note>`);
    const users = ['ann', 'bob', 'cyd'];
    const { replies, origin, get } = await together(
      test,
      answer,
      users.map((user) => ['/n.xml', { headers: { [requestHeader]: user } }]),
    );
    assert.deepEqual(replies.map(noteIn), users);
    for (const [n, { headers }] of replies.entries()) {
      assert.match(headers['cache-control'], /private|no-store/);
      assert.equal(headers['set-cookie']?.join(), responseHeaders(users[n])['set-cookie']);
    }
    origin.stop();
    assert.equal((await get('/n.xml')).status, 502);
  });
}

for (const control of [undefined, 'no-cache', 'max-age=0, must-revalidate', 'public']) {
  it(`asks the origin for each user of a document with Cache-Control: ${control}`, async (test) => {
    const modified = { 'last-modified': 'Sat, 01 Jan 2000 00:00:00 GMT' };
    const answer = ({ headers }, response) =>
      response
        .writeHead(headers['if-modified-since'] ? 304 : 200, {
          ...XML,
          ...modified,
          ...(control && { 'cache-control': control }),
        })
        .end(`<note>${headers['x-forwarded-user']}</note>`);
    const as = (user) => ['/n.xml', { headers: { 'x-forwarded-user': user } }];
    const users = ['ann', 'bob', 'cyd'];
    const { replies, origin, get } = await together(test, answer, users.map(as));
    assert.deepEqual(replies.map(noteIn), users);
    assert.equal(noteIn(await get(...as('dan'))), 'dan');
    origin.stop();
    assert.equal((await get(...as('eve'))).status, 502);
    assert.equal((await get('/n.xml')).status, 502);
    assert.equal(noteIn(await get(...as('dan'))), /no-cache|must/.test(control) ? undefined : 'dan');
  });
}

it('shares no page that was made with a private entity', async (test) => {
  let count = 0;
  const { get } = await inFront(test, {
    '/n.xml': [
      '<!DOCTYPE note [<!ENTITY n SYSTEM "n.txt">]><note>&n;</note>',
      { 'cache-control': 'max-age=600' },
    ],
    '/n.txt': (_request, response) =>
      response.writeHead(200, { 'cache-control': 'private' }).end(String((count += 1))),
  });
  const [first, second] = [await get('/n.xml'), await get('/n.xml')];
  assert.notEqual(noteIn(first), noteIn(second));
  assert.equal(first.headers['cache-control'], 'private, no-cache');
});

const FAILURES = {
  'drops the connection': [502, (request) => request.destroy()],
  'is silent': [504, () => undefined],
  'stalls in the body': [504, (_request, response) => response.writeHead(200, XML).write('<note>b')],
  'cuts the body short': [
    502,
    (_request, response) =>
      response
        .writeHead(200, { ...XML, 'content-length': 99 })
        .write('<note>b</note>', () => response.destroy()),
  ],
  'closes in the middle of a body with no length': [
    502,
    ({ socket }) => socket.end('HTTP/1.0 200 OK\r\nContent-Type: text/xml\r\n\r\n<note>b'),
  ],
  'answers 503': [503, ['busy', {}, 503]],
};

for (const [name, [status, failure]] of Object.entries(FAILURES)) {
  it(`serves the last good page, or ${status} with none, when the origin ${name}`, async (test) => {
    const routes = { '/n.xml': ['<note>a</note>'], '/new.xml': failure };
    const { get } = await inFront(test, routes, { limits: { upstreamTimeoutMs: 700 } });
    await get('/n.xml');
    routes['/n.xml'] = failure;
    const [stale, none] = await Promise.all([get('/n.xml', { device: 'PDA' }), get('/new.xml')]);
    assert.deepEqual([stale.status, noteIn(stale), none.status], [200, 'a', status]);
    assert.match((await get('/-/metrics')).text, /^trifold_origin_errors_total\{kind="\w+"\} 2$/m);
  });
}

it('serves a stale page only for a bounded time, and only if the origin allows it', async (test) => {
  const { get, origin } = await inFront(test, {
    '/recent.xml': ['<note>a</note>', { 'cache-control': 'max-age=10', age: '100' }],
    '/old.xml': ['<note>a</note>', { 'cache-control': 'max-age=10', age: '309' }],
    '/strict.xml': ['<note>a</note>', { 'cache-control': 'max-age=0, must-revalidate' }],
    '/removed.xml': ['<note>a</note>'],
  });
  for (const path of Object.keys(origin.routes)) await get(path);
  delete origin.routes['/removed.xml'];
  assert.equal((await get('/removed.xml')).status, 404);
  origin.stop();
  await sleep(1000);
  const recent = await get('/recent.xml');
  assert.deepEqual([recent.status, recent.headers['cache-control']], [200, 'no-cache']);
  for (const path of ['/old.xml', '/strict.xml', '/removed.xml'])
    assert.equal((await get(path)).status, 502, path);
  const deck = await get('/old.xml', { device: 'PHONE' });
  assert.match(deck.text, /<wml>.*origin-failed/s);
  assert.doesNotMatch(deck.text, /127\.0\.0\.1/);
  assert.equal((await get('/form', { method: 'POST', body: 'a=1' })).status, 502);
});
