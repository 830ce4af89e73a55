import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { config, numbered, rulesFor, xsl } from '../../support/fixtures.js';
import { keysIn } from '../../support/pages.js';
import { trifold } from '../../support/process.js';
import { demoWith, editsToShow, openFor, scratch, write } from '../../support/site.js';
import { atRoot, BARE, sheet, valueOf } from '../../support/stylesheets.js';

const TEXT = '<xsl:output method="text"/>';

it('feeds each stylesheet of a chain the last result, and pages after those that do not page', async (test) => {
  const reverse = `<xsl:template match="/*"><xsl:copy><xsl:for-each select="*"><xsl:sort select="ISBN" data-type="number" order="descending"/><xsl:copy-of select="."/></xsl:for-each></xsl:copy></xsl:template>`;
  const rules = `<Stylesheet dtd="dvdcatalog.dtd" profile="PC">reverse.xsl\n dvdlist.xsl</Stylesheet>
    <Stylesheet dtd="dvdcatalog.dtd" profile="PDA">dvdlist.xsl count.xsl</Stylesheet>
    <Stylesheet dtd="dvdcatalog.dtd">count.xsl reverse.xsl</Stylesheet><Stylesheet root="a">my count.xsl</Stylesheet>`;
  const count = atRoot(valueOf('count(//li)'), TEXT);
  const { get, logged } = openFor(
    test,
    demoWith({
      ...config(rules),
      'stylesheets/reverse.xsl': sheet(reverse),
      'stylesheets/count.xsl': count,
      'stylesheets/my count.xsl': count,
      'catalogs/films.xml': numbered(52),
      'catalogs/a.xml': '<a><li/></a>',
    }),
  );
  assert.deepEqual(keysIn((await get('/films?start=50')).text), ['3', '2', '1']);
  assert.equal((await get('/films', 'PDA')).text, '20');
  assert.equal((await get('/a')).text, '1', 'a file name with a space is no chain');
  assert.equal((await get('/films', 'PHONE')).status, 500);
  assert.equal(logged('count.xsl: The result is not an XML document').length, 1);
});

it('calls the modules that the configuration names, from any version of XSLT, and follows edits', async (test) => {
  const modules =
    '<Extensions><Module namespace="urn:my">a.mjs</Module><Module namespace="urn:my">lib/b.cjs</Module></Extensions>';
  const [[name, text]] = Object.entries(config(rulesFor('old', 'new')));
  const files = (word) => ({
    'stylesheets/a.mjs': `export const shout = (text) => String(text).toUpperCase() + '${word}';`,
    'stylesheets/lib/b.cjs': `module.exports = { size: () => require('node:fs').readFileSync(__filename).length > 0 && '${word}' };`,
  });
  const { get, folder, logged } = openFor(
    test,
    demoWith({
      [name]: text.replace('</Styles>', `${modules}$&`),
      ...files('!'),
      'stylesheets/old.xsl': atRoot(valueOf('concat(my:shout(*), my:size())'), TEXT),
      'stylesheets/new.xsl': atRoot(valueOf('* ! my:shout(.) || my:size()'), TEXT, '3.0'),
      'catalogs/old.xml': '<old>a</old>',
      'catalogs/new.xml': '<new>b</new>',
    }),
  );
  assert.deepEqual([(await get('/old')).text, (await get('/new')).text], ['A!!', 'B!!']);
  write(folder, files('?'));
  assert.equal((await get('/old')).text, 'A??');
  write(folder, { 'stylesheets/a.mjs': '\nthrow new Error("broken");' });
  await editsToShow();
  assert.equal((await get('/old')).status, 500);
  assert.equal(logged('stylesheets/a.mjs:2: The script cannot be loaded: Error: broken').length, 1);
});

it('never serves a page that read the clock from the cache, but does one that only reads dates', async (test) => {
  const selects = { exslt: 'date:date-time()', native: 'current-dateTime()', fixed: 'date:year("2024")' };
  const names = Object.keys(selects);
  const files = names.flatMap((name) => [
    [`stylesheets/${name}.xsl`, atRoot(valueOf(selects[name]), TEXT)],
    [`catalogs/${name}.xml`, `<${name}/>`],
  ]);
  const { get, log } = openFor(
    test,
    demoWith({ ...config(rulesFor(...names)), ...Object.fromEntries(files) }),
    { sharedMaxAge: 60 },
  );
  for (const name of names) {
    await get(`/${name}`);
    const { headers } = await get(`/${name}`);
    const renders = log.filter(
      ({ msg, catalog }) => msg === 'page rendered' && catalog.includes(name),
    ).length;
    assert.deepEqual(
      [renders, headers['cache-control']],
      name === 'fixed' ? [1, 'max-age=0, s-maxage=60'] : [2, 'private, no-cache'],
    );
  }
});

const WRITER = atRoot(
  `<redirect:open file="both.xml"/><redirect:write file="both.xml"><a/></redirect:write><redirect:write file="both.xml"><b/></redirect:write><redirect:close file="both.xml"/>
   <redirect:write select="*/@name"><c>replaced</c></redirect:write><redirect:write select="*/@name"><c/></redirect:write>
   <redirect:write select="*/@name" append="true"><d/></redirect:write>
   <exsl:document href="{name(*)}.txt" method="text"><i>1 &lt; 2</i></exsl:document>${valueOf('element-available("redirect:write")')}`,
  BARE,
);

it('writes secondary results under --out, and nowhere else', () => {
  const cwd = write(scratch(), {
    'w.xsl': WRITER,
    'r.xsl': xsl(
      '<xsl:template match="/"><xsl:result-document href="deep/r.txt" method="text">r</xsl:result-document></xsl:template>',
    ),
    'w.xml': '<w name="sub/c.xml"/>',
    'stray.xml': '<w name="../c.xml"/>',
  });
  const render = (...args) => trifold(['render', ...args], { cwd });
  const listing = () => readdirSync(cwd, { recursive: true }).sort();
  const before = listing();
  const { out, err } = render('w.xml', '--stylesheet', 'w.xsl');
  assert.equal(out, 'false');
  assert.match(err, /both.xml is not written/);
  assert.match(
    render('stray.xml', '--stylesheet', 'w.xsl', '--out', 'out').err,
    /writes ..\/c.xml, which is outside out/,
  );
  assert.deepEqual(listing(), before);

  assert.equal(render('w.xml', '--stylesheet', 'w.xsl', '--out', 'out').out, 'true');
  render('w.xml', '--stylesheet', 'r.xsl', '--out', 'out');
  const read = (name) => readFileSync(join(cwd, 'out', name), 'utf8');
  assert.deepEqual(['both.xml', 'sub/c.xml', 'w.txt', 'deep/r.txt'].map(read), [
    '<a/><b/>\n',
    '<c/>\n<d/>\n',
    '1 < 2',
    'r',
  ]);
});

it('writes no file as a server', async (test) => {
  const { get, logged } = openFor(
    test,
    demoWith({
      ...config(rulesFor('w')),
      'stylesheets/w.xsl': WRITER,
      'catalogs/w.xml': '<w name="c.xml"/>',
    }),
  );
  assert.match((await get('/w')).text, /false$/);
  assert.equal(logged('both.xml is not written').length, 1);
});

it('renders with --stylesheet from files anywhere, by xsl:output or by a profile', () => {
  const body = `<html>${valueOf('concat($Start, $Profile, document("../elsewhere/.b.xml"))')}</html>`;
  const cwd = write(scratch(), {
    'xsl/a.xsl': atRoot(body, '<xsl:param name="Start"/><xsl:param name="Profile"/>'),
    'elsewhere/.b.xml': '<b>é</b>',
    'a.data': '<a/>',
  });
  const render = (...args) => trifold(['render', 'a.data', '--stylesheet', 'xsl/a.xsl', ...args], { cwd });
  assert.equal(render('--param', 'Start=now').out, '<html>nowé</html>\n');
  assert.match(render('--profile', 'PDA').out, /charset=US-ASCII.*1PDA&#233;/);
  assert.equal(
    trifold(['render', 'a.data', '--stylesheet', 'no.xsl'], { cwd }).err,
    'trifold: no.xsl: no such file\n',
  );
});
