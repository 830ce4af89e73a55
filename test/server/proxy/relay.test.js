import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { inFront } from '../../support/proxy.js';
import { startOrigin, until } from '../../support/sockets.js';

const echo = async (incoming, response) =>
  response.writeHead(207, { 'content-type': 'application/xml' }).end(Buffer.concat(await incoming.toArray()));

it('passes WebDAV and POST through at the location of a document', async (test) => {
  const { get, origin, url } = await inFront(test, { '/n.xml': echo });
  for (const [method, type] of [
    ['POST', 'application/json'],
    ['PUT', 'not a type'],
    ['PROPFIND', 'text/xml'],
    ['REPORT'],
    ['DELETE'],
  ]) {
    const headers = { 'content-length': 14, ...(type && { 'content-type': type }) };
    const { status, text } = await get('/n.xml?q=1', { method, headers, body: '<note>{</note>' });
    assert.deepEqual([status, text], [207, '<note>{</note>'], method);
    const last = origin.asked.at(-1);
    assert.deepEqual([last.method, last.url, last.headers['content-type']], [method, '/n.xml?q=1', type]);
  }
  await get('/n.xml', { method: 'MOVE', headers: { destination: `${url}/m.xml` } });
  assert.equal(origin.asked.at(-1).headers.destination, `${origin.url}/m.xml`);
});

it('passes other types, statuses, cookies and codings through unchanged', async (test) => {
  const packed = gzipSync('<other/>');
  const { get } = await inFront(test, {
    '/page': ['é', { 'content-type': 'text/html; charset=x', 'set-cookie': ['a=1', 'b=2'], etag: '"1"' }],
    '/other.xml': [packed, { 'content-encoding': 'gzip', vary: 'Accept-Encoding' }],
    '/dtd.xml': ['<!DOCTYPE other SYSTEM "other.dtd"><other/>'],
    '/error.xml': ['<note>no</note>', {}, 500],
    '/keep.xml': ['<note>mine</note>', { 'cache-control': 'no-transform' }],
    '/caf%E9': ['latin'],
  });
  const page = await get('/page');
  assert.deepEqual(
    [page.text, page.type, page.headers['set-cookie'], page.headers.vary],
    ['é', 'text/html; charset=x', ['a=1', 'b=2'], undefined],
  );
  assert.equal((await get('/page', { headers: { 'if-none-match': '"1"' } })).status, 304);
  const other = await get('/other.xml', { headers: { 'accept-encoding': 'gzip' } });
  assert.deepEqual([other.bytes, other.headers.vary], [packed, 'Accept-Encoding, User-Agent, Accept']);
  assert.equal((await get('/dtd.xml')).type, 'application/xml');
  assert.equal((await get('/error.xml')).text, '<note>no</note>');
  assert.equal((await get('/keep.xml')).text, '<note>mine</note>');
  assert.equal((await get('/caf%E9')).text, 'latin');
});

for (const type of ['text/event-stream', 'application/xml']) {
  it(`streams ${type} before it ends, and lets go of the origin when the client leaves`, async (test) => {
    let closed;
    const endless = (_request, response) => {
      closed = once(response, 'close');
      response.writeHead(200, { 'content-type': type }).write('<stream>first');
    };
    const { begin } = await inFront(test, { '/s': endless });
    const response = await begin('/s');
    assert.equal(String(await once(response, 'data')), '<stream>first');
    response.destroy();
    await closed;
  });
}

it('streams an upload before it ends', async (test) => {
  const firstChunk = (incoming, response) => incoming.once('data', (chunk) => response.end(chunk));
  const { url } = await inFront(test, { '/up': firstChunk });
  const upload = request(`${url}/up`, { method: 'PUT', agent: false });
  upload.write('start');
  const [response] = await once(upload, 'response');
  assert.equal(String(await response.toArray()), 'start');
  upload.on('error', () => undefined).destroy();
});

it('cuts a relayed response short when the origin does', async (test) => {
  const cut = (_request, response) => response.writeHead(200).write('half', () => response.destroy());
  const { get, logged } = await inFront(test, { '/cut': cut });
  await assert.rejects(get('/cut'), { code: 'ECONNRESET' });
  await until(() => logged('cut a response short').length === 1);
});

it('drops hop-by-hop headers both ways, and writes X-Forwarded-* itself', async (test) => {
  const routes = {
    '/h': ['', { connection: 'x-inner', 'x-inner': '1', 'proxy-authenticate': 'Basic', 'x-kept': '1' }],
  };
  const headers = {
    host: 'shop.example',
    connection: 'close, x-outer',
    'x-outer': '1',
    te: 'trailers',
    'proxy-authorization': 'Basic eDp5',
    'accept-encoding': 'zstd, gzip;q=0.5',
    'x-forwarded-for': '192.0.2.1',
    'x-forwarded-host': 'outer.example',
    'x-forwarded-proto': 'https',
    'x-request-id': 'abc',
  };
  const { get, origin } = await inFront(test, routes);
  const reply = (await get('/h', { headers })).headers;
  assert.deepEqual(
    [reply['x-inner'], reply['proxy-authenticate'], reply['x-kept']],
    [undefined, undefined, '1'],
  );
  const { accept, 'user-agent': agent, ...rest } = origin.asked[0].headers;
  assert.match(`${accept} ${agent}`, /^text\/html.*Firefox/);
  assert.deepEqual(rest, {
    host: origin.url.slice('http://'.length),
    connection: 'keep-alive',
    via: '1.1 trifold',
    'accept-encoding': 'gzip;q=0.5',
    'x-forwarded-for': '192.0.2.1, 127.0.0.1',
    'x-forwarded-host': 'shop.example',
    'x-forwarded-proto': 'http',
    'x-request-id': 'abc',
  });

  const trusting = await inFront(test, routes, { trustProxy: '127.0.0.1' });
  await trusting.get('/h', { headers });
  const seen = trusting.origin.asked[0].headers;
  assert.deepEqual([seen['x-forwarded-host'], seen['x-forwarded-proto']], ['outer.example', 'https']);
});

it('contacts only its origin, whatever the target, the Host or a redirect says', async (test) => {
  const other = await startOrigin(test);
  const host = other.url.slice('http://'.length);
  const { get, origin } = await inFront(test, { '/away': ['', { location: `${other.url}/x` }, 302] });
  for (const target of [`//${host}/x`, `${other.url}/x?y`, `/\\${host}/x`, `/@${host}/x`])
    await get(target, { headers: { host } });
  assert.deepEqual(
    origin.asked.map(({ url }) => url),
    [`//${host}/x`, '/x?y', `/\\${host}/x`, `/@${host}/x`],
  );
  assert.equal((await get('/away')).headers.location, `${other.url}/x`);
  origin.routes['/twist'] = ['', { location: `${origin.url}//${host}/` }, 302];
  assert.equal((await get('/twist')).headers.location, `/.//${host}/`);
  assert.deepEqual(other.asked, []);
});
