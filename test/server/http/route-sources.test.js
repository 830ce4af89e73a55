// Routes that send a file, pass a visitor's parameter on, list a folder, fix a filter or loop.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { it } from 'node:test';
import { textXsl, xsl } from '../../support/fixtures.js';
import { trifold } from '../../support/process.js';
import { routedSite } from '../../support/routes.js';
import { openFor, scratch } from '../../support/site.js';
import { until } from '../../support/sockets.js';

const serve = (test, routes, files, options) => openFor(test, routedSite(routes, files), options);
const listLinks = ({ text }, from) =>
  Array.from(text.matchAll(/<a [^>]*?href="([^"]*)"/g), ([, href]) =>
    new URL(href.replaceAll('&amp;', '&'), `http://site${from}`).href.slice('http://site'.length),
  );
const repeat = (count, write) => Array.from({ length: count }, (_, n) => write(n)).join('');

const LETTER = '<?xml-stylesheet type="text/xsl" href="a.xsl"?><letter>Dear   Ann</letter>';
const FILES = {
  'data/files/a.xml': LETTER,
  'data/files/a.odd': LETTER,
  'data/files/b c.pdf': Buffer.from([37, 80, 68, 70, 0, 255, 1]),
  'data/files/id_rsa': '-----BEGIN OPENSSH PRIVATE KEY-----\nabc',
  'data/files/costs.xml': '<l><i><name>Tea</name><cost>4</cost></i></l>',
  'data/files/sub/d.txt': 'deep',
};
const SENDING = [
  '<Route path="/costs" source="data/files/costs.xml" hide="cost"/>',
  '<Route path="/get/*file" source="data/files/{file}" for="none"/>',
];

it('sends a source as it is with for="none", to every client', async (test) => {
  const { get } = serve(test, SENDING, FILES);
  for (const device of ['PC', 'PHONE'])
    for (const [name, type] of [
      ['a.xml', 'application/xml'],
      ['a.odd', 'application/xml'],
      ['b c.pdf', 'application/pdf'],
    ]) {
      const sent = await get(`/get/${encodeURIComponent(name)}?depth=16`, device);
      assert.deepEqual([sent.status, sent.type], [200, type]);
      assert.deepEqual(sent.bytes, Buffer.from(FILES[`data/files/${name}`]));
    }
  const { etag } = (await get('/get/a.xml')).headers;
  assert.equal((await get('/get/a.xml', 'PC', { 'if-none-match': etag })).status, 304);
  const part = await get('/get/b%20c.pdf', 'PC', { range: 'bytes=1-3' });
  assert.deepEqual([part.status, part.text], [206, 'PDF']);
});

it('sends no file that has hidden fields, is held back or has records that a query leaves out', async (test) => {
  const picking = '<Route path="/tea" source="data/t.xml" query="name=Tea" for="none"/>';
  const { get } = serve(test, [...SENDING, picking], {
    ...FILES,
    'data/t.xml': '<l><i><name>Tea</name></i><i><name>Rum</name></i></l>',
  });
  assert.equal((await get('/get/costs.xml')).status, 403);
  for (const name of ['id_rsa', 'sub', 'gone.xml']) assert.equal((await get(`/get/${name}`)).status, 404);
  assert.doesNotMatch((await get('/tea')).text, /Rum/);
});

it('links a folder with no stylesheet to its subfolders and to the files that have a URL', async (test) => {
  const { get } = serve(
    test,
    [
      '<Route path="/files{/*folder}/" source="data/files/{folder}/"/>',
      '<Route path="/open" source="catalogs/open/"/>',
      '<Route path="/closed/" source="data/closed/"/>',
      ...SENDING,
    ],
    { ...FILES, 'catalogs/open/<é>.txt': '', 'data/closed/x.txt': '' },
  );
  for (const device of ['PC', 'PHONE']) {
    const links = listLinks(await get('/files/', device), '/files/');
    for (const link of ['/files/sub/', '/get/b%20c.pdf', '/costs']) assert.ok(links.includes(link), link);
  }
  assert.deepEqual(listLinks(await get('/files/sub/'), '/files/sub/'), ['/files/', '/get/sub/d.txt']);
  const open = await get('/open');
  assert.deepEqual(listLinks(open, '/open'), ['/open/%3C%C3%A9%3E.txt']);
  assert.match(open.text, /&lt;é&gt;\.txt/);
  const closed = await get('/closed/');
  assert.deepEqual([listLinks(closed, '/closed/'), closed.text.includes('x.txt')], [[], true]);
});

it('builds the files that routes send, and keeps a dot in the name of a page', () => {
  const site = routedSite(
    [
      ...SENDING,
      '<Route path="/latest.1" redirect="/release/2.0"/>',
      '<Route path="/release/:version" source="data/links.xml" stylesheet="page.xsl"/>',
      '<Route path="/release/2.0/notes.xml" source="data/files/a.xml" for="none"/>',
    ],
    {
      ...FILES,
      'data/links.xml':
        '<d><a href="2.1">1</a><a href="/get/b%20c.pdf">2</a><a href="/get/costs.xml">3</a></d>',
      'stylesheets/page.xsl': xsl(
        '<xsl:template match="/"><html><body><xsl:copy-of select="//a"/></body></html></xsl:template>',
      ),
    },
  );
  const out = scratch();
  const { status, err } = trifold(['build', site, '--out', out]);
  assert.equal(status, 0, err);
  const read = (name) => readFileSync(join(out, name));
  assert.match(`${read('release/2.0.html')}`, /href="2\.1\.html".*href="\.\.\/get\/b%20c\.pdf"/s);
  assert.match(`${read('latest.1.html')}`, /release\/2\.0\.html/);
  assert.deepEqual(read('get/b c.pdf'), FILES['data/files/b c.pdf']);
  assert.equal(`${read('release/2.0/notes.xml')}`, LETTER);
  assert.ok(!existsSync(join(out, 'get/costs.xml')));
});

async function startSearchServer(test) {
  const asked = [];
  const server = createServer(({ url }, response) => {
    asked.push(url);
    const words = new URL(url, 'http://remote').searchParams.get('q').replace(/[&<]/g, '');
    const hits = repeat(60, (n) => `<hit><title>Hit ${n}</title><genre>g${n % 3}</genre></hit>`);
    response.end(`<hits for="${words}">${hits}</hits>`);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  test.after(() => server.close().closeAllConnections());
  return { asked, url: `http://127.0.0.1:${server.address().port}` };
}

it("passes one of the visitor's parameters to a Param and to a remote source", async (test) => {
  const { asked, url } = await startSearchServer(test);
  const { get } = serve(
    test,
    `<Route path="/find" source="${url}/s?q={request.query.token}&amp;rows=5" stylesheet="echo.xsl"><Param name="a">[{request.query.by}]</Param></Route>`,
    { 'stylesheets/echo.xsl': textXsl('concat(/*/@for, $a)', '<xsl:param name="a"/>') },
  );
  assert.equal((await get('/find?token=a%26rows%3D9+%23%C3%A9&by=x')).text, 'arows=9 #é[x]');
  assert.equal((await get('/find?by=y&token=a%26rows%3D9+%23%C3%A9&z=1')).text, 'arows=9 #é[y]');
  assert.equal((await get('/find?token=a1b2c3d4e5f6g7h8')).text, 'a1b2c3d4e5f6g7h8[]');
  assert.equal((await get('/find')).text, '[]');
  for (const query of ['token=a&token=b', `token=${'x'.repeat(2000)}`])
    assert.equal((await get(`/find?${query}`)).status, 400);
  assert.deepEqual(asked, [
    '/s?q=a%26rows%3D9%20%23%C3%A9&rows=5',
    '/s?q=a1b2c3d4e5f6g7h8&rows=5',
    '/s?q=&rows=5',
  ]);
});

it('neither filters nor searches by a parameter that the route takes, and keeps it in links', async (test) => {
  const { url } = await startSearchServer(test);
  const { get } = serve(
    test,
    `<Route path="/find" source="${url}/s?q={request.query.q}&amp;g={request.query.genre}"/>`,
  );
  const page = await get('/find?q=whale&genre=novel');
  assert.match(page.text, /Hit 1</);
  assert.ok(listLinks(page, '/find').includes('/find?q=whale&genre=novel&start=51'), page.text);
});

it("limits the fetches for visitors' values, and leaves room for other sources", async (test) => {
  const held = [];
  const server = createServer(({ url }, response) =>
    url === '/fixed' ? response.end('<a>fixed</a>') : held.push(response),
  );
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  test.after(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const { get } = serve(
    test,
    [
      `<Route path="/find" source="${url}/s?q={request.query.w}" stylesheet="text.xsl"/>`,
      `<Route path="/fixed" source="${url}/fixed" stylesheet="text.xsl"/>`,
    ],
    { 'stylesheets/text.xsl': textXsl('/') },
    { limits: { maxWaiting: 3 } },
  );
  const waiting = [1, 2, 3].map((n) => get(`/find?w=${n}`));
  await until(() => held.length === 3);
  assert.equal((await get('/find?w=4')).status, 503);
  assert.equal((await get('/fixed')).text, 'fixed');
  for (const response of held) response.end('<a/>');
  await Promise.all(waiting);
});

it("refuses a visitor's parameter in a host, a path, a local source, a query or a redirect", async (test) => {
  for (const attributes of [
    'source="http://{request.query.a}/s"',
    'source="http://127.0.0.1/{request.query.a}?q=1"',
    'source="data/{request.query.a}.xml"',
    'source="data/a.xml?{request.query.a}"',
    'source="data/a.xml" query="item={request.query.a}"',
    'redirect="/{request.query.a}"',
  ])
    await assert.rejects(
      async () => serve(test, `<Route path="/a" ${attributes}/>`).get('/'),
      /only in a Param or in the query of a remote source/,
    );
});

it('reports a redirect loop at start-up, to a visitor and in a build', async (test) => {
  const site = serve(test, [
    '<Route path="/a" redirect="/b/1"/>',
    '<Route path="/b/:n" redirect="../a"/>',
    '<Route path="/grow/*rest" redirect="/grow/more/{rest}"/>',
    '<Route path="/old/*rest" redirect="/{rest}"/>',
  ]);
  for (const path of ['/a', '/grow/x']) assert.equal((await site.get(path)).status, 500);
  assert.equal((await site.get('/old/old/dvdlist.xml')).status, 302);
  assert.ok(site.logged('The route /a redirects in a loop: /a to /b/:n to /a').length);
  assert.deepEqual(site.logged('The route /old'), []);
  const { status, err } = trifold(['build', site.folder, '--out', scratch()]);
  assert.deepEqual([status, /redirects in a loop/.test(err)], [1, true]);
});

it('offers no link to the other values of a filter that the route fixes', async (test) => {
  const film = (n) =>
    `<film><id>${n + 1}</id><title>Film ${n}</title><genre>${n % 2 ? 'Drama' : 'War'}</genre><genre>${n % 3 ? 'Comedy' : 'Crime'}</genre><studio>S${n % 4}</studio></film>`;
  const { get } = serve(
    test,
    '<Route path="/drama" source="data/f.xml" query="genre=Drama" filter="genre studio"/>',
    { 'data/f.xml': `<films>${repeat(40, film)}</films>` },
  );
  for (const device of ['PC', 'PHONE'])
    for (const path of ['/drama', '/drama?item=2'])
      assert.doesNotMatch(listLinks(await get(path, device), path).join(' '), /genre=(?!Drama)/);
  const page = await get('/drama');
  assert.match(listLinks(page, '/drama').join(' '), /studio=S1/);
  assert.doesNotMatch(page.text, /Film 2</);
});
