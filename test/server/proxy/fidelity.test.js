import assert from 'node:assert/strict';
import { it } from 'node:test';
import { inFront } from '../../support/proxy.js';
import { openFor, ROOT } from '../../support/site.js';
import { send } from '../../support/sockets.js';
import { byteByByte, exchange, message, startWireOrigin } from '../../support/wire.js';

const OK = 'HTTP/1.1 200 OK';
const SIZED = ['Content-Length: 2', '', 'hi'];
const CHUNKED = ['Transfer-Encoding: chunked', '', '2', 'hi', '0', '', ''];
const CONTINUED = message(
  'HTTP/1.1 100 Continue',
  '',
  'HTTP/1.1 103 Early Hints',
  'Link: </a>',
  '',
  OK,
  ...SIZED,
);
const DOWNLOAD = 'Content-Disposition: attachment; filename="€.txt"';

const ANSWERS = {
  '/download': message(OK, 'Content-Length: 2', DOWNLOAD, '', 'hi'),
  '/chunked-download': message(OK, DOWNLOAD, ...CHUNKED),
  '/cookies': message(OK, 'Set-Cookie: n=José', 'Set-Cookie: m=1; Path=/', ...CHUNKED),
  '/redirect': message('HTTP/1.1 302 Found', 'Location: /café', ...CHUNKED),
  '/elsewhere': message('HTTP/1.1 302 Found', 'Location: http://EXAMPLE.com/café/../é', ...SIZED),
  '/unchanged': message('HTTP/1.1 304 Not Modified', 'Content-Length: 50', 'ETag: "é"', '', ''),
  '/empty': message('HTTP/1.1 204 No Content', 'X-Name: é', '', ''),
  '/continued': CONTINUED,
  '/continued-slowly': byteByByte(CONTINUED),
  '/looks-interim': message(OK, 'Content-Length: 25', '', 'HTTP/1.1 100 Continue', '', ''),
  '/odd-status': message('HTTP/1.1 799 Odd', ...SIZED),
  '/until-close': (socket) => socket.end(message('HTTP/1.0 200 OK', 'X-A: 1', 'X-A: 2', '', 'hi')),
};

async function before(test, routes) {
  const origin = await startWireOrigin(test, routes);
  return { origin, url: await openFor(test, ROOT, { upstream: origin.url }).listen() };
}

it('gives a client what it would get from the origin itself', async (test) => {
  const { origin, url } = await before(test, ANSWERS);
  const answerOf = async (base, path) => {
    const { status, headers, text } = await send(base, path);
    const ofOneHop = /^(connection|keep-alive|date|transfer-encoding|vary|x-trifold-profile)$/;
    return {
      path,
      status,
      text,
      ...Object.entries(headers)
        .filter(([name]) => !ofOneHop.test(name))
        .sort(),
    };
  };
  // Twice, so that each also comes over a connection that is in use.
  for (const path of [...Object.keys(ANSWERS), ...Object.keys(ANSWERS)])
    assert.deepEqual(await answerOf(url, path), await answerOf(origin.url, path));
});

it('answers 502 for what is not HTTP', async (test) => {
  const broken = {
    '/noise': message('hello', '', ''),
    '/two-lengths': message(OK, 'Content-Length: 3', ...SIZED),
    '/upgrade': message('HTTP/1.1 101 Switching Protocols', 'Connection: upgrade', 'Upgrade: x', '', ''),
    '/half-a-head': (socket) => socket.end('HTTP/1.1 100 Cont'),
  };
  const { url } = await before(test, broken);
  for (const path of Object.keys(broken)) assert.equal((await send(url, path)).status, 502, path);
});

it('asks again when the origin closes a connection that was idle', async (test) => {
  const used = new WeakSet();
  const once = (socket) =>
    used.has(socket) ? socket.end() : used.add(socket) && socket.write(message(OK, ...SIZED));
  const { url } = await before(test, { '/': once });
  for (const turn of [1, 2, 3]) assert.equal((await send(url, '/')).text, 'hi', `turn ${turn}`);
});

it('answers an upload that the origin refuses or cannot take, and then the next request', async (test) => {
  const refusal = message('HTTP/1.1 403 Forbidden', ...SIZED);
  const { origin, url } = await before(test, {
    '/stops-reading': (socket) => socket.pause().write(refusal),
    '/closes': (socket) => socket.write(refusal, () => socket.destroy()),
    '/next': message(OK, ...SIZED),
  });
  const size = 20 * 2 ** 20;
  const statusesFor = async (path) => {
    const upload = message(`POST ${path} HTTP/1.1`, 'Host: a', `Content-Length: ${size}`, '', '');
    const next = message('GET /next HTTP/1.1', 'Host: a', 'Connection: close', '', '');
    return (await exchange(url, upload, Buffer.alloc(size), next)).match(/(?<=HTTP\/1.1 )\d+/g);
  };
  for (const path of ['/stops-reading', '/closes', '/closes'])
    assert.deepEqual(await statusesFor(path), ['403', '200']);
  origin.stop();
  assert.deepEqual(await statusesFor('/down'), ['502', '502']);
});

for (const [originPath, basePath, rows] of [
  [
    '/app',
    '/shop',
    [
      ['location', 'ORIGIN/app/caf\xc3\xa9?a', '/shop/caf\xc3\xa9?a'],
      ['location', 'http://public/app/a', 'http://public/shop/a'],
      ['location', '/login', '/login'],
      ['location', '/application', '/application'],
      ['location', 'ORIGIN/login', 'ORIGIN/login'],
      ['location', 'next', 'next'],
      ['refresh', '5; URL=/app/a', '5; URL=/shop/a'],
      ['link', '</app/a>; rel=next, <//cdn/app/b>', '</shop/a>; rel=next, <//cdn/app/b>'],
      ['set-cookie', 'a=1; Path=/app; HttpOnly', 'a=1; Path=/shop; HttpOnly'],
      ['set-cookie', 'path=/app; path=/app/in', 'path=/app; path=/shop/in'],
      ['set-cookie', 'a=1; Path=/', 'a=1; Path=/'],
      ['set-cookie', 'a=1; Domain=127.0.0.1; Path=/other', 'a=1; Path=/other'],
    ],
  ],
  [
    '/a/b',
    '',
    [
      ['set-cookie', 'a=1; Path=/a/b', 'a=1; Path=/'],
      ['set-cookie', 'a=1; Path=/a', 'a=1; Path=/'],
    ],
  ],
  [
    '',
    '/shop',
    [
      ['location', '/shop/a', '/shop/a'],
      ['set-cookie', 'a=1; Path=/in', 'a=1; Path=/shop/in'],
      ['set-cookie', '__Host-a=1; Path=/', '__Host-a=1; Path=/'],
    ],
  ],
]) {
  it(`maps the addresses in headers from "${originPath}" to "${basePath}", on pages too`, async (test) => {
    const { get, origin } = await inFront(test, {}, { originPath, basePath });
    for (const [name, sent, expected] of rows) {
      for (const body of ['<note/>', 'plain']) {
        origin.routes[`${originPath}/a`] = [
          Buffer.from(body),
          { [name]: sent.replace('ORIGIN', origin.url) },
        ];
        const { headers } = await get(`${basePath}/a`, { headers: { host: 'public' } });
        assert.equal(String(headers[name]), expected.replace('ORIGIN', origin.url));
      }
    }
  });
}
