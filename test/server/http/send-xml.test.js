import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import Fastify from 'fastify';
import trifold from '../../../dist/index.js';
import { AGENTS, BROWSER, CACHE_DIR, demoWith, ROOT, scratch, write } from '../../support/site.js';
import { atRoot, valueOf } from '../../support/stylesheets.js';

const DVDS = readFileSync(join(ROOT, 'catalogs/dvdlist.xml'));
const greeting = (word) =>
  atRoot(`<html><body>${word} ${valueOf('concat(a, $who)')}</body></html>`, '<xsl:param name="who"/>');

async function host(test, options, addRoutes) {
  const app = Fastify();
  test.after(() => app.close());
  app.addHook('onSend', async (_request, reply) => void reply.header('x-host', 'seen'));
  app.setErrorHandler((error, _request, reply) => reply.code(418).send(`host: ${error.message}`));
  const site = demoWith({ 'stylesheets/hello.xsl': greeting('Hello') });
  await app.register(trifold, { site, cacheDir: CACHE_DIR, ...options });
  await addRoutes(app);
  return (url, device = 'PC', more = {}) =>
    app.inject({
      url,
      ...more,
      headers: { 'user-agent': AGENTS[device], accept: device === 'PC' ? BROWSER : '*/*', ...more.headers },
    });
}

it("gives a host's route the pages that a document of the site gets", async (test) => {
  const get = await host(test, {}, (app) =>
    app.get('/stock/dvdlist.xml', async (_request, reply) => reply.sendXml(DVDS)),
  );
  for (const device of ['PC', 'PDA', 'PHONE']) {
    for (const query of ['', '?start=11', '?item=3002', '?q=casa']) {
      const [own, sent] = [
        await get(`/dvdlist.xml${query}`, device),
        await get(`/stock/dvdlist.xml${query}`, device),
      ];
      // The site's root is "./" from one, and "/" from the other. Only a document has addresses for its formats.
      const essence = ({ statusCode, headers, body }) => [
        statusCode,
        headers['content-type'],
        headers.vary,
        body.replaceAll('"./', '"/').replace(/<p>Also as.*?<\/p>/, ''),
      ];
      assert.deepEqual(essence(sent), essence(own));
      assert.deepEqual(
        [sent.headers['cache-control'], sent.headers['x-host']],
        ['private, no-store', 'seen'],
      );
    }
  }
  assert.deepEqual((await get('/stock/dvdlist.xml?raw')).rawPayload, DVDS);
});

it("keeps the host's own query in the links between pages", async (test) => {
  const get = await host(test, { serve: false }, (app) =>
    app.get('/shelf/:n', (_request, reply) => reply.sendXml(DVDS)),
  );
  assert.match(
    (await get('/shelf/7?owner=a%20b&start=2', 'PHONE')).body,
    /href="7\?owner=a%20b&amp;start=\d+/,
  );
  assert.equal((await get('/dvdlist.xml')).statusCode, 404);
  assert.equal((await get('/-/health')).statusCode, 404);
});

it("takes a stylesheet, parameters and an instruction, keeps the host's status, and shares no page", async (test) => {
  const get = await host(test, { serve: false }, (app) => {
    app.get('/named', ({ headers }, reply) =>
      reply.sendXml('<a>é </a>', { stylesheet: 'hello.xsl', params: { who: headers.who } }),
    );
    app.post('/form', (_request, reply) =>
      reply.code(201).sendXml('<?xml-stylesheet type="text/xsl" href="hello.xsl"?><a>new</a>'),
    );
    app.get('/data', (_request, reply) => reply.sendXml('<unknown>é</unknown>'));
  });
  for (const who of ['Ann', '<b>'])
    assert.ok(
      (await get('/named', 'PC', { headers: { who } })).body.includes(
        `Hello é ${who.replace('<b>', '&lt;b&gt;')}<`,
      ),
    );
  const posted = await get('/form', 'PC', { method: 'POST' });
  assert.deepEqual([posted.statusCode, /Hello new/.test(posted.body)], [201, true]);
  const data = await get('/data', 'PC', { headers: { accept: '*/*' } });
  assert.deepEqual(
    [data.headers['content-type'], data.body],
    ['application/xml; charset=UTF-8', '<unknown>é</unknown>'],
  );
});

it("answers a page's fault in the device's markup, and leaves a wrong call to the host", async (test) => {
  const CALLS = {
    malformed: [['<a>'], 500, /<wml>.*malformed-document/s],
    large: [[`<a>${'x'.repeat(2 ** 20)}</a>`], 500, /<wml>.*size limit/s],
    missing: [['<a/>', { stylesheet: '../config/XSLConfig.xml' }], 500, /<wml>.*bad-stylesheet/s],
    object: [[{}], 418, /^host: sendXml needs a string or bytes/],
    option: [['<a/>', { xsl: 'a' }], 418, /^host: There is no option "xsl"/],
  };
  const get = await host(test, { limits: { maxDocumentMb: 1 } }, (app) =>
    app.get('/call/:name', ({ params }, reply) => reply.sendXml(...CALLS[params.name][0])),
  );
  for (const [name, [, status, body]] of Object.entries(CALLS)) {
    const reply = await get(`/call/${name}`, 'PHONE');
    assert.equal(reply.statusCode, status);
    assert.match(reply.body, body);
  }
});

it('may be registered twice, and an inner scope may have its own site', async (test) => {
  const route = (app, url) =>
    app.get(url, (_request, reply) => reply.sendXml('<a/>', { stylesheet: 'hello.xsl' }));
  const other = { site: write(scratch(), { 'hello.xsl': greeting('Hej') }), cacheDir: CACHE_DIR };
  const get = await host(test, { prefix: '/one' }, async (app) => {
    await app.register(trifold, { ...other, prefix: '/two' });
    await app.register(async (inner) => {
      await inner.register(trifold, { ...other, serve: false });
      route(inner, '/inner');
    });
    route(app, '/outer');
  });
  assert.match((await get('/outer')).body, /Hello/);
  assert.match((await get('/inner')).body, /Hej/);
  assert.equal((await get('/two/hello.xsl')).statusCode, 200);
});
