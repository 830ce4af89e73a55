// Pins the response for each kind of source, client and format, so that a change to the request's path shows what it changes.
// After a change that is meant, run this file with UPDATE=1 and read the difference in responses.tsv.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import Fastify from 'fastify';
import { trifold } from '../../dist/index.js';
import { range, xsl } from '../support/fixtures.js';
import { pageXsl, styled } from '../support/proxy.js';
import { AGENTS, BROWSER, CACHE_DIR, openFor, ROOT, scratch, write } from '../support/site.js';
import { send, startOrigin } from '../support/sockets.js';

const TABLE = new URL('responses.tsv', import.meta.url);

const wines = (root = 'wines') =>
  `<${root}>${range(1, 3)
    .map((n) => `<wine id="w${n}"><name>Wine ${n}</name><price>${n}.50</price></wine>`)
    .join('')}</${root}>`;
const RULED = `<!DOCTYPE cellar SYSTEM "cellar.dtd">${wines('cellar')}`;
const HTML =
  '<!doctype html><html><head><title>About</title></head><body><h1>About</h1><p>Wine</p></body></html>';
const FEED = '<rss><channel><title>News</title><item><title>One</title></item></channel></rss>';
const STYLESHEETS = {
  'stylesheets/list.xsl': xsl(
    '<xsl:param name="Start"/><xsl:param name="Self"/><xsl:template match="/"><html><body><xsl:for-each select="//name"><p><a href="{$Self}?item={../@id}"><xsl:value-of select="."/></a></p></xsl:for-each></body></html></xsl:template>',
  ),
  'stylesheets/s.xsl': pageXsl('linked'),
};
const configWith = (routes) => ({
  'config/XSLConfig.xml': `<Styles languages="en de"><Stylesheets><Stylesheet dtd="cellar.dtd" key="@id">list.xsl</Stylesheet>
    <Stylesheet root="data" for="none"/><Stylesheet root="*"/></Stylesheets><Routes>${routes}</Routes></Styles>`,
});

const CLIENTS = {
  pc: { 'user-agent': AGENTS.PC, accept: BROWSER, 'accept-language': 'de' },
  pda: { 'user-agent': AGENTS.PDA, accept: '*/*' },
  phone: { 'user-agent': AGENTS.PHONE, accept: '*/*' },
  frame: { 'user-agent': AGENTS.PC, accept: BROWSER, 'sec-fetch-dest': 'iframe' },
  crawler: { 'user-agent': 'Googlebot/2.1', accept: '*/*' },
  program: { 'user-agent': 'curl/8', accept: '*/*' },
};
const TYPES = [
  'application/json',
  'text/csv',
  'text/markdown',
  'application/xml',
  'application/json, */*;q=0.1',
];

/** Each client as it comes, and then each way to ask for a format. */
function requestsFor(path) {
  const stem = path.replace(/\.\w+$/, '').replace(/\/$/, '/index');
  return [
    ...Object.entries(CLIENTS).map(([name, headers]) => [name, path, headers]),
    ...TYPES.map((accept) => [accept, path, { ...CLIENTS.program, accept }]),
    ...['?raw', '?item=w2', '?profile=PHONE'].map((query) => ['pc', path + query, CLIENTS.pc]),
    ...['.json', '.md'].map((extension) => ['program', stem + extension, CLIENTS.program]),
  ];
}

async function startSources(test) {
  const shared = { 'cache-control': 'max-age=60' };
  const { url: origin } = await startOrigin(test, {
    '/view.xml': [wines(), shared],
    '/ruled.xml': [RULED],
    '/linked.xml': [styled('s.xsl')],
    '/api/wines': [wines('list')],
    '/api/gone': [wines('list'), {}, 410],
    '/about.html': [HTML, { 'content-type': 'text/html' }],
    '/notes.txt': ['Notes', { 'content-type': 'text/plain' }],
  });
  const local = write(scratch(), {
    ...STYLESHEETS,
    ...configWith(`<Route path="/route" source="data/a.xml"/><Route path="/styled" source="data/a.xml" stylesheet="list.xsl"/>
      <Route path="/parts" stylesheet="list.xsl"><Part name="a" source="data/a.xml"/></Route>
      <Route path="/remote" source="${origin}/view.xml"/><Route path="/export" source="data/a.xml" format="csv"/>
      <Route path="/own/*rest" stylesheet="list.xsl"/><Route path="/old" redirect="/route"/>`),
    'data/a.xml': wines(),
    'catalogs/view.xml': wines(),
    'catalogs/ruled.xml': RULED,
    'catalogs/own/a.xml': wines(),
    'catalogs/linked.xml': styled('s.xsl'),
    'catalogs/linked.de.xml': styled('s.xsl', 'hallo'),
    'catalogs/feed.xml': FEED,
    'catalogs/data.xml': wines('data'),
    'catalogs/private.xml': wines().replaceAll('<price>', '<cost>1</cost><price>'),
    'catalogs/broken.xml': '<wines><wine></wines>',
    'catalogs/about.html': HTML,
    'catalogs/notes.txt': 'Notes',
    'catalogs/cover.jpg': readFileSync(join(ROOT, 'catalogs/covers/64K/3001.jpg')),
  });
  const proxied = write(scratch(), {
    ...STYLESHEETS,
    ...configWith('<Route path="/api/*rest" stylesheet="list.xsl"/>'),
  });
  const app = Fastify();
  test.after(() => app.close());
  await app.register(trifold, { site: local, cacheDir: CACHE_DIR, serve: false, limits: { workers: 1 } });
  app.get('/view', (_request, reply) => reply.sendXml(wines()));
  app.get('/styled', (_request, reply) => reply.sendXml(wines(), { stylesheet: 'list.xsl' }));
  app.get('/ruled', (_request, reply) => reply.sendXml(RULED));
  const serve = (folder, options) => openFor(test, folder, { inPlace: 'none', ...options }).listen();
  return [
    [
      'file',
      await serve(local),
      '/ /view.xml /view /ruled.xml /own/a.xml /linked.xml /linked.de.xml /feed.xml /data.xml /private.xml /broken.xml /missing.xml /about.html /notes.txt /cover.jpg /route /styled /parts /remote /export /old',
    ],
    [
      'origin',
      await serve(proxied, { upstream: origin, originHtml: true, formats: ['json', 'csv', 'markdown'] }),
      '/view.xml /ruled.xml /linked.xml /api/wines /api/gone /about.html /notes.txt /missing.xml',
    ],
    ['sendXml', await app.listen({ port: 0, host: '127.0.0.1' }), '/view /styled /ruled'],
  ];
}

it('answers each source, client and format as the table says', async (test) => {
  const rows = [];
  for (const [source, url, paths] of await startSources(test))
    for (const [client, path, headers] of paths.split(' ').flatMap(requestsFor)) {
      const { status, type, headers: got, bytes } = await send(url, path, { headers });
      const body = got.location ?? createHash('sha1').update(bytes).digest('hex').slice(0, 8);
      rows.push([source, path, client, status, type ?? '-', got.vary ?? '-', body].join('\t'));
    }
  if (process.env.UPDATE) writeFileSync(TABLE, `${rows.join('\n')}\n`);
  assert.deepEqual(rows, readFileSync(TABLE, 'utf8').trimEnd().split(/\r?\n/));
});
