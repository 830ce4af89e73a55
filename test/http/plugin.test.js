import assert from 'node:assert/strict';
import { it } from 'node:test';
import Fastify from 'fastify';
import trifold from 'trifold';
import { numbered } from '../support/fixtures.js';
import { CACHE_DIR, ROOT, scratch } from '../support/site.js';
import { send, startOrigin } from '../support/sockets.js';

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

  const { body, headers } = await app.inject('/shop/dvdlist');
  assert.equal(headers.vary, 'Origin, User-Agent, Accept, Accept-Encoding');
  for (const link of new Set(body.match(/(?<=(href|src)=")(?!\.\/-)[^"]*/g))) {
    const { pathname, search } = new URL(link, 'http://host/shop/dvdlist');
    assert.equal((await app.inject(pathname + search)).statusCode, 200, link);
  }
});

it('stops start-up for a folder that is no site, or a bad limit', async () => {
  await assert.rejects(
    Fastify().register(trifold, { site: scratch() }).ready(),
    /XSLConfig.xml: cannot be read/,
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
