import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import Fastify from 'fastify';
import fc from 'fast-check';
import trifold from '../../../dist/index.js';
import { seeded } from '../../support/arbitraries.js';
import { textXsl, xsl } from '../../support/fixtures.js';
import { linkIn, textsOf, walk } from '../../support/pages.js';
import { routedSite } from '../../support/routes.js';
import {
  addCovers,
  BROWSER,
  CACHE_DIR,
  editsToShow,
  open,
  openFor,
  ROOT,
  write,
} from '../../support/site.js';
import { send, startOrigin, until } from '../../support/sockets.js';

const XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"';
const ECHO = {
  'stylesheets/echo.xsl': textXsl(
    "concat(/, '|', $a, '|', $b)",
    '<xsl:param name="a"/><xsl:param name="b"/>',
  ),
  'stylesheets/text.xsl': textXsl('/'),
  'stylesheets/copy.xsl': xsl(
    '<xsl:output omit-xml-declaration="yes"/><xsl:template match="/"><xsl:copy-of select="."/></xsl:template>',
  ),
};
const serve = (test, routes, files, options, rules) =>
  openFor(test, routedSite(routes, { ...ECHO, ...files }, rules), options);
const resolved = (link, from) => new URL(link, `http://site${from}`).href.slice('http://site'.length);

it('answers by the first route that matches, with captures and parameters that a query cannot change', async (test) => {
  const { get } = serve(
    test,
    [
      '<Route path="/docs/new.html" source="data/docs/a.xml" stylesheet="text.xsl"/>',
      `<Route path="/docs/*page.html" source="data/docs/{page}.xml" stylesheet="echo.xsl" params="a b"><Param name="a">{page} at {request.path}</Param></Route>`,
      '<Route path="/café/:word" source="data/docs/a.xml" stylesheet="echo.xsl"><Param name="a">{word}</Param><Param name="b">{request.query}</Param></Route>',
    ],
    { 'data/docs/a.xml': '<d>A</d>', 'data/docs/new.xml': '<d>new</d>', 'data/docs/é/b c.xml': '<d>B</d>' },
  );
  for (const [path, text] of [
    ['/docs/new.html', 'A'],
    ['/docs/a.html?a=mine&b=mine', 'A|a at /docs/a.html|mine'],
    ['/docs/%C3%A9/b%20c.html', 'B|é/b c at /docs/é/b c.html|'],
    ['/caf%C3%A9/a%2Fb%2525%3C?x=1', 'A|a/b%25<|x=1'],
    ['/caf%C3%A9/a%2Fb%2525%3C?x=2', 'A|a/b%25<|x=2'],
  ])
    assert.equal((await get(path)).text, text, path);
  const asProgram = await get('/docs/new.html', 'PC', { accept: '*/*', 'user-agent': 'curl/8' });
  assert.equal(asProgram.text, 'A');
  for (const path of ['/Docs/a.html', '/docs/none.html', '/data/docs/a.xml', '/docs/a.xml'])
    assert.equal((await get(path)).status, 404, path);
  assert.equal((await get('/dvdlist.xml')).status, 200);
});

it('chooses by the rules, then the instruction, then the view, and gives a rule its Param', async (test) => {
  const { get } = serve(
    test,
    '<Route path="/:name" source="data/{name}.xml" heading="Ours"/>',
    {
      'data/ruled.xml': '<?xml-stylesheet type="text/xsl" href="text.xsl"?><ruled>R</ruled>',
      'data/named.xml': '<?xml-stylesheet type="text/xsl" href="../stylesheets/text.xsl"?><d>N</d>',
      'data/plain.xml': '<wines><wine><name>Rioja</name></wine><wine><name>Soave</name></wine></wines>',
    },
    {},
    '<Stylesheet root="ruled">echo.xsl<Param name="a">by rule</Param></Stylesheet>',
  );
  assert.deepEqual([(await get('/ruled')).text, (await get('/named')).text], ['R|by rule|', 'N']);
  assert.deepEqual(textsOf((await get('/plain')).text, 'h1'), ['Ours']);
  assert.match((await get('/plain', 'PHONE')).text, /<wml>.*Soave/);
});

it("pages the demo's stylesheet under routes on every class, with links and pictures that work", async (test) => {
  const { get, folder } = serve(test, [
    '<Route path="/shop/films" source="catalogs/dvdlist.xml" key="ISBN" sort="year" filter="studio"/>',
    '<Route path="/shop/films/:id" source="catalogs/dvdlist.xml" key="ISBN" query="item={id}"/>',
    '<Route path="/by/:studio" source="catalogs/dvdlist.xml" sort="year" filter="studio" query="studio={studio}&amp;sort=year"/>',
  ]);
  addCovers(folder);
  for (const device of ['PC', 'PDA', 'PHONE']) {
    const pages = await walk((url) => get(url, device), '/shop/films');
    const items = pages.flatMap(({ text }) => text.match(/(?<=href=")[^"]*films\/\d+/g));
    assert.equal(new Set(items).size, 30);
    const url = resolved(items[0], '/shop/films');
    const { text } = await get(url, device);
    assert.deepEqual([url, resolved(linkIn(text, 'All DVDs'), url)], ['/shop/films/3001', '/shop/films']);
    const files = [pages[0], { text, url }].flatMap(
      (page) =>
        page.text
          .match(/(?<=(src|text\/css" href)=")[^"]*/g)
          ?.slice(0, 3)
          .map((link) => resolved(link, page.url)) ?? [],
    );
    assert.equal(files.length, device === 'PHONE' ? 0 : 5);
    for (const file of files) assert.equal((await get(file, device)).status, 200, file);
  }
  assert.equal((await get('/shop/films/none')).status, 404);
  const titles = async (path) => textsOf((await get(path)).text, 'h2');
  const byYear = await titles('/by/MGM');
  assert.deepEqual(byYear, await titles('/shop/films?studio=MGM&sort=year'));
  assert.deepEqual(
    [await titles('/by/MGM?sort=-year'), await titles('/by/MGM?studio=UGC')],
    [byYear.toReversed(), byYear],
  );
});

it("gives the demo's items clean addresses, and keeps their old ones", async (test) => {
  const { get } = openFor(test, ROOT);
  assert.equal(linkIn((await get('/dvdlist.xml')).text, 'Amélie'), 'dvds/3001');
  for (const path of ['/dvds/3001', '/dvdlist.xml?item=3001'])
    assert.deepEqual(textsOf((await get(path)).text, 'h1'), ['Amélie']);
});

it("links the view's items by their route, whatever their keys hold", async (test) => {
  const keys = ['w1', 'a/b', 'é &?#%', '..'];
  const wines = keys.map(
    (key, n) => `<wine id="${key.replace('&', '&amp;')}"><name>Wine ${n}</name><year>200${n}</year></wine>`,
  );
  const { get } = serve(
    test,
    [
      '<Route path="/:shop" source="data/{shop}.xml" key="@id"/>',
      '<Route path="/:shop/wine-:id.html" source="data/{shop}.xml" key="@id" query="item={id}"/>',
    ],
    { 'data/north.xml': `<wines>${wines.join('')}</wines>` },
  );
  const { text } = await get('/north?profile=PDA');
  assert.equal(linkIn(text, 'Wine 0'), 'north/wine-w1.html?profile=PDA');
  for (const n of keys.keys())
    assert.deepEqual(textsOf((await get(resolved(linkIn(text, `Wine ${n}`), '/north'))).text, 'h1'), [
      `Wine ${n}`,
    ]);
});

it('redirects with the query kept, under a base path and under a prefix', async (test) => {
  const folder = routedSite(
    [
      '<Route path="/" redirect="/films"/>',
      '<Route path="/old/:id" redirect="/films?item={id}#top" status="301"/>',
      '<Route path="/away/*rest" redirect="https://example.org/é/{rest}" status="308"/>',
      '<Route path="/films" source="catalogs/dvdlist.xml"/>',
    ],
    ECHO,
  );
  const { get } = openFor(test, folder, { basePath: '/shop' });
  const app = Fastify().register(trifold, { prefix: '/shop', site: folder, cacheDir: CACHE_DIR });
  test.after(() => app.close());
  for (const [path, status, location] of [
    ['/shop/?a=1', 302, '/shop/films?a=1'],
    ['/shop/old/a%26b%0D?c', 301, '/shop/films?item=a%26b%0D&c#top'],
    ['/shop/away/a/b%3F', 308, 'https://example.org/%C3%A9/a/b%3F'],
    ['/shop/films', 200, undefined],
  ]) {
    const [served, mounted] = [
      await get(path),
      await app.inject({ url: path, headers: { accept: BROWSER } }),
    ];
    assert.deepEqual(
      [served.status, served.headers.location, mounted.statusCode, mounted.headers.location],
      [status, location, status, location],
    );
  }
});

it('joins parts, expands includes, and shows an edit to any of them', async (test) => {
  const { get, folder } = serve(
    test,
    '<Route path="/today" stylesheet="copy.xsl" xinclude="on"><Part name="news" source="data/news.xml"/><Part name="b" source="catalogs/b.xml"/></Route>',
    {
      'data/news.xml': `<n><xi:include ${XI} href="more.xml"/></n>`,
      'data/more.xml': '<m>1</m>',
      'catalogs/b.xml': '<b xmlns="urn:b"/>',
    },
  );
  const page = async () => (await get('/today')).text.replace(/<\?.*?>/, '');
  assert.equal(await page(), '<parts><news><n><m>1</m></n></news><b><b xmlns="urn:b"/></b></parts>');
  for (const [files, expected] of [
    [{ 'data/more.xml': '<m>2</m>' }, /<m>2</],
    [{ 'catalogs/b.xml': '<c/>' }, /<b><c\/>/],
  ]) {
    write(folder, files);
    await editsToShow();
    assert.match(await page(), expected);
  }
});

it('lets only a document in data/ read data/', async (test) => {
  const reader = (path) => `<!DOCTYPE d [<!ENTITY e SYSTEM "${path}">]><d>&e;</d>`;
  const includer = (path) => `<d><xi:include ${XI} href="${path}" parse="text"/></d>`;
  const { get } = serve(
    test,
    [
      '<Route path="/data/:name" source="data/{name}.xml" stylesheet="text.xsl"/>',
      '<Route path="/open/:name" source="catalogs/{name}.xml" stylesheet="text.xsl"/>',
      '<Route path="/both/:name" stylesheet="text.xsl"><Part name="a" source="data/empty.xml"/><Part name="b" source="catalogs/{name}.xml"/></Route>',
    ],
    {
      'data/secret.txt': 'secret',
      'data/empty.xml': '<e/>',
      'data/entity.xml': reader('secret.txt'),
      'data/include.xml': includer('secret.txt'),
      'catalogs/entity.xml': reader('../data/secret.txt'),
      'catalogs/include.xml': includer('../data/secret.txt'),
    },
    { xinclude: true },
  );
  for (const name of ['entity', 'include']) {
    assert.equal((await get(`/data/${name}`)).text, 'secret');
    for (const way of ['open', 'both'])
      assert.match((await get(`/${way}/${name}`)).text, /Code: malformed-document/);
  }
});

it('says what to turn on when an include is left out', async (test) => {
  const { get, logged } = serve(
    test,
    '<Route path="/:how" source="data/a.xml" stylesheet="text.xsl" xinclude="off"/>',
    {
      'data/a.xml': `<d>[<xi:include ${XI} href="b.xml"/>]</d>`,
      'data/b.xml': '<b>inside</b>',
    },
  );
  assert.deepEqual(
    [(await get('/1')).text, (await get('/2')).text, logged('--xinclude on').length],
    ['[]', '[]', 1],
  );
});

it('styles the documents at their own addresses, here or at an origin, and passes what is not XML', async (test) => {
  const routes = [
    '<Route path="/own" source="data/own.xml" stylesheet="text.xsl"/>',
    '<Route path="/theirs/:name" source="catalogs/api/{name}.xml" stylesheet="text.xsl"/>',
    '<Route path="/gone" redirect="/own"/>',
    '<Route path="/api/*rest" stylesheet="echo.xsl"><Param name="a">{rest}</Param></Route>',
  ];
  const origin = await startOrigin(test, {
    '/api/a.xml': ['<a>A</a>'],
    '/api/b.txt': ['<b/>', { 'content-type': 'text/plain' }],
  });
  const files = { 'data/own.xml': '<o>own</o>' };
  for (const site of [
    serve(test, routes, { ...files, 'catalogs/api/a.xml': '<a>A</a>', 'catalogs/api/b.txt': '<b/>' }),
    serve(test, routes, files, { upstream: origin.url }),
  ]) {
    const url = await site.listen();
    for (const [path, text] of [
      ['/api/a.xml', 'A|a.xml|'],
      ['/api/b.txt', '<b/>'],
      ['/own', 'own'],
      ['/theirs/a', 'A'],
    ])
      assert.equal((await send(url, path)).text, text, path);
    assert.deepEqual(
      [(await send(url, '/gone')).headers.location, (await send(url, '/theirs/none')).status],
      ['/own', 404],
    );
  }
});

it('lists a folder without what is hidden, adds its slash, and shows a new file', async (test) => {
  const { get, folder } = serve(
    test,
    '<Route path="/files{/*folder}/" source="catalogs/files/{folder}/" stylesheet="text.xsl"/>',
    {
      'catalogs/files/a.txt': '',
      'catalogs/files/.hidden': '',
      'catalogs/files/sub/b.txt': '',
    },
  );
  symlinkSync(join(folder, 'config/XSLConfig.xml'), join(folder, 'catalogs/files/leak'));
  const names = async (path) => (await get(path)).text.trim().split('\n');
  assert.deepEqual([await names('/files/'), await names('/files/sub/')], [['sub', 'a.txt'], ['b.txt']]);
  assert.deepEqual(
    [
      (await get('/files/sub')).headers.location,
      (await get('/files/none/')).status,
      (await get('/files/a.txt')).status,
    ],
    ['./sub/', 404, 200],
  );
  mkdirSync(join(folder, 'catalogs/files/new'));
  await editsToShow();
  assert.deepEqual(await names('/files/'), ['new', 'sub', 'a.txt']);
});

it('lists no folder by a route that names a file', async (test) => {
  const { get } = serve(test, '<Route path="/docs/:name" source="data/{name}" stylesheet="text.xsl"/>', {
    'data/drafts/a.xml': '<a>A</a>',
  });
  for (const path of ['/docs/%2F', '/docs/drafts%2F', '/docs/drafts%2Fa.xml'])
    assert.equal((await get(path)).status, 404, path);
});

it('previews a route, and reloads under --dev after an edit in data/', async (test) => {
  const site = serve(
    test,
    '<Route path="/films" source="data/films.xml"/>',
    { 'data/films.xml': '<a><b>1</b><b>2</b></a>' },
    { dev: true },
  );
  const { text } = await site.get('/-/preview?catalog=films');
  assert.match(text, /<option value="films" selected>[^]*data-deck="..\/films\?profile=PHONE"/);
  const before = (await site.get('/films')).text;
  write(site.folder, { 'data/other.xml': '<a/>' });
  // The page holds the version of the site.
  await until(async () => (await site.get('/films')).text !== before);
});

it('lets no capture reach another folder, a dotfile or another host', async (test) => {
  const [supplier, other] = [await startOrigin(test), await startOrigin(test)];
  const secret = '<s>secret</s>';
  const site = serve(
    test,
    [
      '<Route path="/one/:x" source="data/open/{x}" stylesheet="text.xsl"/>',
      '<Route path="/many/*x" source="data/open/{x}.xml" stylesheet="text.xsl"/>',
      '<Route path="/folder/*x" source="data/open/{x}/" stylesheet="text.xsl"/>',
      `<Route path="/remote/*x" source="${supplier.url}/open/{x}?key=1" stylesheet="text.xsl"/>`,
      '<Route path="/go/*x" redirect="/{x}"/>',
      '<Route path="/near/*x" redirect="{x}"/>',
    ],
    {
      'data/open/a.xml': '<a>open</a>',
      'data/secret.xml': secret,
      'data/open/.secret.xml': secret,
      'data/open/.dot/secret.xml': secret,
      'catalogs/secret.xml': secret,
    },
  );
  const url = await site.listen();
  const host = new URL(other.url).host;
  const piece = fc.constantFrom(
    '..',
    '.',
    '/',
    '//',
    '\\',
    'secret',
    'secret.xml',
    '.secret',
    '.dot',
    'a',
    'data',
    'catalogs',
    '\0',
    '?',
    '#',
    ';',
    '@',
    'http:',
    host,
    '\t',
    ' ',
  );
  const escape = (text) =>
    Array.from(Buffer.from(text), (byte) => `%${byte.toString(16).padStart(2, '0')}`).join('');
  const spelled = fc
    .tuple(piece, fc.nat(2))
    .map(([text, times]) =>
      times === 2 ? escape(escape(text)) : times || /[\0\t #?]/.test(text) ? escape(text) : text,
    );
  assert.equal((await send(url, '/many/a')).text, 'open');
  const property = fc.asyncProperty(
    fc.constantFrom('one', 'many', 'folder', 'remote', 'go', 'near'),
    fc.array(spelled, { minLength: 1, maxLength: 5 }),
    async (route, pieces) => {
      const { status, text, headers } = await send(url, `/${route}/${pieces.join('')}`);
      // A relative redirect mostly leads back to its own route, which is reported as a loop.
      if (route !== 'near' || !text.includes('bad-config'))
        assert.ok([200, 302, 400, 404].includes(status), `${status}`);
      if (status === 200) assert.doesNotMatch(text, /secret/);
      if (headers.location) assert.equal(new URL(headers.location, url).origin, url);
    },
  );
  await fc.assert(property, {
    ...seeded(1600),
    examples: [
      ['one', ['..%2Fsecret.xml']],
      ['many', ['.secret']],
      ['folder', ['%2E%2E']],
      ['go', ['%2F', host]],
      ['near', ['%2F%2F', host]],
      ['remote', ['..%2Fa']],
    ],
  });
  assert.deepEqual(other.asked, []);
  assert.ok(supplier.asked.length > 10);
  for (const asked of supplier.asked) assert.match(asked.url, /^\/open\/(?!.*(^|\/)\.)(?!\.)[^?#]*\?key=1$/);
});

it('reports a mistake in a route with its line', async (test) => {
  for (const [route, cause] of [
    ['<Route path="/a(b" source="data/a.xml"/>', /bad pattern: Unexpected \(/],
    ['<Route path="a" source="data/a.xml"/>', /must start with/],
    ['<Route path="/-/x" source="data/a.xml"/>', /Trifold's own/],
    ['<Route path="/:a" source="data/{b}.xml"/>', /no capture \{b\}/],
    ['<Route path="/:a" source="data/a.xml" stylesheet="{a}.xsl"/>', /in its stylesheet/],
    ['<Route path="/:a" source="config/{a}"/>', /under catalogs\/ or data\//],
    ['<Route path="/:a" source="data/../{a}"/>', /under catalogs\/ or data\//],
    ['<Route path="/:a" source="https://{a}.example/?key=secret"/>', /^(?!.*secret).*valid host/],
    ['<Route path="/:a" redirect="https://example.org{a}"/>', /spell out the host/],
    ['<Route path="/a" redirect="/b" source="data/a.xml"/>', /only one of/],
    ['<Route path="/a" redirect="/b" status="200"/>', /allowed: 301/],
  ])
    assert.throws(
      () => open(routedSite(['<Route path="/x" redirect="/"/>', route])),
      ({ fault }) => fault.line === 3 && cause.test(fault.cause),
      route,
    );

  const { log } = serve(test, [
    '<Route path="/a/:x" source="data/a.xml" stylesheet="none.xsl"/>',
    '<Route path="/a/b" source="data/a.xml"/>',
    '<Route path="/a/*rest" source="data/a.xml" maxAge="5"/>',
    '<Route path="/a/b/:c" redirect="/" stylesheet="text.xsl"/>',
    '<Route path="/b" source="env:TRIFOLD_TEST_UNSET"/>',
  ]);
  assert.deepEqual(
    log
      .filter(({ line }) => line)
      .map(
        ({ line, msg }) =>
          `${line} ${/missing|never be reached|\w+(?=, which has no effect)|holds no/.exec(msg)}`,
      ),
    ['2 missing', '3 never be reached', '4 maxAge', '5 never be reached', '5 stylesheet', '6 holds no'],
  );
});
