import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, it } from 'node:test';
import { config, xsl } from '../../support/fixtures.js';
import { inDeck } from '../../support/pages.js';
import { open, openFor, ROOT, scratch, write } from '../../support/site.js';
import { BROWSER_SITE, instruction, webRoot, wines } from '../../support/web-root.js';

const SMARTPHONE =
  'Mozilla/5.0 (Linux; Android 14; Pixel 7) AppleWebKit/537.36 Chrome/140.0 Mobile Safari/537.36';
const headingOf = ({ text }) => /<h1[^>]*>([^<]*)/.exec(text)?.[1];

const site = open(
  webRoot({
    'odd.xml': '<?xml-stylesheet type="text/xslt" href="style/page.xsl"?><page/>',
    'far.xml': `${instruction('http://elsewhere.example/far.xsl')}<page/>`,
  }),
);
after(site.close);

for (const [url, heading] of [
  ['/', 'Home'],
  ['/blog/', 'Blog'],
  ['/blog/first%20post.xml', 'Café'],
  ['/news.rss', 'News'],
  ['/about.xhtml', 'About'],
  ['/data?start=x&q=1&q=2&sort=no', 'Data'],
]) {
  it(`shows ${url} as a page`, async () => assert.equal(headingOf(await site.get(url)), heading));
}

for (const [url, file] of [
  ['/plain.rss', 'plain.rss'],
  ['/docs/', 'docs/index.html'],
  ['/.well-known/security.txt', '.well-known/security.txt'],
  ['/style/page.xsl', 'style/page.xsl'],
  ['/blog/?raw', 'blog/index.xml'],
]) {
  it(`sends ${url} as it is`, async () => assert.equal((await site.get(url)).text, BROWSER_SITE[file]));
}

it('redirects to a folder, with the query', async () => {
  const { status, headers } = await site.get('/blog?a=1');
  assert.deepEqual([status, headers.location], [301, './blog/?a=1']);
});

it("answers with the site's own 404 page, in the client's markup", async () => {
  for (const url of ['/no/such', '/.env', '/style/']) {
    const page = await site.get(url);
    assert.deepEqual([page.status, headingOf(page)], [404, 'Lost']);
  }
  const deck = await site.get('/no', 'PHONE');
  assert.deepEqual([deck.status, inDeck(deck.text, '//card/@title')], [404, ['Lost']]);
});

it('gives 404.html only to those who read HTML', async (test) => {
  const { get } = openFor(test, write(scratch(), { '404.html': '<h1>Gone</h1>' }));
  assert.equal(headingOf(await get('/no')), 'Gone');
  assert.match((await get('/no', 'PHONE')).text, /Code: not-found/);
});

it('tells the log why a document that names a stylesheet is sent as it is', async () => {
  assert.match((await site.get('/far.xml')).type, /xml/);
  assert.match(site.logged('sent as it is').at(-1).msg, /far.xsl is on another host/);
});

for (const [who, headers] of [
  ['a script on a smartphone', { 'user-agent': SMARTPHONE, accept: '*/*', 'sec-fetch-dest': 'empty' }],
  ['Java 8', { 'user-agent': 'Harvester/1', accept: 'text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2' }],
  ['a later Java', { 'user-agent': 'Harvester/1', accept: 'text/html, image/gif, image/jpeg, */*; q=0.2' }],
]) {
  it(`gives ${who} the XML`, async () =>
    assert.equal((await site.get('/data.xml', 'PC', headers)).text, BROWSER_SITE['data.xml']));
}

it('gives a script that prefers HTML the page, and varies on what decided', async () => {
  const as = (accept, destination) =>
    site.get('/data.xml', 'PC', { 'user-agent': SMARTPHONE, accept, 'sec-fetch-dest': destination });
  const answers = [await as('text/html', 'empty'), await as('*/*', 'document'), await as('*/*', 'empty')];
  assert.deepEqual(answers.map(headingOf), ['Data', 'Data', undefined]);
  for (const { headers } of answers) assert.match(headers.vary, /Sec-Fetch-Dest/);
});

it('serves one file, and beside it only what it names', async (test) => {
  const cover = readFileSync(join(ROOT, 'catalogs/covers/64K/1001.jpg'));
  const folder = write(scratch(), {
    'wines.xml': wines(3, () => '<image>a/label.jpg</image>'),
    'a/label.jpg': cover,
    'a/private.jpg': cover,
    'tax.xml': '<tax/>',
  });
  const { get } = openFor(test, join(folder, 'wines.xml'));
  assert.match((await get('/')).text, /href="wines.xml\?item=w2">Wine 2</);
  const statuses = await Promise.all(
    ['/wines.xml?item=w2', '/a/label.jpg', '/a/private.jpg', '/tax.xml'].map(
      async (url) => (await get(url)).status,
    ),
  );
  assert.deepEqual(statuses, [200, 200, 404, 404]);
  assert.doesNotMatch((await get('/-/preview')).text, /tax/);
});

const ruled = (test, rules, files) => openFor(test, write(scratch(), { ...config(rules), ...files }));

it('lets a rule choose its audience', async (test) => {
  const names = ['all', 'browsers', 'none'];
  const { get } = ruled(
    test,
    names
      .map(
        (name) =>
          `<Stylesheet root="${name}" for="${name}">${name === 'none' ? '' : 'page.xsl'}</Stylesheet>`,
      )
      .join(''),
    {
      'stylesheets/page.xsl': xsl('<xsl:template match="/"><html/></xsl:template>', '1.0'),
      ...Object.fromEntries(
        names.map((name) => [`catalogs/${name}.xml`, `${instruction('page.xsl')}<${name}/>`]),
      ),
    },
  );
  const pagesFor = (headers, query = '') =>
    Promise.all(
      names.map(async (name) => /html/.test((await get(`/${name}.xml${query}`, 'PC', headers)).type)),
    );
  assert.deepEqual(await pagesFor({}), [true, true, false]);
  assert.deepEqual(await pagesFor({ 'user-agent': 'Googlebot/2.1', accept: '*/*' }), [true, true, false]);
  assert.deepEqual(await pagesFor({ 'user-agent': 'curl/8', accept: '*/*' }), [true, false, false]);
  assert.deepEqual(await pagesFor({ accept: 'application/xml, */*;q=0.1' }), [true, false, false]);
  const statuses = names.map(async (name) => (await get(`/${name}.xml?raw`)).status);
  assert.deepEqual(await Promise.all(statuses), [403, 200, 200]);
});

for (const version of ['1.0', '3.0']) {
  it(`passes the listed query parameters to XSLT ${version} as strings, and no others`, async (test) => {
    const { get } = ruled(test, '<Stylesheet root="a" params="app name">a.xsl</Stylesheet>', {
      'catalogs/a.xml': '<a/>',
      'stylesheets/a.xsl': xsl(
        `<xsl:output method="text"/><xsl:param name="app" select="'none'"/><xsl:param name="name"/><xsl:param name="other"/>
        <xsl:template match="/"><xsl:value-of select="concat($app, '|', $name, '|', $other)"/></xsl:template>`,
        version,
      ),
    });
    assert.equal((await get('/a.xml?other=1')).text, 'none||');
    assert.equal(
      (await get(`/a.xml?app=1%2B1&name=${encodeURIComponent(`'"), document('x') é`)}`)).text,
      `1+1|'"), document('x') é|`,
    );
    assert.equal((await get('/a.xml?app=2')).text, '2||');
    assert.equal((await get(`/a.xml?app=${'x'.repeat(2000)}`)).status, 400);
  });
}

it('keeps the variables of an existing deck only if its rule says so', async (test) => {
  const { get } = ruled(
    test,
    '<Stylesheet root="a" dollars="variables">d.xsl</Stylesheet><Stylesheet root="b">d.xsl</Stylesheet>',
    {
      'catalogs/a.xml': '<a/>',
      'catalogs/b.xml': '<b/>',
      'stylesheets/d.xsl': xsl(
        '<xsl:template match="/"><wml><card><p><input name="n"/>$(n) $$5<a href="x?n=$(n:e)">go</a></p></card></wml></xsl:template>',
        '1.0',
      ),
    },
  );
  assert.match((await get('/a.xml', 'PHONE')).text, /\/>\$\(n\) \$\$5<a href="x\?n=\$\(n:e\)">/);
  assert.match((await get('/b.xml', 'PHONE')).text, /\/>\$\$\(n\) \${4}5<a href="x\?n=%24\(n:e\)">/);
});
