import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, it } from 'node:test';
import { MOST_FILES } from '../../dist/collections/scanner.js';
import { range, styles, xsl } from '../support/fixtures.js';
import { inDeck, textsOf } from '../support/pages.js';
import { trifold } from '../support/process.js';
import { open, openFor, scratch, write } from '../support/site.js';
import { until } from '../support/sockets.js';

const letter = (title, text, author = 'Ann', year = 1850) =>
  `<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt><title>${title}</title><author>${author}</author></titleStmt></fileDesc><profileDesc><creation><date when="${year}"/></creation></profileDesc></teiHeader><text><body><div><head>Opening</head><p>${text}</p></div></body></text></TEI>`;
const LETTERS = {
  'a.xml': letter('Autumn', 'A party, and some art. <note>SECRET remark</note>'),
  'b b.xml': letter('Brook', 'Art, art and more <hi>a</hi>rt: &lt;script&gt; here.', 'Bob', 1840),
  'c.xml': letter('Cliff', 'Nothing to start with.', 'Bob', 1860),
  'broken.xml': '<TEI>\n<p>art</TEI>',
  'old/d.xml': letter('Dune', 'Old art.'),
  'readme.txt': 'art',
};
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [folder + name, text]));
const OWN = xsl(
  `<xsl:param name="Start"/><xsl:template match="/"><html><xsl:for-each select="*/document"><h2><xsl:value-of select="concat(title, '|', @href, '|', excerpt/mark)"/></h2></xsl:for-each></html></xsl:template>`,
);
const FILES = {
  ...styles(`<Routes>
    <Route path="/letters" source="data/letters/*.xml" heading="Letters" hide="note"/>
    <Route path="/all" source="data/letters/**/*.xml"/>
    <Route path="/own" source="data/letters/*.xml" stylesheet="own.xsl"/>
    <Route path="/by/:who" source="data/letters/*.xml" query="author={who}"/>
    <Route path="/in/:folder" source="data/letters/{folder}/*.xml"/>
    <Route path="/letters/:name" source="data/letters/{name}.xml"/>
    <Route path="/coins" source="data/coins/*.xml" title="about/label" facts="about/metal @found"/>
    <Route path="/notes" source="data/notes/*.xml"/>
  </Routes>`),
  'stylesheets/own.xsl': OWN,
  ...under('data/letters/', LETTERS),
  'data/coins/1.xml':
    '<coin found="1901"><about><label>Penny</label><metal>Copper</metal></about><password>SECRET</password></coin>',
  'data/coins/2.xml': '<coin found="1902"><about><label>Crown</label><metal>Silver</metal></about></coin>',
  'data/notes/n.xml': '<memo><title>Rota</title><owner>Kim</owner></memo>',
};
const titles = ({ text }) =>
  textsOf(text, 'a').filter((one) => /^(Autumn|Brook|Cliff|Dune|Eddy|Penny|Crown|Herbst)$/.test(one));
const linkTo = ({ text }, title) => new RegExp(`href="([^"]*)">${title}<`).exec(text)[1];

const site = open(write(scratch(), FILES), { cacheDir: scratch() });
after(site.close);

it('lists each file by its title, links it to its route, and leaves out a malformed one', async () => {
  const page = await site.get('/letters');
  assert.deepEqual(titles(page), ['Autumn', 'Brook', 'Cliff']);
  assert.deepEqual(textsOf(page.text, 'h1'), ['Letters']);
  assert.equal(linkTo(page, 'Brook'), './letters/b%20b');
  assert.match((await site.get('/letters/b%20b')).text, /Opening/);
  const [{ file, line }] = site.logged('left out of the collection');
  assert.deepEqual([file, line], ['data/letters/broken.xml', 2]);
});

it('sorts, filters and searches together, with the best match first and its words marked', async () => {
  assert.deepEqual(titles(await site.get('/letters?sort=-date')), ['Cliff', 'Autumn', 'Brook']);
  assert.deepEqual(titles(await site.get('/letters?author=Bob')), ['Brook', 'Cliff']);
  const found = await site.get('/letters?q=art');
  assert.deepEqual(titles(found), ['Brook', 'Autumn']);
  assert.deepEqual(textsOf(found.text, 'mark'), ['Art', 'art', 'art', 'art']);
  assert.match(found.text, /&lt;script&gt;/);
  assert.deepEqual(titles(await site.get('/letters?q=art&sort=title')), ['Autumn', 'Brook']);
  assert.deepEqual(titles(await site.get('/letters?q=art&author=Ann')), ['Autumn']);
  assert.deepEqual(titles(await site.get('/letters?q=%22')), []);
});

it('gives the same hits to a stylesheet, a phone, JSON and CSV', async () => {
  assert.deepEqual(textsOf((await site.get('/own?q=art')).text, 'h2'), [
    'Brook|letters/b%20b|Art',
    'Autumn|letters/a|art',
  ]);
  assert.deepEqual(
    inDeck((await site.get('/letters?q=party', 'PHONE')).text, '//b[. = "party"] | //a[. = "Autumn"]'),
    ['Autumn', 'party'],
  );
  const [item] = JSON.parse((await site.get('/letters?q=party&as=json')).text).items;
  assert.deepEqual([item.key, item.title, item.url], ['a', 'Autumn', './letters/a']);
  assert.match(item.excerpt, /A party, and/);
  assert.equal((await site.get('/letters?q=art&as=csv')).text.trim().split('\n').length, 3);
  assert.equal((await site.get('/letters?as=xml')).status, 403);
});

it('neither indexes nor shows what is hidden or private, through any route', async () => {
  for (const path of ['/letters?q=secret', '/all?q=secret', '/coins?q=secret'])
    assert.deepEqual(titles(await site.get(path)), []);
  for (const path of ['/letters?q=party', '/letters/a', '/coins?item=1', '/coins?as=json'])
    assert.doesNotMatch((await site.get(path)).text, /SECRET/);
});

it('shows a file that has no route in the built-in view, and no file that has one', async () => {
  const all = await site.get('/all');
  assert.match((await site.get(`/${linkTo(all, 'Dune')}`)).text, /Opening.*Old art/s);
  assert.doesNotMatch((await site.get('/all?item=a')).text, /party/);
  assert.match((await site.get('/coins?item=2')).text, /Silver/);
});

it("takes fields from the route's attributes, or from a guess", async () => {
  assert.deepEqual(textsOf((await site.get('/coins')).text, 'td'), ['Silver', '1902', 'Copper', '1901']);
  assert.match((await site.get('/notes')).text, /Rota.*Kim/s);
});

it('keeps a search within what the route picks, and a capture within its folder', async () => {
  assert.deepEqual(titles(await site.get('/by/Ann?q=art')), ['Autumn']);
  assert.deepEqual(titles(await site.get('/in/old')), ['Dune']);
  for (const folder of ['*', '**', '..%2Fcoins', 'none'])
    assert.equal((await site.get(`/in/${folder}`)).status, 404);
});

it('follows added, changed and removed files, and reads only those, after a restart too', async (test) => {
  const [folder, cacheDir] = [write(scratch(), under('', LETTERS)), scratch()];
  const first = openFor(test, folder, { cacheDir });
  assert.deepEqual(titles(await first.get('/?q=art')), ['Brook', 'Autumn']);
  write(folder, { 'e.xml': letter('Eddy', 'New art.'), 'c.xml': letter('Cliff', 'Now art.') });
  rmSync(join(folder, 'a.xml'));
  await until(async () => titles(await first.get('/?q=art&sort=title')).join() === 'Brook,Cliff,Eddy');
  assert.deepEqual(
    first.logged('collection indexed').map(({ files }) => files),
    [4, 2],
  );
  await first.close();
  const second = openFor(test, folder, { cacheDir });
  assert.deepEqual(titles(await second.get('/?q=new')), ['Eddy']);
  assert.deepEqual(second.logged('collection indexed'), []);
  await second.close();

  for (const name of readdirSync(join(cacheDir, 'collections')))
    writeFileSync(join(cacheDir, 'collections', name), 'damaged'.repeat(999));
  assert.deepEqual(titles(await openFor(test, folder, { cacheDir }).get('/?q=new')), ['Eddy']);
});

it("makes a plain folder's home page a collection, without the files that .htaccess closes", async (test) => {
  const folder = write(scratch(), { ...LETTERS, 'a.de.xml': letter('Herbst', 'Kunst') });
  const { get } = openFor(test, folder, { cacheDir: scratch(), languages: ['en', 'de'] });
  const home = await get('/');
  assert.deepEqual(
    [titles(home), linkTo(home, 'Cliff'), linkTo(home, 'old/')],
    [['Autumn', 'Brook', 'Cliff'], './c.xml', './old/'],
  );
  assert.deepEqual(titles(await get('/?q=kunst&lang=de')), ['Herbst']);
  assert.deepEqual(titles(await get('/old/')), ['Dune']);
  write(folder, { '.htaccess': '<Files "c.xml">\nRequire all denied\n</Files>' });
  await until(async () => !titles(await get('/?q=nothing')).length);
});

it('shows a text whose own stylesheet is missing', async (test) => {
  const text = `<?xml-stylesheet type="text/xsl" href="gone.xsl"?>${letter('Eddy', 'Still readable.')}`;
  const { get } = openFor(test, write(scratch(), { 'e.xml': text }));
  assert.match((await get('/e.xml')).text, /<p>Still readable/);
});

it("shows nothing of a data file on a plain folder's home page, which a login on that file would not cover", async (test) => {
  const staff = { 'staff.xml': '<staff><owner>Quill</owner><person><name>Quill</name></person></staff>' };
  for (const files of [staff, { ...staff, ...LETTERS }]) {
    const { get } = openFor(test, write(scratch(), files), { cacheDir: scratch() });
    assert.match((await get('/')).text, /href="[^"]*staff\.xml"/);
    for (const path of ['/', '/?q=quill', '/?item=staff', '/?as=json'])
      assert.doesNotMatch((await get(path)).text, /Quill/, path);
    if (files !== staff) assert.doesNotMatch((await get('/?q=quill')).text, /staff\.xml/);
  }
});

it('builds the lists and the pages that they link to', () => {
  const [folder, out] = [write(scratch(), FILES), scratch()];
  rmSync(join(folder, 'data/letters/broken.xml'));
  const { status, err } = trifold(['build', folder, '--out', out, '--site-url', 'https://example.org']);
  assert.equal(status, 0, err);
  assert.match(readFileSync(join(out, 'letters.html'), 'utf8'), /href="[^"]*letters\/b%20b\.html"/);
  assert.match(readFileSync(join(out, 'letters/a.html'), 'utf8'), /A party/);
  assert.match(readFileSync(join(out, 'sitemap.xml'), 'utf8'), /example\.org\/letters\/c/);
});

it('refuses a collection of too many files', { skip: !process.env.THOROUGH }, async (test) => {
  const folder = write(scratch(), {
    ...styles('<Routes><Route path="/c" source="data/*.xml"/></Routes>'),
    'data/0.xml': '',
  });
  for (const n of range(1, MOST_FILES)) writeFileSync(join(folder, `data/${n}.xml`), '');
  const { status, text } = await openFor(test, folder, { cacheDir: scratch() }).get('/c');
  assert.equal(status, 500);
  assert.match(text, /at most 50000 files/);
});
