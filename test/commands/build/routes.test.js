import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { textXsl, xsl } from '../../support/fixtures.js';
import { linkIn } from '../../support/pages.js';
import { trifold } from '../../support/process.js';
import { routedSite } from '../../support/routes.js';
import { addCovers, scratch } from '../../support/site.js';

const site = (links = '') =>
  routedSite(
    [
      '<Route path="/" redirect="/docs/a.html"/>',
      '<Route path="/films" source="catalogs/dvdlist.xml" key="ISBN"/>',
      '<Route path="/films/:id" source="catalogs/dvdlist.xml" key="ISBN" query="item={id}"/>',
      '<Route path="/docs/*page.html" source="data/{page}.xml" stylesheet="page.xsl"/>',
      '<Route path="/start" source="data/a.xml" stylesheet="page.xsl"/>',
      '<Route path="/names.txt" source="data/b.xml" stylesheet="text.xsl"/>',
      '<Route path="/files{/*folder}/" source="data/{folder}/" stylesheet="page.xsl"/>',
      '<Route path="/any/:word" source="data/b.xml" stylesheet="page.xsl"/>',
    ],
    {
      'data/a.xml': `<d><a href="/docs/sub/c.html">C</a><a href="/">Home</a>${links}</d>`,
      'data/b.xml': '<d>names</d>',
      'data/sub/c.xml': '<d><a href="../../films?start=3">Films</a></d>',
      'stylesheets/page.xsl': xsl(
        '<xsl:template match="/"><html><body><p><xsl:copy-of select="//a"/></p></body></html></xsl:template>',
      ),
      'stylesheets/text.xsl': textXsl('/'),
    },
  );
const OF_ROUTES = [
  'docs/a.html',
  'docs/sub/c.html',
  'files/index.html',
  'films.html',
  'names.txt',
  'start.html',
];

it('builds each route without a capture, and each other that a page links to', () => {
  const out = scratch();
  const { status, err } = trifold(['build', site(), '--out', out]);
  assert.equal(status, 0, err);
  const read = (name) => readFileSync(join(out, name), 'utf8');
  assert.deepEqual(
    [...OF_ROUTES, 'docs/b.html', 'data', 'a.xml'].filter((name) => existsSync(join(out, name))),
    OF_ROUTES,
  );
  assert.equal(readdirSync(join(out, 'films')).length, 30);
  assert.deepEqual(
    [
      linkIn(read('start.html'), 'C'),
      linkIn(read('start.html'), 'Home'),
      linkIn(read('docs/sub/c.html'), 'Films'),
      linkIn(read('films/3001.html'), 'All DVDs'),
      linkIn(read('index.html'), 'This page has moved.'),
      read('names.txt'),
    ],
    ['docs/sub/c.html', 'docs/a.html', '../../films.start-3.html', '../films.html', 'docs/a.html', 'names'],
  );
});

it('checks the same pages', () => {
  const gold = scratch();
  const { status, out } = trifold([
    'check',
    addCovers(site('<a href="/docs/none.html">Gone</a>')),
    '--gold',
    gold,
    '--update',
  ]);
  assert.equal(status, 0, out);
  assert.match(out, /warning: A link to \/docs\/none.html leads nowhere/);
  for (const path of ['docs/a.html', 'docs/sub/c.html', 'files/index', 'films', 'films/3030', 'names.txt'])
    assert.ok(existsSync(join(gold, `${path}.PDA.gold`)), path);
});

it('writes nothing outside its folder, whatever a link holds', () => {
  const around = scratch();
  trifold([
    'build',
    site('<a href="/any/..%2F..%2Fescaped">Out</a><a href="/any/.hidden">Dot</a>'),
    '--out',
    join(around, 'out'),
  ]);
  assert.deepEqual([readdirSync(around), existsSync(join(around, 'out/any/.hidden.html'))], [['out'], false]);
  assert.ok(existsSync(join(around, 'out/start.html')));
});
