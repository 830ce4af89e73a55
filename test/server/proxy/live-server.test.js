import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { it } from 'node:test';
import { startServer } from '../../support/process.js';
import { inFront, pageXsl, styled } from '../../support/proxy.js';
import { openFor, scratch, write } from '../../support/site.js';
import { send, startOrigin, until } from '../../support/sockets.js';

const XML = { 'content-type': 'application/xml' };

async function inFrontOfPlain(test, routes, options) {
  const origin = await startOrigin(test, routes);
  const url = await openFor(test, write(scratch(), { 's.xsl': pageXsl('page') }), {
    upstream: origin.url,
    ...options,
  }).listen();
  return { origin, get: (path, request) => send(url, path, request) };
}

it('makes a page of a GET that is answered 201 to 203, and keeps the status', async (test) => {
  const { get, origin } = await inFront(test, {});
  for (const status of [201, 202, 203]) {
    origin.routes[`/${status}`] = ['<note>a</note>', {}, status];
    const answer = await get(`/${status}`);
    assert.deepEqual([answer.status, /note: a/.test(answer.text)], [status, true]);
  }
  assert.equal(origin.asked.length, 3);
});

it('passes on the parameters that a page has no use for', async (test) => {
  const search = ({ url }, response) =>
    response.writeHead(/q=/.test(url) ? 200 : 400, XML).end(styled('s.xsl', url.replaceAll('&', ' ')));
  const files = { 'stylesheets/s.xsl': pageXsl('page') };
  for (const { get } of [
    await inFrontOfPlain(test, { '/s.xml': search }),
    await inFront(test, { '/s.xml': search }, { files }),
  ])
    assert.match(
      (await get('/s.xml?q=a&start=x&profile=alice')).text,
      /page: \/s.xml\?q=a start=x profile=alice/,
    );
});

it('asks only once for an answer that is no page', async (test) => {
  const routes = {
    '/once.xml': ['a file', { 'content-type': 'application/pdf' }],
    '/login.xml': ['', { 'set-cookie': 'id=1', location: '/' }, 302],
  };
  const plain = await inFrontOfPlain(test, routes);
  assert.equal((await plain.get('/once.xml?item=5')).text, 'a file');
  assert.deepEqual(
    plain.origin.asked.map(({ url }) => url),
    ['/once.xml?item=5'],
  );
  const { get, origin } = await inFront(test, routes);
  assert.equal((await get('/once.xml', { headers: { 'if-none-match': '"a"' } })).text, 'a file');
  assert.deepEqual((await get('/login.xml?item=5')).headers['set-cookie'], ['id=1']);
  assert.equal(origin.asked.length, 2);
});

it("calls an origin's HTML in the place of a stylesheet a bad gateway", async (test) => {
  const { get, origin } = await inFrontOfPlain(test, {}, { trustUpstreamStylesheets: true });
  for (const [n, type] of ['text/html', 'text/xml'].entries()) {
    origin.routes[`/${n}.xml`] = [styled(`${n}.xsl`)];
    origin.routes[`/${n}.xsl`] = ['<!doctype html><div id="app"></div>', { 'content-type': type }];
    assert.equal((await get(`/${n}.xml`)).status, 502);
  }
});

it("gives the origin the Host that it needs, or each client's own", async (test) => {
  const routes = {
    '/a.xml': ({ headers }, response) =>
      response.writeHead(200, { ...XML, 'cache-control': 'max-age=60' }).end(styled('s.xsl', headers.host)),
    '/go': ['', { location: 'http://inner.example/a.xml', 'set-cookie': 'a=1; Domain=inner.example' }, 302],
  };
  const named = await inFrontOfPlain(test, routes, { upstreamHost: 'inner.example' });
  assert.match((await named.get('/a.xml')).text, /page: inner.example/);
  const { headers } = await named.get('/go');
  assert.deepEqual([headers.location, headers['set-cookie']], ['/a.xml', ['a=1']]);
  const { get } = await inFrontOfPlain(test, routes, { upstreamHost: 'client' });
  for (const host of ['one.example', 'two.example'])
    assert.match((await get('/a.xml', { headers: { host } })).text, new RegExp(`page: ${host}`));
});

it('joins a WebSocket to the origin until shutdown, and answers other upgrades as ordinary requests', async (test) => {
  const origin = createServer((request, response) => request.pipe(response));
  origin.on('upgrade', ({ url, headers }, socket) => {
    if (url === '/no') socket.end('HTTP/1.1 403 Forbidden\r\ncontent-length: 4\r\n\r\nshut');
    else {
      socket.write(
        `HTTP/1.1 101 OK\r\nconnection: upgrade\r\nupgrade: websocket\r\nx-key: ${headers['sec-websocket-key']}\r\n\r\nhello `,
      );
      socket.on('error', () => undefined).pipe(socket);
    }
  });
  await once(origin.listen(0, '127.0.0.1'), 'listening');
  test.after(() => origin.close().closeAllConnections());
  const { url, child, exited } = await startServer(test, [
    scratch(),
    '--upstream',
    `http://127.0.0.1:${origin.address().port}`,
  ]);
  const ask = (start, rest) => {
    const socket = connect(new URL(url).port, '127.0.0.1');
    const talk = { socket, heard: '' };
    socket
      .on('data', (chunk) => (talk.heard += chunk))
      .write(`${start} HTTP/1.1\r\nhost: a\r\nconnection: Upgrade\r\n${rest}`);
    return talk;
  };
  const handshake = 'upgrade: websocket\r\nsec-websocket-key: k\r\n\r\n';
  const [open, refused, other] = [
    ask('GET /chat', handshake),
    ask('GET /no', handshake),
    ask('POST /', 'upgrade: h2c\r\ncontent-length: 4\r\n\r\nform'),
  ];
  await until(() => open.heard.endsWith('hello '));
  open.socket.write('again');
  await until(
    () => open.heard.endsWith('again') && refused.heard.endsWith('shut') && other.heard.includes('form'),
  );
  assert.match(open.heard, /^HTTP\/1.1 101 [^]*x-key: k/);
  assert.deepEqual([refused.heard.slice(9, 12), other.heard.slice(9, 12)], ['403', '200']);
  child.kill('SIGTERM');
  await once(open.socket, 'close');
  assert.deepEqual(await exited, [0, null]);
});
