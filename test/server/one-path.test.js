import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import Fastify from 'fastify';
import { trifold as plugin } from '../../dist/index.js';
import { xsl } from '../support/fixtures.js';
import { trifold } from '../support/process.js';
import { CACHE_DIR, openFor, scratch, write } from '../support/site.js';
import { send, startOrigin } from '../support/sockets.js';

const people = (count = 2) =>
  `<people>${Array.from({ length: count }, (_, n) => `<person id="p${n}"><name>Name ${n}</name><room>R-${n}07</room></person>`).join('')}</people>`;
/** The stylesheet shows only the names, so a room number in a response came from the document by another way. */
const ROOM = /R-\d+07/;
const NAMES = xsl(
  '<xsl:template match="/"><html><body><xsl:for-each select="//name"><p><xsl:value-of select="."/></p></xsl:for-each></body></html></xsl:template>',
  '1.0',
);

const siteWith = (config, files = {}, attributes = '') =>
  write(scratch(), {
    'config/XSLConfig.xml': `<Styles ${attributes}>${config}</Styles>`,
    'stylesheets/names.xsl': NAMES,
    ...files,
  });

async function serve(test, folder, options) {
  const url = await openFor(test, folder, options).listen();
  return (path, request) => send(url, path, request);
}

it('redirects every other spelling of a document to its one path, and keeps the query', async (test) => {
  const files = { 'catalogs/a/team.xml': people(), 'catalogs/a/team.de.xml': people() };
  const get = await serve(test, siteWith('', files, 'languages="en de"'));
  for (const [path, location] of [
    ['/a/team', './team.xml'],
    ['/a/team?q=1&sort=name', './team.xml?q=1&sort=name'],
    ['/a/team.json?q=1', './team.xml?as=json&q=1'],
    ['/a/team.csv?as=json', './team.xml?as=csv'],
    ['/a/team.xml.md', './team.xml?as=markdown'],
    ['/a/team.de.xml', './team.xml?lang=de'],
    ['/a%2Fteam.xml', './a/team.xml'],
  ]) {
    const { status, headers } = await get(path);
    assert.deepEqual([status, headers.location], [308, location], path);
  }
});

it('lets no spelling, language variant or capture go round a route', async (test) => {
  const routes = `<Routes>
    <Route path="/team.xml" stylesheet="names.xsl"/>
    <Route path="/moved.xml" redirect="/team.xml"/>
    <Route path="/one/closed/:name" redirect="/team.xml"/>
    <Route path="/deep/closed/*rest" redirect="/team.xml"/>
    <Route path="/one/:name" source="data/{name}.xml"/>
    <Route path="/deep/*rest" source="data/{rest}.xml"/></Routes>`;
  const names = ['catalogs/team', 'catalogs/team.de', 'catalogs/moved', 'data/closed/plan', 'data/open'];
  const files = Object.fromEntries(names.map((name) => [`${name}.xml`, people()]));
  const { get } = openFor(test, siteWith(routes, files, 'languages="en de"'));
  assert.match((await get('/one/open')).text, ROOM);
  const stems = [
    '/team',
    '/team.de',
    '/moved',
    '/one/closed%2Fplan',
    '/deep//closed/plan',
    '/deep/closed%2fplan',
  ];
  for (const stem of stems)
    for (const rest of [
      '',
      '.xml',
      '.json',
      '.csv',
      '.md',
      '.xml.json',
      '.xml?raw',
      '.xml?as=csv',
      '?as=json',
    ])
      for (const accept of ['*/*', 'application/xml', 'application/json'])
        assert.doesNotMatch(
          (await get(stem + rest, 'PC', { accept })).text,
          ROOM,
          `${stem}${rest} ${accept}`,
        );
});

it("applies an index file's route at its folder's address, and does not loop on a redirect to there", async (test) => {
  const routes = `<Routes><Route path="/a/index.xml" stylesheet="names.xsl"/><Route path="/b/index.xml" redirect="/b/"/></Routes>`;
  const files = { 'catalogs/a/index.xml': people(), 'catalogs/b/index.xml': people() };
  const get = await serve(test, siteWith(routes, files));
  const page = await get('/a/');
  assert.deepEqual([page.status, ROOM.test(page.text), (await get('/a/?raw')).status], [200, false, 403]);
  assert.equal((await get('/b/')).status, 200);
});

it('offers a for="all" document as its page or Markdown, and as data only where formats says so', async (test) => {
  const config = `<Stylesheets>
      <Stylesheet dtd="closed.dtd">names.xsl</Stylesheet>
      <Stylesheet dtd="open.dtd" formats="xml csv">names.xsl</Stylesheet>
      <Stylesheet root="people" for="browsers">names.xsl</Stylesheet></Stylesheets>
    <Routes><Route path="/closed-route" source="data/a.xml" stylesheet="names.xsl"/>
      <Route path="/open-route" source="data/a.xml" stylesheet="names.xsl" formats="xml json"/></Routes>`;
  const folder = siteWith(config, {
    'catalogs/closed.xml': `<!DOCTYPE people SYSTEM "closed.dtd">${people()}`,
    'catalogs/open.xml': `<!DOCTYPE people SYSTEM "open.dtd">${people()}`,
    'catalogs/feed.xml': people(),
    'data/a.xml': people(),
  });
  const get = await serve(test, folder);
  const types = {
    xml: 'application/xml',
    json: 'application/json',
    csv: 'text/csv',
    markdown: 'text/markdown',
  };
  for (const [path, offered] of [
    ['/closed.xml', ['markdown']],
    ['/open.xml', ['xml', 'csv']],
    ['/closed-route', ['markdown']],
    ['/open-route', ['xml', 'json']],
    ['/feed.xml', Object.keys(types)],
  ])
    for (const [format, accept] of Object.entries(types)) {
      const answers = [await get(`${path}?as=${format}`), await get(path, { headers: { accept } })];
      assert.deepEqual(
        answers.map(({ status, type }) => (status === 200 ? type.split(';')[0] : status)),
        offered.includes(format) ? [accept, accept] : [403, 406],
        `${path} as ${format}`,
      );
    }

  const out = join(scratch(), 'out');
  const { status, err } = trifold(['build', folder, '--out', out]);
  assert.equal(status, 0, err);
  const built = ['closed.html', 'closed.xml', 'open.xml', 'feed.xml'].map((name) =>
    existsSync(join(out, name)),
  );
  assert.deepEqual(built, [true, false, true, true]);
});

it("transforms whatever an origin answers under a route's stylesheet, and never sends its XML", async (test) => {
  const origin = await startOrigin(test, {
    '/api/plain': [people()],
    '/api/missing': [people(), {}, 404],
    '/api/failed': [people(), {}, 500],
    '/api/untouchable': [people(), { 'cache-control': 'no-transform' }],
    '/api/cut': [people().slice(0, -4)],
    '/api/ranged': ({ headers }, response) =>
      headers.range
        ? response
            .writeHead(206, { 'content-type': 'application/xml', 'content-range': 'bytes 9-99/200' })
            .end(people().slice(9, 100))
        : response.writeHead(200, { 'content-type': 'application/xml' }).end(people()),
  });
  const folder = siteWith('<Routes><Route path="/api/*rest" stylesheet="names.xsl"/></Routes>');
  const get = await serve(test, folder, { upstream: origin.url });
  for (const [path, status, request] of [
    ['/api/plain', 200, { headers: { accept: '*/*', 'user-agent': 'curl/8' } }],
    ['/api/plain', 200, { method: 'POST', body: 'a=1' }],
    ['/api/missing', 404],
    ['/api/failed', 500],
    ['/api/untouchable', 200],
    ['/api/ranged', 200, { headers: { range: 'bytes=9-99' } }],
  ]) {
    const page = await get(path, request);
    assert.deepEqual(
      [page.status, /<p>Name 1/.test(page.text), ROOM.test(page.text)],
      [status, true, false],
      path,
    );
  }
  for (const path of ['/api/cut', '/api/plain?raw', '/x/../api/plain', '//api/plain', '/api%2Fplain'])
    for (const method of ['GET', 'POST']) {
      const { status, text } = await get(path, { method, headers: { accept: '*/*' } });
      assert.doesNotMatch(text, ROOM, `${method} ${path} ${status}`);
    }
});

it("gives sendXml's JSON a next link that works whatever Accept is sent with it", async (test) => {
  const app = Fastify();
  test.after(() => app.close());
  await app.register(plugin, { site: siteWith('', {}, 'formats="json"'), cacheDir: CACHE_DIR });
  app.get('/team', (_, reply) => reply.sendXml(people(120)));
  app.get('/names', (_, reply) => reply.sendXml(people(), { stylesheet: 'names.xsl' }));
  const keys = [];
  for (let next = 'team?as=json'; next;) {
    const page = (
      await app.inject({ url: `/${next.replace(/^\//, '')}`, headers: { accept: 'text/html' } })
    ).json();
    assert.doesNotMatch(page.items[0].url, /as=/);
    assert.doesNotMatch(page.next ?? '', /as=.*as=/);
    keys.push(...page.items.map(({ key }) => key));
    ({ next } = page);
  }
  assert.equal(new Set(keys).size, 120);
  assert.equal((await app.inject('/names?raw')).statusCode, 403);
});
