import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { config, xsl } from '../../support/fixtures.js';
import { trifold } from '../../support/process.js';
import { pageXsl, styled } from '../../support/proxy.js';
import { demoWith, openFor, scratch, write } from '../../support/site.js';
import { instruction } from '../../support/web-root.js';

const SITE_URL = 'https://example.org/repo/';
const LINKS = pageXsl('links', '<xsl:copy-of select="/*/a"/>');
const siteOf = (test, files, options) =>
  openFor(test, write(scratch(), { 's.xsl': pageXsl('page'), ...files }), options);

function build(files, ...flags) {
  const out = scratch();
  const result = trifold(['build', write(scratch(), { 's.xsl': LINKS, ...files }), '--out', out, ...flags]);
  return {
    ...result,
    has: (name) => existsSync(join(out, name)),
    read: (name, as = 'utf8') => readFileSync(join(out, name), as),
  };
}

it('takes index files in the order of a web server, of a configured site, or of the operator', async (test) => {
  const files = {
    'index.html': 'html',
    'index.xml': styled('s.xsl', 'xml'),
    'b/index.atom': styled('/s.xsl', 'atom'),
  };
  const { get } = siteOf(test, files);
  assert.equal((await get('/')).text, 'html');
  assert.match((await get('/b/')).text, /page: atom/);
  assert.match((await siteOf(test, files, { index: ['index.xml'] }).get('/')).text, /page: xml/);
  const configured = demoWith({
    'catalogs/b/index.html': 'html',
    'catalogs/b/index.xml': styled('s.xsl', 'xml'),
    'catalogs/b/s.xsl': pageXsl('page'),
  });
  assert.match((await openFor(test, configured).get('/b/')).text, /page: xml/);
  assert.match(
    build({ 'home.xml': styled('s.xsl') }, '--index', 'home.xml').read('index.html'),
    /href="home.html"/,
  );
  assert.match(build({}, '--index', 'a/b').err, /no folder/);
});

it('gives the built-in view to no frame or script, and with view off to nobody', async (test) => {
  const files = { 'd.xml': '<d><r>1</r></d>', 'bad.xml': '<d>', 'p.xml': styled('s.xsl') };
  const { get } = siteOf(test, files);
  assert.match((await get('/d.xml')).headers.vary, /Sec-Fetch-Dest/);
  for (const dest of ['iframe', 'frame', 'object', 'embed', 'empty']) {
    const headers = { 'sec-fetch-dest': dest };
    assert.equal((await get('/d.xml', 'PC', headers)).text, files['d.xml']);
    assert.match((await get('/p.xml', 'PC', headers)).text, /page: hello/);
  }
  const off = siteOf(test, files, { view: false });
  for (const name of ['d.xml', 'bad.xml']) assert.equal((await off.get(`/${name}`)).text, files[name]);
  assert.match(build({ 'd.xml': '<d/>' }).out, /1 page came from the built-in view.*--view off/);
  assert.equal(build({ 'd.xml': '<d/>' }, '--view', 'off').has('d.html'), false);
});

it('gives crawlers pages unless told not to, and never for a feed', async (test) => {
  const files = { 'p.xml': styled('s.xsl'), 'f.xml': `${instruction('s.xsl')}<rss/>` };
  const [off, on] = [siteOf(test, files, { crawlers: false }), siteOf(test, files)];
  const isPage = async ({ get }, path, agent) =>
    /html/.test((await get(path, 'PC', { 'user-agent': agent, accept: '*/*' })).type);
  for (const agent of ['Mozilla/5.0 (compatible; Googlebot/2.1)', 'facebookexternalhit/1.1'])
    assert.deepEqual(
      [
        await isPage(off, '/p.xml', agent),
        await isPage(on, '/p.xml', agent),
        await isPage(on, '/f.xml', agent),
      ],
      [false, true, false],
    );
  for (const agent of ['curl/8', 'Feedly/1.0 (+http://feedly.com/fetcher.html)'])
    assert.equal(await isPage(on, '/p.xml', agent), false);
});

it("finds a stylesheet beside its document or under the site's address, and else calls it missing", async (test) => {
  const files = {
    'a/near.xsl': pageXsl('near'),
    'a/1.xml': styled('file:///opt/near.xsl'),
    'a/2.xml': styled('https://elsewhere.example/x/near.xsl'),
    '3.xml': styled('/repo/a/near.xsl'),
    '4.xml': styled(`${SITE_URL}a/near.xsl`),
    '5.xml': `${instruction('l.xsl')}<d><a href="${SITE_URL}a/1.xml"/></d>`,
    'l.xsl': LINKS,
  };
  const { get } = siteOf(test, files, { siteUrl: SITE_URL });
  const [, link] = /href="(\/[^"]*)/.exec((await get('/5.xml')).text);
  for (const path of ['/a/1.xml', '/a/2.xml', '/3.xml', '/4.xml', link])
    assert.match((await get(path)).text, /near: hello/, path);
  const without = siteOf(test, files);
  assert.match((await without.get('/3.xml')).text, /stylesheet for this page is missing/);
  assert.equal(without.logged('repo/a/near.xsl is missing').length, 1);
});

it('leaves out an entity of a missing DTD as a browser did, and says so', async (test) => {
  const xml = '<!DOCTYPE a SYSTEM "gone.dtd"><a>a&smiley;b</a>';
  const { get, logged } = siteOf(test, { 'a.xml': instruction('s.xsl') + xml, 'b.xml': xml });
  assert.match((await get('/a.xml')).text, /page: ab/);
  assert.equal(logged('does not declare &smiley;').length, 1);
  assert.equal((await get('/b.xml')).status, 500);
});

it('changes nothing in copied HTML but the links that lead to pages', () => {
  const html = (a, b) =>
    `<META HTTP-EQUIV=refresh CONTENT='9; URL=${a}'>\r\n<A HREF = '${a}?x=1&amp;y#z'>é</A><frame src=${a}><a href="${b}"></a><img src="/s.xsl"><iframe src="d.xml"></iframe><a href="a.xml" type="application/rss+xml"></a><!-- <a href="a.xml"> -->`;
  const wide = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const source = html('a.xml', 'é.xml');
  const { read } = build({
    'h.html': source,
    'w.htm': wide(source),
    'a.xml': styled('s.xsl'),
    'é.xml': styled('s.xsl'),
    'd.xml': '<d/>',
  });
  assert.equal(read('h.html'), html('a.html', '%C3%A9.html'));
  assert.deepEqual(read('w.htm', null), wide(html('a.html', '%C3%A9.html')));
});

it('leads from a built feed to the page of another, but leaves its own address to subscribe to', () => {
  const link = (href) => `<a href="${href}" type="application/atom+xml"/>`;
  const feed = (links) => `${instruction('s.xsl')}<feed>${links}</feed>`;
  const { read } = build(
    {
      'a.xml': feed(['a.xml', `${SITE_URL}b.xml`, '/repo/b.xml#x', `${SITE_URL}gone.xml`].map(link).join('')),
      'b.xml': feed(''),
    },
    '--site-url',
    SITE_URL,
  );
  assert.deepEqual(read('a.html').match(/(?<=href=")[^"]*/g), [
    'a.xml',
    'b.html',
    'b.html#x',
    `${SITE_URL}gone.xml`,
  ]);
});

it('gives a rule and render the libxslt dialect only if they ask, and then on our engine', async (test) => {
  const sum = (version) =>
    xsl('<xsl:template match="/"><html><xsl:value-of select="0.1 + 0.2"/></html></xsl:template>', version);
  const { get, folder, logged } = openFor(
    test,
    demoWith({
      ...config(
        '<Stylesheet root="a">1.xsl</Stylesheet><Stylesheet root="b" dialect="libxslt">2.xsl</Stylesheet>',
      ),
      'stylesheets/1.xsl': sum('1.0'),
      'stylesheets/2.xsl': sum('2.0'),
      'catalogs/a.xml': '<a/>',
      'catalogs/b.xml': '<b/>',
    }),
  );
  assert.match((await get('/a.xml')).text, /0\.30000000000000004/);
  assert.match((await get('/b.xml')).text, />0\.3</);
  assert.deepEqual(logged('compiling the stylesheet'), []);
  for (const flags of [
    ['--site', folder],
    ['--stylesheet', join(folder, 'stylesheets/2.xsl')],
  ])
    assert.match(
      trifold(['render', join(folder, 'catalogs/a.xml'), '--dialect', 'libxslt', ...flags]).out,
      />0\.3</,
    );
});
