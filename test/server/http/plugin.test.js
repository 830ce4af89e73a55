import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:http2';
import { it } from 'node:test';
import cors from '@fastify/cors';
import Fastify from 'fastify';
import trifold from 'trifold';
import { numbered } from '../../support/fixtures.js';
import { CACHE_DIR, demoWith, ROOT, scratch, write } from '../../support/site.js';
import { send, startOrigin } from '../../support/sockets.js';

it('mounts under a prefix and leaves the host alone', async (t) => {
  const app = Fastify();
  t.after(() => app.close());
  app.addHook('onRequest', async (_request, reply) => void reply.header('vary', 'Origin'));
  app.get('/mine', () => 'mine');
  await app.register(trifold, { prefix: '/shop', site: ROOT, cacheDir: CACHE_DIR, preview: false });

  assert.equal((await app.inject('/mine')).body, 'mine');
  assert.equal((await app.inject('/nothing')).json().error, 'Not Found');
  assert.equal((await app.inject('/shop?profile=PDA')).headers.location, './shop/?profile=PDA');
  assert.equal((await app.inject('/shop/-/preview')).statusCode, 404);
  assert.match((await app.inject('/shop/')).body, /href="dvdlist.xml"/);

  const { body, headers } = await app.inject('/shop/dvdlist.xml');
  assert.equal(headers.vary, 'Origin, User-Agent, Accept, Accept-Language, Accept-Encoding');
  for (const link of new Set(body.match(/(?<=(href|src)=")(?!\.\/-)[^"]*/g))) {
    const { pathname, search } = new URL(link, 'http://host/shop/dvdlist');
    assert.equal(
      (await app.inject(pathname + search)).statusCode,
      /\.(json|csv|md)$/.test(link) ? 308 : 200,
      link,
    );
  }
});

it('stops start-up for a folder that is missing, or a bad limit', async () => {
  await assert.rejects(
    Fastify()
      .register(trifold, { site: `${scratch()}/gone` })
      .ready(),
    /gone: no such folder or file/,
  );
  await assert.rejects(
    Fastify()
      .register(trifold, { limits: { workers: 0 } })
      .ready(),
    /limits.workers is 0/,
  );
});

it("stands in front of an origin under a prefix, and leaves the host's body parsing alone", async (test) => {
  const origin = await startOrigin(test, {
    '/films.xml': [numbered(1)],
    '/old': ['', { location: '/films.xml' }, 302],
  });
  const app = Fastify();
  test.after(() => app.close());
  await app.register(trifold, { prefix: '/shop', site: ROOT, cacheDir: CACHE_DIR, upstream: origin.url });
  app.post('/echo', ({ body }) => body.word);
  const url = await app.listen({ port: 0, host: '127.0.0.1' });
  assert.match((await send(url, '/shop/films.xml')).text, /<html.*Film 1/s);
  assert.equal((await send(url, '/shop/old', { method: 'PROPFIND' })).headers.location, '/shop/films.xml');
  const json = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"word":"mine"}' };
  assert.equal((await send(url, '/echo', json)).text, 'mine');
});

async function hosting(test, hostOptions, options, prepare = () => undefined) {
  const app = Fastify(hostOptions);
  test.after(() => app.close());
  prepare(app);
  await app.register(trifold, { prefix: '/shop', site: ROOT, cacheDir: CACHE_DIR, ...options });
  return app;
}

it("leaves the errors of the host's hooks to the host", async (test) => {
  const app = await hosting(test, {}, {}, (host) => {
    host.setErrorHandler(({ statusCode, message }, _request, reply) => reply.code(statusCode).send(message));
    host.addHook('preHandler', async ({ query }) => {
      if (query.deny) throw Object.assign(new Error('the host says no'), { statusCode: Number(query.deny) });
    });
  });
  for (const status of [401, 429, 503]) {
    const { statusCode, body } = await app.inject(`/shop/dvdlist.xml?deny=${status}`);
    assert.deepEqual([statusCode, body], [status, 'the host says no']);
  }
  assert.match((await app.inject('/shop/missing')).body, /Code: not-found/);
});

it('serves the home page in a host that ignores trailing slashes', async (test) => {
  const app = await hosting(test, { routerOptions: { ignoreTrailingSlash: true } });
  assert.equal((await app.inject('/shop')).headers.location, './shop/');
  assert.match((await app.inject('/shop/')).body, /href="dvdlist.xml"/);
});

it("proxies over HTTP/2, through the host's onSend hooks", async (test) => {
  const origin = await startOrigin(test, {
    '/films.xml': [numbered(1)],
    '/echo': (incoming, response) => incoming.pipe(response.setHeader('content-language', ['fi', 'sv'])),
  });
  const app = await hosting(test, { http2: true }, { upstream: origin.url }, (host) =>
    host.addHook('onSend', async (_request, reply) => void reply.header('x-host', 'seen')),
  );
  const session = connect(await app.listen({ port: 0, host: '127.0.0.1' }));
  const ask = async (headers, body) => {
    const stream = session.request({ accept: 'text/html', ...headers });
    if (body) stream.end(body);
    const [answered] = await once(stream, 'response');
    return `${answered[':status']} ${answered['x-host']} ${Buffer.concat(await stream.toArray())}`;
  };
  const answers = await Promise.all([
    ask({ ':path': '/shop/films.xml' }),
    ask({ ':path': '/shop/echo', ':method': 'POST' }, 'no length'),
  ]).finally(() => session.close());
  assert.match(answers[0], /^200 seen .*Film 1/s);
  assert.equal(answers[1], '200 seen no length');
});

it('answers a suffix range longer than the file, and refuses any method but GET and HEAD', async (test) => {
  const app = await hosting(test, {}, { site: demoWith({ 'catalogs/ten.txt': '0123456789' }) });
  const { statusCode, headers, body } = await app.inject({
    url: '/shop/ten.txt',
    headers: { range: 'bytes=-99' },
  });
  assert.deepEqual([statusCode, headers['content-range'], body], [206, 'bytes 0-9/10', '0123456789']);
  for (const method of ['DELETE', 'TRACE', 'OPTIONS'])
    assert.equal((await app.inject({ method, url: '/shop/ten.txt' })).statusCode, 405);
});

for (const order of ['before', 'after'])
  for (const hasOrigin of [false, true])
    it(`starts with @fastify/cors ${order} it and no prefix, ${hasOrigin ? 'with' : 'without'} an origin`, async (t) => {
      const app = Fastify();
      t.after(() => app.close());
      const upstream = hasOrigin ? (await startOrigin(t, { '/a': ['a'] })).url : undefined;
      const plugins = [
        [cors],
        [trifold, { site: write(scratch(), { a: 'a' }), cacheDir: CACHE_DIR, upstream }],
      ];
      for (const plugin of order === 'before' ? plugins : plugins.reverse()) await app.register(...plugin);
      const headers = { origin: 'http://other', 'access-control-request-method': 'GET' };
      assert.equal((await app.inject({ method: 'OPTIONS', url: '/a', headers })).statusCode, 204);
      assert.equal((await app.inject({ url: '/a', headers })).headers['access-control-allow-origin'], '*');
      assert.equal(app.supportedMethods.includes('PROPFIND'), hasOrigin);
    });
